import { STATUS_CODES } from 'node:http'
import type { Annotation } from '../classfile/annotations.js'
import { textOf } from './annotations.js'

/** Spring's constants are the reason phrases in capitals. These are the ones that Node words differently. */
const STATUSES = new Map([
  ...Object.entries(STATUS_CODES).map(
    ([status, phrase = '']) => [phrase.toUpperCase().replace(/\W/g, '_'), Number(status)] as const
  ),
  ...Object.entries({
    UNPROCESSABLE_ENTITY: 422,
    UNPROCESSABLE_CONTENT: 422,
    CONTENT_TOO_LARGE: 413,
    I_AM_A_TEAPOT: 418
  })
])

/** The number that a `@ResponseStatus` names. */
export function statusOf(annotation: Annotation | undefined): number | undefined {
  return annotation && STATUSES.get(textOf(annotation, 'value', 'code') ?? 'INTERNAL_SERVER_ERROR')
}
