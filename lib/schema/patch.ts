import { closure, reaching, SchemaNode, type Union } from './node.js'
import { type Rewrite, rewriting } from './rewrite.js'
import { Shape } from './shape.js'
import { UnionAnalysis } from './union.js'

export function isPatch({ raw }: SchemaNode): boolean {
  return raw['x-patch'] === true
}

export const hasPatch = reaching(isPatch)

/** A property that takes null only because it is in a `Patch`. */
export function isCleared({ parts }: Shape): boolean {
  return parts.some((part) => part.role === 'patch' && part.forks.length > 0)
}

function unionsIn({ widest }: Shape): Union[] {
  return widest.forks.filter((fork) => fork.keyword !== 'if')
}

/** Several branches declare properties, and nothing but `required` told them apart. */
export function hasUntaggedUnion(patch: SchemaNode): boolean {
  const declares = (branch: SchemaNode): boolean => Shape.alone(branch).widest.properties.size > 0
  return unionsIn(Shape.alone(patch)).some(
    (union) => UnionAnalysis.of(union).tag === undefined && union.branches.filter(declares).length > 1
  )
}

function leftOut(child: SchemaNode, takesNull: boolean): SchemaNode {
  const node = new SchemaNode({}, child.location, 'patch')
  if (!takesNull) return Object.assign(node, { refs: [child] })
  const nothing = Object.assign(new SchemaNode({ type: 'null' }, child.location, 'anyOf'), { types: new Set(['null']) })
  return Object.assign(node, { forks: [{ keyword: 'anyOf', branches: [child, nothing] }] })
}

/**
 * `x-patch`: lets each top-level property be left out, apart from a union's tag. Where a null counts as absent, `mayBeAbsent` says which optional
 * properties may be so. Their null is kept, as it is the only way to clear a field.
 */
export function patching(mayBeAbsent?: (property: Shape) => boolean): Rewrite {
  return rewriting(isPatch, (patch, whole) => {
    if (!isPatch(patch)) return
    // Without its tag, a value could pass as any branch that does not declare its properties.
    const tags = unionsIn(whole).map((union) => UnionAnalysis.of(union).tag?.name)
    const takesNull = (key: string): boolean => {
      const property = whole.widest.property(key)
      const isRefused =
        whole.widest.required.has(key) || tags.includes(key) || property.parts.some((part) => part.never)
      return mayBeAbsent !== undefined && !isRefused && !property.types.has('null') && mayBeAbsent(property)
    }
    const demanded = patch.properties.size === 0 ? patch.required : []
    // These copies were made for this value alone, so a nested use of the same schema stays whole.
    for (const part of closure([patch], (node) => node.alternatives)) {
      if (part.isPartial) continue
      if (part !== patch) delete part.assertions.minProperties
      Object.assign(part, {
        isPartial: true,
        required: [
          ...part.required.filter((key) => (part === patch && demanded.includes(key)) || tags.includes(key)),
          ...part.forks.flatMap((fork) => (fork.keyword === 'if' ? [] : (fork.discriminator?.name ?? [])))
        ],
        dependentRequired: [],
        properties: new Map([...part.properties].map(([key, child]) => [key, leftOut(child, takesNull(key))])),
        // Without their required properties, several branches may match.
        forks: part.forks.map((fork) => (fork.keyword === 'oneOf' ? { ...fork, keyword: 'anyOf' } : fork))
      })
    }
  })
}

export const withPatches = patching()
