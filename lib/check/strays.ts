import { cached, isContainer, isList, isRecord } from '../base/values.js'
import type { SchemaNode } from '../schema/node.js'
import type { Shape } from '../schema/shape.js'

// A secret that is sent in the wrong form has no schema to mark it. In a source that has secrets, these are hidden too.

function kindsOf({ types, properties, additionalProperties, items, prefixItems }: SchemaNode): string[] {
  if (types) return [...types].flatMap((type) => (type === 'null' ? [] : /array|object/.test(type) ? type : 'scalar'))
  return [
    ...(properties.size > 0 || additionalProperties ? ['object'] : []),
    ...((items ?? prefixItems[0]) ? ['array'] : [])
  ]
}

const kinds = new WeakMap<Shape, readonly string[] | null>()

/** Whether a value is an unknown key's, or is a scalar, a list or an object in place of another. */
export function isStrayValue(value: unknown, shape: Shape): boolean {
  const allowed = cached(kinds, shape, ({ widest: { parts } }) =>
    parts.every((part) => part.never) ? null : parts.flatMap((part) => (part.literals ? 'scalar' : kindsOf(part)))
  )
  if (allowed === null) return true
  // It may be the text of a list or an object that could not be read.
  if (typeof value === 'string' && allowed.some((kind) => kind !== 'scalar')) return true
  return allowed.length > 0 && !allowed.includes(isList(value) ? 'array' : isContainer(value) ? 'object' : 'scalar')
}

const NAME = /^[\p{L}\p{N}_.\-[\]$@]*$/u
const garbled = new WeakMap<object, boolean>()

/** Whether a key may hold a value's text, as when JSON is sent as a form. An `&` in it makes more such keys. */
export function isStrayKey(key: string | number, holder: unknown, shape: Shape): boolean {
  if (typeof key === 'number' || shape.widest.properties.has(key)) return false
  const isEntry = shape.widest.property(key).parts.some((part) => !part.never)
  // What follows an unescaped `&` in a password is a key without a value.
  if (!isEntry && (!NAME.test(key) || (isRecord(holder) && holder[key] === ''))) return true
  return isContainer(holder) && cached(garbled, holder, () => Object.keys(holder).some((one) => /["{]/.test(one)))
}
