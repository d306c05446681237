import { type Fields, isRecord } from '../base/values.js'
import { isPlain } from './fingerprint.js'
import { isStandardSchema, type Library, libraryOf } from './standard-schema.js'

function mapValues(object: Fields, change: (value: unknown) => unknown): Fields {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]))
}

/** A copy of a route's `schema.response`, with the schema of every status and content type changed. */
export function mapReplySchemas(response: unknown, change: (schema: unknown) => unknown): unknown {
  const ofMedia = (media: unknown): unknown => (isRecord(media) ? { ...media, schema: change(media.schema) } : media)
  const ofStatus = (one: unknown): unknown =>
    isRecord(one) && isRecord(one.content) ? { ...one, content: mapValues(one.content, ofMedia) } : change(one)
  return isRecord(response) ? mapValues(response, ofStatus) : response
}

/** The Standard Schemas in a route's `schema.response`. */
export function replyLibrariesOf(response: unknown): Library[] {
  const schemas: unknown[] = []
  mapReplySchemas(response, (schema) => schemas.push(schema))
  return schemas.flatMap((schema) => libraryOfReply(schema) ?? [])
}

/** None for a JSON Schema. */
export function libraryOfReply(schema: unknown): Library | undefined {
  // fastify-type-provider-zod also takes `{ description, properties: schema }`.
  if (!isStandardSchema(schema)) return isRecord(schema) ? libraryOf(schema.properties) : undefined
  // What `z.toJSONSchema` returns is a JSON Schema with a hidden `~standard`.
  const isJson = isPlain(schema) && !Object.keys(schema).includes('~standard') && '$schema' in schema
  return isJson ? undefined : libraryOf(schema)
}
