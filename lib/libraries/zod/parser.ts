import { cached, type Fields, isList } from '../../base/values.js'
import { after, type Outcome, type Parser, type Settings } from '../adapter.js'
import { Listener, READ_ONLY } from './issues.js'
import { traceOf, Visit } from './trace.js'
import {
  type Check,
  childrenOf,
  hasDefault,
  hasMeta,
  innerOf,
  isDeclaredAsync,
  isEndless,
  isOwnCheck,
  isZod,
  namesOf,
  partsOf,
  type Payload,
  type Run,
  runsOwnCode,
  SLOTS,
  type Zod
} from './tree.js'

// Zod parses a copy of the schema, with a link of ours between each schema and its parent. A link notes the way that
// Zod takes, follows the rule keys, and catches what the app's code throws: Zod leaves a rejection unhandled when
// another check has failed first, and that would end the process. The app's own schema is never changed.

interface Context extends Fields {
  readonly parse: {
    /** Lets Zod use its generated code, in a part where nothing can wait. */
    readonly syncContext: Fields
    thrown?: { error: unknown }
  }
  readonly visit?: Visit
}

type KeyFinder = (parent: Visit, value: unknown) => string | number | undefined
/** How a property is read, where not by its own schema alone. */
type Absence = 'optional' | 'strip' | 'reject'

const NO_KEY: KeyFinder = () => undefined
const THROWN = Symbol('thrown')

function fail(payload: Payload, error: unknown): Payload {
  payload.issues.push({ code: 'custom', input: payload.value, message: 'threw', [THROWN]: { error } })
  return payload
}

/** A copy of a schema's or a check's internals, with other members. */
function overriding<Part extends { _zod: object }>(part: Part, members: Fields): Part {
  const descriptors = Object.getOwnPropertyDescriptors(members)
  return Object.create(part, { _zod: { value: Object.create(part._zod, descriptors) as object } }) as Part
}

function guarded(check: Check): Check {
  return overriding(check, {
    check(payload: Payload): unknown {
      try {
        const pending = check._zod.check(payload)
        return pending instanceof Promise ? pending.catch((error) => void fail(payload, error)) : pending
      } catch (error) {
        return void fail(payload, error)
      }
    }
  })
}

function keyFinderFor(type: string, slot: string, index: number, { items }: Fields): KeyFinder {
  if (slot === 'items') return () => index
  if (slot === 'element' || slot === 'rest') return (parent) => parent.index(isList(items) ? items.length : 0)
  const isEntry = slot === 'catchall' || (slot === 'valueType' && type === 'record')
  return isEntry ? (parent, value) => parent.keyOf(value) : NO_KEY
}

class Copier {
  readonly isTracing: boolean
  private readonly runs = new Map<Zod, Run>()

  constructor(
    private readonly root: Zod,
    private readonly settings: Settings
  ) {
    this.isTracing = settings.watched !== undefined
  }

  needsCopy(schema: Zod): boolean {
    if (isEndless(this.root)) return true
    const hasAbsence = ({ _zod: { def } }: Zod): boolean =>
      Object.values(def.shape ?? {}).some((child) => this.absenceOf(child)) ||
      SLOTS.some((slot) => [def[slot]].flat().some((child) => isZod(child) && this.absenceIn(slot, child)))
    return partsOf(schema).some((part) => runsOwnCode(part) || this.isWatched(part) || hasAbsence(part))
  }

  /** Runs the whole schema. Its visit becomes a child of the context's. */
  start(): Run {
    const { root, settings } = this
    const run = settings.isPatch ? this.copy(root, 'optional') : this.runOf(root)
    return this.linked(root, NO_KEY, () => run)
  }

  private isWatched(schema: Zod): boolean {
    const { watched = [] } = this.settings
    return watched === 'all' || namesOf(schema).some((name) => watched.includes(name))
  }

  private absenceOf(property: Zod): Absence | undefined {
    const { readOnly, useDefaults } = this.settings
    if (readOnly !== 'keep' && hasMeta(property, 'readOnly')) return readOnly
    return !useDefaults && hasDefault(property) ? 'optional' : undefined
  }

  /** A tuple's item and the value of a record with fixed keys can have a default too. */
  private absenceIn(slot: string, child: Zod): Absence | undefined {
    return !this.settings.useDefaults && (slot === 'items' || slot === 'valueType') && hasDefault(child)
      ? 'optional'
      : undefined
  }

  private runOf(schema: Zod): Run {
    return cached(this.runs, schema, () => {
      if (this.needsCopy(schema)) return this.copy(schema)
      return (payload, context) => schema._zod.run(payload, (context as Context).parse.syncContext)
    })
  }

