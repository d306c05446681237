import { asServerError, failure } from '../base/errors.js'
import { type Fields, isRecord, isStream } from '../base/values.js'
import { Binder } from '../binding/binder.js'
import { expandKeys } from '../binding/nested-keys.js'
import { stripUndeclared } from '../binding/strip-all.js'
import { BindingResult } from '../check/binding-result.js'
import { Explainer } from '../check/explainer.js'
import type { Pass } from '../check/pass.js'
import { placeOfError } from '../check/pointer.js'
import { MISSING, NULL, rejectionFor } from '../check/keyword-codes.js'
import { type Targets, Walk } from '../check/walk.js'
import { ownRejection } from '../constraints/rejection.js'
import { type Judge, TooDeep } from '../schema/judge.js'
import { reachesRecursion } from '../schema/node.js'
import { Shape } from '../schema/shape.js'
import { modifiesValue } from '../schema/verdicts.js'
import type { AjvOutcome } from '../schema/whole-schema.js'
import type { Run } from './run.js'
import type { Encoding, SourcePlan } from './source-plan.js'

/** One source as it came. */
export interface Input {
  readonly plan: SourcePlan
  readonly value: unknown
  readonly encoding: Encoding
  /** For a header object: all the headers, and how to build it from them. */
  readonly headers?: { readonly all: Fields; readonly read: (all: Fields) => Fields }
}

/** A source after its schema and constraints, before its validators. */
export interface Checked {
  readonly plan: SourcePlan
  readonly result: BindingResult
  readonly targets: Targets | undefined
}

interface Bound {
  readonly value: unknown
  readonly hasFilledDefault: boolean
  readonly hasUnconverted?: boolean
  readonly ajv: AjvOutcome | undefined
}

const STREAM = {
  ...ownRejection('typeMismatch', 'type', {}, 'Invalid'),
  literal: 'cannot be checked, because its content type parser leaves it as a stream'
}

export function bindAndCheck(input: Input, run: Run): Checked {
  const before = run.count
  const { checked, hasFilledDefault } = attempt(input, run, input.plan.rule.useDefaults)
  if (run.count === before || !hasFilledDefault) return checked
  // A default must never be the reason why a request is refused.
  const after = run.count
  run.count = before
  const plain = attempt(input, run, false).checked
  if (run.count === before && !run.isFull) return plain
  run.count = after
  return checked
}

function attempt(input: Input, run: Run, useDefaults: boolean): { checked: Checked; hasFilledDefault: boolean } {
  const { plan, value } = input
  const { shape, rule } = plan
  const result = new BindingResult(plan.source, plan.objectName, shape, value, run)
  let targets: Targets | undefined
  let hasFilledDefault = false
  if (value === undefined || (value === null && !rule.schema && !shape.types.has('null'))) {
    result.rejectWhole(value === null ? NULL : MISSING)
  } else if (isStream(value)) {
    if (readsContent(plan)) result.rejectWhole(STREAM)
  } else {
    const judge = judgeOf(input)
    try {
      const bound = bind(input, judge, useDefaults)
      judge.root = result.value = bound.value
      hasFilledDefault = bound.hasFilledDefault
      targets = check(input, bound, result, judge)
    } catch (error) {
      rejectTooDeep(plan, result, error)
    }
  }
  return { checked: { plan, result, targets }, hasFilledDefault }
}

function judgeOf({ plan, value, encoding, headers }: Input): Judge {
  const judge = plan.engine.judgeOf(value)
  judge.isFromText = encoding === 'text' && plan.rule.coerce !== 'fastify'
  if (headers) judge.headerNames = Object.keys(headers.all)
  return judge
}

