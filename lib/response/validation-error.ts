import type { FastifySchemaValidationError } from 'fastify'
import { failure } from '../base/errors.js'
import { toList } from '../base/values.js'
import type { Source } from '../check/findings.js'
import { pointerOf } from '../check/pointer.js'
import { REDACTED } from '../messages/echo.js'
import type { Report } from '../messages/report.js'
import type { FieldError, ObjectError } from '../messages/wording.js'
import { Session } from '../route/session.js'
import { BindingResult } from '../validators/binding-result.js'
import type { Errors } from '../validators/types.js'

/** In Ajv's form, where a missing or unknown property is an error of its parent. */
export function toFastifyErrors({ entries }: Report): FastifySchemaValidationError[] {
  return entries.map(({ error, violation: { complaint, place, owner } }) => {
    const keyword = complaint.keywords[0]!
    const key = keyword === 'required' ? 'missingProperty' : keyword === 'additionalProperties' && 'additionalProperty'
    const named = key && owner !== place && { [key]: String(place.key).slice(0, 256) }
    return {
      keyword,
      instancePath: pointerOf(named ? owner : place),
      schemaPath: `#/${keyword}`,
      params: { ...complaint.attributes, ...named },
      message: error.defaultMessage ?? error.code
    }
  })
}

type AnyErrors = Pick<Errors, 'hasErrors' | 'reject'>

function reportOfErrors(errors: readonly AnyErrors[]): Report {
  const sources = errors.map((one) => (one instanceof BindingResult ? one.findings : undefined))
  const session = sources[0]?.tally
  if (!(session instanceof Session) || sources.includes(undefined)) {
    throw new failure.Misuse('ValidationError takes what request.bindingResult() returns')
  }
  return session.report(session.sources.filter((findings) => sources.includes(findings)))
}

class Worded {
  constructor(readonly report: Report) {}
}

/**
 * The error of a request that failed validation. It has no stack trace: the fault is the caller's, and taking one
 * costs more than all the rest of the reply.
 *
 * @example
 * const errors = request.bindingResult('body')
 * errors.rejectValue('email', 'taken')
 * throw new ValidationError(errors)
 */
export class ValidationError extends Error {
  readonly code = 'FST_ERR_VALIDATION'
  readonly statusCode = 400
  /** The first source that has errors. */
  readonly validationContext: Source
  readonly #report: Report
  readonly #errors: (FieldError | ObjectError)[]
  #validation: FastifySchemaValidationError[] | undefined

  constructor(errors: AnyErrors | readonly AnyErrors[]) {
    const report = errors instanceof Worded ? errors.report : reportOfErrors(toList(errors))
    const { stackTraceLimit } = Error
    Reflect.set(Error, 'stackTraceLimit', 0)
    super(report.message)
    Reflect.set(Error, 'stackTraceLimit', stackTraceLimit)
    this.validationContext = report.entries[0]?.source ?? 'body'
    this.#report = report
    this.#errors = report.entries.map(({ error }) => error)
  }

  /** @internal */
  static of(report: Report): ValidationError {
    return new ValidationError(new Worded(report) as never)
  }

  /** @internal */
  get report(): Report {
    return this.#report
  }

  /** As Spring lists them. */
  get errors(): (FieldError | ObjectError)[] {
    // Pino logs any `errors` list as an AggregateError's, and marks the error while it does. It gets no values.
    if (!Object.getOwnPropertySymbols(this).some(({ description }) => description === 'circular-ref-tag'))
      return this.#errors
    return this.#errors.map((error) => ({
      ...error,
      arguments: null,
      defaultMessage: null,
      ...(error.field !== undefined && { rejectedValue: REDACTED })
    })) as (FieldError | ObjectError)[]
  }

  /** As Fastify lists them. */
  get validation(): FastifySchemaValidationError[] {
    return (this.#validation ??= toFastifyErrors(this.#report))
  }
}

Object.defineProperty(ValidationError.prototype, 'name', {
  value: 'ValidationError',
  writable: true,
  configurable: true
})
