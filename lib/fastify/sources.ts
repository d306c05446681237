import type { FastifyRequest } from 'fastify'
import { failure } from '../base/errors.js'
import { cut, type Fields, isRecord } from '../base/values.js'
import { mentionedIn, readHeaders, writeHeaders } from '../binding/headers.js'
import { unwrapFields } from '../binding/multipart.js'
import type { Input } from '../engine/checker.js'
import type { Part } from '../engine/declaration.js'
import type { Declared, RoutePlan } from '../engine/route-plan.js'
import type { SourcePlan } from '../engine/source-plan.js'
import { reaching } from '../schema/node.js'
import { jsonInput, multipartInput, takesRawText } from './body-text.js'
import { FORM, mediaTypeOf, MERGE_PATCH } from './charset.js'
import { hasContent, hasNoParts } from './payload.js'
import { kBodyNote, kCookieObject, kHeaderObject, kRoute, stateOf } from './state.js'

/** Where a request keeps one source. */
interface SourceAccess {
  /** None where there is nothing to validate. `declared` has the source's schemas. */
  input(
    request: FastifyRequest,
    declared: readonly Declared[],
    route: RoutePlan,
    stage?: Input['stage']
  ): Input | undefined
  /** What the handler sees. */
  get(request: FastifyRequest): unknown
  set(request: FastifyRequest, value: unknown, route: RoutePlan): void
}

function textSource(key: 'params' | 'query'): SourceAccess {
  return {
    input: (request, [declared], _route, stage) =>
      declared!.plan && { plan: declared!.plan, value: request[key], encoding: 'text', stage },
    get: (request) => request[key],
    set: (request, value) => void (request[key] = value)
  }
}

const headers: SourceAccess = {
  input(request, [declared], { headers: mapping }, stage) {
    const read = (all: Fields): Fields => (mapping ? readHeaders(mapping, all) : { ...all })
    const { plan } = declared!
    const all = request.headers
    const state = stateOf(request)
    const value = stage ? state[kHeaderObject] : (state[kHeaderObject] = read(all))
    return plan && { plan, value, encoding: 'text', stage, headers: { all, read } }
  },
  get(request) {
    const state = stateOf(request)
    // Another compiler leaves its result in `request.headers`.
    const isOthers = (): unknown => state[kRoute]?.hasOtherCompiler && request.routeOptions.schema?.headers
    return state[kHeaderObject] ?? (isOthers() ? request.headers : {})
  },
  set(request, value, { headers: mapping, declared }) {
    stateOf(request)[kHeaderObject] = value as Fields
    if (mapping === undefined || declared[0]!.plan!.checker.changesInPlace || !isRecord(value)) return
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
    const mentioned = plan.library?.takesAllKeys ? undefined : plan.node && mentionedIn(plan.node)
    const isDeclared = (name: string): boolean =>
      mentioned === undefined ||
      mentioned.keys.has(name) ||
      mentioned.shape.property(name).parts.some((part) => !part.never)
    return {
      plan,
      value: Object.fromEntries(Object.entries(sent).filter(([name]) => isDeclared(name))),
      encoding: 'text'
    }
  },
  get: (request) => stateOf(request)[kCookieObject] ?? {},
  set: (request, value) => void (stateOf(request)[kCookieObject] = value)
}

/** None where the route does not take this media type, or does not validate its body. */
export function bodyPlanFor(
  { engine }: RoutePlan,
  declared: readonly Declared[],
  mediaType: string
): SourcePlan | undefined {
  const { consumes, plan } = declared[0]!
  if (declared[0]!.mediaType === undefined) {
    const isRefused =
      engine.style.takesOnlyJson && !/^application\/(?:.+\+)?json$/.test(mediaType) && !(plan && takesRawText(plan))
    return isRefused && !consumes.some((type) => mediaTypeOf(type) === mediaType) ? undefined : plan
  }
  const listed = (type: string): Declared | undefined =>
    declared.findLast((one) => mediaTypeOf(one.mediaType!) === type)
  const json = mediaType === MERGE_PATCH ? listed('application/json') : undefined
  return (
    listed(mediaType) ??
    (json?.plan?.shape.isPartial ? json : undefined) ??
    listed(mediaType.replace(/\/.*/, '/*')) ??
    listed('*/*')
  )?.plan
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
  input(request, declared, route, stage) {
    const { bodyRule, engine } = route
    if (bodyRule === undefined) return undefined
    const contentType = request.headers['content-type']
    const mediaType = contentType === 'application/json' ? contentType : mediaTypeOf(String(contentType ?? ''))
    const plan = bodyPlanFor(route, declared, mediaType)
    const { skipsOtherBodies, keepsUntypedParts = false, blank } = declared[0]!.plan!.conversions
    const isMultipart = mediaType === 'multipart/form-data'
    const isUnread = isMultipart && plan !== undefined && request.body === undefined
    if (isUnread && hasNoParts(request)) {
      // @fastify/multipart makes the body when it meets the first part.
      if (!skipsOtherBodies && hasContent(request)) request.body = {}
    } else if (isUnread) {
      const problem = 'the form is not read, so it cannot be checked. Give @fastify/multipart attachFieldsToBody: true'
      engine.warnLate('FST_SPRING_WARN_NO_EFFECT', `${request.routeOptions.url}, body`, problem)
    }
    const isEmpty =
      request.body === undefined && (stateOf(request)[kBodyNote]?.isEmpty === true || !hasContent(request))
    if (isEmpty && !bodyRule.required) return undefined
    if (request.body === null && blank === 'null' && !bodyRule.required && plan?.shape.types.has('null') === false) {
      request.body = undefined
      return undefined
    }
    // Validators must not be skipped.
    const isSkipped = skipsOtherBodies && (plan === undefined || request.body === undefined)
    if (isSkipped && declared.every((one) => !one.plan!.passes.some((pass) => pass.validators[0])))
      return plan && { plan, value: null, encoding: 'json' }
    if (plan === undefined && !isEmpty) {
      throw new failure.UnsupportedMediaType(
        cut(mediaType),
        declared.map((one) => mediaTypeOf(one.mediaType ?? 'application/json')).join(' or ')
      )
    }
    // Content that its parser has not read cannot be checked, and must not pass for an optional body.
    if (plan === undefined || request.body === undefined) throw new failure.MissingBody()
    if (isMultipart) {
      warnOfBuffers(request, plan)
      return multipartInput(
        request,
        plan,
        unwrapFields(request.body, plan.shape, keepsUntypedParts, plan.styles),
        stage
      )
    }
    return mediaType === FORM ? { plan, value: request.body, encoding: 'text', stage } : jsonInput(request, plan, stage)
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
