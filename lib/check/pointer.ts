import { cut, type Fields, isContainer, isList, read } from '../base/values.js'
import { escapeToken, tokensOf } from '../schema/resources.js'
import { Place } from './place.js'

/** The place of a member, whether or not the value has it. */
export function memberOf(place: Place, name: string): Place {
  const { value } = place
  const shape = place.narrowed.nonNull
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

/** Where one of Ajv's errors belongs, below the place that Ajv judged. A missing or unknown property gets the blame. */
export function placeOfError(
  start: Place,
  { instancePath, params }: { instancePath?: string; params?: Fields }
): { place: Place; owner: Place } {
  // Zod's provider writes the root as "/".
  const owner = instancePath && instancePath !== '/' ? tokensOf(instancePath).reduce(memberOf, start) : start
  const key = params?.missingProperty ?? params?.additionalProperty
  return { place: typeof key === 'string' ? memberOf(owner, key) : owner, owner }
}

export function pointerOf(place: Place): string {
  let pointer = ''
  for (let at = place.original ?? place; at.parent !== undefined; at = at.parent) {
    const { key, name } = at
    pointer = `/${typeof key === 'string' && /[~/]/.test(name) ? escapeToken(name) : name}${pointer}`
  }
  return cut(pointer)
}

/** A piece of a field's name as Spring writes it: `lines`, `[1]` or `.sku`. */
export function segmentOf(place: Place): string {
  if (place.bracketed && !place.hidesKey) return isInSet(place) ? '[]' : `[${place.name}]`
  const name = (place.shape.nonNull.find('x-javaName') as string | undefined) ?? place.name
  return place.depth === 1 ? name : `.${name}`
}

/** The items of Java's `Set` have no index. */
export function isInSet({ parent }: Place): boolean {
  return parent?.narrowed.nonNull.find('x-javaType') === 'java.util.Set'
}

export function fieldOf(place: Place): string {
  return place.path.map(segmentOf).join('')
}
