import { cached, copy, type Fields, isContainer, isList, isRecord, put, read } from '../../base/values.js'
import type { Sighting, Trace } from '../adapter.js'
import { markFor, type Path } from '../standard.js'
import { describedSide, innerOf, namesOf, type Payload, type Zod } from './tree.js'

/** One run of one schema on one value. */
export class Visit {
  readonly children: Visit[] = []
  value: unknown = undefined
  isValid = false
  /** It has an issue after which Zod does not trust the value's type. */
  isAborted = true
  hasTooManyItems = false
  hasWaited = false
  private nextIndex = 0
  private keysByValue: Map<unknown, string[]> | undefined = undefined

  constructor(
    readonly schema: Zod,
    readonly input: unknown,
    /** None where it has the same place as its parent. */
    readonly key: string | number | undefined
  ) {}

  get type(): string {
    return this.schema._zod.def.type
  }

  /** Wrappers go on to change the payload, so its state is copied now. */
  end({ value, issues, aborted }: Payload): void {
    this.value = value
    this.isValid = issues.length === 0
    this.isAborted = aborted === true || issues.some((issue) => issue.continue !== true)
    this.hasTooManyItems = isList(value) && issues.some(({ code, path }) => code === 'too_big' && path === undefined)
  }

  /** Zod goes through a list in order. */
  index(first: number): number {
    return first + this.nextIndex++
  }

  /** Zod does not say which key of a record it is at, but equal values can stand for each other. */
  keyOf(value: unknown): string | undefined {
    if (this.keysByValue === undefined) {
      this.keysByValue = new Map()
      const { shape = {} } = this.schema._zod.def
      for (const [key, member] of Object.entries(this.input as Fields).reverse())
        if (!Object.hasOwn(shape, key)) cached(this.keysByValue, member, () => []).push(key)
    }
    return this.keysByValue.get(value)?.pop()
  }

  /** The children whose values count: not a branch that failed, nor what a `catch` has replaced. */
  get taken(): Visit[] {
    const { children, type } = this
    if (this.hasTooManyItems) return []
    if (type === 'catch' || type === 'success') return children.filter(({ isValid }) => isValid)
    if (type !== 'union' || children.length === 1) return children
    // Zod does not wait for a branch once a later one has passed.
    const valid = children.filter(({ isValid }) => isValid)
    return this.isAborted ? [] : [valid.find(({ hasWaited }) => !hasWaited) ?? valid[0] ?? this.meant ?? []].flat()
  }

  /** Of a union that failed, the only branch whose types all fit. Zod reports that one's issues. */
  private get meant(): Visit | undefined {
    return this.children.find(({ isAborted }) => !isAborted)
  }
}

function isTyped(visit: Visit): boolean {
  return visit.isValid || (!visit.isAborted && (visit.hasTooManyItems ? visit.children : visit.taken).every(isTyped))
}

function hasMembers(visit: Visit): boolean {
  const { isValid, type, input, taken, children } = visit
  if (isValid) return true
  if (type === 'object') return isRecord(input)
  const inner = type === 'pipe' ? taken.slice(1) : taken
  return inner.length > 0 && children.every(({ key }) => key === undefined) && inner.every(hasMembers)
}

/** Zod does not parse a default or a fallback, but it is a value of the schema like any other. */
function* assumed(schema: Zod | undefined, value: unknown, path: Path): Generator<Sighting> {
  if (schema === undefined || value === undefined || value === null) return
  if (schema._zod.def.type === 'object' && !isRecord(value)) return
  yield { names: namesOf(schema), path, value, isTyped: true, hasMembers: true }
  const { shape = {}, element, out } = schema._zod.def
  for (const [key, child] of Object.entries(shape)) yield* assumed(child, read(value as Fields, key), [...path, key])
  for (const [index, item] of isList(value) ? value.entries() : [])
    yield* assumed(element as Zod, item, [...path, index])
  yield* assumed(innerOf(schema) ?? out, value, path)
}

function addSightings(visit: Visit, outer: Path, into: Sighting[]): Sighting[] {
  const { schema, key, value, taken, type } = visit
  const path = key === undefined ? outer : [...outer, key]
  into.push({ names: namesOf(schema), path, value, isTyped: isTyped(visit), hasMembers: hasMembers(visit) })
  for (const child of taken) addSightings(child, path, into)
  const isFilledIn =
    type === 'default' ? visit.input === undefined : type === 'catch' && visit.children.length > taken.length
  if (isFilledIn) for (const sighting of assumed(innerOf(schema), value, path)) into.push(sighting)
  return into
}

/** The value before its transforms, though with what `trim`, `coerce` and `preprocess` have made of it. */
function describedValue(visit: Visit, branches: Map<unknown, Set<string>>): unknown {
  const { type, value, taken, schema } = visit
  const of = (child: Visit): unknown => describedValue(child, branches)
  if (taken[0] === undefined || type === 'map' || type === 'set') return value
  if (type === 'pipe') return of(taken.find((child) => child.schema === describedSide(schema)) ?? taken[0])
  if (type === 'intersection') return isRecord(value) ? Object.assign({}, ...taken.map(of)) : of(taken[0])
  if (!/^(?:object|array|tuple|record)$/.test(type)) {
    const inner = of(taken[0])
    if (type === 'union') cached(branches, inner, () => new Set<string>()).add(markFor(taken[0].schema))
    return inner
  }
  if (!isContainer(value)) return value
  const members = (isList(value) ? [...value] : copy(value)) as Fields
  for (const child of taken)
    if (child.key !== undefined && child.key in members) put(members, String(child.key), of(child))
  return members
}

export function traceOf(root: Visit): Trace {
  return {
    sightings: () => addSightings(root, [], []),
    described() {
      const branches = new Map<unknown, Set<string>>()
      return { value: describedValue(root, branches), branches }
    }
  }
}
