import { memberTest } from '../base/equality.js'
import { cached, isContainer, isFile, isRecord, type JsonType, read, typeOf } from '../base/values.js'
import type { SchemaNode, Union } from './node.js'
import { Shape, soleBranch } from './shape.js'
import { ANY_TYPE, fits, literalsOf, literalsOfAll, typesOf } from './types.js'

/** A property whose value tells the object branches apart. */
export interface Tag {
  readonly name: string
  readonly branches: ReadonlyMap<unknown, readonly SchemaNode[]>
  /** It comes from a `discriminator`, so no branch takes an unknown value, whatever the branch itself says. */
  readonly isDecisive: boolean
  readonly required: boolean
  /** For any other value, and for none. */
  readonly fallback?: readonly SchemaNode[]
  readonly default?: unknown
}

const analyses = new WeakMap<Union, UnionAnalysis>()

/** What can be known of a union before there is a value. */
export class UnionAnalysis {
  static of(union: Union): UnionAnalysis {
    return cached(analyses, union, () => new UnionAnalysis(union))
  }

  readonly tag: Tag | undefined
  /** Set for a union of literals. */
  readonly literals: { values: readonly unknown[]; has: (value: unknown) => boolean } | undefined
  /** Set for a union of one schema and null. */
  readonly sole: SchemaNode | undefined
  private readonly byType = new Map<JsonType | undefined, readonly SchemaNode[]>()
  private readonly byLiteral: ReadonlyMap<unknown, readonly SchemaNode[]>

  private constructor(private readonly union: Union) {
    const { branches } = union
    for (const type of ANY_TYPE) {
      const fitting = branches.filter((branch) => !branch.never && typesOf(branch).has(type))
      this.byType.set(type, fitting)
    }
    const values = literalsOfAll(branches)
    this.literals = values && { values, has: memberTest(values) }
    // A branch that lists no values may take any of them.
    const listed = branches.flatMap((branch) => literalsOf(branch) ?? [])
    this.byLiteral = group(
      branches,
      (branch) => literalsOf(branch) ?? listed.filter((one) => fits(typesOf(branch), one))
    )
    this.sole = soleBranch(union)
    this.tag = findTag(union, this.byType.get('object')!)
  }

  /** The branches that the value's tag names. */
  tagged(value: unknown): readonly SchemaNode[] | undefined {
    const { tag } = this
    if (tag === undefined || !isRecord(value)) return undefined
    const sent = read(value, tag.name)
    return tag.branches.get(sent === undefined ? tag.default : sent) ?? tag.fallback
  }

  /** The branches that could accept the value, going by its tag, its literal or its type. */
  candidates(value: unknown): readonly SchemaNode[] {
    const type = typeOf(value)
    if (type === undefined || (type === 'object' && isFile(value))) return this.union.branches
    const isUnknown = this.tag?.isDecisive && isRecord(value) && read(value, this.tag.name) !== undefined
    return this.tagged(value) ?? (isUnknown ? [] : undefined) ?? this.byLiteral.get(value) ?? this.byType.get(type)!
  }
}

function findTag({ discriminator, branches: all }: Union, branches: readonly SchemaNode[]): Tag | undefined {
  if (branches[0] === undefined || (branches.length < 2 && discriminator === undefined)) return undefined
  const required = (name: string): boolean => branches.every((branch) => requires(branch, name))
  if (discriminator?.tags !== undefined) {
    const { name, tags } = discriminator
    const fallback = discriminator.fallback === undefined ? undefined : [all[discriminator.fallback]!]
    return {
      name,
      branches: group(all, (_, index) => tags[index]!),
      isDecisive: true,
      required: required(name),
      fallback,
      default: discriminator.default
    }
  }
  const names = discriminator ? [discriminator.name] : [...Shape.of([branches[0]]).widest.properties.keys()]
  let best: Tag | undefined
  let fewestShared = discriminator ? Infinity : branches.length
  for (const name of names) {
    const values = branches.map((branch) => tagValues(branch, name))
    if (values.includes(undefined)) continue
    const byValue = group(branches, (_, index) => values[index]!)
    const shared = Math.min(...[...byValue.values()].map((list) => list.length))
    if (shared >= fewestShared) continue
    fewestShared = shared
    best = { name, branches: byValue, isDecisive: false, required: required(name) }
  }
  return best
}

function group(
  branches: readonly SchemaNode[],
  valuesOf: (branch: SchemaNode, index: number) => readonly unknown[]
): Map<unknown, SchemaNode[]> {
  const byValue = new Map<unknown, SchemaNode[]>()
  branches.forEach((branch, index) => {
    for (const value of new Set(valuesOf(branch, index))) cached(byValue, value, () => []).push(branch)
  })
  return byValue
}

function unionsOf(shape: Shape): Union[] {
  return shape.forks.filter((fork) => fork.keyword !== 'if')
}

function tagValues(branch: SchemaNode, name: string): readonly unknown[] | undefined {
  const shape = Shape.of([branch])
  const own = shape.properties.get(name)?.parts.map(literalsOf).find(Boolean)
  if (own !== undefined) return own.some(isContainer) ? undefined : own
  const nested = unionsOf(shape)[0]?.branches.map((inner) => tagValues(inner, name))
  return nested === undefined || nested.includes(undefined) ? undefined : nested.flatMap((values) => values!)
}

function requires(branch: SchemaNode, name: string): boolean {
  const shape = Shape.of([branch])
  return shape.required.has(name) || unionsOf(shape).some((union) => union.branches.every((b) => requires(b, name)))
}
