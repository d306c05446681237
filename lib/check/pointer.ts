import { cut, type Fields, isContainer, isList, read } from '../base/values.js'
import { escapeToken, tokensOf } from '../schema/resources.js'
import { Place } from './place.js'

/** The place of a member, whether or not the value has it. */
export function memberOf(place: Place, name: string): Place {
  const { value } = place
  const shape = place.settled.nonNull
  const expectsList = isList(value) || (!isContainer(value) && shape.types.has('array') && !shape.types.has('object'))
  const key = expectsList && /^\d{1,9}$/.test(name) ? Number(name) : name
  const member = shape.child(key)
  const own = isContainer(value) ? read(value as Fields, name) : undefined
  return new Place(place, key, own, member.parts.length > 0 ? member : shape.widest.child(key))
}

/** Follows a JSON pointer from the source's root, or a relative one (`1/name`) from a place. */
export function valueAt(place: Place, pointer: string): Place | undefined {
  const [, levels, rest] = /^(\d*)((?:\/.*)?)$/s.exec(pointer) ?? []
  if (rest === undefined) return undefined
  let start: Place | undefined = levels === '' ? place.root : place
  for (let up = Number(levels); up > 0 && start !== undefined; up--) start = start.parent
  return start && tokensOf(rest).reduce(memberOf, start)
}

export function pointerOf(place: Place): string {
  return cut(place.path.map(({ key }) => `/${escapeToken(cut(String(key)))}`).join(''))
}

/** A piece of a field's name as Spring writes it: `lines`, `[1]` or `.sku`. */
export function segmentOf(place: Place): string {
  const key = cut(String(place.key))
  return place.bracketed ? `[${key}]` : place.depth === 1 ? key : `.${key}`
}

export function fieldOf(place: Place): string {
  return place.path.map(segmentOf).join('')
}
