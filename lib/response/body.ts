import { STATUS_CODES } from 'node:http'
import type { FastifyRequest } from 'fastify'
import { cut } from '../base/values.js'
import type { Source } from '../check/findings.js'
import { pointerOf } from '../check/pointer.js'
import type { FieldError, ObjectError } from '../messages/wording.js'
import type { RedactOption } from '../schema/secrets.js'
import { ValidationError } from './validation-error.js'

/**
 * Spring Boot's error body. Only a failed validation has `errors`.
 *
 * @example
 * const { status, errors = [] } = response.json<ErrorBody>()
 */
export interface ErrorBody {
  /** A string, unless `errors.timestamp` returns something else. */
  timestamp: unknown
  status: number
  error: string
  errors?: (FieldError | ObjectError)[]
  message: string
  path: string
}

/**
 * The body under `errors.format: 'problem'` (RFC 9457).
 *
 * @example
 * const { title, errors = [] } = response.json<ProblemBody>()
 */
export interface ProblemBody {
  type: string
  title: string
  status: number
  detail: string
  instance: string
  errors?: { source: Source; pointer: string; code: string; detail: string }[]
}

/**
 * How errors are answered.
 *
 * @example
 * const errors: ErrorOptions = { format: (body) => ({ ok: false, error: body }), notFound: false }
 */
export interface ErrorOptions {
  /** Default: `'spring'`. A function wraps or replaces the Spring body, for every kind of error. */
  format?: 'spring' | 'problem' | ((body: ErrorBody, error: Error, request: FastifyRequest) => unknown)
  /** Default: ISO 8601 with `+00:00`, as Spring Boot writes it. */
  timestamp?: (date: Date) => unknown
  redact?: RedactOption
  /** Show the message of a 5xx error. Default: false. */
  exposeServerErrors?: boolean
  /** `false` leaves Fastify's error handler to the app. */
  handler?: boolean
  /** `false` leaves Fastify's not-found handler to the app. */
  notFound?: boolean
}

const MAX_PATH = 2048
const MAX_MESSAGE = 4096

export function pathOf({ originalUrl: url }: FastifyRequest): string {
  const end = url.indexOf('?')
  return cut(end === -1 ? url : url.slice(0, end), MAX_PATH)
}

let lastStamp = { time: NaN, text: '' }

/** Errors come in bursts, and formatting a date costs as much as wording one. */
function stamp(now: Date): string {
  const time = now.getTime()
  if (time !== lastStamp.time) lastStamp = { time, text: `${now.toISOString().slice(0, -1)}+00:00` }
  return lastStamp.text
}

/** The Spring body without its `errors`. */
export function bareBody(
  error: Error,
  status: number,
  request: FastifyRequest,
  now: Date,
  options: ErrorOptions
): ErrorBody {
  const reason = STATUS_CODES[status] ?? `Http Status ${status}`
  return {
    timestamp: options.timestamp ? options.timestamp(now) : stamp(now),
    status,
    error: reason,
    message: status >= 500 && !options.exposeServerErrors ? reason : cut(String(error.message), MAX_MESSAGE),
    path: pathOf(request)
  }
}

export function springBody(bare: ErrorBody, error: Error): ErrorBody {
  if (!(error instanceof ValidationError)) return bare
  const { message, path, ...start } = bare
  return { ...start, errors: error.errors, message, path }
}

/** The same as text, without making objects of the errors first. */
export function springJson(bare: ErrorBody, error: Error): string {
  if (!(error instanceof ValidationError) || bare.timestamp !== lastStamp.text)
    return JSON.stringify(springBody(bare, error))
  const { status, message, path } = bare
  const start = `{"timestamp":"${lastStamp.text}","status":${status},"error":"${bare.error}"`
  return `${start},"errors":${error.errorsAsJson},"message":${JSON.stringify(message)},"path":${JSON.stringify(path)}}`
}

/** Escapes what a URI cannot hold. Unlike `encodeURI`, it does not throw for half a surrogate pair. */
function toUri(text: string): string {
  const escape = (character: string): string =>
    Buffer.from(character).toString('hex').toUpperCase().replace(/../g, '%$&')
  return text.replace(/%(?![\da-fA-F]{2})|[^\w!$%&'()*+,./:;=?@~-]/gu, escape)
}

export function problemBody({ status, error: title, message, path }: ErrorBody, error: Error): ProblemBody {
  // RFC 9457, section 4.2.1: with this type the title is the status's phrase.
  const body: ProblemBody = { type: 'about:blank', title, status, detail: message, instance: toUri(path) }
  if (!(error instanceof ValidationError)) return body
  body.errors = error.report.entries.map(({ source, violation: { place, complaint }, message: detail }) => ({
    source,
    // The fragment form (RFC 6901, section 6), as in the example of RFC 9457.
    pointer: `#${toUri(pointerOf(place).replaceAll('%', '%25'))}`,
    code: complaint.code,
    detail: detail ?? complaint.code
  }))
  return body
}
