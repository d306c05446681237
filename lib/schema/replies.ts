import { isRecord } from '../base/values.js'
import { isPlain } from './fingerprint.js'
import { isStandardSchema, type Library, libraryOf } from './standard-schema.js'

/** The schemas of a route's `schema.response`, for every status and content type. */
export function replySchemasOf(response: unknown): unknown[] {
  return Object.values(isRecord(response) ? response : {}).flatMap((one) =>
    isRecord(one) && isRecord(one.content)
      ? Object.values(one.content).map((media) => isRecord(media) && media.schema)
      : [one]
  )
}

/** None for a JSON Schema. */
export function libraryOfReply(schema: unknown): Library | undefined {
  // fastify-type-provider-zod also takes `{ description, properties: schema }`.
  if (!isStandardSchema(schema)) return isRecord(schema) ? libraryOf(schema.properties) : undefined
  // What `z.toJSONSchema` returns is a JSON Schema with a hidden `~standard`.
  const isJson = isPlain(schema) && !Object.keys(schema).includes('~standard') && '$schema' in schema
  return isJson ? undefined : libraryOf(schema)
}
