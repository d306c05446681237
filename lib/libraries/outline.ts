import type { Fields } from '../base/values.js'
import { HINT } from './standard.js'

// Pieces for the outline of a schema whose library gives no JSON Schema.

const optional = new WeakSet<Fields>()

export const AS_SENT: Readonly<Fields> = { [HINT.asSent]: true }

/** What `JSON.stringify` makes of a `Date`. */
export const SENT_DATE: Readonly<Fields> = { type: 'string', format: 'date-time' }

export function optionalOutline(outline: Fields): Fields {
  const copy = { ...outline }
  optional.add(copy)
  return copy
}

export function nullableOutline(outline: Fields): Fields {
  const either = { anyOf: [outline, { type: 'null' }] }
  return optional.has(outline) ? optionalOutline(either) : either
}

export function readOnlyOutline(outline: Fields): Fields {
  const marked = { ...outline, readOnly: true }
  return optional.has(outline) ? optionalOutline(marked) : marked
}

export function literalOutline(values: readonly unknown[]): Fields {
  const types = [...new Set(values.map((value) => typeof value))]
  const isJson = values.length > 0 && types.every((type) => /string|number|boolean/.test(type))
  return isJson ? { type: types.length > 1 ? types : types[0], enum: [...new Set(values)] } : {}
}

export function tupleOutline(prefixItems: Fields[], rest?: Fields): Fields {
  return { type: 'array', ...(prefixItems.length > 0 && { prefixItems }), items: rest ?? {} }
}

/** An outline without a type may stand for a schema that takes `undefined`. */
function isRequired(outline: Fields): boolean {
  const { type, anyOf, allOf } = outline as { type?: unknown; anyOf?: Fields[]; allOf?: Fields[] }
  return (
    !optional.has(outline) && (type !== undefined || (anyOf?.every(isRequired) ?? allOf?.some(isRequired) ?? false))
  )
}

/** `rest` is `true` where other keys are kept, and left out where they are dropped. */
export function objectOutline(properties: [string, Fields][], rest?: Fields | boolean): Fields {
  const required = properties.filter(([, one]) => isRequired(one)).map(([key]) => key)
  return {
    type: 'object',
    properties: Object.fromEntries(properties),
    ...(required.length > 0 && { required }),
    ...(rest !== undefined && { additionalProperties: rest === true ? { $comment: 'kept' } : rest })
  }
}
