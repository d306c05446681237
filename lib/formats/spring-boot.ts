import { failure } from '../base/errors.js'
import { cut } from '../base/values.js'
import { wireName } from '../binding/headers.js'
import { isPrimitive } from '../binding/spring-boot.js'
import type { BindingResult, Violation } from '../check/binding-result.js'
import { fieldOf, isInSet } from '../check/pointer.js'
import type { RoutePlan } from '../engine/route-plan.js'
import type { Run } from '../engine/run.js'
import { objectNameOf } from '../engine/source-plan.js'
import { ValidationError } from '../engine/validation-error.js'
import { javaTypeOf } from '../messages/codes.js'
import { Echo } from '../messages/echo.js'
import { errorsOf, type Report, type ReportedError } from '../messages/report.js'
import { display } from '../messages/template.js'
import { argumentsOf, isListBody, type JavaArgument, orderOf, resultOf, validatesMethod } from './spring-arguments.js'
import { asSpringException, type ThrownName, unreadable } from './spring-exceptions.js'

// `errors.like: 'spring-boot'`. Spring resolves a handler's arguments one by one, and stops at the first that throws.
// This picks from the engine's errors the ones that it would have got to.

const MISSING: Readonly<Record<string, readonly [noun: string, exception: ThrownName]>> = {
  headers: ['header', 'MissingRequestHeaderException'],
  params: ['path variable', 'MissingPathVariableException'],
  querystring: ['parameter', 'MissingServletRequestParameterException'],
  cookies: ['cookie', 'MissingRequestCookieException'],
  body: ['parameter', 'MissingServletRequestParameterException'],
  part: ['part', 'MissingServletRequestPartException']
}

function isMismatch({ rejection }: Violation): boolean {
  return rejection.code === 'typeMismatch' && !rejection.byValidator
}

function isMissing({ rejection, place }: Violation): boolean {
  return place.hasWrongType && (place.value ?? null) === null && !rejection.byValidator
}

function parameterError({ kind, result, violations }: JavaArgument): Error | undefined {
  const isAbout = (one: Violation): boolean =>
    (one.place.depth === 1 && isMissing(one)) || (one.place.depth > 0 && kind !== 'part' && isMismatch(one))
  const violation = violations.find(isAbout)
  if (violation === undefined) return undefined
  const place = violation.place.path[0]!
  const parameter = cut(result.source === 'headers' ? wireName(place.name, place.shape) : place.name)
  const requiredType = kind === 'file' ? 'org.springframework.web.multipart.MultipartFile' : javaTypeOf(place.shape)
  // Text under a file's name is no part to Spring.
  if (kind !== 'parameter' || !isMismatch(violation)) {
    const [noun, exception] = MISSING[kind === 'parameter' ? result.source : 'part']!
    return asSpringException(new failure.MissingParameter(noun, parameter), exception, { parameter, requiredType })
  }
  const echo = new Echo(result)
  const value = echo.show(place.value, echo.visibleShape(place))
  const problemDetail = `Failed to convert '${parameter}' with value: '${display(value)}'`
  const error = new failure.ParameterType(parameter, requiredType)
  return asSpringException(error, 'MethodArgumentTypeMismatchException', {
    parameter,
    requiredType,
    value,
    problemDetail
  })
}