/** For a library that does the checking, and fills in its own defaults. */
export function bindOnly(input: Input): unknown {
  if (input.value === undefined) return undefined
  const judge = judgeOf(input)
  const { value } = bind(input, judge, false)
  // For the limit on depth, which the library does not have.
  if (reachesRecursion(input.plan.node!)) judge.accepts(input.plan.node!, value, 0)
  return value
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

function bind({ plan, value: given, encoding, headers }: Input, judge: Judge, useDefaults: boolean): Bound {
  const { wholeSchema, rule, shape } = plan
  const runAjv = (value: unknown): AjvOutcome | undefined =>
    headers && wholeSchema ? { ...wholeSchema(headers.all), value: headers.read(headers.all) } : wholeSchema?.(value)
  // Fastify's conversions are Ajv's own, so they come first. Ours then only matter for the list of errors.
  let ajv = rule.coerce === 'fastify' ? runAjv(given) : undefined
  if (ajv?.errors.length === 0 && !ajv.isDoubtful) return { value: ajv.value, hasFilledDefault: false, ajv }
  const binder = new Binder(judge)
  const step = plan.binding(encoding, useDefaults)
  const unbound = ajv
    ? ajv.value
    : step.settings.isForm && isRecord(given)
      ? expandKeys(shape, given, judge.maxDepth)
      : given
  let value = binder.bind(step, unbound, 0) ?? unbound
  if (rule.unknownProperties === 'stripAll') value = stripUndeclared(shape, value, judge, 0)
  if (ajv === undefined && (ajv = runAjv(value)) !== undefined) value = ajv.value
  return {
    value,
    hasFilledDefault: binder.hasFilledDefault && ajv === undefined,
    hasUnconverted: binder.hasUnconverted,
    ajv
  }
}

function check(
  { plan, encoding }: Input,
  { ajv, hasUnconverted }: Bound,
  result: BindingResult,
  judge: Judge
): Targets | undefined {
  const { node, rule, engine } = plan
  const ajvErrors = ajv && (!ajv.isDoubtful || rule.coerce !== 'fastify') ? ajv.errors : undefined
  let isRefused = ajvErrors !== undefined && ajvErrors.length > 0
  if (node !== undefined && rule.schema && (ajvErrors === undefined || rule.coerce !== 'fastify')) {
    isRefused ||= !judge.accepts(node, result.value, 0)
    if (!isRefused && modifiesValue(node) && ajv === undefined) judge.root = result.value = judge.changed
  }
  // Without its schema a source still has to be converted, and what cannot be is an error.
  const explains = isRefused || hasUnconverted || (!rule.schema && encoding !== 'json')
  const isConverted = encoding !== 'json' || rule.coerce !== false
  const explainer = explains
    ? new Explainer(
        result,
        judge,
        engine.ajv,
        isConverted,
        plan.binding(encoding, rule.useDefaults).settings.isUnconverted
      )
    : undefined
  const targets = walk(plan, plan.passes[0]!, result, judge, explainer)
  if (!isRefused) return targets
  if (ajvErrors?.length) result.ajvErrors = ajvErrors.slice(0, engine.limits.errors)
  if (!result.run.isFull && !result.failedIn([])) {
    // Ajv's verdict stands even if the walk cannot say why, as with a keyword of the app's that has a memory.
    for (const error of result.ajvErrors ?? []) {
      const { place, owner } = placeOfError(result.root, error)
      result.reject(rejectionFor(error, Shape.ANY), place, owner)
    }
    if (result.ajvErrors === undefined) result.reject(ownRejection('Invalid', 'schema'))
    result.isIncomplete = true
  }
  return targets
}

/** Runs one pass's constraints, and finds the targets of its validators. */
export function walk(
  plan: SourcePlan,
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

export function rejectTooDeep({ engine }: SourcePlan, result: BindingResult, error: unknown): void {
  if (error instanceof failure.TooLarge || error instanceof failure.BadKey) throw error
  if (!(error instanceof TooDeep)) throw asServerError(error)
  result.rejectWhole(ownRejection('MaxDepth', 'maxDepth', { max: engine.limits.depth }))
}
