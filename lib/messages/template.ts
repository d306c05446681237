import { isContainer, isList } from '../base/values.js'
import { parseExpression } from './expression.js'
import { formatNumber, isNumberStyle } from './numbers.js'
import { pluralForms, pluralize } from './quantities.js'

/**
 * Where a text was written, which decides what an apostrophe means. In `messages.properties` it quotes braces
 * and numbers are grouped, as in MessageFormat; in `json` bundles only `''` is special; elsewhere nothing is.
 */
export type Syntax = 'properties' | 'json' | 'plain'

export interface Template {
  readonly text: string
  readonly syntax: Syntax
  /** The language that it is written in, which chooses its plurals. By default, the caller's. */
  readonly locale?: string
}

export interface Filling {
  readonly locale: string
  /** `{0}`; `undefined` leaves the placeholder as it is. */
  positional(index: number): unknown
  /** `{min}` or `{bundle.key}`. */
  named(name: string, locale: string): string | undefined
  /** `${validatedValue}` and other expressions, or ajv-errors' `${/pointer}`. */
  expression(source: string): string | undefined
}

const TOKEN = /''|'([{}](?:[^']|'')*)'|\\([{}$])|(\$?)\{((?:[^{}]|\{[^{}]*\})*)\}/g

const PLURAL = /^(\w+)\s*,\s*plural\s*,(.*)$/s

export function display(value: unknown): string {
  if (isList(value)) return value.map(display).join(', ')
  return isContainer(value) ? JSON.stringify(value) : String(value)
}

/** One pass over the text: what is filled in is never read again, so a caller's value cannot become a template. */
export function fill(template: Template, filling: Filling): string {
  const { text, syntax } = template
  if (!/[{}']/.test(text)) return text
  return text.replace(TOKEN, (token, quoted?: string, escaped?: string, dollar?: string, inner?: string): string => {
    if (token === "''") return syntax === 'plain' ? token : "'"
    if (escaped !== undefined) return escaped
    if (quoted !== undefined) {
      return syntax === 'properties'
        ? quoted.replaceAll("''", "'")
        : `'${fill({ ...template, text: quoted }, filling)}'`
    }
    const evaluated = dollar ? filling.expression(inner!) : undefined
    if (evaluated !== undefined) return evaluated
    const filled = placeholder(inner!, template, filling)
    return filled === undefined ? token : dollar + filled
  })
}

function plural(name: string, source: string, locale: string, filling: Filling): string | undefined {
  const forms = pluralForms(source)
  const count = /^\d+$/.test(name) ? filling.positional(Number(name)) : filling.named(name, locale)
  return forms === undefined || count === undefined ? undefined : pluralize(forms, display(count), locale)
}

function placeholder(inner: string, template: Template, filling: Filling): string | undefined {
  const { syntax, locale = filling.locale } = template
  const [, counted, forms] = PLURAL.exec(inner) ?? []
  if (counted !== undefined) return plural(counted, forms!, locale, filling)
  const [, index, type, style = ''] = /^(\d+)\s*(?:,\s*(\w+)\s*(?:,(.*))?)?$/s.exec(inner) ?? []
  if (index === undefined) return filling.named(inner, locale)
  const value = filling.positional(Number(index))
  if (typeof value !== 'number') return value === undefined ? undefined : display(value)
  if (type === 'choice') return fill({ ...template, text: choose(style, value) }, filling)
  return type === 'number' || syntax === 'properties'
    ? formatNumber(value, style.trim(), filling.locale)
    : String(value)
}

/** `0#none|1#one|1<many`: the last choice whose limit the value reaches. */
function choose(choices: string, value: number): string {
  let chosen: string | undefined
  for (const choice of choices.split('|')) {
    const [, limit, relation, text] = /^([^#<≤]*)([#<≤])(.*)$/s.exec(choice) ?? []
    if (chosen === undefined || (relation === '<' ? value > Number(limit) : value >= Number(limit))) chosen = text
  }
  return chosen ?? ''
}

/** ajv-errors' `${/pointer}`, `${0/name}` and `${0#}`. */
export const POINTER = /^(?:\d*(?:\/.*)?|\d+#)$/s

/** What in a text would be sent as it is written, if anything. */
export function problemOfTemplate(text: string): string | undefined {
  for (const [token, , , dollar, inner] of text.includes('{') ? text.matchAll(TOKEN) : []) {
    const forms = PLURAL.exec(inner ?? '')?.[2]
    if (forms !== undefined && pluralForms(forms) !== undefined) continue
    if (forms !== undefined) return `${token} is not a plural. Write it as {min, plural, one {# item} other {# items}}`
    const [, type, style = ''] = /^\d+\s*,\s*(\w+)\s*(?:,(.*))?$/s.exec(inner ?? '') ?? []
    const isUnknownStyle =
      type !== undefined && type !== 'choice' && !(type === 'number' && isNumberStyle(style.trim()))
    const isUnknownExpression =
      dollar &&
      type === undefined &&
      !POINTER.test(inner!) &&
      !/^[\w.]+$/.test(inner!.replace(/^validatedValue\./, '!')) &&
      !parseExpression(inner!)
    if (isUnknownStyle || isUnknownExpression)
      return `${token} cannot be filled in as Java would. Write it with the placeholders in docs/messages.md`
  }
  return undefined
}
