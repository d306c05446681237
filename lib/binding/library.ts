import { File } from 'node:buffer'
import { isRecord } from '../base/values.js'
import { HINT } from '../libraries/standard.js'
import { closure, SchemaNode } from '../schema/node.js'
import { rewriting } from '../schema/rewrite.js'
import type { Shape } from '../schema/shape.js'
import type { Conversion, Converter } from './binder.js'

// Binding for a Standard Schema: we convert, unwrap and strip only where the library runs no code first.

function hasHint({ parts }: Shape, hint: string): boolean {
  return parts.some(({ raw }) => hint in raw)
}

/** Whether the app's own code reads a value first, in any branch. */
export function takesAsSent(shape: Shape): boolean {
  return hasHint(shape.widest, HINT.asSent)
}

const KEPT = ['writeOnly', 'format', 'x-header', HINT.coerced]

/** The schema to bind by. What comes after the library's own code says nothing of what is sent, so it is left out. */
export const asSentToLibrary = rewriting(
  ({ raw }) => HINT.asSent in raw || HINT.coerced in raw,
  (copy) => {
    const isAsSent = [...closure([copy], (node) => node.alternatives)].some(({ raw }) => HINT.asSent in raw)
    if (!isAsSent && !(HINT.coerced in copy.raw)) return
    const kept = Object.entries(copy.raw).filter(([key, value]) => KEPT.includes(key) && value !== 'binary')
    const raw = { ...Object.fromEntries(kept), ...(isAsSent && { [HINT.asSent]: true }) }
    const open = new SchemaNode(raw, copy.location, copy.role)
    for (const key of Object.keys(copy)) Reflect.deleteProperty(copy, key)
    Object.assign(copy, open)
  }
)

/** A Buffer is a file under `attachFieldsToBody: 'keyValues'`, which keeps neither its name nor its type. */
function toFile(value: unknown): unknown {
  if (Buffer.isBuffer(value)) return new File([value], 'blob')
  const { _buf: bytes, filename, mimetype } = isRecord(value) ? value : {}
  return Buffer.isBuffer(bytes) ? new File([bytes], String(filename), { type: String(mimetype) }) : value
}

function unlessBlank(value: unknown): unknown {
  return typeof value === 'string' && value.trim() === '' ? undefined : value
}

function toBigInt(value: unknown): unknown {
  return typeof value === 'string' && /^\s*[+-]?\d+\s*$/.test(value) ? BigInt(value) : unlessBlank(value)
}

const FROM_TEXT: readonly (readonly [string, Converter['convert']])[] = [
  [HINT.asSent, (value) => value],
  // `BigInt('')` is 0.
  [HINT.coerced, unlessBlank],
  [HINT.bigint, toBigInt],
  [HINT.file, toFile]
]

/** Text for the types that JSON Schema cannot name. It changes nothing in a schema without hints. */
export function withLibraryTypes(conversion: Conversion): Conversion {
  return (step) => {
    const convert = FROM_TEXT.find(([hint]) => hasHint(step.shape.nonNull, hint))?.[1]
    return convert ? { convert, keepsValid: false } : conversion(step)
  }
}
