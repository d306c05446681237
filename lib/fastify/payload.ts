import { isUtf8 } from 'node:buffer'
import { PassThrough, type Readable } from 'node:stream'
import type { FastifyRequest, preParsingHookHandler, preValidationHookHandler } from 'fastify'
import { failure } from '../base/errors.js'
import { type BodyNeeds, bodyNeedsOf, keepChunks } from './body-text.js'
import { foreignCharset, FORM, mediaTypeOf, MERGE_PATCH, recode } from './charset.js'
import { type Parser, parserFor } from './internals.js'
import type { Route } from './scope.js'
import { kBodyNote, kRoute, type State, stateOf } from './state.js'

const JSON_TYPE = /^[^;]*[/+]json\s*(?:;|$)/i
// The whole header, as the form's parser might find a shorter boundary among other parameters.
const SOLE_BOUNDARY = /^[^;]*;\s*(?:charset=[\w-]+;\s*)?boundary=("?)([\w'()+,./:=?-]+)\1(?:;\s*charset=[\w-]+)?$/i

export function hasContent({ raw: { headers, httpVersionMajor } }: FastifyRequest): boolean {
  const length = headers['content-length']
  if (length !== undefined) return Number(length) !== 0
  // HTTP/2 announces a body by neither header.
  return headers['transfer-encoding'] !== undefined || (httpVersionMajor > 1 && 'content-type' in headers)
}

/** Whether a multipart body is too short for more than its last boundary, with a line break on each side. */
export function hasNoParts({ raw: { headers } }: FastifyRequest): boolean {
  const boundary = SOLE_BOUNDARY.exec(headers['content-type'] ?? '')?.[2]
  return boundary !== undefined && Number(headers['content-length']) <= `\r\n--${boundary}--\r\n`.length
}

/** Does what cannot wait for the parser: it lets an optional body be empty, and sees to the body's charset. */
export function payloadHook(route: Route): preParsingHookHandler {
  let jsonParser: Parser | undefined
  let needs: BodyNeeds | undefined
  const inUtf8 = (request: FastifyRequest, payload: Readable, sentAs: string): Readable | undefined => {
    if (needs!.rawText) return decoded(route, request, payload, asText(request, sentAs))
    if (sentAs === 'application/json') {
      if ((jsonParser ??= parserFor(request, sentAs))?.asString) watchEncoding(request, payload)
      if (needs!.digits) watchDigits(route, request, payload, jsonParser)
      return undefined
    }
    const contentType = asParsed(route, request, sentAs)
    const recoded = decoded(route, request, payload, contentType)
    if (needs!.digits && JSON_TYPE.test(contentType))
      watchDigits(route, request, recoded ?? payload, parserFor(request, contentType))
    return recoded
  }
  return function springValidationPayload(request, _reply, payload, done) {
    const { bodyRule } = route.plan
    needs ??= bodyNeedsOf(route.plan)
    const contentType = request.headers['content-type'] ?? (needs.rawText && hasContent(request) ? '' : undefined)
    stateOf(request)[kRoute] = route
    if (bodyRule === undefined || contentType === undefined) return done()
    if (bodyRule.required && !needs.rawText) return done(null, inUtf8(request, payload, contentType))
    whenSizeIsKnown(request, payload, (error, content) => {
      try {
        if (!error && content === undefined) skipParser(request, contentType)
        content &&= inUtf8(request, content, contentType) ?? content
      } catch (thrown) {
        return done(thrown as Error)
      }
      done(error, content)
    })
  }
}

/** For a route without a body. Some clients send `Content-Type: application/json` with every request. */
export const emptyBodyHook: preParsingHookHandler = (request, _reply, _payload, done) => {
  const contentType = request.headers['content-type']
  if (contentType !== undefined && !hasContent(request)) skipParser(request, contentType)
  done()
}

export const restoreContentTypeHook: preValidationHookHandler = (request, _reply, done) => {
  if (stateOf(request)[kBodyNote] !== undefined) settleBody(request)
  done()
}

/** Calls back with the stream to read, or with none if the body is empty. */
function whenSizeIsKnown(
  request: FastifyRequest,
  payload: Readable,
  done: (error: Error | null, content?: Readable) => void
): void {
  const { 'content-length': length, 'transfer-encoding': encoding } = request.raw.headers
  if ((length ?? encoding) !== undefined) return done(null, hasContent(request) ? payload : undefined)
  // Piped, so that other readers of the payload, such as fastify-raw-body, still get every chunk once.
  const content = payload.pipe(new PassThrough())
  payload.once('error', (error) => content.destroy(error))
  content.once('error', done).once('readable', () => {
    // The parser has its own listener for later errors.
    content.off('error', done).on('error', () => {})
    process.nextTick(done, null, content.readableLength > 0 ? content : undefined)
  })
}

/** Fastify runs no parser for an empty body without a content type. Its JSON parser would refuse one. */
function skipParser(request: FastifyRequest, contentType: string): void {
  Object.assign(noteOn(request), { sentAs: contentType, isEmpty: true })
  setContentType(request, undefined)
}

/** A merge patch goes to the app's JSON parser. A parser of ours would make every route of the scope take that type. */
function asParsed({ plan }: Route, request: FastifyRequest, contentType: string): string {
  if (mediaTypeOf(contentType) !== MERGE_PATCH || parserFor(request, contentType) !== undefined) return contentType
  if (!plan.declared.some((one) => one.part === 'body' && one.plan?.shape.isPartial)) return contentType
  const asJson = contentType.replace(/^[^;]*/, 'application/json')
  noteOn(request).sentAs = contentType
  setContentType(request, asJson)
  return asJson
}

/** Has the parser for plain text read the body, in the charset that was sent. */
function asText(request: FastifyRequest, contentType: string): string {
  const asPlain = contentType.replace(/^[^;]*/, 'text/plain')
  noteOn(request).sentAs = contentType || null
  setContentType(request, asPlain)
  return asPlain
}

function limitOf(route: Route, request: FastifyRequest, parser: Parser): number {
  return route.options.bodyLimit ?? parser.bodyLimit ?? request.routeOptions.bodyLimit
}

/** A parser that takes the stream may read it later, and would miss what a listener of ours has set flowing. */
function watchDigits(route: Route, request: FastifyRequest, payload: Readable, parser: Parser | undefined): void {
  if (parser?.asString || parser?.asBuffer) keepChunks(request, payload, limitOf(route, request, parser))
}

function noteOn(request: FastifyRequest): NonNullable<State[typeof kBodyNote]> {
  return (stateOf(request)[kBodyNote] ??= {})
}

/** Acts on what was noted while the body was read. */
export function settleBody(request: FastifyRequest): void {
  const { sentAs, isNotUtf8 } = noteOn(request)
  if (sentAs !== undefined) setContentType(request, sentAs ?? undefined)
  if (isNotUtf8) throw new failure.UndecodableBody('UTF-8')
}

function setContentType(request: FastifyRequest, contentType: string | undefined): void {
  request.raw.headers['content-type'] = contentType
  // Only where a hook of the app's has already assigned `request.headers`, with this header in it.
  if (request.headers['content-type'] !== contentType)
    request.headers = { ...request.headers, 'content-type': contentType }
}

/** The parser turns a byte that is not UTF-8 into U+FFFD, which a caller may also have meant. Only the bytes can tell. */
function watchEncoding(request: FastifyRequest, payload: Readable): void {
  let decoder: InstanceType<typeof TextDecoder> | undefined
  payload.on('data', (chunk: Buffer | string) => {
    if (typeof chunk === 'string' || (decoder === undefined && isUtf8(chunk))) return
    try {
      // A chunk may just end inside a character.
      ;(decoder ??= new TextDecoder('utf-8', { fatal: true })).decode(chunk, { stream: true })
    } catch {
      noteOn(request).isNotUtf8 = true
    }
  })
}

/** Only for a parser that would read the bytes as UTF-8. Any other gets them as they came. */
function decoded(route: Route, request: FastifyRequest, payload: Readable, contentType: string): Readable | undefined {
  const charset = contentType.includes(';') ? foreignCharset(contentType) : undefined
  if (charset === undefined && !JSON_TYPE.test(contentType)) return undefined
  const parser = parserFor(request, contentType)
  if (charset === undefined && parser?.asString) watchEncoding(request, payload)
  if (charset === undefined || parser === undefined) return undefined
  const isForm = mediaTypeOf(contentType) === FORM
  const isFormbody = isForm && parser.fn.name === 'contentParser' && request.server.hasPlugin('@fastify/formbody')
  if (!parser.asString && !isFormbody) return undefined
  return recode(payload, charset, isForm, limitOf(route, request, parser))
}
