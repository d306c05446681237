import { asServerError, failure } from '../base/errors.js'
import { type Fields, isRecord, isStream } from '../base/values.js'
import { Binder } from '../binding/binder.js'
import { expandKeys } from '../binding/nested-keys.js'
import { stripUndeclared } from '../binding/strip-all.js'
import { BindingResult } from '../check/binding-result.js'
import { Explainer } from '../check/explainer.js'
import { MISSING, NULL } from '../check/keyword-codes.js'
import type { Pass } from '../check/pass.js'
import { type Targets, Walk } from '../check/walk.js'
import { ownRejection } from '../constraints/rejection.js'
import { type Judge, type SentDigits, TooDeep } from '../schema/judge.js'
import type { FastPath } from './fast-path.js'
import type { Run } from './run.js'
import type { Encoding, Planned, SourcePlan } from './source-plan.js'

// What the three checkers have in common: their signature, and the steps that each is made of.

/** One source as it came. */
export interface Input {
  readonly plan: SourcePlan
  readonly value: unknown
  readonly encoding: Encoding
  /** For a JSON body whose numbers may be wanted as they were written. */
  readonly digits?: SentDigits
  /** How far the fast path has got with the value. */
  readonly stage?: 'bound' | 'valid'
  /** For a header object: all the headers, and how to build it from them. */
  readonly headers?: { readonly all: Fields; readonly read: (all: Fields) => Fields }
}

/** A source after its schema and constraints, before its validators. */
export interface Checked {
  readonly plan: SourcePlan
  readonly result: BindingResult
  readonly targets: Targets | undefined
  /** Set where a walk of `result.value` would not find a pass's targets. Its lists have the root too. */
  readonly find?: (pass: Planned['passes'][number]) => Targets
}

/** How one source is bound and checked. It is chosen at start-up. */
export interface Checker {
  readonly check: (input: Input, run: Run) => Checked | PromiseLike<Checked>
  /** None where every value needs `check`. */
  readonly fastPath: (encoding: Encoding) => FastPath | undefined
  /** `check` changes the value that it is given, as Fastify does. */
  readonly changesInPlace: boolean
}

export interface Bound {
  readonly value: unknown
  readonly hasFilledDefault?: boolean
  /** Something in it could not be converted, which the schema's verdict may not show. */
  readonly hasUnconverted?: boolean
}

const STREAM = {
  ...ownRejection('typeMismatch', 'type', {}, 'Invalid'),
  literal: 'cannot be checked, because its content type parser leaves it as a stream'
}

/** Runs `check`, which fills in the result, unless the value is missing or a stream. */
export function checkValue(
  { plan, value, encoding, headers, digits }: Input,
  run: Run,
  check: (result: BindingResult, judge: Judge) => Targets | undefined
): Checked {
  const result = new BindingResult(plan, value, run)
  let targets: Targets | undefined
  if (value === undefined || (value === null && !plan.rule.schema && !plan.shape.types.has('null'))) {
    result.rejectWhole(value === null ? NULL : MISSING)
  } else if (isStream(value)) {
    if (readsContent(plan)) result.rejectWhole(STREAM)
  } else {
    try {
      const judge = judgeFor(plan, value, encoding, headers)
      judge.sentDigits = digits
      targets = check(result, judge)
    } catch (error) {
      rejectTooDeep(plan, result, error)
    }
  }
  return { plan, result, targets }
}

export function judgeFor(plan: Planned, value: unknown, encoding: Encoding, headers?: Input['headers']): Judge {
  const judge = plan.engine.judgeOf(value)
  judge.isFromText = encoding === 'text' && !plan.conversions.leavesToAjv
  if (headers) judge.headerNames = Object.keys(headers.all)
  return judge
}

/** A stream passes only where nothing is asked of its content, as in a schema that is there for the docs. */
function readsContent({ shape, passes, library }: SourcePlan): boolean {
  if (library !== undefined) return true
  if (passes.some((pass) => pass.root.hasChecks || pass.validators.length > 0) || !shape.types.has('object'))
    return true
  return shape.parts.some(
    (part) =>
      part.never ||
      part.literals !== undefined ||
      part.required.length + part.dependentRequired.length + Object.keys(part.assertions).length > 0 ||
      part.subschemas.some(
        (inner) => !shape.parts.includes(inner) && (inner.never || Object.keys(inner.raw).length > 0)
      )
  )
}

/** Converts, trims, strips and fills in defaults. The value that came is not changed. */
export function bind({ plan, value: given, encoding, stage }: Input, judge: Judge, useDefaults: boolean): Bound {
  if (stage !== undefined) return { value: given }
  const step = plan.binding(encoding, useDefaults)
  const { shape, settings } = step
  const binder = new Binder(judge, shape)
  const unbound =
    settings.isForm && isRecord(given) ? expandKeys(shape, given, judge.maxDepth, settings.hasSpringKeys) : given
  const bound = binder.bind(step, unbound, 0) ?? unbound
  const value = settings.stripsAll ? stripUndeclared(shape, bound, judge, 0) : bound
  return { value, hasFilledDefault: binder.hasFilledDefault, hasUnconverted: binder.hasUnconverted }
}

/** Lists what the schema refuses in `result.value`, beside what `walk` does. */
export function explain({ plan, encoding }: Input, result: BindingResult, judge: Judge): Targets | undefined {
  const { settings } = plan.binding(encoding, plan.rule.useDefaults)
  return walk(plan, plan.passes[0]!, result, judge, new Explainer(result, judge, plan.engine.ajv, settings))
}

/** A verdict stands even if the walk cannot say why, as with a keyword of the app's that has a memory. */
export function rejectUnexplained(result: BindingResult): void {
  if (!result.run.isFull && !result.failedIn([])) result.rejectWhole(ownRejection('Invalid', 'schema'))
}

/** Runs one pass's constraints, and finds the targets of its validators. */
export function walk(
  plan: Planned,
  pass: Pass,
  result: BindingResult,
  judge: Judge,
  explainer?: Explainer
): Targets | undefined {
  if ((explainer === undefined && !pass.root.hasChecks) || result.run.isFull) return undefined
  const walker = new Walk(pass, result, judge, explainer, !plan.rule.schema)
  walker.visit(pass.root, result.root)
  return walker.targets
}

/** For a value that the fast path has found valid, but that has validators or constraints waiting. */
export function checkValid(input: Input, run: Run): Checked {
  return checkValue(input, run, (result, judge) => walk(input.plan, input.plan.passes[0]!, result, judge))
}

export function rejectTooDeep({ engine }: Planned, result: BindingResult, error: unknown): void {
  if (error instanceof failure.TooLarge || error instanceof failure.BadKey) throw error
  if (!(error instanceof TooDeep)) throw asServerError(error)
  result.rejectWhole(ownRejection('MaxDepth', 'maxDepth', { max: engine.limits.depth }))
}
