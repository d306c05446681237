import type { FastifyReply, FastifyRequest } from 'fastify'
import { failure, isErrorStatus, messageOf, statusOf } from '../base/errors.js'
import { cut, type Fields, isRecord, isThenable, toList } from '../base/values.js'
import type { ErrorOptions } from '../engine/options.js'
import { ValidationError } from '../engine/validation-error.js'
import { FORMATS, JSON_TYPE } from '../formats/formats.js'
import { springBody, summarize } from '../formats/spring.js'
import { type Match, matchHandler } from './exception-handlers.js'
import { adopt } from './foreign.js'
import { isLoggingDisabled } from './internals.js'
import { notFound, translateBodyError } from './like-spring-boot.js'
import { type Registration, scopeOf } from './scope.js'

const MAX_PATH = 2048

/** Marks a reply that we have tried to send. */
const kAnswered = Symbol('fastify-spring-validation.answered')

function pathOf({ originalUrl: url }: FastifyRequest): string {
  const end = url.indexOf('?')
  return cut(end === -1 ? url : url.slice(0, end), MAX_PATH)
}

/** Leaves text as it is, so that no response schema reshapes it. Another error handler may still send an object. */
function toJson(payload: unknown): string {
  return typeof payload === 'string' ? payload : JSON.stringify(payload)
}

/** The replies that an exception handler has had its turn at; it may call `sendError` itself. */
const handled = new WeakSet<FastifyReply>()

function asError(thrown: unknown): Error {
  if (thrown instanceof Error) return thrown
  // Some plugins throw plain objects with a status and headers.
  const { statusCode, status, headers, code } = isRecord(thrown) ? thrown : ({} as Record<string, unknown>)
  return Object.assign(new Error(messageOf(thrown), { cause: thrown }), { statusCode, status, headers, code })
}

function logMessageOf(error: Error): string {
  return error instanceof ValidationError ? error.logMessage : error.message
}

/** Answers any error: through the scope's exception handlers, or else in the configured format. */
export function sendError(thrown: unknown, request: FastifyRequest, reply: FastifyReply): void {
  if (!tryToAnswer(thrown, request, reply)) reply.send(asError(thrown))
}

/** The error handler that the plugin sets. */
export function handleError(thrown: unknown, request: FastifyRequest, reply: FastifyReply): Promise<never> | undefined {
  return tryToAnswer(thrown, request, reply) ? undefined : passOn(thrown, reply)
}

/** Gives it to the next error handler. Fastify would send anything but an `Error` as a 200, unless a promise rejects with it. */
function passOn(thrown: unknown, reply: FastifyReply): Promise<never> | undefined {
  // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- it is what the app threw
  return thrown instanceof Error ? void reply.send(thrown) : Promise.reject(thrown)
}

/** False if the error is left to the next error handler. */
function tryToAnswer(thrown: unknown, request: FastifyRequest, reply: FastifyReply): boolean {
  const scope = scopeOf(request.server)
  try {
    const engine = scope?.registration.engine
    const passesOn = engine?.style.passesErrorsOn
    const given = engine?.style.throwsSpringExceptions ? translateBodyError(asError(thrown), request) : asError(thrown)
    const error = engine && !passesOn ? adopt(given, request, engine) : given
    const status = statusOf(error) ?? (isErrorStatus(reply.statusCode) ? reply.statusCode : 500)
    // The wrapper only sets the status; handlers are for what the validator threw.
    const subject =
      error instanceof failure.ValidatorFailed && !(error.cause instanceof ValidationError)
        ? asError(error.cause)
        : error
    const match = handled.has(reply) ? undefined : matchHandler(scope, subject, status >= 500)
    if (passesOn && match === undefined && leavesToFastify(scope!.registration, error, status, request)) return false
    const { headers } = error as { headers?: unknown }
    if (isRecord(headers)) reply.headers(headers as Record<string, string>)
    reply.code(status)
    if (match === undefined) answer(error, status, request, reply)
    else delegate(match, error, request, reply)
  } catch (error) {
    giveUp(error, request, reply)
  }
  return true
}

/** Under Fastify's format, the app's own ways to shape or hide an error keep working. */
function leavesToFastify(registration: Registration, error: Error, status: number, request: FastifyRequest): boolean {
  if ('springException' in error && !(error instanceof ValidationError)) return false
  if (status >= 500 && !registration.engine.errors.exposeServerErrors) return false
  if (!(error instanceof ValidationError) || registration.hasOuterErrorHandler) return true
  const responses = (request.routeOptions.schema?.response ?? {}) as Fields
  const hasSchema = Object.keys(responses).some((key) => [`${status}`, '4xx', 'default'].includes(key.toLowerCase()))
  // Fastify's own handler logs the message.
  if (hasSchema) error.message = error.logMessage
  return hasSchema
}

/** The error handler behind ours. It gets what an onSend hook throws for our reply, which Fastify would show. */
export function sendLastError(thrown: unknown, request: FastifyRequest, reply: FastifyReply): Promise<never> | void {
  if (!(kAnswered in reply)) return passOn(thrown, reply)
  const error = asError(thrown)
  reply.log.error({ req: request, res: reply, err: error }, error.message)
  const { format, include } = scopeOf(request.server)!.registration.engine.errors
  const { contentType, serialize } = FORMATS[typeof format === 'string' ? format : 'spring']
  const body = serialize(summarize(error, 500, pathOf(request), new Date(), {}), new Error(), { include })
  // Past the hooks, which would only throw again.
  reply.hijack().removeHeader('content-encoding').removeHeader('etag').removeHeader('transfer-encoding')
  const headers = { ...reply.getHeaders(), 'content-type': contentType, 'content-length': Buffer.byteLength(body) }
  reply.raw.writeHead(500, headers as Record<string, string | number>).end(body)
}

