import type { Json } from '../model/types.js'

// The generated code is built as a tree. Text from the jar enters it only through `literal`, `key` and comments,
// which escape it, or as a name that `Names` has made safe.

export type Expression =
  | { readonly kind: 'atom' | 'string'; readonly text: string }
  | { readonly kind: 'object'; readonly entries: readonly Entry[]; readonly isExpanded: boolean }
  | { readonly kind: 'array'; readonly items: readonly Expression[] }
  | { readonly kind: 'call'; readonly callee: string; readonly args: readonly Expression[] }
  | { readonly kind: 'member'; readonly of: Expression; readonly name: string }
  | { readonly kind: 'arrow'; readonly parameter: string; readonly body: Expression }

export type Entry = { readonly comments?: readonly string[] } & (
  | { readonly key: string; readonly value: Expression }
  | { readonly spread: Expression }
  | { readonly method: string; readonly body: readonly Statement[] }
)

/** Code that starts with `lead`, such as `return `. */
export interface Statement {
  readonly comments?: readonly string[]
  readonly lead?: string
  readonly value?: Expression
}

/** Leaves out the keys that have no value. */
export type Options = Readonly<Record<string, Expression | undefined | false>>

/** What would end a line or hide in an editor, and halves of surrogate pairs. */
const INVISIBLE = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]|(?! )\p{Zs}/gu
const ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' }

export function escapeInvisible(text: string): string {
  const units = (character: string): string =>
    character.replace(/[^]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)
  return text.replace(INVISIBLE, (character) => ESCAPES[character] ?? units(character))
}

export function quote(text: string): string {
  const mark = text.split("'").length > text.split('"').length ? '"' : "'"
  return mark + escapeInvisible(text.replaceAll('\\', '\\\\').replaceAll(mark, `\\${mark}`)) + mark
}

export function atom(text: string): Expression {
  return { kind: 'atom', text }
}

export function call(callee: string, ...args: (Expression | undefined)[]): Expression {
  return { kind: 'call', callee, args: args.filter((arg) => arg !== undefined) }
}

export function array(items: readonly Expression[]): Expression {
  return { kind: 'array', items }
}

export function entriesOf(options: Options): Entry[] {
  return Object.entries(options).flatMap(([key, value]) => (value ? { key, value } : []))
}

export function object(entries: readonly Entry[] | Options, isExpanded = false): Expression {
  return { kind: 'object', entries: Array.isArray(entries) ? entries : entriesOf(entries as Options), isExpanded }
}

/** An object, unless it would be empty. */
export function objectOrNothing(options: Options): Expression | undefined {
  return entriesOf(options).length > 0 ? object(options) : undefined
}

export function literal(value: Json): Expression
export function literal(value: Json | undefined): Expression | undefined
export function literal(value: Json | undefined): Expression | undefined {
  if (value === undefined) return undefined
  if (typeof value === 'string') return { kind: 'string', text: quote(value) }
  if (typeof value !== 'object' || value === null) return atom(String(value).replace('e+', 'e'))
  if (Array.isArray(value)) return array(value.map((item: Json) => literal(item)))
  return object(Object.entries(value).map(([key, inner]) => ({ key, value: literal(inner) })))
}

export function key(name: string): string {
  // Written plainly, this key would set the object's prototype.
  if (name === '__proto__') return `[${quote(name)}]`
  return /^[\p{L}_$][\p{L}\d_$]*$/u.test(name) && !/[\u{10000}-\u{10ffff}]/u.test(name) ? name : quote(name)
}
