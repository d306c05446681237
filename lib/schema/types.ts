import { memberTest } from '../base/equality.js'
import { cached, type JsonType, typeOf } from '../base/values.js'
import type { SchemaNode } from './node.js'

export type Types = ReadonlySet<JsonType>

export const ANY_TYPE: Types = new Set(['null', 'boolean', 'integer', 'number', 'string', 'array', 'object'])

export function intersect(sets: readonly (Types | undefined)[]): Types {
  const types = [...ANY_TYPE].filter((type) => sets.every((set) => set?.has(type) ?? true))
  return types.length === ANY_TYPE.size ? ANY_TYPE : new Set(types)
}

export function fits(types: Types, value: unknown): boolean {
  return types === ANY_TYPE || types.has(typeOf(value)!)
}

const possible = new WeakMap<SchemaNode, Types>()

/** The types that a valid value can have, going by `type`, literals and unions. */
export function typesOf(node: SchemaNode): Types {
  return cached(possible, node, () =>
    intersect([
      node.types,
      node.literals && new Set(node.literals.flatMap((literal) => typeOf(literal) ?? [])),
      ...[...node.refs, ...node.allOf].map(typesOf),
      ...node.forks.map((fork) =>
        fork.keyword === 'if' ? undefined : new Set(fork.branches.flatMap((branch) => [...typesOf(branch)]))
      )
    ])
  )
}

export function isNullOnly(node: SchemaNode): boolean {
  return typesOf(node).size === 1 && typesOf(node).has('null')
}

/** The types as a schema's author would name them: no `null`, and no `integer` beside `number`. */
export function namedTypes(types: Types): JsonType[] {
  return [...types].filter((type) => type !== 'null' && !(type === 'integer' && types.has('number')))
}

/** The values that a node allows, where it lists them: by `const`, `enum`, or a union of those. */
export function literalsOf(node: SchemaNode): readonly unknown[] | undefined {
  if (node.literals !== undefined) return node.literals
  if (isNullOnly(node)) return [null]
  for (const part of [...node.refs, ...node.allOf]) {
    const literals = literalsOf(part)
    if (literals !== undefined) return literals
  }
  for (const fork of node.forks) {
    const literals = fork.keyword === 'if' ? undefined : literalsOfAll(fork.branches)
    if (literals !== undefined) return literals
  }
  return undefined
}

export function literalsOfAll(branches: readonly SchemaNode[]): unknown[] | undefined {
  const lists = branches.map(literalsOf)
  return lists.includes(undefined) ? undefined : [...new Set(lists.flatMap((list) => list!))]
}

const literalTests = new WeakMap<SchemaNode, (value: unknown) => boolean>()

export function hasLiteral(node: SchemaNode, value: unknown): boolean {
  return cached(literalTests, node, () => memberTest(node.literals ?? []))(value)
}