function delegate(
  { handler, error: matched }: Match,
  error: Error,
  request: FastifyRequest,
  reply: FastifyReply
): void {
  handled.add(reply)
  // The route's response schema is for its own answers, and would strip this one.
  reply.serializer((payload: unknown) => {
    if (typeof payload !== 'string' && !reply.hasHeader('content-type')) reply.type(JSON_TYPE)
    return toJson(payload)
  })
  // `reply.sent` stays false while an async onSend hook runs.
  let hasSent = false
  const [send, redirect] = [reply.send.bind(reply), reply.redirect.bind(reply)]
  const overrides: Pick<FastifyReply, 'send' | 'redirect'> = {
    send(payload?: unknown) {
      hasSent = true
      return send(payload)
    },
    // Fastify's `redirect` would keep the error's status, which the reply starts with.
    redirect: (url, code) => redirect(url, code ?? (reply.statusCode >= 400 ? 302 : undefined))
  }
  Object.assign(reply, overrides)
  const log = (): void => {
    if (reply.statusCode >= 500) reply.log.error({ req: request, res: reply, err: error }, logMessageOf(error))
  }
  const onResult = (result: unknown): void => {
    if (result instanceof Error) return sendError(result, request, reply)
    log()
    if (result !== undefined && result !== reply) reply.send(result)
  }
  const onAwaited = (result: unknown): void => {
    // As with Fastify's own async handlers, one that sends for itself returns the reply.
    if (result === undefined && !hasSent && !reply.sent && !reply.raw.headersSent) sendError(error, request, reply)
    else onResult(result)
  }
  const onThrow = (thrown: unknown): void => {
    if (thrown instanceof ValidationError && thrown !== matched) return sendError(thrown, request, reply)
    if (thrown !== error) reply.log.error({ err: error }, 'An exception handler threw while it handled this error')
    giveUp(thrown, request, reply)
  }
  try {
    const result = handler(matched, request, reply)
    if (result === reply || !isThenable(result)) onResult(result)
    else Promise.resolve(result).then(onAwaited).catch(onThrow)
  } catch (thrown) {
    onThrow(thrown)
  }
}

function answer(error: Error, status: number, request: FastifyRequest, reply: FastifyReply, safe = false): void {
  const engine = scopeOf(request.server)?.registration.engine
  const configured = engine?.errors ?? {}
  const options: ErrorOptions = safe
    ? { format: typeof configured.format === 'string' ? configured.format : 'spring' }
    : configured
  // A hidden error is logged in any case, or nobody would ever see it.
  if (status >= 500) reply.log.error({ req: request, res: reply, err: error }, logMessageOf(error))
  else if (!isLoggingDisabled(request)) reply.log.info({ res: reply, err: error }, logMessageOf(error))

  const summary = summarize(error, status, pathOf(request), engine && !safe ? engine.now() : new Date(), options)
  if (error instanceof ValidationError) {
    reply.header('vary', varyingByLanguage(reply.getHeader('vary'))).header('content-language', error.report.locale)
  }
  const { format = 'spring' } = options
  // A ConstraintViolationException that no handler takes is a 500, which lists no errors.
  const shown = status >= 500 && error instanceof ValidationError ? new Error(error.message) : error
  if (typeof format === 'string')
    return sendText(reply, FORMATS[format].contentType, FORMATS[format].serialize(summary, shown, configured))
  const send = (payload: unknown): void => {
    if (payload === undefined) throw new failure.Misuse('errors.format must return the body')
    sendText(reply, JSON_TYPE, JSON.stringify(payload))
  }
  const payload = format(springBody(summary, shown), error, request)
  if (!isThenable(payload)) return send(payload)
  Promise.resolve(payload)
    .then(send)
    .catch((thrown: unknown) => answerSafely(thrown, request, reply))
}

function varyingByLanguage(vary: string | number | string[] | undefined): string {
  if (vary === undefined) return 'Accept-Language'
  const listed = toList(vary).join(', ')
  return /\*|accept-language/i.test(listed) ? listed : `${listed}, Accept-Language`
}

/** As text, so that no response schema, serializer or preSerialization hook reshapes it. */
function sendText(reply: FastifyReply, type: string, text: string): void {
  ;(reply as { [kAnswered]?: boolean })[kAnswered] = true
  reply.type(type).serializer(toJson).send(text)
}

/** The built-in 500, for when the app's own error handling has failed. */
function giveUp(thrown: unknown, request: FastifyRequest, reply: FastifyReply): void {
  const error = thrown instanceof ValidationError ? new Error(thrown.message) : asError(thrown)
  if (reply.sent) return reply.log.error({ err: error }, 'An exception handler threw after it had answered')
  try {
    answer(error, 500, request, reply.code(500))
  } catch (again) {
    answerSafely(again, request, reply)
  }
}

/** Without any function of the app's. */
function answerSafely(thrown: unknown, request: FastifyRequest, reply: FastifyReply): void {
  answer(new Error(messageOf(thrown), { cause: thrown }), 500, request, reply.code(500), true)
}

export function sendNotFound(request: FastifyRequest, reply: FastifyReply): void {
  const isLikeSpring = scopeOf(request.server)?.registration.engine.style.throwsSpringExceptions
  sendError(
    isLikeSpring ? notFound(request, pathOf(request)) : new failure.NotFound(request.method, pathOf(request)),
    request,
    reply
  )
}

/**
 * For Fastify's server option of this name, so that a malformed URL gets the same body as every other error.
 *
 * @example
 * const app = Fastify({ frameworkErrors })
 */
export function frameworkErrors(error: Error, request: FastifyRequest, reply: FastifyReply): void {
  sendError(error, request, reply)
}
