import { cached } from '../base/values.js'
import { isDataReference } from './keywords.js'
import { closure, type Fork, reaching, type SchemaNode } from './node.js'
import { intersect, isNullOnly, type Types, typesOf } from './types.js'

const shapes = new WeakMap<SchemaNode, Map<string, Shape>>()
const singles = new WeakMap<SchemaNode, Shape>()
// Callers choose branches, and n independent conditions have 2^n outcomes. The rest are built each time.
const MAX_SHAPES_A_NODE = 512

const usesData = reaching((node) => Object.values(node.assertions).some(isDataReference))

function addParts(node: SchemaNode, parts: Set<SchemaNode>): void {
  if (parts.has(node)) return
  parts.add(node)
  for (const part of node.refs) addParts(part, parts)
  for (const part of node.allOf) addParts(part, parts)
}

/**
 * All the schemas that hold for one value, read as one: a node with its `$ref`s and `allOf`s, and any branches
 * chosen so far. Binding, checking, wording and OpenAPI all read schemas through this.
 */
export class Shape {
  static readonly ANY = new Shape([], '', true)

  static of(nodes: readonly SchemaNode[]): Shape {
    if (nodes[0] === undefined) return Shape.ANY
    const parts = new Set<SchemaNode>()
    for (const node of nodes) addParts(node, parts)
    let key = ''
    for (const part of parts) key += `${part.serial} `
    const known = cached(shapes, nodes[0], () => new Map<string, Shape>())
    const shape = known.get(key) ?? new Shape([...parts], key, known.size < MAX_SHAPES_A_NODE)
    if (shape.isCached) known.set(key, shape)
    return shape
  }

  /** The same as `of` for one node, but quicker. */
  static alone(node: SchemaNode): Shape {
    return singles.get(node) ?? cached(singles, node, () => Shape.of([node]))
  }

  /** Choosing a branch only adds to the end of this list. */
  readonly forks: readonly Fork[]
  readonly recursive: boolean
  /** Whether a schema speaks of keys that are not declared by name. */
  readonly describesOtherKeys: boolean
  readonly hasUnevaluated: boolean
  /** An object in a `Patch`. */
  readonly isPartial: boolean
  /** A property of one: absent, it gets no default and no error. */
  readonly mayBeLeftOut: boolean
  private readonly extensions = new Map<SchemaNode, Shape>()
  private readonly lazy: {
    roots?: SchemaNode[] | null
    binary?: boolean
    types?: Types
    declaredTypes?: Types
    properties?: Map<string, Shape>
    required?: Set<string>
    items?: Shape[]
    other?: Shape | null
    widest?: Shape
    nonNull?: Shape
    unaliased?: Shape
  } = {}

  private constructor(
    readonly parts: readonly SchemaNode[],
    readonly key: string,
    /** False for one that is built for a single value, and so not worth remembering. */
    readonly isCached: boolean
  ) {
    const forks: Fork[] = []
    for (const part of parts) forks.push(...part.forks)
    this.forks = forks
    this.recursive = parts.some((part) => part.recursive)
    this.describesOtherKeys = parts.some((part) => part.additionalProperties ?? part.patternProperties[0])
    this.hasUnevaluated = parts.some((part) => part.unevaluatedProperties ?? part.unevaluatedItems)
    this.isPartial = parts.some((part) => part.isPartial)
    this.mayBeLeftOut = parts.some((part) => part.role === 'patch')
  }

  and(branch: SchemaNode): Shape {
    let shape = this.extensions.get(branch)
    if (shape === undefined) {
      shape = Shape.of([...this.parts, branch])
      if (shape.isCached) this.extensions.set(branch, shape)
    }
    return shape
  }

  /** The same as `and` for each, without the shapes in between where they would not be kept. */
  andAll(branches: readonly SchemaNode[]): Shape {
    if (branches[0] === undefined) return this
    if (!this.isCached) return Shape.of([...this.parts, ...branches])
    const next = this.and(branches[0])
    return branches.length === 1 ? next : next.andAll(branches.slice(1))
  }

