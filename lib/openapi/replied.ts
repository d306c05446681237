import type { Fields } from '../base/values.js'
import { closure, type SchemaNode } from '../schema/node.js'
import { libraryOfReply, referencesIn, schemasIn } from '../schema/replies.js'
import { resolveUri } from '../schema/resources.js'
import { reachedFrom } from './discriminators.js'

/**
 * The nodes below `roots` that a response refers to. A response's schema is only read by the serializer, and may have
 * keywords that we refuse, so its references are followed by their text.
 */
export function repliedNodes(
  responses: readonly unknown[],
  shared: ReadonlyMap<string, Fields>,
  roots: readonly SchemaNode[]
): Set<SchemaNode> {
  const direct = responses
    .flatMap(schemasIn)
    .filter((schema) => libraryOfReply(schema) === undefined)
    .flatMap(referencesIn)
  const ids = closure(direct, (id) =>
    referencesIn(shared.get(id)).flatMap((reference) => [reference, resolveUri(id, reference)])
  )
  const named = [...reachedFrom(roots)].filter((node) => node.ids.some((id) => ids.has(id)))
  return reachedFrom(named)
}
