import { cached, type Fields, isRecord } from '../../base/values.js'
import { isAsyncFunction } from '../adapter.js'
import { type Issue, markFor, type StandardSchema } from '../standard.js'
import type { ErrorMap } from './installed.js'

// All that we read of Zod 4 beyond its public methods: `_zod`, which it documents for library authors, and its two
// globals. test/libraries/zod-internals.test.mjs fails when something has moved.

export interface Payload {
  value: unknown
  issues: Fields[]
  aborted?: boolean
}

export type Run = (payload: Payload, context: Fields) => Payload | Promise<Payload>

export interface Check {
  readonly _zod: {
    readonly def: Fields & { readonly check: string }
    readonly check: (payload: Payload) => unknown
  }
}

export interface Definition extends Fields {
  readonly type: string
  readonly checks?: readonly Check[]
  readonly shape?: Readonly<Record<string, Zod>>
  readonly innerType?: Zod
  readonly in?: Zod
  readonly out?: Zod
}

export interface Zod extends StandardSchema {
  readonly _zod: {
    readonly def: Definition
    readonly constr: new (def: Fields) => Zod
    /** The schema that `describe`, `meta` or a check was added to. */
    readonly parent?: Zod
    /** Of a `lazy`. */
    readonly innerType?: Zod
    readonly bag: Fields
    /** Set where a value may be missing. */
    readonly optin?: string
    readonly version: { readonly minor: number }
    /** Under `zod/compile`, `run` is a stand-in that leads to the plain one. */
    run: Run & { readonly __originalRun?: Run }
  }
  meta?(): Fields | undefined
  safeParse(value: unknown, context?: Fields): { data?: unknown; error?: { issues: Issue[] } }
}

const globals = globalThis as {
  __zod_globalRegistry?: { get(schema: Zod): Fields | undefined }
  __zod_globalConfig?: { customError?: ErrorMap; localeError?: ErrorMap }
}

export function isZod(value: unknown): value is Zod {
  return isRecord(value) && isRecord(value._zod) && isRecord(value._zod.def) && 'constr' in value._zod
}

export function metaOf(schema: Zod): Fields {
  return globals.__zod_globalRegistry?.get(schema) ?? schema.meta?.() ?? {}
}

/** An early zod/mini keeps `meta` where only the copy of Zod that made the schema can read it. */
export function showsMeta(schema: Zod): boolean {
  return schema.meta !== undefined || schema._zod.version.minor >= 2
}

/** What `z.config` has set. Before 4.4 Zod does not show it, and the global may be another copy's. */
export function globalConfig({ _zod }: Zod): typeof globals.__zod_globalConfig {
  return _zod.version.minor >= 4 ? globals.__zod_globalConfig : undefined
}

/** The keys of a definition that hold a schema, or a list of them. An object has its `shape` too. */
export const SLOTS = [
  ...['element', 'items', 'rest', 'catchall', 'keyType', 'valueType'],
  ...['options', 'left', 'right', 'innerType', 'in', 'out']
]

/** The schema that a wrapper such as `optional` or `lazy` hands its value to. */
export function innerOf({ _zod }: Zod): Zod | undefined {
  return _zod.def.type === 'lazy' ? _zod.innerType : _zod.def.innerType
}

const children = new WeakMap<Zod, Zod[]>()

export function childrenOf(schema: Zod): Zod[] {
  return cached(children, schema, ({ _zod: { def } }) =>
    def.type === 'lazy'
      ? [innerOf(schema)!]
      : [...Object.values(def.shape ?? {}), ...SLOTS.flatMap((slot) => def[slot])].filter(isZod)
  )
}

// `const tree = () => z.lazy(() => z.array(tree()))` makes a schema without end, of which only a start can be read.
const [MAX_LEVELS, MAX_PARTS] = [200, 50_000]
const endless = new WeakSet<Zod>()
const parts = new WeakMap<Zod, Zod[]>()

/** A schema, and then all that are in it: itself too, if it is recursive. */
export function partsOf(schema: Zod): Zod[] {
  return cached(parts, schema, () => {
    const levels = new Map(childrenOf(schema).map((child) => [child, 1]))
    for (const [part, level] of levels) {
      if (level > MAX_LEVELS || levels.size > MAX_PARTS) endless.add(schema)
      else for (const child of childrenOf(part)) if (!levels.has(child)) levels.set(child, level + 1)
    }
    return [schema, ...levels.keys()]
  })
}

export function isEndless(schema: Zod): boolean {
  partsOf(schema)
  return endless.has(schema)
}

const names = new WeakMap<Zod, string[]>()

/** What a validator can support it by: its own mark and id, and those of the schemas that it was made from. */
export function namesOf(schema: Zod): string[] {
  return cached(names, schema, ({ _zod: { parent } }) => {
    const { id } = metaOf(schema)
    return [markFor(schema), ...(typeof id === 'string' ? [id] : []), ...(parent ? namesOf(parent) : [])]
  })
}

export function isOwnCheck({ _zod: { def } }: Check): boolean {
  return def.check === 'custom' || def.check === 'property' || (def.fn !== undefined && def.pattern === undefined)
}

/** Whether it runs a function of the app's that may wait, or do more than compute. */
export function runsOwnCode({ _zod: { def } }: Zod): boolean {
  return /^(?:pipe|transform|custom|promise)$/.test(def.type) || (def.checks ?? []).some(isOwnCheck)
}

/** A function that is not declared `async` may still return a promise. */
export function isDeclaredAsync({ _zod: { def } }: Zod): boolean {
  return [def, ...(def.checks ?? []).map(({ _zod }) => _zod.def)].some((one) =>
    isAsyncFunction(one.fn ?? one.transform)
  )
}

/** The schemas that every value of it goes through, apart from `null` and `undefined`. */
function layersOf(schema: Zod): Zod[] {
  const { type } = schema._zod.def
  if (type === 'pipe' || type === 'intersection') return childrenOf(schema)
  if (type !== 'union') return [innerOf(schema)].filter(isZod)
  const options = childrenOf(schema).filter(({ _zod }) => !/^(?:null|undefined)$/.test(_zod.def.type))
  return options.length === 1 ? options : []
}

/** Whether it, or a schema that it wraps, has a key in its `meta`. */
export function hasMeta(schema: Zod, key: string): boolean {
  return metaOf(schema)[key] === true || layersOf(schema).some((layer) => hasMeta(layer, key))
}

/** Whether it makes a value out of none. */
export function hasDefault(schema: Zod): boolean {
  const { def } = schema._zod
  // The second half of a pipe sees a missing value only if the first lets it through.
  const passesOn = def.in !== undefined && (def.in._zod.def.type === 'transform' || def.in._zod.optin !== undefined)
  const inner = def.type === 'union' || passesOn ? childrenOf(schema) : [innerOf(schema) ?? def.in].filter(isZod)
  return def.type === 'default' || def.type === 'prefault' || inner.some(hasDefault)
}

/** The side of a pipe that its JSON Schema describes. */
export function describedSide({ _zod: { def } }: Zod): Zod {
  return def.in!._zod.def.type === 'transform' ? def.out! : def.in!
}
