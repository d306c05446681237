import { type Fields, type JsonType, toList } from '../base/values.js'
import { HINT, isMark } from '../libraries/standard.js'
import type { Subtypes } from './subtypes.js'

export interface Pattern {
  test(text: string): boolean
}

export interface Union {
  readonly keyword: 'anyOf' | 'oneOf'
  readonly branches: readonly SchemaNode[]
  readonly discriminator?: Discriminator
  /** No keyword lists the branches. They are the schemas that extend a parent, and last, an empty one for itself. */
  readonly isImplied?: boolean
}

/** OpenAPI's `discriminator`. */
export interface Discriminator {
  readonly name: string
  /** The values that stand for each branch. None where the branches' own keywords decide. */
  readonly tags?: readonly (readonly unknown[])[]
  /** The index of the branch for any other value, and for none. */
  readonly fallback?: number
  /** The tag's `default`, which chooses the branch even where it is not filled in. */
  readonly default?: unknown
}

/** `if`/`then`/`else`, or a dependent schema. */
export interface Condition {
  readonly keyword: 'if'
  readonly test: SchemaNode
  readonly then?: SchemaNode
  readonly else?: SchemaNode
}

/** A point where the value decides which subschema applies. */
export type Fork = Union | Condition

const PROSE = new Set(['title', 'description', '$comment', 'example', 'examples', 'deprecated'])

let count = 0

/** One schema object with its references resolved, in the same form whatever its draft. */
export class SchemaNode {
  readonly serial = count++
  /** Its `$id`, as written and as resolved. */
  ids: readonly string[] = []
  /** The schema `false`. */
  never = false
  /** Holds `integer` wherever it holds `number`. */
  types?: ReadonlySet<JsonType>
  /** The values that `const` and `enum` leave. */
  literals?: readonly unknown[]
  /** The keywords that Ajv judges on the value alone. */
  assertions: Fields = {}
  /** One of the app's keywords here changes the value. */
  modifiesValue = false
  /** A copy for a `Patch`, whose properties may be left out. */
  isPartial = false
  /** One of the app's keywords here works only when Ajv runs the whole schema. */
  needsWholeSchema = false
  /** In a header schema: `propertyNames`, `minProperties` and `maxProperties`, which hold for all headers sent. */
  headerNames?: { node: SchemaNode | undefined; min: number; max: number }
  /** Keywords for text that are judged as the constraint of this name, in place of Ajv. */
  textTests: readonly { keyword: string; name: string; attributes: Fields; holds: (text: string) => boolean }[] = []
  /** Its `pattern` is no JavaScript, which is a mistake unless it is read as Java's. */
  patternError?: Error
  /** Its `format`, where Ajv has none of that name. */
  unknownFormat?: { name: string; isAllowed: boolean }
  /** What its `discriminator` may choose. */
  subtypes?: Subtypes<SchemaNode>
  /** Its `discriminator` cannot choose a branch, for this reason. */
  discriminatorProblem?: string
  refs: SchemaNode[] = []
  allOf: SchemaNode[] = []
  forks: Fork[] = []
  not?: SchemaNode
  properties = new Map<string, SchemaNode>()
  patternProperties: { source: string; regex: string; pattern: Pattern; node: SchemaNode }[] = []
  additionalProperties?: SchemaNode
  unevaluatedProperties?: SchemaNode
  propertyNames?: SchemaNode
  required: readonly string[] = []
  dependentRequired: { keyword: string; trigger: string; names: readonly string[] }[] = []
  prefixItems: SchemaNode[] = []
  items?: SchemaNode
  unevaluatedItems?: SchemaNode
  contains?: { node: SchemaNode; min: number; max: number }
  private linked?: readonly SchemaNode[]
  private cyclic?: boolean
  private reentrant?: boolean

  constructor(
    public raw: Readonly<Fields>,
    /** For messages: `address.json#/properties/zip`. */
    readonly location: string,
    /** The keyword that it stands under. */
    readonly role: string
  ) {}

  /** A node of its own with the same keywords, to be changed before anything reads it. */
  copy(): SchemaNode {
    const node = new SchemaNode(this.raw, this.location, this.role)
    const unread = { serial: node.serial, linked: undefined, cyclic: undefined, reentrant: undefined }
    return Object.assign(node, this, unread, { assertions: { ...this.assertions } })
  }