  /** The first value that any part gives to a keyword. */
  find(keyword: string): unknown {
    for (const part of this.parts) if (part.raw[keyword] !== undefined) return part.raw[keyword]
    return undefined
  }

  /** The parts that are not within another. None where `$data` ties the value to its neighbours. */
  get roots(): readonly SchemaNode[] | null {
    const { parts, lazy } = this
    if (lazy.roots === undefined) {
      const within = new Set(parts.flatMap((part) => [...part.refs, ...part.allOf]))
      lazy.roots = parts.some(usesData) ? null : parts.filter((part) => !within.has(part))
    }
    return lazy.roots
  }

  /** The types that a valid value can have. */
  get types(): Types {
    return (this.lazy.types ??= intersect(this.parts.map(typesOf)))
  }

  /** The types that the `type` keywords allow. */
  get declaredTypes(): Types {
    return (this.lazy.declaredTypes ??= intersect(this.parts.map((part) => part.types)))
  }

  get binary(): boolean {
    return (this.lazy.binary ??= this.nonNull.parts.some((part) => part.binary))
  }

  get required(): ReadonlySet<string> {
    if (this.lazy.required === undefined) {
      this.lazy.required = new Set()
      for (const part of this.parts) for (const key of part.required) this.lazy.required.add(key)
    }
    return this.lazy.required
  }

  /** The keys that are declared or required, in the order of the schema. */
  get properties(): ReadonlyMap<string, Shape> {
    if (this.lazy.properties === undefined) {
      const properties = new Map<string, Shape>()
      for (const keys of [...this.parts.map((part) => part.properties.keys()), this.required]) {
        for (const key of keys) if (!properties.has(key)) properties.set(key, this.collect(key))
      }
      this.lazy.properties = properties
    }
    return this.lazy.properties
  }

  property(key: string): Shape {
    const declared = this.properties.get(key)
    if (declared !== undefined) return declared
    if (this.lazy.other === undefined) {
      this.lazy.other = this.parts.some((part) => part.patternProperties.length > 0) ? null : this.collect(key)
    }
    return this.lazy.other ?? this.collect(key)
  }

  /** The shapes of a tuple's items, then that of all further items. */
  get items(): readonly Shape[] {
    return (this.lazy.items ??= Array.from(
      { length: Math.max(0, ...this.parts.map((part) => part.prefixItems.length)) + 1 },
      (_, index) => Shape.of(this.parts.flatMap((part) => part.prefixItems[index] ?? part.items ?? []))
    ))
  }

  item(index: number): Shape {
    const { items } = this
    return items[Math.min(index, items.length - 1)]!
  }

  child(key: string | number): Shape {
    return typeof key === 'number' ? this.item(key) : this.property(key)
  }

  /** With every branch at once: for asking what any of them says, such as that a field is secret. */
  get widest(): Shape {
    return (this.lazy.widest ??= Shape.of([...closure(this.parts, (part) => part.alternatives)]))
  }

  /** One shape for all the places that only refer to the same schema. */
  get unaliased(): Shape {
    return (this.lazy.unaliased ??= Shape.of(this.parts.filter((part) => !part.isAlias)))
  }

  /** With `T` chosen in each union of `T` and null. */
  get nonNull(): Shape {
    if (this.lazy.nonNull === undefined) {
      const sole = this.forks.map(soleBranch).find((branch) => branch && !this.parts.includes(branch))
      this.lazy.nonNull = sole ? this.and(sole).nonNull : this
    }
    return this.lazy.nonNull
  }

  private collect(key: string): Shape {
    const nodes: SchemaNode[] = []
    for (const part of this.parts) part.collect(key, nodes)
    return Shape.of(nodes)
  }
}

/** The `T` of a union of `T` and null. */
export function soleBranch(fork: Fork): SchemaNode | undefined {
  const others = fork.keyword === 'if' ? [] : fork.branches.filter((branch) => !isNullOnly(branch))
  return others.length === 1 ? others[0] : undefined
}
