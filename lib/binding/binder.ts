import { MAX_DIGITS } from '../base/decimal.js'
import { type Path, PathMap } from '../base/path-map.js'
import {
  cached,
  copy,
  deepCopy,
  emptyLike,
  type Fields,
  isContainer,
  isFile,
  isList,
  put,
  read
} from '../base/values.js'
import { unevaluated } from '../schema/evaluated.js'
import type { Judge, SentDigits } from '../schema/judge.js'
import type { Fork, SchemaNode, Union } from '../schema/node.js'
import { type SecretTest, visibleMember } from '../schema/secrets.js'
import { Shape } from '../schema/shape.js'
import { UnionAnalysis } from '../schema/union.js'
import { embeddedDigits } from './digits.js'

/** Converts the values of one shape. The binder and the fast path both call it. */
export interface Converter {
  /**
   * Hands containers on to `binder.bindMembers`. It returns what it cannot convert as it came, for the check to report,
   * and `undefined` for what counts as absent.
   */
  readonly convert: (value: unknown, binder: Binder, depth: number) => unknown
  /** Whether a bound value is not of its schema's type, although `type` alone would let it pass. */
  readonly isUnconverted?: (value: unknown) => boolean
  /** It changes no value that the schema accepts, apart from its members. */
  readonly keepsValid: boolean
  /** It replaces or refuses a null, even where the schema takes one. */
  readonly changesNull?: boolean
  /** Names the form in which values are sent, where that is not the form that it gives. It then uses `binder.readOnce`. */
  readonly form?: string
  /** What to say of a value that it cannot convert, where the schema's type would mislead. */
  readonly mismatch?: { readonly text?: string; readonly attributes: Fields }
}

export type Conversion = (step: BindingStep) => Converter

export interface BindingSettings {
  /** None where values keep their types. */
  readonly conversion: Conversion | undefined
  readonly isText: boolean
  /** The conversion reads Java's types, and with them `x-number` and `x-dateFormat`. */
  readonly readsJavaTypes: boolean
  readonly nullForPrimitives: 'zero' | 'reject'
  /** Spring's binder reads the keys: `_name` and `!name` stand in for a field, and a map's key may be in quotes. */
  readonly hasSpringKeys: boolean
  /** As in headers and paths. */
  readonly alwaysSplitsAtCommas: boolean
  /** A query or form, whose keys may nest and whose text may hold a JSON object. */
  readonly isForm: boolean
  /** What makes a property absent if its schema refuses it: a form's empty text, or a null. */
  readonly blank: 'emptyText' | 'null' | undefined
  readonly trim: boolean
  readonly useDefaults: boolean
  readonly strips: boolean
  /** Undeclared keys go too, once the value is bound and so its branches are known. */
  readonly stripsAll: boolean
  readonly stripsReadOnly: boolean
  readonly isSecret: SecretTest
  readonly keepsConstraints: (shape: Shape, value: unknown) => boolean
  readonly judgeOf: (root: unknown) => Judge
}

/** What binding has to do for one shape. */
export interface BindingStep {
  readonly settings: BindingSettings & {
    readonly mayChange: (node: SchemaNode) => boolean
    readonly stepOf: (shape: Shape) => BindingStep
    readonly membersOf: (step: BindingStep) => Members
  }
  readonly shape: Shape
  /** Something at or below it may change. */
  readonly mayChange: boolean
  /** Set where keys are to be stripped. */
  readonly isUnknown: ((key: string) => boolean) | undefined
  /** Keys that are not declared may stay, and have a schema. */
  readonly bindsOtherKeys: boolean
  /** The declared key for each name in an `x-aliases`. */
  readonly aliases: ReadonlyMap<string, string> | undefined
  /** Its types without null, joined by commas; or `any`. */
  readonly type: string
  default: unknown
  converter: Converter
  /** Built at first use, as a recursive schema has no end. */
  members: Members | undefined
}

export interface Members {
  /** The declared properties that may change. */
  readonly properties: readonly { key: string; child: BindingStep }[]
  /** The declared properties that can be judged on their own. */
  readonly scalars: Members['properties']
  /** The steps of a tuple's items, then that of all further items. */
  readonly items: readonly BindingStep[]
}

function membersOf(step: BindingStep): Members {
  return (step.members ??= step.settings.membersOf(step))
}

function dropsNull(parent: BindingStep, { shape, converter, settings }: BindingStep, key: string): boolean {
  if (converter.isUnconverted?.(null) || shape.types.has('null') || shape.mayBeLeftOut) return false
  // A constraint sees that a declared property is absent, but not that a map has lost an entry.
  return parent.shape.properties.has(key) || settings.keepsConstraints(shape, null)
}

