import { closure, reaching, SchemaNode } from './node.js'
import { type Rewrite, rewriting } from './rewrite.js'
import type { Shape } from './shape.js'

export function isPatch({ raw }: SchemaNode): boolean {
  return raw['x-patch'] === true
}

export const hasPatch = reaching(isPatch)

/** A property that takes null only because it is in a `Patch`. */
export function isCleared({ parts }: Shape): boolean {
  return parts.some((part) => part.role === 'patch' && part.forks.length > 0)
}

function leftOut(child: SchemaNode, takesNull: boolean): SchemaNode {
  const node = new SchemaNode({}, child.location, 'patch')
  if (!takesNull) return Object.assign(node, { refs: [child] })
  const nothing = Object.assign(new SchemaNode({ type: 'null' }, child.location, 'anyOf'), { types: new Set(['null']) })
  return Object.assign(node, { forks: [{ keyword: 'anyOf', branches: [child, nothing] }] })
}

/**
 * `x-patch`: lets each top-level property be left out. Where a null counts as absent, `mayBeAbsent` says which optional
 * properties may be so. Their null is kept, as it is the only way to clear a field.
 */
export function patching(mayBeAbsent?: (property: Shape) => boolean): Rewrite {
  return rewriting(isPatch, (patch, whole) => {
    if (!isPatch(patch)) return
    const takesNull = (key: string): boolean => {
      const property = whole.widest.property(key)
      const isRefused = whole.required.has(key) || property.parts.some((part) => part.never)
      return mayBeAbsent !== undefined && !isRefused && !property.types.has('null') && mayBeAbsent(property)
    }
    // These copies were made for this value alone, so a nested use of the same schema stays whole.
    for (const part of closure([patch], (node) => node.alternatives)) {
      if (part.isPartial) continue
      if (part !== patch) delete part.assertions.minProperties
      Object.assign(part, {
        isPartial: true,
        required: [],
        dependentRequired: [],
        properties: new Map([...part.properties].map(([key, child]) => [key, leftOut(child, takesNull(key))])),
        // Without their required properties, several branches may match.
        forks: part.forks.map((fork) => (fork.keyword === 'oneOf' ? { ...fork, keyword: 'anyOf' } : fork))
      })
    }
  })
}

export const withPatches = patching()
