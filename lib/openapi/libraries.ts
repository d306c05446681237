import { type Fields, isRecord } from '../base/values.js'
import type { Registry } from '../engine/registry.js'
import { resolveSchema } from '../engine/source-plan.js'
import { readableAsZod } from '../libraries/zod/provider.js'
import { libraryOfReply, mapReplySchemas } from '../schema/replies.js'
import { replyJsonOf } from '../schema/standard-schema.js'
import type { Components } from './components.js'
import { Describer } from './describe.js'
import type { Description } from './description.js'
import type { Reading } from './reading.js'

/** No rule applies to a reply. */
const AS_WRITTEN: Reading = {
  groups: new Set(),
  checksKeywords: true,
  hasJavaPatterns: false,
  defaults: 'none',
  clearsWithNull: false,
  takesInitial: () => false
}

/** Adds the responses that have a Standard Schema. Call it after all requests, whose components keep their names. */
export function withReplies(
  { schema, finish }: Description,
  { registry, where, components }: { registry: Registry; where: string; components: Components }
): Description {
  const describer = new Describer({
    ...{ components, catalogue: registry.engine.constraints, reading: AS_WRITTEN, usual: AS_WRITTEN },
    ...{ suffix: '', isShared: () => false }
  })
  const response = mapReplySchemas(schema.response, (given) => {
    const library = libraryOfReply(given)
    return library ? describer.schema(resolveSchema(registry, replyJsonOf(library), `${where}, response`)!) : given
  })
  return { schema: { ...schema, response }, finish }
}

/** For an app that still gives @fastify/swagger the transform of fastify-type-provider-zod. */
export function forZodTransform({ schema, finish }: Description): Description {
  const parts = ['headers', 'params', 'querystring', 'body'].filter((part) => isRecord(schema[part]))
  const readable: Fields = Object.fromEntries(parts.map((part) => [part, readableAsZod(schema[part])]))
  return { schema: { ...schema, ...readable, response: mapReplySchemas(schema.response, readableAsZod) }, finish }
}
