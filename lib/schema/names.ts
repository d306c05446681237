import { HINT } from '../libraries/standard.js'
import type { SchemaNode } from './node.js'

/** `https://example.com/schemas/Address.json` gives `Address`. */
export function simpleName(id: string): string {
  const last = id.split(/[/:#]/).findLast((segment) => segment !== '') ?? id
  return last.replace(/(?:\.schema)?\.(?:json|ya?ml)$/i, '')
}

/** A node's `$id`, or that of the schema that it refers to. */
export function idThroughRefs(node: SchemaNode | undefined): string | undefined {
  return (
    node &&
    (node.ids[0] ??
      (node.raw[HINT.id] as string | undefined) ??
      idThroughRefs(node.refs[0] ?? (node.raw['x-patch'] || node.isUnchecked ? node.allOf[0] : nullableRest(node))))
  )
}

function nullableRest({ raw, forks: [fork] }: SchemaNode): SchemaNode | undefined {
  return raw.nullable === true && fork?.keyword === 'anyOf' ? fork.branches[0] : undefined
}

/** What a schema is called: by its `$id`, or by its key under `$defs`. */
export function nameOf(node: SchemaNode): string {
  return simpleName(node.ids[0] ?? node.location)
}
