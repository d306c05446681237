import { type Fields, isContainer, isList, typeOf } from '../base/values.js'
import { closure, type SchemaNode } from './node.js'
import { typesOf } from './types.js'
import { UnionAnalysis } from './union.js'

export interface Acceptor {
  accepts(node: SchemaNode, value: unknown, depth: number): boolean
}

/**
 * The keys or indexes that are left for a node's `unevaluatedProperties` or `unevaluatedItems`.
 * `meant` holds branches to count although they fail, so that their keys are not called unknown.
 */
export function unevaluated(
  node: SchemaNode,
  value: Fields | unknown[],
  judge: Acceptor,
  depth: number,
  meant: readonly SchemaNode[] = []
): (string | number)[] {
  const applied = [
    ...closure([node], (part) => [
      ...part.refs,
      ...part.allOf,
      ...part.forks.flatMap((fork) => {
        if (fork.keyword !== 'if') {
          const candidates = UnionAnalysis.of(fork).candidates(value)
          return fork.branches.filter(
            (branch) => meant.includes(branch) || (candidates.includes(branch) && judge.accepts(branch, value, depth))
          )
        }
        const taken = judge.accepts(fork.test, value, depth) ? [fork.test, fork.then] : [fork.else]
        return taken.filter((branch) => branch !== undefined)
      })
    ])
  ]
  if (isList(value)) {
    if (applied.some((part) => part.items ?? (part !== node && part.unevaluatedItems))) return []
    const isEvaluated = (part: SchemaNode, index: number): boolean =>
      index < part.prefixItems.length || (!!part.contains && judge.accepts(part.contains.node, value[index], depth + 1))
    return [...value.keys()].filter((index) => !applied.some((part) => isEvaluated(part, index)))
  }
  if (applied.some((part) => part.additionalProperties ?? (part !== node && part.unevaluatedProperties))) return []
  return Object.keys(value).filter((key) => applied.every((part) => part.collect(key, []).length === 0))
}

export function containsEnough(node: SchemaNode, items: readonly unknown[], judge: Acceptor, depth: number): boolean {
  const { node: wanted, min, max } = node.contains!
  const types = typesOf(wanted)
  let count = 0
  for (const item of items) {
    if (count >= min && max === Infinity) return true
    // Ajv is slow to say no. An upload is of no JSON type that its schema names.
    if (!isContainer(item) && !types.has(typeOf(item) ?? 'number')) continue
    if (judge.accepts(wanted, item, depth + 1) && ++count > max) return false
  }
  return count >= min
}
