import { Readable } from 'node:stream'
import { MIMEType } from 'node:util'
import { failure } from '../base/errors.js'
import { cut } from '../base/values.js'

export const FORM = 'application/x-www-form-urlencoded'
export const MERGE_PATCH = 'application/merge-patch+json'

export function mediaTypeOf(contentType: string): string {
  const end = contentType.indexOf(';')
  return (end === -1 ? contentType : contentType.slice(0, end)).trim().toLowerCase()
}

/** The charset of a body that Fastify's parsers would garble, as they read UTF-8 whatever the header says. */
export function foreignCharset(contentType: string): string | undefined {
  if (/^[^;]*;\s*charset=utf-8$/i.test(contentType)) return undefined
  let charset: string | null
  try {
    charset = new MIMEType(contentType.replace(/;\s*charset\s*=\s*/i, ';charset=')).params.get('charset')
  } catch {
    // Fastify answers a malformed content type itself.
    return undefined
  }
  if (charset === null || /^(?:utf-?8|us-ascii)$/i.test(charset)) return undefined
  const mediaType = mediaTypeOf(contentType)
  return /[/+]json$/.test(mediaType) || mediaType === 'text/plain' || mediaType === FORM ? charset : undefined
}

function decoderFor(charset: string): (bytes: Uint8Array) => string {
  let decoder: InstanceType<typeof TextDecoder>
  try {
    decoder = new TextDecoder(charset, { fatal: true })
  } catch {
    throw new failure.UnsupportedCharset(cut(charset))
  }
  return (bytes) => {
    try {
      // RFC 2781: plain "UTF-16" may have either byte order. Java writes it big-endian, behind a mark.
      const isSwapped = /^utf-16$/i.test(charset) && (bytes[0] === 0xfe || bytes[0] === 0)
      // As a stream, since some Node versions otherwise read windows-1252 as ISO-8859-1.
      return decoder.decode(isSwapped ? Buffer.from(bytes).swap16() : bytes, { stream: true }) + decoder.decode()
    } catch {
      throw new failure.UndecodableBody(charset)
    }
  }
}

/** A form's charset is that of the bytes behind its percent signs. */
function recodeForm(body: Buffer, decode: (bytes: Uint8Array) => string): string {
  return body.toString('latin1').replace(/[^&=]+/g, (word) => {
    if (/^[\w.+*-]*$/.test(word)) return word
    const bytes = word
      .replaceAll('+', ' ')
      .replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)))
    return encodeURIComponent(decode(Buffer.from(bytes, 'latin1')))
  })
}

type Payload = Readable & { receivedEncodedLength?: number }

/** The same body in UTF-8. Throws at once for a charset that Node does not know. */
export function recode(payload: Payload, charset: string, isForm: boolean, limit: number): Readable {
  const decode = decoderFor(charset)
  const recoded: Payload = new Readable({ read() {} })
  const chunks: Buffer[] = []
  let length = 0
  // By events, as Fastify reads it: an iterator would take chunks away from other readers, such as fastify-raw-body.
  const onData = (chunk: Buffer | string): void => {
    length += chunks[chunks.push(Buffer.from(chunk)) - 1]!.length
    if (length <= limit) return
    payload.off('data', onData).off('end', onEnd)
    recoded.destroy(new failure.TooLarge('Request body'))
  }
  const onEnd = (): void => {
    // Fastify compares this with Content-Length.
    recoded.receivedEncodedLength = payload.receivedEncodedLength ?? length
    try {
      const body = Buffer.concat(chunks)
      const text = isForm ? recodeForm(body, decode) : decode(body)
      // The limit is for the bytes that were sent. Fastify counts a chunk, and then asks it for its text.
      const isOver = !isForm && Buffer.byteLength(text) > limit
      recoded.push(isOver ? Object.assign(body, { toString: () => text }) : Buffer.from(text))
      recoded.push(null)
    } catch (error) {
      recoded.destroy(error as Error)
    }
  }
  payload
    .on('data', onData)
    .on('end', onEnd)
    .on('error', (error) => recoded.destroy(error))
    .resume()
  // Fastify does not listen where it has already refused the Content-Length.
  return recoded.on('error', () => {})
}
