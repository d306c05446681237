import {
  cached,
  copy,
  emptyLike,
  type Fields,
  isContainer,
  isFile,
  isList,
  isRecord,
  put,
  read
} from '../base/values.js'
import { unevaluated } from '../schema/evaluated.js'
import type { Judge } from '../schema/judge.js'
import type { Fork, SchemaNode, Union } from '../schema/node.js'
import type { Shape } from '../schema/shape.js'
import { fits } from '../schema/types.js'
import { UnionAnalysis } from '../schema/union.js'
import type { BindingPlan, BindingStep } from './plan.js'
import { scalarsFor, toSmallInteger } from './text.js'

type Container = Fields | unknown[]

interface Outcome {
  value: Container
  stripped: number
}

/**
 * Converts, trims, strips and fills in one value. It copies what it changes, so a union's branches can be tried
 * in turn. Text that it cannot convert stays as it came, and the check then reports it.
 */
export class Binder {
  private stripped = 0
  private inSecret = false
  private outcomes: Map<Shape, Map<Container, Outcome>> | undefined = undefined

  constructor(
    private readonly plan: BindingPlan,
    private readonly judge: Judge
  ) {}

  /** Returns `undefined` for text that counts as absent. */
  bind(step: BindingStep, value: unknown, depth: number): unknown {
    if (step.idle || value === undefined || value === null) return value
    const { wire, rule } = this.plan
    const { shape } = step
    if (typeof value === 'string' && rule.trim && !this.inSecret) value = value.trim()
    if (wire !== 'json') {
      if (typeof value === 'string') return this.fromText(step, value, depth)
      if (step.takesList && (isList(value) || (isRecord(value) && !shape.types.has('object'))))
        return this.listFromText(step, value, depth)
    }
    if (isContainer(value)) return isFile(value) ? value : this.container(step, value, depth)
    if (
      !rule.coerce ||
      (fits(shape.types, value) && (shape.forks.length === 0 || this.judge.acceptsAll(shape, value, depth)))
    ) {
      return value
    }
    const text = String(value)
    return this.best(
      shape,
      [...scalarsFor(text, shape.types), ...(shape.types.has('string') ? [text] : [])],
      value,
      depth
    )
  }

  private best(shape: Shape, candidates: readonly unknown[], otherwise: unknown, depth: number): unknown {
    const accepted =
      candidates.length > 1 ? candidates.find((value) => this.judge.acceptsAll(shape, value, depth)) : undefined
    return accepted ?? candidates[0] ?? otherwise
  }

  private fromText(step: BindingStep, text: string, depth: number): unknown {
    if (step.keepsText) return text
    const integer = step.wantsNumber ? toSmallInteger(text) : undefined
    if (integer !== undefined) return integer
    const { shape } = step
    const { types } = shape
    if (types.has('string') && this.judge.acceptsAll(shape, text, depth)) return text
    if (text.trim() === '') return undefined
    const candidates = scalarsFor(text, types)
    const list = step.takesList ? this.listFromText(step, text, depth) : undefined
    if (isList(list)) candidates.push(list)
    return this.best(shape, candidates, text, depth)
  }

  /** If one item cannot be converted, the whole field stays as it came. */
  private listFromText(step: BindingStep, given: unknown, depth: number): unknown {
    const { shape } = step
    const pieces = (isList(given) ? given : [given]).flatMap((piece) =>
      typeof piece === 'string' ? this.plan.split(step, piece) : [piece]
    )
    const items = (this.container(step, pieces, depth) as unknown[]).filter((item) => item !== undefined)
    if (holdsUnconverted(shape.nonNull, items)) return given
    return items.length === 0 && pieces.length > 0 ? undefined : items
  }

