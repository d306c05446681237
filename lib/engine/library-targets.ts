import { isContainer, isFieldPart, isFile } from '../base/values.js'
import { placeAt } from '../check/issues.js'
import type { Pass } from '../check/pass.js'
import type { Place } from '../check/place.js'
import type { Sighting } from '../libraries/adapter.js'
import type { Judge } from '../schema/judge.js'
import { reachesRecursion } from '../schema/node.js'
import { Shape } from '../schema/shape.js'
import type { Library } from '../schema/standard-schema.js'
import { supportedIds } from '../validators/define.js'
import type { Selection } from '../validators/lookup.js'

// Where validators and constraints apply in a value that a library has parsed. Its JSON Schema cannot say: a branch
// may take what Ajv refuses, and a transform may put a value anywhere.

export interface Parsed {
  readonly library: Library
  readonly sightings: readonly Sighting[]
  /** The places of the targets hang below this one. */
  readonly root: Place
  /** The whole source as the library leaves it; none if it has no such value. */
  readonly whole: Place | undefined
}

/** The names that a parser has to trace; none without validators. */
export function watchedBy(passes: readonly Pass<Selection>[]): string[] | undefined {
  const validators = passes.flatMap((pass) => pass.validators)
  return validators.length === 0 ? undefined : validators.flatMap(({ validator }) => supportedIds(validator))
}

export function placeOf({ path, value, isTyped, hasMembers }: Sighting, root: Place): Place {
  return Object.assign(placeAt(root, path).holding(value), { hasWrongType: !isTyped, skipsMembers: !hasMembers })
}

export function placesFor({ validator, atRoot, named, isLookedUp }: Selection, parsed: Parsed): Place[] {
  const { library, sightings, root, whole } = parsed
  const ids = supportedIds(validator)
  const isOfWhole = atRoot && !(library.readsTree && ids.some((id) => library.names.has(id)))
  if (isOfWhole) return whole && (named || whole.value !== null) ? [whole] : []
  const takesRoot = !library.isPatch || Boolean(validator.fields?.length)
  // By path, as both sides of an intersection may be the same schema.
  const found = new Map<string, Place>()
  for (const sighting of sightings) {
    const { names, path, value } = sighting
    if (!(path.length === 0 ? takesRoot : isLookedUp) || !names.some((name) => ids.includes(name))) continue
    if (value === undefined || (value === null && !(named && path.length === 0))) continue
    // A record's keys all have the record's path.
    const key = JSON.stringify([path, typeof value === 'string' ? value : null])
    if (!found.has(key)) found.set(key, placeOf(sighting, root))
  }
  return [...found.values()]
}

/** Makes a judge take the branches that the library took. */
export function following(judge: Judge, branches: ReadonlyMap<unknown, ReadonlySet<string>>): Judge {
  const accepts = judge.accepts.bind(judge)
  // V8 puts a function that is written straight into a property in the old generation, where it keeps the request alive.
  const acceptsTaken: Judge['accepts'] = (node, value, depth) => {
    const taken = branches.get(value)
    if (taken === undefined || (node.role !== 'anyOf' && node.role !== 'oneOf')) return accepts(node, value, depth)
    return Shape.alone(node).parts.some((part) => part.identities.some((mark) => taken.has(mark)))
  }
  judge.accepts = acceptsTaken
  return judge
}

/** The limit on depth, which no library has. Without a shape, it holds for every container. */
export function expectDepth(shape: Shape | undefined, value: unknown, judge: Judge, depth: number): void {
  if (!isContainer(value) || isFile(value) || isFieldPart(value)) return
  if (shape?.parts.some(reachesRecursion) === false) return
  const widest = shape?.widest
  if (widest?.recursive ?? true) judge.enter(value, depth)
  const members = Array.isArray(value) ? value.entries() : Object.entries(value)
  for (const [key, member] of members)
    if (isContainer(member)) expectDepth(widest?.child(key), member, judge, depth + 1)
}
