import type { FastifyInstance, FastifyRequest } from 'fastify'
import { failure } from '../base/errors.js'
import { cut, isThenable } from '../base/values.js'
import { Run } from '../engine/run.js'
import { exceptionBeforeBody } from '../formats/spring-boot.js'
import { asSpringException, unreadable } from '../formats/spring-exceptions.js'
import { mediaTypeOf } from './charset.js'
import { hasContent } from './payload.js'
import { SOURCES } from './sources.js'
import { kRoute, stateOf } from './state.js'

// `errors.like: 'spring-boot'` for the errors that come from Fastify and not from the engine.

const PLUS_JSON = /^application\/[^;]+\+json(?:;|$)/

export function parsePlusJson(app: FastifyInstance): void {
  const { onProtoPoisoning = 'error', onConstructorPoisoning = 'error' } = app.initialConfig
  if (app.hasContentTypeParser(PLUS_JSON)) return
  app.addContentTypeParser(
    PLUS_JSON,
    { parseAs: 'string' },
    app.getDefaultJsonParser(onProtoPoisoning, onConstructorPoisoning)
  )
}

export function notFound({ server, method }: FastifyRequest, path: string): Error {
  const allowed = server.supportedMethods.filter((other) => server.findRoute({ method: other, url: path }))
  if (allowed.length > 0 && !allowed.includes(method)) {
    const error = Object.assign(new failure.MethodNotAllowed(method), { headers: { allow: allowed.join(', ') } })
    return asSpringException(error, 'HttpRequestMethodNotSupportedException')
  }
  const message = `No static resource ${path.replace(/^\/|\/$/g, '')}.`
  return asSpringException(Object.assign(new failure.NotFound(method, path), { message }), 'NoResourceFoundException')
}

/** springdoc lists JSON for every body, so that alone does not show a mapping with `consumes`. */
function hasConsumes(request: FastifyRequest): boolean {
  const listed = stateOf(request)[kRoute]?.plan?.declared.flatMap(({ mediaType }) => mediaType ?? []) ?? []
  return 'consumes' in (request.routeOptions.schema ?? {}) || listed.some((type) => type !== 'application/json')
}

function refusedType(request: FastifyRequest): string {
  const sent = request.headers['content-type']
  // The mapping refuses the header as it was sent.
  if (hasConsumes(request)) {
    if (sent === undefined) return 'null'
    const [, ...parameters] = cut(sent).split(';')
    return [cut(mediaTypeOf(sent)), ...parameters.map((one) => one.trim())].join(';')
  }
  if (sent === undefined) return 'application/octet-stream'
  // Spring Boot's encoding filter gives every request that has a content type this charset.
  return `${cut(mediaTypeOf(sent))};charset=${cut(/charset="?([\w-]+)/i.exec(sent)?.[1]?.toUpperCase() ?? 'UTF-8')}`
}

function unsupported(request: FastifyRequest): Error {
  if (!hasContent(request) && request.headers['content-type'] === undefined)
    return unreadable(new failure.MissingBody())
  const error = Object.assign(new failure.UnsupportedMediaType(), {
    message: `Content-Type '${refusedType(request)}' is not supported.`
  })
  return asSpringException(error, 'HttpMediaTypeNotSupportedException')
}

const BODY_ERRORS: Readonly<Record<string, (request: FastifyRequest, error: Error) => Error>> = {
  FST_SPRING_UNREADABLE_BODY: (_, error) => unreadable(error),
  FST_ERR_CTP_INVALID_JSON_BODY: () => unreadable(new failure.UnreadableBody('the body is not valid JSON')),
  FST_ERR_CTP_EMPTY_JSON_BODY: () => unreadable(new failure.MissingBody()),
  FST_SPRING_MISSING_BODY: () => unreadable(new failure.MissingBody()),
  FST_ERR_CTP_INVALID_MEDIA_TYPE: unsupported,
  FST_SPRING_MEDIA_TYPE: unsupported
}

/** Fastify reads the body first. In Spring, an error of an earlier argument comes before one of the body. */
export function translateBodyError(error: Error, request: FastifyRequest): Error {
  const { code = '' } = error as { code?: string }
  if (!Object.hasOwn(BODY_ERRORS, code) || 'springException' in error) return error
  const route = stateOf(request)[kRoute]?.plan
  if (route === undefined) return BODY_ERRORS[code]!(request, error)
  const run = new Run(route.engine, request)
  for (const declared of route.declared.filter(({ part }) => part !== 'body')) {
    const input = SOURCES[declared.part].input(request, [declared], route)
    const checked = input?.plan.checker.check(input, run)
    // The reply does not wait for a library's async checks.
    if (isThenable(checked)) Promise.resolve(checked).catch(() => {})
    else if (checked !== undefined) run.results.push(checked.result)
  }
  return exceptionBeforeBody(run, route) ?? BODY_ERRORS[code]!(request, error)
}
