import type { Request } from '../base/context.js'
import { failure } from '../base/errors.js'
import { a } from '../base/expect.js'
import { deepCopy } from '../base/values.js'
import { type AjvError, errorsIn, inFastifyWords, toAjvErrors } from '../messages/ajv-errors.js'
import { errorsOf } from '../messages/report.js'
import type { FieldError, ObjectError } from '../messages/wording.js'
import { unwrapFluent } from '../schema/shared.js'
import { type Registry, verifyFormats } from './registry.js'
import { type BodyRule, completeRule, expectRule, RULE_KEYS } from './rule.js'
import { Run } from './run.js'
import { type Encoding, expectSupport, planSource, type SourcePlan } from './source-plan.js'
import { validate } from './validate.js'

/**
 * The rule of `validateValue`, and the language of its messages.
 *
 * @example
 * const options: ValueOptions = { groups: ['Create'], locale: 'de' }
 */
export interface ValueOptions extends BodyRule {
  locale?: string
  /** What validators get as `context.request`. A unit test can pass only the parts that they read. */
  request?: { [Key in keyof Request]?: unknown }
}

/**
 * What `validateValue` resolves to. `value` is the bound value, and has the schema's type only if `valid` is true.
 *
 * @example
 * const result: ValueResult<Order> = await validation.validateValue(Order, message.payload)
 * if (result.valid) ship(result.value)
 */
export type ValueResult<Value = unknown> =
  | { readonly valid: true; value: Value; errors: (FieldError | ObjectError)[] }
  | { readonly valid: false; value: unknown; errors: (FieldError | ObjectError)[] }

function planValue(registry: Registry, given: unknown, own: BodyRule, where: string): SourcePlan {
  const rule = completeRule(own, registry.engine.options.defaults ?? {})
  const plan = planSource(registry, { source: 'body', label: 'value', schema: unwrapFluent(given), rule, where })
  verifyFormats(registry.engine, [[where, plan.node]])
  expectSupport(own, [plan], where)
  return plan
}

export async function validateValue(
  registry: Registry,
  schema: unknown,
  data: unknown,
  options: ValueOptions = {}
): Promise<ValueResult> {
  expectRule(options, 'validateValue', { ...RULE_KEYS, required: a.boolean, locale: a.string, request: a.object })
  const plan = planValue(registry, schema ?? null, options, 'validateValue')
  if (data === undefined && !plan.rule.required) return resultOf(undefined, [])
  const run = new Run(registry.engine, options.request as Request | undefined, options.locale)
  // Under Fastify's conversions Ajv works in place, and the value is the caller's own.
  const work = validate(run, [{ plan, value: plan.checker.changesInPlace ? deepCopy(data) : data, encoding: 'json' }])
  await new Promise<void>((resolve, reject) => run.execute(work, (error) => (error ? reject(error) : resolve())))
  return resultOf(run.results[0]!.value, run.count > 0 ? errorsOf(run.report()) : [])
}

/** `valid` is not enumerable, so that code which compares or sends the whole result sees `value` and `errors` only. */
function resultOf(value: unknown, errors: (FieldError | ObjectError)[]): ValueResult {
  return Object.defineProperty({ value, errors }, 'valid', { value: errors.length === 0 }) as ValueResult
}

export interface SyncCheck {
  (data: unknown): boolean
  errors?: AjvError[] | null
}

/** For Fastify's `request.validateInput`, which cannot wait: keywords and constraints, but nothing async and no validators. */
export function syncCheck(registry: Registry, schema: unknown, own: BodyRule, encoding: Encoding): SyncCheck {
  const { engine } = registry
  const plan = planValue(
    registry,
    schema,
    { ...own, schema: true, lookup: false, validators: [] },
    'compileValidationSchema'
  )
  const check: SyncCheck = (value) => {
    const run = new Run(engine)
    run.canWait = false
    const step = validate(run, [{ plan, value, encoding }]).next()
    if (!step.done) {
      Promise.resolve(step.value).catch(() => {})
      throw new failure.Misuse('validateInput cannot wait for this schema. Use app.validateValue')
    }
    const report = run.count > 0 ? run.report() : undefined
    check.errors = !report
      ? null
      : engine.style.usesAjvWords
        ? errorsIn(inFastifyWords(report)[0]!)
        : toAjvErrors(report)
    return report === undefined
  }
  return check
}
