import { inspect } from 'node:util'
import { failure } from '../base/errors.js'
import { toList } from '../base/values.js'
import type { BindingResult, Source } from '../check/binding-result.js'
import {
  type AjvError,
  errorsIn,
  fastifyMessage,
  inFastifyWords,
  type SourceStatements,
  toAjvErrors
} from '../messages/ajv-errors.js'
import { errorsOf, quotesValues, type Report } from '../messages/report.js'
import type { FieldError, ObjectError } from '../messages/wording.js'
import { REDACTED } from '../schema/secrets.js'
import { TargetErrors } from '../validators/target-errors.js'
import type { Errors } from '../validators/types.js'
import { Run } from './run.js'

type AnyErrors = Pick<Errors, 'hasErrors' | 'reject'>

interface Details {
  readonly run: Run
  readonly report: Report
  errors?: (FieldError | ObjectError)[]
  validation?: AjvError[]
  logMessage?: string
  bySource?: SourceStatements[]
}

/** Pino marks an error while it logs it. */
function isBeingLogged(error: Error): boolean {
  return Object.getOwnPropertySymbols(error).some(({ description }) => description === 'circular-ref-tag')
}

function detailsOf(errors: readonly AnyErrors[]): Details {
  const results = errors.map((one) => (one instanceof TargetErrors ? one.result : undefined))
  const run = results[0]?.run
  if (!(run instanceof Run) || results.includes(undefined)) {
    throw new failure.Misuse('ValidationError takes what request.bindingResult() returns')
  }
  return { run, report: run.report([...new Set(results as BindingResult[])]) }
}

// It holds a function, so that no logger prints the values. A `#` field would break where Fastify reads the error
// through `Object.create`.
const kDetails = Symbol('details')

function holding(details: Details): () => Details {
  return () => details
}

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
  /** 400, unless `errors.status` sets another. */
  readonly statusCode: number
  /** The first source that has errors. */
  readonly validationContext: Source
  /** Under `errors.like`: the simple name of the exception that Spring would throw. */
  declare readonly springException?: string
  /** @internal */
  readonly [kDetails]: () => Details

  constructor(errors: AnyErrors | readonly AnyErrors[]) {
    super()
    const given: unknown = errors
    // V8 puts a function that is written straight into a property among the old objects. It would keep the whole
    // request alive until the next full collection.
    this[kDetails] = typeof given === 'function' ? (given as () => Details) : holding(detailsOf(toList(errors)))
    const details = this[kDetails]()
    const { report, run } = details
    this.statusCode = run.engine.errors.status ?? 400
    this.message = report.message
    this.validationContext = report.entries[0]?.result.source ?? 'body'
    if (run.engine.style.usesAjvWords && report.entries.length > 0) {
      const sources = (details.bySource = inFastifyWords(report))
      const message = fastifyMessage(sources)
      this.validationContext = sources[0]!.result.source
      if (quotesValues(report)) this.setUnlogged(message)
      else this.message = message
    }
    this.stack = `ValidationError: ${this.logMessage}`
  }

  /** @internal Gives it a message that may quote the request. The log keeps the one that it had. */
  setUnlogged(message: string): void {
    const details = this[kDetails]()
    details.logMessage ??= this.message
    Object.defineProperty(this, 'message', {
      get: () => (isBeingLogged(this) ? details.logMessage : message),
      set: (text: string) => void (message = text)
    })
  }

  /** @internal The message without any value of the request. */
  get logMessage(): string {
    return this[kDetails]().logMessage ?? this.message
  }

  /** @internal In Ajv's words: the first source that has errors. */
  get firstInAjvWords(): { source: Source; errors: AjvError[] } {
    const first = this[kDetails]().bySource![0]!
    return { source: first.result.source, errors: errorsIn(first) }
  }

  /** @internal */
  static of(run: Run, report: Report): ValidationError {
    return new this(holding({ run, report }) as never)
  }

  /** @internal */
  get report(): Report {
    return this[kDetails]().report
  }

  /** @internal An app that has read `errors` may have edited them. */
  get errorsAsJson(): string {
    const { errors, report } = this[kDetails]()
    return errors === undefined ? report.json : JSON.stringify(errors)
  }

  /** As Spring lists them. */
  get errors(): (FieldError | ObjectError)[] {
    // Pino logs any `errors` list as an AggregateError's. It gets no values.
    if (!isBeingLogged(this)) return (this[kDetails]().errors ??= errorsOf(this.report))
    return errorsOf(this.report).map((error) => ({
      ...error,
      arguments: null,
      defaultMessage: null,
      ...(error.field !== undefined && { rejectedValue: REDACTED })
    })) as (FieldError | ObjectError)[]
  }

  /** As Fastify lists them. */
  get validation(): AjvError[] {
    const details = this[kDetails]()
    return (details.validation ??= details.bySource?.flatMap(errorsIn) ?? toAjvErrors(this.report))
  }
}

Object.defineProperties(ValidationError.prototype, {
  name: { value: 'ValidationError', writable: true, configurable: true },
  // `console.log` would print `errors`, with their values.
  [inspect.custom]: {
    value(this: ValidationError): string {
      const codes = errorsOf(this.report).map(({ field, objectName, code }) => `${field ?? objectName}: ${code}`)
      return `[${this.stack}] { ${codes.join(', ')} }`
    }
  }
})
