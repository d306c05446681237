import type { Fields } from '../base/values.js'
import { closure, type SchemaNode, type Union } from '../schema/node.js'
import { parentsOfBases } from '../schema/polymorphism.js'
import { UnionAnalysis } from '../schema/union.js'

export function impliedUnionOf({ forks }: SchemaNode): Union | undefined {
  return forks.find((fork): fork is Union => fork.keyword !== 'if' && fork.isImplied === true)
}

/** A parent is one component, whether it stands for its subtypes or they extend it. This gives the one that has them. */
export function withSubtypes(node: SchemaNode): SchemaNode {
  const parent = parentsOfBases.get(node)
  return parent && impliedUnionOf(parent) ? parent : node
}

/** All that a node's component leads to. Through a parent's `mapping`, that includes its other subtypes. */
export function reachedFrom(roots: readonly SchemaNode[]): Set<SchemaNode> {
  return closure(roots, (node) => [...node.subschemas, withSubtypes(node)])
}

/** `targets` has the reference to each branch, where it has one. */
export function discriminatorOf(union: Union, targets: readonly unknown[]): Fields {
  const { name, fallback } = union.discriminator!
  const mapping = [...(UnionAnalysis.of(union).tag?.branches ?? [])]
    .map(([tag, [branch]]) => [tag, targets[union.branches.indexOf(branch!)]] as const)
    .filter(([, to]) => to)
  return {
    propertyName: name,
    ...(mapping.length > 0 && { mapping: Object.fromEntries(mapping) as Fields }),
    ...(fallback !== undefined && { defaultMapping: targets[fallback] })
  }
}