type Container = Fields | unknown[]

interface Outcome {
  value: Container
  stripped: number
}

/** Converts, trims, strips and fills in one value. It copies what it changes, so a union's branches can be tried in turn. */
export class Binder {
  hasFilledDefault = false
  /** The check has to look for a value that `isUnconverted`, as the schema's verdict may not show it. */
  hasUnconverted = false
  /** How often `readOnce` has failed. */
  unreadCount = 0
  private stripped = 0
  /** Set once some value is bound by more than one schema in turn. */
  private mayRepeat = false
  private outcomes: Map<Shape, Map<Container, Outcome>> | undefined = undefined
  /** A value at depth n stands at the first n of these. */
  private readonly path: (string | number)[] = []
  /** What `readOnce` has given, and the aliases that were used, by place. */
  private readings: PathMap<unknown> | undefined = undefined
  private embedded: { readonly digits: SentDigits; readonly depth: number } | undefined = undefined

  constructor(
    readonly judge: Judge,
    /** For `trim`: the current value's schema in every branch on the way to it. None inside a secret. */
    private visible: Shape | undefined
  ) {}

  /** Returns `undefined` for a value that counts as absent. */
  bind(step: BindingStep, value: unknown, depth: number): unknown {
    if (!step.mayChange || value === undefined) return value
    const { convert, isUnconverted } = step.converter
    if (step.settings.trim && typeof value === 'string' && this.visible) value = value.trim()
    const bound = convert(value, this, depth)
    if (isUnconverted?.(bound)) this.hasUnconverted = true
    return bound
  }

  bindMembers(step: BindingStep, value: unknown, depth: number): unknown {
    if (!isContainer(value) || isFile(value)) return value
    const digits = step.settings.isText ? embeddedDigits.get(value) : undefined
    if (digits === undefined) return this.container(step, value, depth)
    const outer = this.embedded
    this.embedded = { digits, depth }
    const bound = this.container(step, value, depth)
    this.embedded = outer
    return bound
  }

  /** For a parameter whose whole text was JSON. `step` converts it as a JSON body's would. */
  bindJson(step: BindingStep, value: unknown, depth: number): unknown {
    const digits = isContainer(value) ? embeddedDigits.get(value) : undefined
    const outer = this.embedded
    if (digits !== undefined) this.embedded = { digits, depth }
    const bound = this.bind(step, value, depth)
    this.embedded = outer
    return bound
  }

  /** The current number as it was written. None where it may have been rounded, or is too long. */
  digitsOf(number: number, depth: number): string | undefined {
    const { readings, embedded } = this
    const declared = this.path.slice(0, depth)
    const asSent = (key: string | number, index: number): string | number =>
      (readings!.get(['alias', ...declared.slice(0, index + 1)]) as string | undefined) ?? key
    const path = readings ? declared.map(asSent) : declared
    const sent = embedded ? embedded.digits(path.slice(embedded.depth), number) : this.judge.sentDigits?.(path, number)
    if (sent !== undefined) return sent.length <= MAX_DIGITS ? sent : undefined
    return Math.abs(number) <= Number.MAX_SAFE_INTEGER ? String(number) : undefined
  }

  /**
   * Converts the current value from a form. A union's branch binds it again, and then it must stay as it is. Whether
   * it has been read is recorded, as a caller may also send what looks like a result.
   */
  readOnce(form: string, value: unknown, depth: number, convert: () => unknown): unknown {
    const key = [form, ...this.path.slice(0, depth)]
    if (this.readings?.get(key) === value) return value
    const result = convert()
    if (result !== undefined) return this.remember(key, result)
    ;(this.judge.unread ??= new PathMap()).set(key, true)
    this.unreadCount++
    this.hasUnconverted = true
    return value
  }

  private remember(key: Path, value: unknown): unknown {
    ;(this.readings ??= new PathMap()).set(key, value)
    return value
  }

  /** Of several ways to convert a value, the first that the schema accepts. */
  best(shape: Shape, candidates: readonly unknown[], otherwise: unknown, depth: number): unknown {
    const accepted = candidates.length > 1 ? candidates.findIndex((one) => this.judge.acceptsAll(shape, one, depth)) : 0
    return candidates.length > 0 ? candidates[Math.max(accepted, 0)] : otherwise
  }

