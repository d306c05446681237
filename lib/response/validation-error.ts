import type { FastifySchemaValidationError } from 'fastify'
import { failure } from '../base/errors.js'
import { cut, toList } from '../base/values.js'
import type { Findings, Source } from '../check/findings.js'
import { pointerOf } from '../check/pointer.js'
import { REDACTED } from '../messages/echo.js'
import { errorsOf, type Report } from '../messages/report.js'
import type { FieldError, ObjectError } from '../messages/wording.js'
import { Session } from '../route/session.js'
import { BindingResult } from '../validators/binding-result.js'
import type { Errors } from '../validators/types.js'

/** In Ajv's form, where a missing or unknown property is an error of its parent. */
export function toFastifyErrors({ entries }: Report): FastifySchemaValidationError[] {
  return entries.map(({ message, violation: { complaint, place, owner } }) => {
    const keyword = complaint.keywords[0]!
    const key = keyword === 'required' ? 'missingProperty' : keyword === 'additionalProperties' && 'additionalProperty'
    const named = key && owner !== place && { [key]: cut(String(place.key)) }
    return {
      keyword,
      instancePath: pointerOf(named ? owner : place),
      schemaPath: `#/${keyword}`,
      params: { ...complaint.attributes, ...named },
      message: message ?? complaint.code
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
  return session.report([...new Set(sources as Findings[])])
}

/** In `#` fields, so that no logger prints the values. The error cannot have them itself: Fastify reads it through `Object.create`. */
class Worded {
  readonly #report: Report
  #errors: (FieldError | ObjectError)[] | undefined
  #validation: FastifySchemaValidationError[] | undefined

  constructor(report: Report) {
    this.#report = report
  }

  get report(): Report {
    return this.#report
  }

  get errors(): (FieldError | ObjectError)[] {
    return (this.#errors ??= errorsOf(this.#report))
  }

  /** An app that has read `errors` may have edited them. */
  get json(): string {
    return this.#errors === undefined ? this.#report.json : JSON.stringify(this.#errors)
  }

  get validation(): FastifySchemaValidationError[] {
    return (this.#validation ??= toFastifyErrors(this.#report))
  }
}

const kWorded = Symbol('worded')

/** `Error` without its constructor, as in Fastify's own errors: even an empty stack trace takes microseconds. */
const Traceless = Object.assign(function () {}, { prototype: Error.prototype }) as unknown as new () => Error

/**
 * The error of a request that failed validation. It has no stack trace: the fault is the caller's, and taking one
 * costs more than all the rest of the reply.
 *
 * @example
 * const errors = request.bindingResult('body')
 * errors.rejectValue('email', 'taken')
 * throw new ValidationError(errors)
 */
export class ValidationError extends Traceless {
  readonly code = 'FST_ERR_VALIDATION'
  readonly statusCode = 400
  /** The first source that has errors. */
  readonly validationContext: Source
  /** @internal */
  readonly [kWorded]: Worded

  constructor(errors: AnyErrors | readonly AnyErrors[]) {
    super()
    this[kWorded] = errors instanceof Worded ? errors : new Worded(reportOfErrors(toList(errors)))
    const { report } = this[kWorded]
    this.message = report.message
    this.stack = `ValidationError: ${report.message}`
    this.validationContext = report.entries[0]?.source ?? 'body'
  }

  /** @internal */
  static of(report: Report): ValidationError {
    return new ValidationError(new Worded(report) as never)
  }

  /** @internal */
  get report(): Report {
    return this[kWorded].report
  }

  /** @internal */
  get errorsAsJson(): string {
    return this[kWorded].json
  }

  /** As Spring lists them. */
  get errors(): (FieldError | ObjectError)[] {
    // Pino logs any `errors` list as an AggregateError's, and marks the error while it does. It gets no values.
    if (!Object.getOwnPropertySymbols(this).some(({ description }) => description === 'circular-ref-tag'))
      return this[kWorded].errors
    return errorsOf(this.report).map((error) => ({
      ...error,
      arguments: null,
      defaultMessage: null,
      ...(error.field !== undefined && { rejectedValue: REDACTED })
    })) as (FieldError | ObjectError)[]
  }

  /** As Fastify lists them. */
  get validation(): FastifySchemaValidationError[] {
    return this[kWorded].validation
  }
}

Object.defineProperty(ValidationError.prototype, 'name', {
  value: 'ValidationError',
  writable: true,
  configurable: true
})
