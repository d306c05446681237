import { type Fields, isFile, isList, isRecord, read } from '../base/values.js'
import { describesFilePart } from '../binding/multipart.js'
import type { Constraint } from '../constraints/catalogue.js'
import type { Rejection } from '../constraints/rejection.js'
import { unevaluated } from '../schema/evaluated.js'
import type { Judge } from '../schema/judge.js'
import type { Condition } from '../schema/node.js'
import { Shape } from '../schema/shape.js'
import { fits } from '../schema/types.js'
import { type Miss, narrow } from './branches.js'
import type { Explainer } from './explainer.js'
import { type BindingResult, Origin } from './binding-result.js'
import type { Pass, Step } from './pass.js'
import { Place } from './place.js'
import { MISSING, NULL } from './keyword-codes.js'

const LONG_LIST = 32

/** What a walk leaves for later, as it may have to wait. */
export interface Targets {
  /** For each of the pass's validators, the places that it is to judge. */
  readonly validators: Place[][]
  readonly asyncConstraints: { constraint: Constraint; place: Place }[]
}

/**
 * Goes through a value in the order of its schema, once. It runs the constraints and notes where validators apply.
 * With an explainer it also lists what made Ajv refuse the value. It stops when the limit on errors is passed.
 */
export class Walk {
  readonly targets: Targets

  constructor(
    private readonly pass: Pass,
    private readonly result: BindingResult,
    private readonly judge: Judge,
    private explainer: Explainer | undefined,
    /** Report only text that could not be converted: the rule has turned the schema off. */
    private readonly bindingOnly: boolean
  ) {
    this.targets = { validators: pass.validators.map(() => []), asyncConstraints: [] }
  }

  visit(step: Step, place: Place): void {
    let { value } = place
    if (step.shape.recursive) this.judge.enter(value, place.depth)
    let misses: Miss[] | undefined
    if (step.shape.forks.length > 0) {
      place.narrowed = narrow(step.shape, value, this.judge, place.depth, (misses = this.explainer && []))
      step = this.pass.step(place.narrowed)
    }
    if (this.explainer !== undefined && !this.explain(this.explainer, step, place, misses)) return
    value = place.value
    if (value === null) return this.absent(step, place)

    if (!place.skipsMembers) for (const constraint of step.constraints) this.check(constraint, place)
    for (const index of step.validators) this.targets.validators[index]!.push(place)
    if (typeof value !== 'object' || (this.explainer === undefined && !step.hasChecksBelow)) return
    if (isFile(value)) return describesFilePart(step.shape) ? this.properties(step, value as Fields, place) : undefined
    if (isList(value)) this.items(step, value, place)
    else this.properties(step, value as Fields, place)
    if (step.shape.hasUnevaluated) this.unevaluated(step.shape, value as Fields, place)
  }

  /** Returns whether the value is of a type that the rest can judge. */
  private explain(explainer: Explainer, step: Step, place: Place, misses: readonly Miss[] | undefined): boolean {
    const demands = explainer.demands(step)
    if (this.bindingOnly) return place.value === null || !explainer.mismatched(demands, place)
    if (explainer.forbidden(demands, place)) return false
    if (place.value === null && !step.shape.types.has('null') && !explainer.isUnconverted(place)) {
      this.absent(step, place, NULL)
      return false
    }
    if (explainer.mismatched(demands, place)) return false
    if (misses !== undefined) for (const miss of misses) explainer.missed(miss, place)
    explainer.keywords(demands, place)
    return true
  }

  /** `standard` is the schema's own rejection, which `NotNull`, `NotEmpty` or `NotBlank` stands in for. */
  private absent(step: Step, place: Place, standard?: Rejection): void {
    const owner = standard === MISSING ? (place.parent ?? place) : place
    if (standard !== undefined) {
      place.skipsMembers = true
      place.markWrongType()
      if (step.presence.length === 0) this.explainer!.report(standard, place, owner)
    }
    for (const { rejection, standIns, groups } of step.presence) {
      this.result.add({
        rejection: standard ? standIns[standard.keywords[0]!]! : rejection,
        place,
        owner,
        origin: Origin.Schema,
        groups: standard ? undefined : groups
      })
    }
  }