  private container(step: BindingStep, value: Container, depth: number): Container {
    const { shape } = step
    if (shape.recursive) this.judge.enter(value, depth)
    this.mayRepeat ||=
      shape.forks.length > 0 && (shape.properties.size > 0 || shape.describesOtherKeys || shape.items[0] !== Shape.ANY)
    if (!shape.recursive || shape.forks.length === 0 || !this.mayRepeat)
      return this.narrow(step, 0, this.members(step, value, depth), depth)
    // Each branch that is tried binds the children again: 2^depth runs without this memory.
    const known = cached(
      (this.outcomes ??= new Map<Shape, Map<Container, Outcome>>()),
      shape.unaliased,
      () => new Map<Container, Outcome>()
    )
    let outcome = known.get(value)
    if (outcome === undefined) {
      outcome = this.attempt(() => this.narrow(step, 0, this.members(step, value, depth), depth))
      known.set(value, outcome)
      if (outcome.value !== value) known.set(outcome.value, { value: outcome.value, stripped: 0 })
    }
    this.stripped += outcome.stripped
    return outcome.value
  }

  private attempt(bind: () => Container): Outcome {
    const before = this.stripped
    const outcome = { value: bind(), stripped: this.stripped - before }
    this.stripped = before
    return outcome
  }

  /** Binds by the branches that the value takes, from one fork on. */
  private narrow(step: BindingStep, first: number, value: Container, depth: number): Container {
    const { settings } = step
    for (let index = first; index < step.shape.forks.length; index++) {
      const branches = this.branchesFor(step, step.shape.forks[index]!, value, depth)
      this.mayRepeat ||= branches.length > 1
      if (branches.length > 1) return this.tryEach(step, index, branches, value, depth)
      if (branches[0] === undefined) continue
      step = settings.stepOf(step.shape.and(branches[0]))
      this.mayRepeat ||= step.shape.forks.length > 1
      if (settings.mayChange(branches[0])) value = this.members(step, value, depth)
    }
    const { shape } = step
    return settings.strips && shape.hasUnevaluated && !isList(value)
      ? this.stripUnevaluated(shape, value, depth)
      : value
  }

  private branchesFor({ settings }: BindingStep, fork: Fork, value: Container, depth: number): readonly SchemaNode[] {
    if (fork.keyword === 'if') {
      const branch =
        fork.then && !settings.mayChange(fork.then) && !fork.else ? undefined : this.judge.outcome(fork, value, depth)
      return branch ? [branch] : []
    }
    if (!fork.branches.some(settings.mayChange)) return []
    const union = UnionAnalysis.of(fork)
    let candidates = union.candidates(value)
    if (candidates.length > 1 && settings.conversion === undefined && !settings.trim && !isList(value)) {
      const possible = candidates.filter((branch) =>
        this.hasFittingScalars(settings.stepOf(Shape.alone(branch)), value, depth)
      )
      if (possible.length > 0) candidates = possible
    }
    const asItIs = candidates.length > 1 && candidates.find((branch) => this.judge.accepts(branch, value, depth))
    return asItIs ? [asItIs] : candidates
  }

  /** Where no scalar is converted, one that a branch refuses rules the branch out before anything is copied for it. */
  private hasFittingScalars(step: BindingStep, object: Fields, depth: number): boolean {
    for (const { key, child } of membersOf(step).scalars) {
      // `x-number` and `x-dateFormat` convert all the same.
      const value = child.converter.keepsValid ? read(object, key) : undefined
      if (value !== undefined && !isContainer(value) && !this.judge.acceptsAll(child.shape, value, depth + 1))
        return false
    }
    return true
  }

  /** Takes the branch that accepts the bound value and strips the least, or else the one that its tag names. */
  private tryEach(
    step: BindingStep,
    index: number,
    branches: readonly SchemaNode[],
    value: Container,
    depth: number
  ): Container {
    const union = UnionAnalysis.of(step.shape.forks[index] as Union)
    let best: Outcome | undefined
    let meant: Outcome | undefined
    for (const branch of branches) {
      const chosen = step.settings.stepOf(step.shape.and(branch))
      const outcome = this.attempt(() => this.narrow(chosen, index + 1, this.members(chosen, value, depth), depth))
      if (outcome.value === value || !this.judge.accepts(branch, outcome.value, depth)) {
        if (union.tagged(outcome.value)?.includes(branch)) meant ??= outcome
      } else if (best === undefined || outcome.stripped < best.stripped) best = outcome
      if (best?.stripped === 0) break
    }
    const outcome = best ?? meant
    this.stripped += outcome?.stripped ?? 0
    return outcome?.value ?? this.narrow(step, index + 1, value, depth)
  }

