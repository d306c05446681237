import { failure } from '../base/errors.js'
import { copy, cut, type Fields, fileSize, isFieldPart, isFile, isList, isRecord, put } from '../base/values.js'
import type { Shape } from '../schema/shape.js'
import { ANY_TYPE } from '../schema/types.js'
import type { Conversion } from './binder.js'
import { isMadeFromText, takesAsSent } from './library.js'
import type { Style } from './styles.js'
import { parseJson } from './text.js'

const PART_KEYS = [
  'type',
  'fieldname',
  'filename',
  'encoding',
  'mimetype',
  'value',
  'file',
  'fields',
  'toBuffer',
  '_buf'
]

/** The manual of @fastify/multipart has schemas that describe the part itself, and not its content. */
export function describesFilePart({ widest: { properties } }: Shape): boolean {
  return properties.size > 0 && [...properties.keys()].every((key) => PART_KEYS.includes(key))
}

function wantsObject(shape: Shape): boolean {
  return !shape.binary && shape.widest.properties.size > 0 && !describesFilePart(shape)
}

/** In a form, text where a file is wanted cannot be converted. Nor can a file where its content is wanted. */
export function withParts(conversion: Conversion): Conversion {
  return (step) => {
    const { shape } = step
    const converter = conversion(step)
    // A form does not say that one file is a list of one.
    if (step.type === 'array' && shape.nonNull.item(0).binary)
      return { ...converter, convert: (value, ...rest) => converter.convert(isFile(value) ? [value] : value, ...rest) }
    const wantsFile = shape.binary && shape.types !== ANY_TYPE
    if (!wantsFile && !wantsObject(shape)) return converter
    const isUnconverted = (value: unknown): boolean =>
      (wantsFile ? typeof value === 'string' : isFile(value)) || converter.isUnconverted?.(value) === true
    return { ...converter, isUnconverted }
  }
}

function unwrapFile(part: Fields, shape: Shape): unknown {
  // That is what a browser sends for a file input that was left empty.
  if (fileSize(part) === 0 && !part.filename) return undefined
  // A browser's FormData gives every Blob a file name, also one that holds JSON.
  const bytes = part instanceof Uint8Array ? part : /[/+]json$/.test(String(part.mimetype)) ? part._buf : undefined
  return (Buffer.isBuffer(bytes) && wantsObject(shape) ? parseJson(bytes.toString()) : undefined) ?? part
}

/**
 * Under `attachFieldsToBody: true` each text field is an object. It becomes its value, as the schema describes it.
 * With `keepsUntyped`, a field that wants an object stays a part, unless `styles` says how that object is written.
 */
export function unwrapFields(
  body: unknown,
  shape: Shape,
  keepsUntyped: boolean,
  styles: ReadonlyMap<string, Style>
): unknown {
  if (!isRecord(body) || takesAsSent(shape)) return body
  const fields = copy(body)
  for (const [key, parts] of Object.entries(body)) {
    const declared = shape.widest.property(key)
    const item = declared.widest.item(0)
    const field = item.parts.length > 0 ? item : declared
    if (takesAsSent(declared) || takesAsSent(field)) continue
    const keepsPart = ['value', 'fieldname'].some((name) => field.widest.properties.has(name))
    const mayBeObject = field.types.has('object') && !isMadeFromText(field)
    if (keepsUntyped && mayBeObject && (keepsPart || !styles.has(key))) continue
    const unwrap = (part: unknown): unknown => {
      if (isFile(part)) return unwrapFile(part as Fields, field)
      if (!isFieldPart(part)) return part
      if (part.valueTruncated === true) throw new failure.TooLarge(`Form field '${cut(key)}'`)
      return keepsPart && typeof part.value === 'string' ? part : part.value
    }
    const value = isList(parts) ? parts.map(unwrap).filter((one) => one !== undefined) : unwrap(parts)
    if (value === undefined) Reflect.deleteProperty(fields, key)
    else put(fields, key, value)
  }
  return fields
}
