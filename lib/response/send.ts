import type { FastifyReply, FastifyRequest } from 'fastify'
import { failure, isErrorStatus, messageOf, statusOf } from '../base/errors.js'
import { isRecord, isThenable, toList } from '../base/values.js'
import { scopeOf } from '../route/scope.js'
import { bareBody, type ErrorOptions, pathOf, problemBody, springBody, springJson } from './body.js'
import type { Match } from './exception-handlers.js'
import { adopt } from './foreign.js'
import { ValidationError } from './validation-error.js'

const JSON_TYPE = 'application/json; charset=utf-8'
const PROBLEM_TYPE = 'application/problem+json; charset=utf-8'

/** The replies that an exception handler has had its turn at; it may call `sendError` itself. */
const handled = new WeakSet<FastifyReply>()

function asError(thrown: unknown): Error {
  if (thrown instanceof Error) return thrown
  // Some plugins throw plain objects with a status and headers.
  const { statusCode, status, headers, code } = isRecord(thrown) ? thrown : ({} as Record<string, unknown>)
  return Object.assign(new Error(messageOf(thrown), { cause: thrown }), { statusCode, status, headers, code })
}

/** Answers any error: through the scope's exception handlers, or else in the configured format. */
export function sendError(thrown: unknown, request: FastifyRequest, reply: FastifyReply): void {
  const scope = scopeOf(request.server)
  try {
    const error = scope ? adopt(asError(thrown), request, scope.registration.engine) : asError(thrown)
    const status = statusOf(error) ?? (isErrorStatus(reply.statusCode) ? reply.statusCode : 500)
    // The wrapper only sets the status; handlers are for what the validator threw.
    const subject =
      error instanceof failure.ValidatorFailed && !(error.cause instanceof ValidationError)
        ? asError(error.cause)
        : error
    const match = scope?.exceptionHandlers.match(subject, status >= 500)
    const { headers } = error as { headers?: unknown }
    if (isRecord(headers)) reply.headers(headers as Record<string, string>)
    reply.code(status)
    if (match === undefined || handled.has(reply)) answer(error, status, request, reply)
    else delegate(match, error, request, reply)
  } catch (error) {
    giveUp(error, request, reply)
  }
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
    if (typeof payload === 'string') return payload
    if (!reply.hasHeader('content-type')) reply.type(JSON_TYPE)
    return JSON.stringify(payload)
  })
  const log = (): void => {
    if (reply.statusCode >= 500) reply.log.error({ req: request, res: reply, err: error }, error.message)
  }
  const onResult = (result: unknown): void => {
    if (result instanceof Error) return sendError(result, request, reply)
    log()
    if (result !== undefined && result !== reply) reply.send(result)
  }
  const onAwaited = (result: unknown): void => {
    // As with Fastify's own async handlers, one that sends for itself returns the reply.
    if (result === undefined && !reply.sent && !reply.raw.headersSent) sendError(error, request, reply)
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
  const configured = engine?.options.errors ?? {}
  const options: ErrorOptions = safe ? { format: configured.format === 'problem' ? 'problem' : 'spring' } : configured
  if (status >= 500) reply.log.error({ req: request, res: reply, err: error }, error.message)
  else reply.log.info({ res: reply, err: error }, error.message)

  const body = bareBody(error, status, request, engine && !safe ? engine.now() : new Date(), options)
  if (error instanceof ValidationError) {
    reply.header('vary', varyingByLanguage(reply.getHeader('vary'))).header('content-language', error.report.locale)
  }
  const { format = 'spring' } = options
  if (format === 'spring') return sendText(reply, JSON_TYPE, springJson(body, error))
  if (format === 'problem') return sendText(reply, PROBLEM_TYPE, JSON.stringify(problemBody(body, error)))
  const send = (payload: unknown): void => {
    if (payload === undefined) throw new failure.Misuse('errors.format must return the body')
    sendText(reply, JSON_TYPE, JSON.stringify(payload))
  }
  const payload = format(springBody(body, error), error, request)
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
  reply.type(type).serializer(String).send(text)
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
  sendError(new failure.NotFound(request.method, pathOf(request)), request, reply)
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
