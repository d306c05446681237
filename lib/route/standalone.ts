import type { FastifySchemaValidationError } from 'fastify'
import { a } from '../base/expect.js'
import { errorsOf } from '../messages/report.js'
import type { FieldError, ObjectError } from '../messages/wording.js'
import { toFastifyErrors } from '../response/validation-error.js'
import { unwrapFluent } from '../schema/shared.js'
import { expectSupport } from './route-plan.js'
import { BODY_RULE_KEYS, type BodyRule, completeRule, expectRule } from './rule.js'
import type { Scope } from './scope.js'
import { Session, type Work } from './session.js'
import { SourcePlan } from './source-plan.js'

/**
 * The rule of `app.validateValue`, and the language of its messages.
 *
 * @example
 * const options: ValueOptions = { groups: ['Create'], locale: 'de' }
 */
export interface ValueOptions extends BodyRule {
  locale?: string
}

/**
 * What `app.validateValue` resolves to. `value` is the bound value, and is of the schema's type only if `errors` is empty.
 *
 * @example
 * const { value, errors }: ValueResult = await app.validateValue(Order, message.payload)
 */
export interface ValueResult {
  value: unknown
  errors: (FieldError | ObjectError)[]
}

function planFor(scope: Scope, schema: unknown, own: BodyRule, where: string): SourcePlan {
  const { engine } = scope.registration
  const node = scope.resolve(unwrapFluent(schema), where)
  const registered = scope.view.validators
  const rule = completeRule(own, engine.options.defaults ?? {})
  const plan = new SourcePlan(engine, { source: 'body', label: 'value', node, rule, registered, where })
  expectSupport(own, [plan], where)
  return plan
}

export async function validateValue(
  scope: Scope,
  schema: unknown,
  data: unknown,
  options: ValueOptions
): Promise<ValueResult> {
  expectRule(options, 'validateValue', { ...BODY_RULE_KEYS, locale: a.string })
  const plan = planFor(scope, schema, options, 'validateValue')
  if (data === undefined && !plan.rule.required) return { value: undefined, errors: [] }
  const session = new Session(scope.registration.engine, undefined, options.locale)
  const { value } = plan.check(data, 'json', session)
  const work: Work | undefined = session.later?.[0]
  if (work !== undefined) {
    await new Promise<void>((resolve, reject) =>
      session.run(work, undefined, (error) => (error ? reject(error) : resolve()))
    )
  }
  return { value, errors: errorsOf(session.report(session.sources)) }
}

export interface SyncCheck {
  (data: unknown): boolean
  errors?: FastifySchemaValidationError[] | null
}

/** For `request.validateInput` and its kin, which cannot wait: the schema and its constraints, but no validators. */
export function syncCheck(scope: Scope, schema: unknown, own: BodyRule, isText: boolean): SyncCheck {
  const plan = planFor(
    scope,
    schema,
    { ...own, schema: true, lookup: false, validators: [] },
    'compileValidationSchema'
  )
  const check: SyncCheck = (data) => {
    const session = new Session(scope.registration.engine, undefined)
    plan.check(data, isText ? 'text' : 'json', session)
    for (const work of session.later ?? []) work.next()
    check.errors = session.count === 0 ? null : toFastifyErrors(session.report(session.sources))
    return session.count === 0
  }
  return check
}
