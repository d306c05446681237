import type { Source } from '../check/binding-result.js'
import { pointerOf } from '../check/pointer.js'
import type { ErrorBody } from '../engine/options.js'
import type { ValidationError } from '../engine/validation-error.js'
import { onceForEachText } from '../messages/report.js'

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

/** Escapes what a URI cannot hold. Unlike `encodeURI`, it does not throw for half a surrogate pair. */
function toUri(text: string): string {
  const escape = (character: string): string =>
    Buffer.from(character).toString('hex').toUpperCase().replace(/../g, '%$&')
  return text.replace(/%(?![\da-fA-F]{2})|[^\w!$%&'()*+,./:;=?@~-]/gu, escape)
}

function toFragment(pointer: string): string {
  return `#${/^[\w/]*$/.test(pointer) ? pointer : toUri(pointer.replaceAll('%', '%25'))}`
}

const afterSource = onceForEachText(({ violation: { place, rejection }, text }) => {
  // The fragment form (RFC 6901, section 6), as in the example of RFC 9457.
  const pointer = toFragment(pointerOf(place))
  return JSON.stringify({ pointer, code: rejection.code, detail: text.message ?? rejection.code }).slice(1)
})

/** A body's `errors`, as JSON text. */
export function problemErrors(error: ValidationError): string {
  let json = ''
  for (const entry of error.report.entries)
    json += `${json && ','}{"source":"${entry.result.source}",${afterSource(entry)}`
  return `[${json}]`
}

/** Without its `errors`. */
export function problemBody({ status, error: title, message, path }: ErrorBody, error: Error): ProblemBody {
  const detail = (error as { problemDetail?: string }).problemDetail
  // RFC 9457, section 4.2.1: with this type the title is the status's phrase.
  return {
    type: 'about:blank',
    title,
    status,
    detail: 'springException' in error ? (detail ?? message) : message,
    instance: toUri(path)
  }
}
