import { type Fields, isThenable } from '../base/values.js'
import type { Path, Side, TextTest } from './standard.js'

// What the engine needs of a library. Each library has one file that gives it.

/** What is wrong, in words that all libraries share. */
export type Problem =
  | { readonly kind: 'missing' | 'empty' | 'unknownKey' | 'badKey' | 'readOnly' }
  | { readonly kind: 'type'; readonly expected: string }
  | { readonly kind: 'size'; readonly min?: number; readonly max?: number }
  | { readonly kind: 'bound'; readonly side: 'min' | 'max'; readonly limit: unknown; readonly inclusive: boolean }
  | { readonly kind: 'multiple'; readonly divisor: unknown }
  | { readonly kind: 'pattern'; readonly regexp: string }
  | { readonly kind: 'format'; readonly format: string }
  | { readonly kind: 'literal'; readonly values: readonly unknown[] }
  | { readonly kind: 'union'; readonly branches: readonly (readonly Fault[])[] }
  | { readonly kind: 'refinement'; readonly code?: string }
  | { readonly kind: 'other'; readonly name: string }

/** One issue of a library. */
export interface Fault {
  readonly problem: Problem
  readonly path: Path
  /** Only the app's own. A library's message is in one language, and may quote the value. */
  readonly message?: string
  /** The app has set the message for all its schemas, as with a locale. */
  readonly isGlobal?: boolean
  /** What the library judged, which a transform may have made. */
  readonly value?: unknown
}

/** One value of one schema, as the library parsed it. */
export interface Sighting {
  /** The marks and ids of the schema, and of those that it was made from. */
  readonly names: readonly string[]
  readonly path: Path
  readonly value: unknown
  /** The value is of the schema's output type, though it may break a bound. */
  readonly isTyped: boolean
  /** Those of its properties that have no fault are of their types. */
  readonly hasMembers: boolean
}

/** The way that the library took through a value. */
export interface Trace {
  sightings(): Sighting[]
  /** A valid value as the JSON Schema describes it, and for each value of a union the marks of its branches. */
  described(): { value: unknown; branches: ReadonlyMap<unknown, ReadonlySet<string>> }
}

export interface Outcome {
  /** The output, unless there are faults. */
  readonly value?: unknown
  readonly faults?: Iterable<Fault>
  readonly trace?: Trace
}

/** What a rule asks of a parser. Only an adapter that `readsTree` follows it. */
export interface Settings {
  readonly useDefaults: boolean
  readonly readOnly: 'keep' | 'strip' | 'reject'
  /** The top-level properties may be left out. */
  readonly isPatch?: boolean
  /** With `isPatch`: the value is a handler's, to be encoded. */
  readonly isReply?: boolean
  /** The names of the schemas to trace, beside the root. Without it there is no trace. */
  readonly watched?: readonly string[] | 'all'
}

export interface Parser {
  /** Runs the app's code once, and waits only if that does. */
  readonly parse: (value: unknown, canWait: boolean) => Outcome | PromiseLike<Outcome>
  readonly neverWaits?: boolean
}

export interface Adapter {
  readonly mark: string
  /** The library's own JSON Schema, with marks and hints. */
  readonly describe: (side: Side) => Fields | undefined
  /** The keys and types alone, for a library without a JSON Schema. */
  readonly outline?: (side: Side) => Fields
  /** What `HINT.text` refers to. */
  readonly textTests?: readonly TextTest[]
  /** It drops the keys that `'stripAll'` would, and only it knows for certain which branch of a union counts. */
  readonly dropsUnknownKeys?: boolean
  /** Its parser traces, and follows the settings. */
  readonly readsTree: boolean
  /** The marks and ids of the schemas in it. */
  readonly names: ReadonlySet<string>
  readonly hasDefaults?: boolean
  /** It has a constraint that its JSON Schema does not show. */
  readonly hidesConstraints?: boolean
  readonly isRecursive?: boolean
  /** It has a transform, so validators wait until it has accepted a value. */
  readonly changesValues: boolean
  /** A value may have another key in its output. */
  readonly movesValues: boolean
  readonly parser: (settings: Settings) => Parser
  /** Whether a message stands in the schema word for word, so that it quotes no value. */
  readonly hasFixedMessage?: (text: string) => boolean
  /** It cannot have marked a value as secret, so even without a JSON Schema the names tell which are. */
  readonly marksNoSecret?: boolean
  /** Why `Patch` cannot take it. */
  readonly patchProblem?: string
  /** Checks a reply, and gives what is to be sent. */
  readonly write: (value: unknown) => Outcome | PromiseLike<Outcome>
  /** Why it does not work as a response schema. */
  readonly writeProblem?: string
}

export const ASYNC_REPLY = 'it is async, but a serializer cannot wait, so every reply fails. Leave the async check out'

/** Goes on at once, unless there is something to wait for. */
export function after<Given, Made>(
  pending: Given | PromiseLike<Given>,
  next: (given: Given) => Made
): Made | PromiseLike<Made> {
  return isThenable(pending) ? pending.then(next) : next(pending)
}

/** A body may have far more issues than a reply lists, so they are read as they are needed. */
export function* lazily<Issue>(issues: Iterable<Issue>, read: (issue: Issue) => Fault | Fault[]): Generator<Fault> {
  for (const issue of issues) yield* [read(issue)].flat()
}

export function isAsyncFunction(value: unknown): boolean {
  return Object.prototype.toString.call(value) === '[object AsyncFunction]'
}
