import { copy, type Fields, isContainer, isFile, isList, put } from '../base/values.js'
import type { BindingResult } from '../check/binding-result.js'
import { narrow } from '../check/branches.js'
import { Place } from '../check/place.js'
import { ownRejection } from '../constraints/rejection.js'
import { decoderOf } from '../schema/fingerprint.js'
import type { Judge } from '../schema/judge.js'
import { reaching } from '../schema/node.js'

export const hasDecoder = reaching(({ raw }) => decoderOf(raw) !== undefined)

const UNDECODABLE = { ...ownRejection('typeMismatch', 'type', {}, 'Invalid'), bindingFailure: true }

/** The rule key `decode`: runs TypeBox's decoders on a valid value, from the inside out. */
export function decode(place: Place, result: BindingResult, judge: Judge): unknown {
  let { value } = place
  if (value === undefined || result.run.isFull || !place.shape.parts.some(hasDecoder)) return value
  const shape = (place.narrowed = narrow(place.shape, value, judge, place.depth))
  const before = result.run.count
  const member = (key: string | number, given: unknown): unknown =>
    decode(new Place(place, key, given, shape.child(key)), result, judge)
  if (isList(value)) value = value.map((item, index) => member(index, item))
  else if (isContainer(value) && !isFile(value)) {
    const entries = Object.entries(value)
    value = copy(value as Fields)
    for (const [key, given] of entries) put(value as Fields, key, member(key, given))
  }
  if (result.run.count > before) return value
  try {
    // Both parts of an intersection may have the same property.
    for (const decoder of new Set(shape.parts.map(({ raw }) => decoderOf(raw)).reverse()))
      if (decoder) value = decoder(value)
  } catch {
    // Its message is left out, as it may hold the value.
    result.reject(UNDECODABLE, place)
  }
  return value
}