  private check(constraint: Constraint, place: Place): void {
    // A library's bigint is judged by its digits.
    const value = typeof place.value === 'bigint' ? String(place.value) : place.value
    if (fits(constraint.types, value)) {
      if (constraint.type.testAsync) this.targets.asyncConstraints.push({ constraint, place })
      if (constraint.test(value, this.result.run)) return
    }
    // Text that is no date is neither past nor future; its format error says all.
    const saysFormat = ({ place: at, rejection }: { place: Place; rejection: Rejection }): boolean =>
      at === place && rejection.code === 'Format'
    if (constraint.type.temporal && this.result.violations.some(saysFormat)) return
    const { rejection, groups } = constraint
    this.result.add({ rejection, place, owner: place, origin: Origin.Schema, groups })
  }

  private member(step: Step, parent: Place, key: string | number, value: unknown, required = false): void {
    if (this.explainer === undefined && this.passes(step, value, parent.depth + 1)) return
    if (value !== undefined) return this.visit(step, new Place(parent, key, value, step.shape))
    const standard = required && this.explainer !== undefined && !this.bindingOnly ? MISSING : undefined
    if (standard || step.needsValue) this.absent(step, new Place(parent, key, value, step.shape), standard)
  }

  /** The common case, without a place: a member that keeps its constraints and has nothing else waiting. */
  private passes(step: Step, value: unknown, depth: number): boolean {
    if (!step.hasChecksBelow) return this.passesTests(step, value)
    if (step.tests === undefined || !isRecord(value) || isFile(value)) return false
    const { isFlat, checkedProperties } = this.pass.members(step)
    if (!isFlat) return false
    for (const { key, step: child } of checkedProperties) if (!this.passesTests(child, read(value, key))) return false
    // One by one, as the outcomes of n conditions have 2^n shapes between them.
    for (const fork of step.shape.forks) {
      const branch = this.judge.outcome(fork as Condition, value, depth)
      if (branch !== undefined && !this.passes(this.pass.step(Shape.alone(branch)), value, depth)) return false
    }
    return this.passesTests(step, value)
  }

  private passesTests({ tests, presence, needsValue }: Step, value: unknown): boolean {
    if (tests === undefined) return false
    if (value === undefined || value === null) return value === null ? presence.length === 0 : !needsValue
    for (let index = 0; index < tests.length; index++) if (!tests[index]!(value, this.result.run)) return false
    return true
  }

  private wants(step: Step): boolean {
    return step.hasChecks || (this.explainer !== undefined && step.shape !== Shape.ANY)
  }

  private items(step: Step, list: readonly unknown[], place: Place): void {
    const { items } = this.pass.members(step)
    const rest = items[items.length - 1]!
    const length = this.wants(rest) ? list.length : Math.min(list.length, items.length - 1)
    const { explainer } = this
    // Ajv clears an item much faster than the explainer does, which pays once its function for items is compiled.
    const asksFirst = explainer !== undefined && !this.bindingOnly && length > LONG_LIST
    for (let index = 0; index < length && !this.result.run.isFull; index++) {
      const item = index < items.length ? items[index]! : rest
      if (asksFirst)
        this.explainer = this.judge.acceptsAll(item.shape, list[index], place.depth + 1) ? undefined : explainer
      if (this.wants(item)) this.member(item, place, index, list[index], true)
    }
    this.explainer = explainer
  }

  private properties(step: Step, object: Fields, place: Place): void {
    const { shape } = step
    const { run } = this.result
    const members = this.pass.members(step)
    for (const { key, step: child, required } of this.explainer ? members.properties : members.checkedProperties) {
      if (run.isFull) return
      this.member(child, place, key, read(object, key), required)
    }
    if (!(this.explainer ? shape.describesOtherKeys : members.checksOtherKeys) || isFile(object)) return
    for (const key of Object.keys(object)) {
      if (run.isFull) return
      if (!shape.properties.has(key)) this.member(this.pass.step(shape.property(key)), place, key, object[key])
    }
  }

  private unevaluated(shape: Shape, value: Fields, place: Place): void {
    // Without a branch nobody knows which keys belong.
    if (place.skipsMembers) return
    for (const part of shape.parts) {
      const rest = isList(value) ? part.unevaluatedItems : part.unevaluatedProperties
      const step = rest && this.pass.step(Shape.of([rest]))
      if (step === undefined || !this.wants(step)) continue
      for (const key of unevaluated(part, value, this.judge, place.depth, shape.parts)) {
        if (this.result.run.isFull) return
        this.member(step, place, key, value[key])
      }
    }
  }
}
