import type { FastifyRequest } from 'fastify'
import { failure } from '../base/errors.js'
import { cut, type Fields, isRecord } from '../base/values.js'
import { readHeaders, writeHeaders } from '../binding/headers.js'
import { unwrapFields } from '../binding/multipart.js'
import type { Input } from '../engine/check-source.js'
import type { Part } from '../engine/declaration.js'
import type { Declared, RoutePlan } from '../engine/route-plan.js'
import type { SourcePlan } from '../engine/source-plan.js'
import { reaching } from '../schema/node.js'
import { FORM, mediaTypeOf } from './charset.js'
import { hasContent } from './payload.js'
import { kCookieObject, kEmptyBody, kHeaderObject, kRoute, stateOf } from './state.js'

/** Where a request keeps one source. */
interface SourceAccess {
  /** None where there is nothing to validate. `declared` has the source's schemas. */
  input(request: FastifyRequest, declared: readonly Declared[], route: RoutePlan): Input | undefined
  /** What the handler sees. */
  get(request: FastifyRequest): unknown
  set(request: FastifyRequest, value: unknown, route: RoutePlan): void
}

function textSource(key: 'params' | 'query'): SourceAccess {
  return {
    input: (request, [declared]) => declared!.plan && { plan: declared!.plan, value: request[key], encoding: 'text' },
    get: (request) => request[key],
    set: (request, value) => void (request[key] = value)
  }
}

const headers: SourceAccess = {
  input(request, [declared], { headers: mapping }) {
    const read = (all: Fields): Fields => (mapping ? readHeaders(mapping, all) : { ...all })
    const { plan } = declared!
    const all = request.headers
    const value = (stateOf(request)[kHeaderObject] = read(all))
    return plan && { plan, value, encoding: 'text', headers: { all, read } }
  },
  get(request) {
    const state = stateOf(request)
    // Another compiler leaves its result in `request.headers`.
    const isOthers = (): unknown => state[kRoute]?.hasOtherCompiler && request.routeOptions.schema?.headers
    return state[kHeaderObject] ?? (isOthers() ? request.headers : {})
  },
  set(request, value, { headers: mapping, declared }) {
    stateOf(request)[kHeaderObject] = value as Fields
    if (mapping === undefined || declared[0]!.plan!.wholeSchema !== undefined || !isRecord(value)) return
    // Once a hook has assigned `request.headers`, the getter hands out copies, and only the hook's own object lasts.
    const { headers } = request
    writeHeaders(mapping, value, headers)
    if (headers !== request.raw.headers) request.headers = headers
  }
}

const cookies: SourceAccess = {
  input(request, [declared]) {
    const plan = declared!.plan!
    const sent = (request as { cookies?: Fields | null }).cookies
    if (!sent) throw new failure.Misuse('@fastify/cookie has not read the cookies yet. Let it run in an earlier hook')
    // A browser sends every cookie of the site, so only the declared ones are looked at.
    const { widest } = plan.shape
    const isDeclared = (name: string): boolean =>
      plan.node === undefined ||
      plan.library?.isDescribed === false ||
      widest.property(name).parts.some((part) => !part.never) ||
      widest.properties.has(name)
    return {
      plan,
      value: Object.fromEntries(Object.entries(sent).filter(([name]) => isDeclared(name))),
      encoding: 'text'
    }
  },
  get: (request) => stateOf(request)[kCookieObject] ?? {},
  set: (request, value) => void (stateOf(request)[kCookieObject] = value)
}

function bodyFor(declared: readonly Declared[], mediaType: string): Declared | undefined {
  if (declared[0]!.mediaType === undefined) return declared[0]
  const listed = (type: string): Declared | undefined =>
    declared.findLast((one) => mediaTypeOf(one.mediaType!) === type)
  return listed(mediaType) ?? listed(mediaType.replace(/\/.*/, '/*')) ?? listed('*/*')
}

const limitsMediaTypes = reaching(
  ({ binary, raw }) => binary && (raw.contentMediaType ?? 'application/octet-stream') !== 'application/octet-stream'
)

/** Start-up cannot see how @fastify/multipart was set up, so this warning comes with the first upload. */
function warnOfBuffers({ body, routeOptions }: FastifyRequest, { node, engine }: SourcePlan): void {
  if (
    node === undefined ||
    !limitsMediaTypes(node) ||
    !Object.values(body as Fields)
      .flat()
      .some((value) => Buffer.isBuffer(value))
  )
    return
  const problem =
    "a Buffer has no media type to check. Give @fastify/multipart attachFieldsToBody: true in place of 'keyValues'"
  engine.warn('FST_SPRING_WARN_NO_EFFECT', `${routeOptions.url}, body`, problem)
}

const body: SourceAccess = {
  input(request, declared, { bodyRule, engine }) {
    if (bodyRule === undefined) return undefined
    const contentType = request.headers['content-type']
    const mediaType = contentType === 'application/json' ? contentType : mediaTypeOf(String(contentType ?? ''))
    const takesOnlyJson = engine.errors.like !== undefined && declared[0]!.mediaType === undefined
    const plan =
      takesOnlyJson && !/^application\/(?:.+\+)?json$/.test(mediaType) ? undefined : bodyFor(declared, mediaType)?.plan
    // Fastify checks no body as null, and skips a content type that is not listed. Validators must not be skipped.
    const isFastifys =
      bodyRule.coerce === 'fastify' && declared.every((one) => !one.plan!.passes.some((pass) => pass.validators[0]))
    const isEmpty = request.body === undefined && (stateOf(request)[kEmptyBody] !== undefined || !hasContent(request))
    if (isEmpty && !bodyRule.required) return undefined
    if (isFastifys && (plan === undefined || request.body === undefined))
      return plan && { plan, value: null, encoding: 'json' }
    if (plan === undefined && !isEmpty) {
      throw new failure.UnsupportedMediaType(
        cut(mediaType),
        declared.map((one) => mediaTypeOf(one.mediaType ?? 'application/json')).join(' or ')
      )
    }
    // Content that its parser has not read cannot be checked, and must not pass for an optional body.
    if (plan === undefined || request.body === undefined) throw new failure.MissingBody()
    const isMultipart = mediaType === 'multipart/form-data'
    const value = isMultipart ? unwrapFields(request.body, plan.shape, bodyRule.coerce === 'fastify') : request.body
    if (isMultipart) warnOfBuffers(request, plan)
    return { plan, value, encoding: isMultipart || mediaType === FORM ? 'text' : 'json' }
  },
  get: (request) => request.body,
  set(request, value) {
    if (request.body !== undefined) request.body = value
  }
}

export const SOURCES: Readonly<Record<Part, SourceAccess>> = {
  headers,
  params: textSource('params'),
  querystring: textSource('query'),
  cookies,
  body
}
