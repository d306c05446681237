import { type Fields, isRecord } from '../base/values.js'
import { mapSubschemas } from './resources.js'

export function isDraft4(schema: unknown): boolean {
  return isRecord(schema) && typeof schema.$schema === 'string' && /draft-0[34]\b/.test(schema.$schema)
}

/** Draft-04, which OpenAPI 3.0 and Swagger 2 follow, says with a boolean that `minimum` is exclusive. */
export function withNumericBounds(schema: Readonly<Fields>): Fields {
  const result = { ...schema }
  for (const [bound, exclusive] of [
    ['minimum', 'exclusiveMinimum'],
    ['maximum', 'exclusiveMaximum']
  ] as const) {
    if (typeof schema[exclusive] !== 'boolean') continue
    Reflect.deleteProperty(result, exclusive)
    if (!schema[exclusive] || schema[bound] === undefined) continue
    result[exclusive] = schema[bound]
    Reflect.deleteProperty(result, bound)
  }
  return result
}

/** The same schema in draft-07, which Fastify's serializer can read too. */
export function fromDraft4(given: unknown): unknown {
  if (!isRecord(given)) return given
  const { id, ...schema } = withNumericBounds(mapSubschemas(given, fromDraft4))
  if (isDraft4(schema)) schema.$schema = 'http://json-schema.org/draft-07/schema#'
  // Generators wrote a place's path or name as its `id`, often twice. Only a URI or an anchor can be meant as an address.
  const isAddress = typeof id === 'string' && ('$schema' in schema || /^(?:#[^/]|[a-z]+:[^#]*#?$)|\.json$/i.test(id))
  return isAddress ? { $id: id, ...schema } : schema
}
