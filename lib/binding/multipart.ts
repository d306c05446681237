import { failure } from '../base/errors.js'
import { copy, cut, isFieldPart, isList, isRecord, put } from '../base/values.js'
import type { Shape } from '../schema/shape.js'

/** Under `attachFieldsToBody: true` each text field is an object. It becomes its value, as the schema describes it. */
export function unwrapFields(body: unknown, shape: Shape, keepsUntyped: boolean): unknown {
  if (!isRecord(body)) return body
  const fields = copy(body)
  for (const [key, parts] of Object.entries(body)) {
    const field = shape.widest.property(key).widest
    // The manual of @fastify/multipart has schemas that describe the part itself.
    const keepsPart = [field, field.item(0).widest].some(
      ({ properties }) => properties.has('value') || properties.has('fieldname')
    )
    if (keepsUntyped && (field.item(0).parts[0] ? field.item(0) : field).types.has('object')) continue
    const unwrap = (part: unknown): unknown => {
      if (!isFieldPart(part)) return part
      if (part.valueTruncated === true) throw new failure.TooLarge(`Form field '${cut(key)}'`)
      return keepsPart && typeof part.value === 'string' ? part : part.value
    }
    put(fields, key, isList(parts) ? parts.map(unwrap) : unwrap(parts))
  }
  return fields
}
