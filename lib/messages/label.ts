import { cut } from '../base/values.js'
import type { Place } from '../check/place.js'
import { fieldCodes } from './codes.js'

/** The bundle keys that can name a field: its error codes, without the code in front. */
export function labelKeys(objectName: string, segments: readonly string[]): string[] {
  if (segments.length === 0) return [objectName]
  const codes = fieldCodes('', objectName, segments, '')
  return codes.slice(0, -2).map((code) => code.slice(1))
}

/** The field's `title`, else its last key. An item without a title is named after its list. */
export function labelInSchema(place: Place, objectName: string, segments: readonly string[]): string {
  const title = place.shape.nonNull.find('title') ?? place.narrowed.find('title')
  if (typeof title === 'string' && title !== '') return title
  if (place.parent === undefined) return objectName
  if (typeof place.key === 'number') return labelInSchema(place.parent, objectName, segments)
  const segment = segments[place.depth - 1] ?? ''
  return cut(place.bracketed ? segment.slice(1, -1) : segment.slice(place.depth > 1 ? 1 : 0))
}