function jsonError({ violations, result }: JavaArgument, { bodyRule }: RoutePlan): Error | undefined {
  if (result.value === null) return unreadable(new failure.MissingBody())
  // Jackson also refuses a subtype that it does not know, and a property that a closed bean does not have.
  const violation = violations.find(
    (one) =>
      isMismatch(one) ||
      one.rejection.keywords.some((keyword) => keyword === 'discriminator' || keyword === 'additionalProperties') ||
      isMissingTag(one) ||
      (isMissing(one) && isPrimitive(one.place.shape) && bodyRule?.nullForPrimitives === 'reject')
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

function isMissingTag({ place: { parent, key, value }, rejection }: Violation): boolean {
  if ((value ?? null) !== null || rejection.byValidator) return false
  return parent?.narrowed.forks.some((fork) => fork.keyword !== 'if' && fork.discriminator?.name === key) === true
}

/** The properties stand on a prototype, as hiding them on each error takes long. */
function thrownAs(name: ThrownName, problemDetail: string): typeof ValidationError {
  class Thrown extends ValidationError {}
  asSpringException(Thrown.prototype, name, { problemDetail }).constructor = ValidationError
  return Thrown
}

const InvalidArgument = thrownAs('MethodArgumentNotValidException', 'Invalid request content.')
const InvalidMethod = thrownAs('HandlerMethodValidationException', 'Validation failure')

function invalidArgument(run: Run, report: Report): ValidationError {
  const error = InvalidArgument.of(run, report)
  for (const [index, { violation }] of report.entries.entries()) {
    const { place } = violation
    // Spring takes the type of an item from its value. A null has none, and one in a set cannot be found.
    if ((place.value === null && place.bracketed) || place.path.some(isInSet)) error.errors[index]!.codes.splice(-2, 1)
  }
  return error
}

/** What Spring would throw while it binds one argument, if anything. */
function argumentError(argument: JavaArgument, run: Run, route: RoutePlan, isJsonBody: boolean): Error | undefined {
  const { kind, result, objectName, violations } = argument
  const isJson = kind === 'part' || (result.source === 'body' && isJsonBody)
  const early =
    (kind === 'bean' ? undefined : parameterError(argument)) ?? (isJson ? jsonError(argument, route) : undefined)
  if (early !== undefined || kind === 'parameter' || (kind === 'file' && isForMethod(route))) return early
  const isDeferred = validatesMethod(route) || (route.java.isValidated && isListBody(result))
  const chosen = isDeferred ? violations.filter(isMismatch) : violations
  if (chosen.length === 0) return undefined
  const report = run.report([
    resultOf(result, kind === 'file' ? result.objectName : objectName, chosen, kind === 'part')
  ])
  return invalidArgument(run, report)
}

function isForMethod(route: RoutePlan): boolean {
  return route.java.isValidated || validatesMethod(route)
}

function firstError(all: readonly JavaArgument[], run: Run, route: RoutePlan, isJsonBody: boolean): Error | undefined {
  for (const argument of all) {
    const error = argumentError(argument, run, route, isJsonBody)
    if (error !== undefined) return error
  }
  return undefined
}

/** What Spring would throw while it binds the arguments, before it reads a JSON body. */
export function exceptionBeforeBody(run: Run, route: RoutePlan): Error | undefined {
  const last = orderOf(route.java, 'body')
  const earlier = argumentsOf(run.results, route.java, true).filter(({ order }) => order <= last)
  return firstError(earlier, run, route, true)
}

function listName({ shape, objectName }: BindingResult): string {
  const bean = shape.nonNull.item(0).nonNull.parts.find((part) => part.ids.length > 0)
  return bean && shape.parts.every((part) => part.ids.length === 0) ? `${objectNameOf(bean, '')}List` : objectName
}

/** Bean Validation's `Path`, without the method. */
function propertyPath({ result, violation: { place } }: ReportedError, isParameter: boolean): string {
  const container = isInSet(place) ? 'iterable element' : typeof place.key === 'number' ? 'list element' : 'map value'
  const field = fieldOf(place) + (place.bracketed ? `.<${container}>` : '')
  if (isParameter && field !== '') return field
  const name = (result.shape.find('x-javaName') as string | undefined) ?? listName(result)
  return /^\[|^$/.test(field) ? name + field : `${name}.${field}`
}

function constraintViolation(run: Run, all: readonly JavaArgument[], method: string): Error {
  const results = all.map(({ result, violations }) => resultOf(result, result.objectName, violations))
  const report = run.report(results)
  const errors = errorsOf(report)
  const constraintViolations = report.entries.map((entry, index) => ({
    propertyPath: `${method}.${cut(propertyPath(entry, all[results.indexOf(entry.result)]!.kind !== 'bean'))}`,
    message: entry.text.message,
    invalidValue: errors[index]!.rejectedValue ?? null
  }))
  const error = Object.assign(ValidationError.of(run, report), { statusCode: 500 })
  error.setUnlogged(constraintViolations.map((one) => `${one.propertyPath}: ${one.message}`).join(', '))
  return asSpringException(error, 'ConstraintViolationException', { constraintViolations })
}

/** Spring names a field of a list's bean without the index. */
function resultsOfMethod({ kind, result, objectName, violations }: JavaArgument): BindingResult[] {
  if (kind !== 'bean')
    return [resultOf(result, kind === 'part' ? objectName : result.objectName, violations, kind === 'part')]
  if (!isListBody(result)) return [resultOf(result, objectName, violations)]
  const isInItem = ({ place }: Violation): boolean => place.depth > 1
  return [
    resultOf(
      result,
      objectName,
      violations.filter((one) => !isInItem(one))
    ),
    resultOf(result, listName(result), violations.filter(isInItem), true)
  ]
}

/** The exception that Spring would throw for a request that the engine has refused. */
export function springException(run: Run, route: RoutePlan, isJsonBody: boolean, routeName: string): Error {
  const all = argumentsOf(run.results, route.java, isJsonBody)
  const early = firstError(all, run, route, isJsonBody)
  if (early !== undefined) return early
  const { name = routeName, isValidated } = route.java
  if (isValidated) return constraintViolation(run, all, name)
  const results: BindingResult[] = []
  for (const argument of all) results.push(...resultsOfMethod(argument))
  return InvalidMethod.of(run, run.report(results, `method='${name}'`))
}
