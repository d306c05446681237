import type { Readable } from 'node:stream'
import type { FastifyRequest } from 'fastify'
import { foreignCharset, FORM, mediaTypeOf, recode } from '../binding/charset.js'

export function hasContent({ raw: { headers, httpVersionMajor } }: FastifyRequest): boolean {
  const length = headers['content-length']
  // HTTP/2 announces a body by neither header.
  if (length === undefined)
    return headers['transfer-encoding'] !== undefined || (httpVersionMajor > 1 && 'content-type' in headers)
  return Number(length) !== 0
}

/** Readies a request for Fastify's parsers. Returns the stream that they should read, if it is another. */
export function preparePayload(request: FastifyRequest, payload: Readable, isRequired: boolean): Readable | undefined {
  const contentType = request.headers['content-type']
  if (contentType === undefined) return undefined
  if (!isRequired && !hasContent(request)) {
    // Fastify's parser would refuse an empty JSON body before we could let it be.
    request.headers = { ...request.headers, 'content-type': undefined }
    return undefined
  }
  const charset = contentType.includes(';') ? foreignCharset(contentType) : undefined
  if (charset === undefined) return undefined
  const recoded = recode(payload, charset, mediaTypeOf(contentType) === FORM, request.routeOptions.bodyLimit)
  // So that a parser which reads the charset does not decode a second time.
  const relabelled = contentType.replace(/(charset\s*=\s*"?)[^\s";]+/i, '$1utf-8')
  request.headers = { ...request.headers, 'content-type': relabelled }
  return recoded
}
