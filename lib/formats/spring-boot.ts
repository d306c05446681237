import { failure } from '../base/errors.js'
import { cut } from '../base/values.js'
import { wireName } from '../binding/headers.js'
import { BindingResult, type Violation } from '../check/binding-result.js'
import { fieldOf } from '../check/pointer.js'
import type { RoutePlan } from '../engine/route-plan.js'
import type { Run } from '../engine/run.js'
import { ValidationError } from '../engine/validation-error.js'
import { javaTypeOf } from '../messages/codes.js'
import { Echo } from '../messages/echo.js'
import { display } from '../messages/template.js'
import { idThroughRefs } from '../schema/names.js'
import type { SchemaNode } from '../schema/node.js'
import type { Shape } from '../schema/shape.js'

// `errors.like: 'spring-boot'`. Spring resolves a handler's arguments one by one, and stops at the first that throws.
// This picks from the engine's errors the ones that it would have got to.

/** `detail` is what problem details say in place of the message. */
export function asSpringException<Thrown extends Error>(
  error: Thrown,
  springException: string,
  detail?: string
): Thrown {
  return Object.defineProperties(error, {
    springException: { value: springException },
    problemDetail: { value: detail }
  })
}

export function unreadable(error: Error): Error {
  return asSpringException(error, 'HttpMessageNotReadableException', 'Failed to read request')
}

const MISSING: Readonly<Record<string, readonly [noun: string, exception: string]>> = {
  headers: ['header', 'MissingRequestHeaderException'],
  params: ['path variable', 'MissingPathVariableException'],
  querystring: ['parameter', 'MissingServletRequestParameterException'],
  cookies: ['cookie', 'MissingRequestCookieException']
}
const CONSTRAINING = /^(?:min|max|exclusiveM|pattern$|x-constraints$)/

function isParameterList({ source, shape }: Pick<BindingResult, 'source' | 'shape'>): boolean {
  return source in MISSING && idThroughRefs(shape.parts[0]) === undefined
}

function isConstrained({ raw }: SchemaNode): boolean {
  return raw.format === 'email' || Object.keys(raw).some((keyword) => CONSTRAINING.test(keyword))
}

/** A constraint on any parameter makes Spring validate the whole method at once, after it has bound every argument. */
function validatesMethod({ declared }: RoutePlan): boolean {
  const hasAnnotation = ({ nonNull }: Shape): boolean =>
    nonNull.parts.some(isConstrained) ||
    nonNull.item(0).parts.some((part) => isConstrained(part) || part.ids.length > 0)
  return declared.some(({ plan }) => {
    if (plan === undefined) return false
    if (isParameterList(plan)) return [...plan.shape.properties.values()].some(hasAnnotation)
    return plan.source === 'body' && !plan.shape.types.has('object') && hasAnnotation(plan.shape)
  })
}

function isMismatch({ rejection }: Violation): boolean {
  return rejection.code === 'typeMismatch' && !rejection.byValidator
}

function parameterError(result: BindingResult): Error | undefined {
  const isMissing = ({ rejection, place }: Violation): boolean =>
    place.depth === 1 && place.hasWrongType && (place.value ?? null) === null && !rejection.byValidator
  const violation = result.violations.find((one) => one.place.depth > 0 && (isMismatch(one) || isMissing(one)))
  if (violation === undefined) return undefined
  const place = violation.place.path[0]!
  const name = cut(result.source === 'headers' ? wireName(place.name, place.shape) : place.name)
  const [noun, exception] = MISSING[result.source]!
  if (!isMismatch(violation)) return asSpringException(new failure.MissingParameter(noun, name), exception)
  const echo = new Echo(result)
  const detail = `Failed to convert '${name}' with value: '${display(echo.show(place.value, echo.visibleShape(place)))}'`
  return asSpringException(
    new failure.ParameterType(name, javaTypeOf(place.shape)),
    'MethodArgumentTypeMismatchException',
    detail
  )
}

function bodyError({ violations, value }: BindingResult): Error | undefined {
  if (value === null) return unreadable(new failure.MissingBody())
  // Jackson also refuses a subtype that it does not know, and a property that a closed bean does not have.
  const violation = violations.find(
    (one) =>
      isMismatch(one) ||
      one.rejection.keywords.some((keyword) => keyword === 'discriminator' || keyword === 'additionalProperties')
  )
  if (violation === undefined) return undefined
  const { place } = violation
  const where = place.depth > 0 ? ` at '${cut(fieldOf(place))}'` : ''
  const problem =
    violation.rejection.code === 'UnknownProperty'
      ? 'Unrecognized property'
      : `Cannot deserialize value of type \`${javaTypeOf(place.shape)}\``
  return unreadable(new failure.UnreadableBody(problem + where))
}

function invalidArgument(run: Run, result: BindingResult, violations: readonly Violation[]): Error {
  const chosen = Object.assign(new BindingResult(result, result.value, run), { violations })
  const error = ValidationError.of(run, run.report([chosen]))
  for (const [index, { violation }] of error.report.entries.entries()) {
    // Spring takes the type of an item from its value, so a null has none.
    if (violation.place.value === null && violation.place.bracketed) error.errors[index]!.codes.splice(-2, 1)
  }
  return asSpringException(error, 'MethodArgumentNotValidException', 'Invalid request content.')
}

/** What Spring would throw while it binds the arguments, if anything. */
export function bindingException(run: Run, route: RoutePlan, isJsonBody: boolean): Error | undefined {
  for (const result of run.results) {
    const { violations, source } = result
    if (violations.length === 0) continue
    const early = isParameterList(result)
      ? parameterError(result)
      : source === 'body' && isJsonBody
        ? bodyError(result)
        : undefined
    if (early !== undefined) return early
    if (isParameterList(result)) continue
    const chosen = validatesMethod(route) ? violations.filter(isMismatch) : violations
    if (chosen.length > 0) return invalidArgument(run, result, chosen)
  }
  return undefined
}

/** The exception that Spring would throw for a request that the engine has refused. */
export function springException(run: Run, route: RoutePlan, isJsonBody: boolean, method: string): Error {
  const early = bindingException(run, route, isJsonBody)
  if (early !== undefined) return early
  const report = run.report()
  const message = report.message.replace(/objects?=.*(?=\. Error count)/s, () => `method='${method}'`)
  return asSpringException(
    ValidationError.of(run, { ...report, message }),
    'HandlerMethodValidationException',
    'Validation failure'
  )
}