  /** What a validator can support it by: its `$id`s, and the Standard Schemas that it was made from. */
  get identities(): readonly string[] {
    if (this.isUnchecked) return []
    return [...this.ids, ...toList(this.raw[HINT.id] as string | undefined), ...Object.keys(this.raw).filter(isMark)]
  }

  /** It has `x-valid: false`, or is a copy of a schema below one that has. */
  get isUnchecked(): boolean {
    return this.raw['x-valid'] === false
  }

  /** The subschemas that may describe the same value. */
  get alternatives(): SchemaNode[] {
    const branches = this.forks.flatMap(branchesOf)
    return [...this.refs, ...this.allOf, ...branches]
  }

  /** The subschemas that are applied to the same value. */
  get inPlace(): SchemaNode[] {
    const tests = this.forks.map((fork) => (fork.keyword === 'if' ? fork.test : undefined))
    return [...this.alternatives, ...tests, this.not].filter((node) => node !== undefined)
  }

  /** Kept, so only to be read once the resolver has linked the node. */
  get subschemas(): readonly SchemaNode[] {
    return (this.linked ??= [
      ...this.inPlace,
      ...this.properties.values(),
      ...this.patternProperties.map(({ node }) => node),
      ...this.prefixItems,
      this.additionalProperties,
      this.unevaluatedProperties,
      this.propertyNames,
      this.headerNames?.node,
      this.items,
      this.unevaluatedItems,
      this.contains?.node
    ].filter((node) => node !== undefined))
  }

  /** Whether following its subschemas can lead back to it. */
  get recursive(): boolean {
    return (this.cyclic ??= closure(this.subschemas, (node) => node.subschemas).has(this))
  }

  /** Whether it refers to a recursive schema for the same value. Every round of a recursion passes such a node. */
  get reenters(): boolean {
    return (this.reentrant ??= this.refs.some((ref) => ref.recursive) || this.inPlace.some((part) => part.reenters))
  }

  /** It is a reference, with at most some words for readers beside it. */
  get isAlias(): boolean {
    const keywords = Object.keys(this.raw).filter((key) => !PROSE.has(key))
    return this.refs.length === 1 && this.forks.length === 0 && keywords.length === 1
  }

  /** `format: binary` lets an upload stand where the type says string. */
  get binary(): boolean {
    return this.raw.format === 'binary' || this.raw.contentEncoding === 'binary'
  }

  /** It comes from `Upload()`, which takes nothing but a file. */
  get isUpload(): boolean {
    return this.raw['x-upload'] === true
  }

  /** Adds the subschemas that `properties`, `patternProperties` and `additionalProperties` give to a key. */
  collect(key: string, into: SchemaNode[]): SchemaNode[] {
    const before = into.length
    const declared = this.properties.get(key)
    if (declared !== undefined) into.push(declared)
    for (const { pattern, node } of this.patternProperties) if (pattern.test(key)) into.push(node)
    if (into.length === before && this.additionalProperties !== undefined) into.push(this.additionalProperties)
    return into
  }
}

export function branchesOf(fork: Fork): readonly SchemaNode[] {
  return fork.keyword === 'if' ? [fork.then, fork.else].filter((node) => node !== undefined) : fork.branches
}

/** The given items and all that `next` leads to from them, breadth first. */
export function closure<T>(start: Iterable<T>, next: (item: T) => Iterable<T>): Set<T> {
  const found = new Set(start)
  for (const item of found) for (const other of next(item)) found.add(other)
  return found
}

/** Makes a test of whether a node, or any node below it, matches. It lets a walk skip what has nothing for it. */
export function reaching(matches: (node: SchemaNode) => boolean): (node: SchemaNode) => boolean {
  const known = new WeakMap<SchemaNode, boolean>()
  return (start) => {
    const answer = known.get(start)
    if (answer !== undefined) return answer
    const seen = new Set([start])
    for (const node of seen) {
      if (known.get(node) ?? matches(node)) {
        known.set(start, true)
        return true
      }
      if (!known.has(node)) for (const subschema of node.subschemas) seen.add(subschema)
    }
    for (const node of seen) known.set(node, false)
    return false
  }
}

export const reachesRecursion = reaching((node) => node.recursive)