  private copy(schema: Zod, absence?: Absence): Run {
    const { def, constr } = schema._zod
    const changes: Fields = {}
    if (def.checks?.some(isOwnCheck)) changes.checks = def.checks.map((one) => (isOwnCheck(one) ? guarded(one) : one))
    if (def.type === 'lazy') {
      const inner = this.link(innerOf(schema)!, NO_KEY, true)
      Object.assign(changes, { getter: () => inner, _cachedInner: undefined })
    }
    if (def.shape !== undefined) {
      const property = ([key, child]: [string, Zod]): unknown[] => [
        key,
        this.link(child, () => key, false, this.absenceOf(child) ?? absence)
      ]
      changes.shape = { ...def.shape, ...(Object.fromEntries(Object.entries(def.shape).map(property)) as Fields) }
    }
    for (const slot of SLOTS) {
      const link = (child: unknown, index = 0): unknown => {
        if (!isZod(child)) return child
        const keyOf = keyFinderFor(def.type, slot, index, def)
        return this.link(child, keyOf, keyOf === NO_KEY && slot !== 'keyType', this.absenceIn(slot, child))
      }
      const given = def[slot]
      if (given !== undefined) changes[slot] = isList(given) ? given.map(link) : link(given)
    }
    if (Object.keys(changes).length === 0) return (payload, context) => schema._zod.run(payload, context)
    // A default is a getter, which has to stay one.
    const descriptors = { ...Object.getOwnPropertyDescriptors(def), ...Object.getOwnPropertyDescriptors(changes) }
    const { _zod } = new constr(Object.defineProperties({}, descriptors))
    // Compiled code would go around the links.
    return _zod.run.__originalRun ?? ((payload, context) => _zod.run(payload, context))
  }

  /** Stands in for a child. With `isInPlace` its parent has no value of its own, so a trace needs the child's. */
  private link(child: Zod, keyOf: KeyFinder, isInPlace: boolean, absence?: Absence): Zod {
    const needsVisit = this.isTracing && (isInPlace || this.needsCopy(child))
    if (!absence && !needsVisit && !this.needsCopy(child) && childrenOf(child).length === 0) return child
    // Made at first use, as a recursive schema has no end.
    const run = this.linked(child, needsVisit ? keyOf : undefined, () => this.runOf(child))
    if (absence === undefined) return overriding(child, { run })
    const runIfSent: Run = (payload, context) => {
      if (payload.value === undefined) return payload
      if (absence === 'optional') return run(payload, context)
      if (absence === 'reject') payload.issues.push({ code: READ_ONLY, input: payload.value, continue: true })
      payload.value = undefined
      return payload
    }
    return overriding(child, { run: runIfSent, optin: 'optional', optout: 'optional' })
  }

  private linked(schema: Zod, keyOf: KeyFinder | undefined, runOf: () => Run): Run {
    let run: Run | undefined
    return (payload, given) => {
      const { parse, visit: parent } = given as Context
      if (parse.thrown) return fail(payload, parse.thrown.error)
      const visit = parent && keyOf && new Visit(schema, payload.value, keyOf(parent, payload.value))
      if (visit) parent.children.push(visit)
      const end = (result: Payload): Payload => {
        for (const issue of result.issues) parse.thrown ??= (issue as { [THROWN]?: { error: unknown } })[THROWN]
        visit?.end(result)
        return result
      }
      try {
        const result = (run ??= runOf())(payload, visit ? { ...given, visit } : given)
        if (!(result instanceof Promise)) return end(result)
        if (visit) visit.hasWaited = true
        return result.then(end, (error) => end(fail(payload, error)))
      } catch (error) {
        parse.thrown ??= { error }
        return fail(payload, error)
      }
    }
  }
}

/** Parses with the schema itself. `more` is for Zod's context. */
export function parsePlain(schema: Zod, value: unknown, more?: Fields): Outcome {
  const listener = new Listener(schema)
  // Zod copies the context and sets `async`. If that adds a key, V8 is slow on the copy for the whole parse.
  const { data, error } = schema.safeParse(value, { error: listener.error, reportInput: true, async: false, ...more })
  return error ? { faults: listener.faults(error.issues) } : { value: data }
}

export function zodParser(schema: Zod, settings: Settings): Parser {
  const copier = new Copier(schema, settings)
  if (!settings.isPatch && !copier.isTracing && !copier.needsCopy(schema))
    return { parse: (value) => parsePlain(schema, value), neverWaits: true }
  const run = copier.start()
  const mayWait = partsOf(schema).some(runsOwnCode)
  const mustWait = partsOf(schema).some(isDeclaredAsync)
  // Only `safeParse` gives issues their messages, so this schema hands it a finished payload.
  const finisher = new schema._zod.constr(schema._zod.def)
  finisher._zod.run = ({ value }) => value as Payload
  const direction = settings.isReply ? 'backward' : 'forward'

  const parse: Parser['parse'] = (value, canWait) => {
    const listener = new Listener(schema)
    const { error } = listener
    const top = copier.isTracing ? new Visit(schema, value, undefined) : undefined
    const state: Context['parse'] = { syncContext: { error, reportInput: true, async: false, direction } }
    // Even so Zod makes a promise only where a function returns one.
    const async = mayWait && (canWait || mustWait)
    const context: Context = { error, reportInput: true, async, direction, parse: state, visit: top }
    return after(run({ value, issues: [] }, context), (payload): Outcome => {
      if (state.thrown) throw state.thrown.error
      const trace = top && traceOf(top.children[0]!)
      if (payload.issues.length === 0) return { value: payload.value, trace }
      return { faults: listener.faults(finisher.safeParse(payload, state.syncContext).error!.issues), trace }
    })
  }
  return { parse, neverWaits: !mayWait }
}