  private members(step: BindingStep, value: Container, depth: number): Container {
    return isList(value) ? this.items(step, value, depth) : this.properties(step, value, depth)
  }

  private items(parent: BindingStep, list: unknown[], depth: number): unknown[] {
    const steps = membersOf(parent).items
    const tuple = steps.length - 1
    const rest = steps[tuple]!
    let result = list
    for (let index = 0; index < (rest.mayChange ? Math.max(tuple, list.length) : tuple); index++) {
      const step = steps[index] ?? rest
      if (index >= list.length && step.default === undefined) break
      const item = this.member(step, index, list[index], depth)
      if (item === list[index]) continue
      if (result === list) result = list.slice()
      result[index] = item
    }
    return result
  }

  private properties(step: BindingStep, object: Fields, depth: number): Fields {
    const { shape, settings } = step
    if (step.aliases) object = this.renamed(step.aliases, object, depth)
    let result = step.isUnknown ? this.strip(object, step.isUnknown) : object
    for (const { key, child } of membersOf(step).properties)
      result = this.property(step, child, key, object, result, depth)
    if (!step.bindsOtherKeys) return result
    for (const key of Object.keys(result)) {
      if (!shape.properties.has(key))
        result = this.property(step, settings.stepOf(shape.property(key)), key, object, result, depth)
    }
    return result
  }

  /** Of several names for one property the last counts, as with a key that JSON repeats. */
  private renamed(aliases: ReadonlyMap<string, string>, object: Fields, depth: number): Fields {
    const keys = Object.keys(object)
    if (!keys.some((key) => aliases.has(key))) return object
    const result = emptyLike(object)
    for (const sent of keys) {
      const key = aliases.get(sent) ?? sent
      if (key !== sent || Object.hasOwn(result, key)) this.remember(['alias', ...this.path.slice(0, depth), key], sent)
      put(result, key, object[sent])
    }
    return result
  }

  /** Returns `result` with the key bound; it is copied from `object` at the first change. */
  private property(
    parent: BindingStep,
    step: BindingStep,
    key: string,
    object: Fields,
    result: Fields,
    depth: number
  ): Fields {
    const given = read(object, key)
    const isBlank =
      given === '' &&
      step.settings.isForm &&
      step.settings.blank === 'emptyText' &&
      this.isLeftBlank(parent, step, key, depth)
    let value = this.member(step, key, isBlank ? undefined : given, depth)
    // It gets no default: in Java a null that is sent overwrites a field's first value too.
    if (value === null && step.settings.blank === 'null' && dropsNull(parent, step, key)) value = undefined
    if (value === given) return result
    if (result === object) result = copy(object)
    if (value === undefined) Reflect.deleteProperty(result, key)
    else put(result, key, value)
    return result
  }

  /** An optional input that was left blank is absent, unless its schema accepts empty text. */
  private isLeftBlank(parent: BindingStep, step: BindingStep, key: string, depth: number): boolean {
    const { shape } = step
    if (shape.binary) return true
    if (parent.shape.required.has(key) || shape.roots === null || shape.parts.some((part) => part.never)) return false
    return !this.judge.acceptsAll(shape, this.bind(step, '', depth + 1) ?? '', depth + 1)
  }

  private member(step: BindingStep, key: string | number, given: unknown, depth: number): unknown {
    const outer = this.visible
    if (step.settings.trim) this.visible = visibleMember(outer, key, step.settings.isSecret)
    this.path[depth] = key
    let value = this.bind(step, given, depth + 1)
    if (value === undefined && step.default !== undefined) {
      value = deepCopy(step.default)
      this.hasFilledDefault = true
      const { form } = step.converter
      if (form !== undefined) this.remember([form, ...this.path.slice(0, depth + 1)], value)
    }
    this.visible = outer
    return value
  }

  private stripUnevaluated(shape: Shape, object: Fields, depth: number): Fields {
    for (const part of shape.parts) {
      const keys = part.unevaluatedProperties?.never ? unevaluated(part, object, this.judge, depth, shape.parts) : []
      const unknown = new Set(keys)
      if (unknown.size > 0) object = this.strip(object, (key) => unknown.has(key))
    }
    return object
  }

  /** Into a new object: deleting keys would take longer, and leave a slow one. */
  private strip(object: Fields, isUnknown: (key: string) => boolean): Fields {
    const keys = Object.keys(object)
    if (!keys.some(isUnknown)) return object
    const result = emptyLike(object)
    for (const key of keys) {
      if (isUnknown(key)) this.stripped++
      else put(result, key, object[key])
    }
    return result
  }
}
