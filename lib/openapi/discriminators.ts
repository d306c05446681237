import type { Fields } from '../base/values.js'
import type { SchemaNode, Union } from '../schema/node.js'
import { UnionAnalysis } from '../schema/union.js'

export function impliedUnionOf({ forks }: SchemaNode): Union | undefined {
  return forks.find((fork): fork is Union => fork.keyword !== 'if' && fork.isImplied === true)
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
