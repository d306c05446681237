import { cached } from '../base/values.js'
import { reaching, type SchemaNode } from './node.js'
import { Shape } from './shape.js'

export type Rewrite = (root: SchemaNode) => SchemaNode

/**
 * Makes a function that gives a changed copy of a schema. What leads to no node that it applies to is not copied.
 * `change` gets each copy, and `whole`: all the original schemas that hold for the same value.
 */
export function rewriting(
  appliesTo: (node: SchemaNode) => boolean,
  change: (copy: SchemaNode, whole: Shape, original: SchemaNode) => void
): Rewrite {
  const leadsToChange = reaching(appliesTo)
  const copies = new WeakMap<SchemaNode, Map<string, SchemaNode>>()
  const alone: Rewrite = (node) => (leadsToChange(node) ? within(node, Shape.of([node]).unaliased) : node)
  const optional = (node: SchemaNode | undefined): SchemaNode | undefined => node && alone(node)

  function within(node: SchemaNode, whole: Shape): SchemaNode {
    const known = cached(copies, node, () => new Map<string, SchemaNode>())
    if (known.has(whole.key)) return known.get(whole.key)!
    const copy = node.copy()
    known.set(whole.key, copy)
    const branch = (one: SchemaNode): SchemaNode => within(one, whole.and(one).unaliased)
    copy.refs = node.refs.map((part) => within(part, whole))
    copy.allOf = node.allOf.map((part) => within(part, whole))
    copy.forks = node.forks.map((fork) =>
      fork.keyword === 'if'
        ? {
            ...fork,
            test: alone(fork.test),
            then: fork.then && branch(fork.then),
            else: fork.else && branch(fork.else)
          }
        : { ...fork, branches: fork.branches.map(branch) }
    )
    copy.not = optional(node.not)
    copy.properties = new Map([...node.properties].map(([key, child]) => [key, alone(child)]))
    copy.patternProperties = node.patternProperties.map((entry) => ({ ...entry, node: alone(entry.node) }))
    copy.additionalProperties = optional(node.additionalProperties)
    copy.unevaluatedProperties = optional(node.unevaluatedProperties)
    copy.propertyNames = optional(node.propertyNames)
    copy.headerNames = node.headerNames && { ...node.headerNames, node: optional(node.headerNames.node) }
    copy.prefixItems = node.prefixItems.map(alone)
    copy.items = optional(node.items)
    copy.unevaluatedItems = optional(node.unevaluatedItems)
    copy.contains = node.contains && { ...node.contains, node: alone(node.contains.node) }
    change(copy, whole, node)
    return copy
  }
  return alone
}