  private container(step: BindingStep, value: Container, depth: number): Container {
    const { shape } = step
    if (shape.recursive) this.judge.enter(value, depth)
    if (!shape.recursive || shape.forks.length === 0)
      return this.settle(shape, 0, this.members(step, value, depth), depth)
    // Each branch that is tried binds the children again: 2^depth runs without this memory.
    const known = cached(
      (this.outcomes ??= new Map<Shape, Map<Container, Outcome>>()),
      shape.unaliased,
      () => new Map<Container, Outcome>()
    )
    let outcome = known.get(value)
    if (outcome === undefined) {
      outcome = this.attempt(() => this.settle(shape, 0, this.members(step, value, depth), depth))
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
  private settle(shape: Shape, first: number, value: Container, depth: number): Container {
    for (let index = first; index < shape.forks.length; index++) {
      const fork = shape.forks[index]!
      const branches = this.branchesFor(fork, value, depth)
      if (branches.length > 1) return this.tryEach(shape, index, branches, value, depth)
      if (branches[0] === undefined) continue
      shape = shape.and(branches[0])
      if (this.plan.concerns(branches[0])) value = this.members(this.plan.step(shape), value, depth)
    }
    return this.plan.strips && shape.hasUnevaluated && !isList(value)
      ? this.stripUnevaluated(shape, value, depth)
      : value
  }

  private branchesFor(fork: Fork, value: Container, depth: number): readonly SchemaNode[] {
    if (fork.keyword === 'if') {
      const branch = this.judge.outcome(fork, value, depth)
      return branch ? [branch] : []
    }
    if (!fork.branches.some(this.plan.concerns)) return []
    const union = UnionAnalysis.of(fork)
    const candidates = union.tagged(value) ?? union.candidates(value)
    const asItIs = candidates.length > 1 && candidates.find((branch) => this.judge.accepts(branch, value, depth))
    return asItIs ? [asItIs] : candidates
  }

  /** Takes the branch that accepts the bound value and strips the least, or else the one that its tag names. */
  private tryEach(
    shape: Shape,
    index: number,
    branches: readonly SchemaNode[],
    value: Container,
    depth: number
  ): Container {
    const union = UnionAnalysis.of(shape.forks[index] as Union)
    let best: Outcome | undefined
    let meant: Outcome | undefined
    for (const branch of branches) {
      const chosen = shape.and(branch)
      const outcome = this.attempt(() =>
        this.settle(chosen, index + 1, this.members(this.plan.step(chosen), value, depth), depth)
      )
      if (outcome.value === value || !this.judge.accepts(branch, outcome.value, depth)) {
        if (union.tagged(outcome.value)?.includes(branch)) meant ??= outcome
      } else if (best === undefined || outcome.stripped < best.stripped) best = outcome
      if (best?.stripped === 0) break
    }
    const outcome = best ?? meant
    this.stripped += outcome?.stripped ?? 0
    return outcome?.value ?? this.settle(shape, index + 1, value, depth)
  }

  private members(step: BindingStep, value: Container, depth: number): Container {
    return isList(value) ? this.items(step, value, depth) : this.properties(step, value, depth)
  }

  private items(parent: BindingStep, list: unknown[], depth: number): unknown[] {
    const steps = this.plan.items(parent)
    const tuple = steps.length - 1
    const rest = steps[tuple]!
    let result = list
    for (let index = 0; index < (rest.idle ? tuple : Math.max(tuple, list.length)); index++) {
      const step = steps[index] ?? rest
      if (index >= list.length && step.fallback === undefined) break
      const item = this.member(step, index, list[index], depth)
      if (item === list[index]) continue
      if (result === list) result = list.slice()
      result[index] = item
    }
    return result
  }

  private properties(step: BindingStep, object: Fields, depth: number): Fields {
    const { shape } = step
    let result = step.isUnknown ? this.strip(object, step.isUnknown) : object
    for (const { key, child } of this.plan.properties(step)) result = this.property(child, key, object, result, depth)
    if (!step.bindsOtherKeys) return result
    for (const key of Object.keys(result)) {
      if (!shape.properties.has(key))
        result = this.property(this.plan.step(shape.property(key)), key, object, result, depth)
    }
    return result
  }

  /** Returns `result` with the key bound; it is copied from `object` at the first change. */
  private property(step: BindingStep, key: string, object: Fields, result: Fields, depth: number): Fields {
    const given = read(object, key)
    const value = this.member(step, key, given, depth)
    if (value === given) return result
    if (result === object) result = copy(object)
    if (value === undefined) Reflect.deleteProperty(result, key)
    else put(result, key, value)
    return result
  }

  private member(step: BindingStep, key: string | number, given: unknown, depth: number): unknown {
    const outer = this.inSecret
    if (this.plan.rule.trim) this.inSecret ||= this.plan.secrets.covers(key, step.shape)
    let value = this.bind(step, given, depth + 1)
    if (value === undefined && step.fallback !== undefined) {
      value = isContainer(step.fallback) ? this.bind(step, structuredClone(step.fallback), depth + 1) : step.fallback
    }
    this.inSecret = outer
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

/** Whether a list from a text source still holds text where its schema wants something else. */
export function holdsUnconverted(shape: Shape, list: readonly unknown[]): boolean {
  return list.some((item, index) => typeof item === 'string' && !fits(shape.item(index).types, item))
}
