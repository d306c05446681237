import { File } from 'node:buffer'
import { cached, isFile, isRecord } from '../base/values.js'
import { HINT, type TextTest } from '../libraries/standard.js'
import { closure, SchemaNode } from '../schema/node.js'
import { type Rewrite, rewriting } from '../schema/rewrite.js'
import { marksSecret } from '../schema/secrets.js'
import type { Shape } from '../schema/shape.js'
import type { Library } from '../schema/standard-schema.js'
import type { Binder, Conversion, Converter } from './binder.js'

// Binding for a Standard Schema: we convert, unwrap and strip only where the library runs no code first.

function hasHint({ parts }: Shape, hint: string): boolean {
  return parts.some(({ raw }) => hint in raw)
}

/** Whether the app's own code reads a value first, in any branch. */
export function takesAsSent(shape: Shape): boolean {
  return hasHint(shape.widest, HINT.asSent)
}

/** Whether a value is made from text, although its JSON Schema names no type. */
export function isMadeFromText({ widest }: Shape): boolean {
  return hasHint(widest, HINT.coerced) || hasHint(widest, HINT.bigint)
}

const KEPT = ['writeOnly', 'format', 'x-header', HINT.coerced]

/** What comes after the library's own code says nothing of what is sent, so it is left out. */
const asSentToLibrary = rewriting(
  ({ raw }) => HINT.asSent in raw || HINT.coerced in raw,
  (copy, _whole, original) => {
    const alternatives = [...closure([original], (node) => node.alternatives)]
    const isAsSent = alternatives.some(({ raw }) => HINT.asSent in raw)
    if (!isAsSent && !(HINT.coerced in copy.raw)) return
    const kept = Object.entries(copy.raw).filter(([key, value]) => KEPT.includes(key) && value !== 'binary')
    const isSecret = alternatives.some(({ raw }) => marksSecret(raw))
    const raw = {
      ...Object.fromEntries(kept),
      ...(isAsSent && { [HINT.asSent]: true }),
      ...(isSecret && { writeOnly: true })
    }
    const open = new SchemaNode(raw, copy.location, copy.role)
    for (const key of Object.keys(copy)) Reflect.deleteProperty(copy, key)
    Object.assign(copy, open)
  }
)

/** What an adapter's test for a text stands in for. */
export const TEXT_KEYWORDS = ['pattern', 'format', 'minLength', 'maxLength']

/** A union's branch is chosen by what the library takes: `z.url()` takes an umlaut, and a pattern may have flags. */
function withTextTests(tests: readonly TextTest[]): Rewrite {
  return rewriting(
    ({ raw }) => HINT.text in raw,
    (copy) => {
      const holds = tests[copy.raw[HINT.text] as number]
      if (holds === undefined) return
      for (const keyword of TEXT_KEYWORDS) Reflect.deleteProperty(copy.assertions, keyword)
      // Zod lists several patterns this way.
      copy.allOf = copy.allOf.filter(({ raw }) => !('pattern' in raw))
      copy.textTests = [{ keyword: 'pattern', name: 'Pattern', attributes: {}, holds }]
    }
  )
}

const rewrites = new WeakMap<Library, Rewrite>()

/** Gives the schema to bind by. */
export function forBinding(library: Library): Rewrite {
  return cached(rewrites, library, ({ textTests = [] }) => {
    const withTests = withTextTests(textTests)
    return (node) => withTests(asSentToLibrary(node))
  })
}

/** A Buffer is a file under `attachFieldsToBody: 'keyValues'`, which keeps neither its name nor its type. */
function toFile(value: unknown): unknown {
  if (Buffer.isBuffer(value)) return new File([value], 'blob')
  const { _buf: bytes, filename, mimetype } = isRecord(value) ? value : {}
  return Buffer.isBuffer(bytes) ? new File([bytes], String(filename), { type: String(mimetype) }) : value
}

function unlessBlank(value: unknown): unknown {
  return typeof value === 'string' && value.trim() === '' ? undefined : value
}

function isDigits(value: unknown): value is string {
  return typeof value === 'string' && /^\s*[+-]?\d+\s*$/.test(value)
}

function toBigInt(value: unknown): unknown {
  return isDigits(value) ? BigInt(value) : unlessBlank(value)
}

const FROM_TEXT: readonly (readonly [string, Converter['convert']])[] = [
  [HINT.asSent, (value) => value],
  // `BigInt('')` is 0.
  [HINT.coerced, unlessBlank],
  [HINT.bigint, toBigInt],
  [HINT.file, toFile]
]

/** For a union that takes a file or a bigint beside other types. Digits stay text if a branch takes them as that. */
function inUnion(shape: Shape, converter: Converter): Converter {
  const [takesFile, takesBigInt] = [HINT.file, HINT.bigint].map((hint) => hasHint(shape.widest, hint))
  if (!takesFile && !takesBigInt) return converter
  const texts = shape.widest.parts.filter((part) => part.types?.has('string') && !part.binary)
  const staysText = (text: string, { judge }: Binder, depth: number): boolean =>
    texts.some((part) => judge.accepts(part, text, depth))
  const convert: Converter['convert'] = (value, binder, depth) => {
    if (takesFile && isFile(value)) return toFile(value)
    if (takesBigInt && isDigits(value) && !staysText(value, binder, depth)) return BigInt(value)
    return converter.convert(value, binder, depth)
  }
  return { ...converter, convert }
}

/** Text for the types that JSON Schema cannot name. It changes nothing in a schema without hints. */
export function withLibraryTypes(conversion: Conversion): Conversion {
  return (step) => {
    const convert = FROM_TEXT.find(([hint]) => hasHint(step.shape.nonNull, hint))?.[1]
    return convert ? { convert, keepsValid: false } : inUnion(step.shape, conversion(step))
  }
}
