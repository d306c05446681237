import { cached, isContainer } from '../base/values.js'

const serials = new WeakMap<object, number>()
let count = 0

export function serialOf(object: object): number {
  return cached(serials, object, () => count++)
}

type Decoder = (value: unknown) => unknown

/** The function of TypeBox's `Transform` (0.34) or `Codec` (1.x), which JSON does not show. */
export function decoderOf(schema: object): Decoder | undefined {
  const transform = Reflect.get(schema, Symbol.for('TypeBox.Transform')) as { Decode: Decoder } | undefined
  return transform?.Decode ?? (schema as { '~codec'?: { decode: Decoder } })['~codec']?.decode
}

/** Equal for schemas that compile alike. A keyword's value may be a function or a RegExp, which JSON would lose. */
export function fingerprint(schema: unknown): string {
  return JSON.stringify(schema, (_key, value: unknown) => {
    const isInstance = isContainer(value) && !Array.isArray(value) && !isPlain(value)
    if (typeof value === 'function' || isInstance) return `\0${serialOf(value)}`
    const decoder = isContainer(value) ? decoderOf(value) : undefined
    if (decoder !== undefined) return { ...(value as object), '\0': serialOf(decoder) }
    return typeof value === 'bigint' || value === Infinity || value === -Infinity ? `\0n${value}` : value
  })
}

/** False for an instance of a class, such as a Zod schema. */
export function isPlain(object: object): boolean {
  const prototype = Object.getPrototypeOf(object) as object | null
  return prototype === null || Object.getPrototypeOf(prototype) === null
}

/** A schema of another library, such as Zod's. */
export function isForeignSchema(schema: unknown): boolean {
  return typeof schema === 'function' || (isContainer(schema) && (!isPlain(schema) || '~standard' in schema))
}
