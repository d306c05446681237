import { type Fields, isContainer, isRecord } from '../base/values.js'
import { isPlain } from './fingerprint.js'
import { closure } from './node.js'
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

/** What the `$ref`s in a value name, without their fragments. */
export function referencesIn(root: unknown): string[] {
  const values = closure([root], (value) => (isContainer(value) ? Object.values(value).filter(isContainer) : []))
  return [...values].flatMap((value) =>
    isRecord(value) && typeof value.$ref === 'string' ? value.$ref.split('#', 1) : []
  )
}

export function schemasIn(response: unknown): unknown[] {
  const schemas: unknown[] = []
  mapReplySchemas(response, (schema) => schemas.push(schema))
  return schemas
}

/** The Standard Schemas in a route's `schema.response`. */
export function replyLibrariesOf(response: unknown): Library[] {
  return schemasIn(response).flatMap((schema) => libraryOfReply(schema) ?? [])
}

/** Whether a Standard Schema stands inside a plain object, which Fastify's serializer takes for a JSON Schema. */
export function hasBuriedLibrary(response: unknown): boolean {
  const isLibrary = (value: unknown): boolean => libraryOfReply(value) !== undefined
  const membersOf = (value: unknown): unknown[] => (isContainer(value) && !isLibrary(value) ? Object.values(value) : [])
  return [...closure(schemasIn(response).flatMap(membersOf), membersOf)].some(isLibrary)
}

/** None for a JSON Schema. */
export function libraryOfReply(schema: unknown): Library | undefined {
  // fastify-type-provider-zod also takes `{ description, properties: schema }`.
  if (!isStandardSchema(schema)) return isRecord(schema) ? libraryOf(schema.properties) : undefined
  // What `z.toJSONSchema` returns is a JSON Schema with a hidden `~standard`.
  const isJson = isPlain(schema) && !Object.keys(schema).includes('~standard') && '$schema' in schema
  return isJson ? undefined : libraryOf(schema)
}
