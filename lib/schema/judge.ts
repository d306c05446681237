import type { ValidateFunction } from 'ajv'
import { hasDuplicates } from '../base/equality.js'
import type { Path, PathMap } from '../base/path-map.js'
import { cached, isContainer } from '../base/values.js'
import type { Condition, SchemaNode } from './node.js'
import type { Shape } from './shape.js'

type DataContext = NonNullable<Parameters<ValidateFunction>[1]>

/** The second argument of a function that Ajv compiled; the app's own keywords read it. */
export function dataContext(parentData: unknown, parentDataProperty: string | number, rootData: unknown): DataContext {
  return { instancePath: '', parentData, parentDataProperty, rootData } as DataContext
}

export type Verdict = (this: Judge, value: unknown) => boolean

/** How the number at a path was written, if that is known. */
export type SentDigits = (path: Path, number: number) => string | undefined

/** Thrown, not returned, so that a `not` cannot turn it into a pass. */
export class TooDeep extends Error {}

/** Asks Ajv for verdicts on the parts of one value. It lives for one synchronous check, and is never shared. */
export class Judge {
  /** How deep in the whole value the running function started. */
  depth = 0
  /** Under a keyword that changes values: a copy of the last value that was judged, with those changes. */
  changed: unknown = undefined
  isJudgingCopy = false
  /** In lower case, when the value is a header object. */
  headerNames: readonly string[] = []
  /** The value was converted from text, so its numbers are the ones that were sent. */
  isFromText = false
  sentDigits: SentDigits | undefined = undefined
  /** By a converter's `form` and then by path: the values that were not sent in it. The value itself may not show that. */
  unread: PathMap<true> | undefined = undefined
  private calls = 0
  private verdicts: Map<Verdict, Map<object, boolean>> | undefined = undefined
  private hashes: Map<object, number> | undefined = undefined

  constructor(
    private readonly verdictOf: (node: SchemaNode) => Verdict,
    readonly maxDepth: number,
    public root: unknown
  ) {}

  /** Call before following a recursive schema into a value. */
  enter(value: unknown, depth: number): void {
    if (depth >= this.maxDepth && isContainer(value)) throw new TooDeep()
  }

  accepts(node: SchemaNode, value: unknown, depth: number): boolean {
    const test = this.verdictOf(node)
    if (!node.recursive || !isContainer(value)) return this.run(test, value, depth)
    this.enter(value, depth)
    if (!node.reenters) return this.run(test, value, depth)
    // Each branch of a recursive union would judge the children again: 2^depth runs without this memory.
    const before = ++this.calls
    const known = this.verdicts?.get(test)?.get(value)
    if (known !== undefined) return known
    const verdict = this.run(test, value, depth)
    if (this.calls === before) return verdict
    this.verdicts ??= new Map()
    cached(this.verdicts, test, () => new Map<object, boolean>()).set(value, verdict)
    return verdict
  }

  /** True if the value is certainly valid, judged on its own. */
  acceptsAll({ roots }: Shape, value: unknown, depth: number): boolean {
    if (roots === null) return false
    for (const root of roots) if (!this.accepts(root, value, depth)) return false
    return true
  }

  /** The `then` or `else` that applies, if there is one. */
  outcome(condition: Condition, value: unknown, depth: number): SchemaNode | undefined {
    return this.accepts(condition.test, value, depth) ? condition.then : condition.else
  }

  /** Whether an integer is certainly the one that was sent. `JSON.parse` rounds those past 2^53. */
  isExact(integer: number): boolean {
    return this.isFromText || Math.abs(integer) <= Number.MAX_SAFE_INTEGER
  }

  /** The headers whose names a header schema refuses. */
  refusedHeaders({ headerNames }: SchemaNode): string[] {
    const node = headerNames?.node
    return node === undefined ? [] : this.headerNames.filter((name) => !this.accepts(node, name, 1))
  }

  hasHeaderCount({ min, max }: { min: number; max: number }): boolean {
    return this.headerNames.length >= min && this.headerNames.length <= max
  }

  hasDuplicates(items: readonly unknown[]): boolean {
    return hasDuplicates(items, (this.hashes ??= new Map<object, number>()))
  }

  private run(test: Verdict, value: unknown, depth: number): boolean {
    const outer = this.depth
    this.depth = depth
    const verdict = test.call(this, value)
    this.depth = outer
    return verdict
  }
}
