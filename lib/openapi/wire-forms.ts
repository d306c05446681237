import { type Fields, toList } from '../base/values.js'
import type { SortOrder } from '../binding/paging.js'
import { forEncoding } from '../schema/wire-keywords.js'

// Some of our keywords make a caller send something other than what the handler gets. The document shows what is sent.

const WHOLE = '^-?[0-9]+$'
const NUMBERS: Readonly<Record<string, Fields>> = {
  long: { format: 'int64', pattern: WHOLE },
  integer: { pattern: WHOLE },
  decimal: { format: 'decimal', pattern: '^-?[0-9]+(\\.[0-9]+)?([eE][+-]?[0-9]+)?$' }
}

function described(schema: Fields, note: string): Fields {
  return { ...schema, description: [...toList(schema.description), note].join('\n\n') }
}

function sortOf(schema: Fields, raw: Readonly<Fields>): Fields {
  const orders = toList(raw['x-initial']) as SortOrder[]
  const texts = orders.map(
    (one) => `${one.property},${one.direction.toLowerCase()}${one.ignoreCase ? ',ignorecase' : ''}`
  )
  const names = toList((raw.items as { properties?: { property?: Fields } } | undefined)?.properties?.property?.enum)
  const choice = names.length > 0 ? ` The properties are: ${names.join(', ')}.` : ''
  const list = { ...schema, items: { type: 'string' }, default: texts.length > 0 ? texts : undefined }
  return described(list, `Each item is "property", "property,asc" or "property,desc".${choice}`)
}

function pagingOf(schema: Fields, raw: Readonly<Fields>): Fields {
  const role = raw['x-pageable']
  if (role === 'sort') return sortOf(schema, raw)
  return role === 'pageFromOne'
    ? { ...schema, minimum: 1, default: 1 }
    : { ...schema, minimum: role === 'size' ? 1 : 0 }
}

/** `schema` describes what the handler gets of the keywords `raw`. `isText` is true outside a JSON body. */
export function asSent(given: Fields, raw: Readonly<Fields>, isText: boolean): Fields {
  const { 'x-initial': initial, 'x-number': number, 'x-dateFormat': dates } = raw
  const schema = initial === undefined || initial === null ? given : { ...given, default: initial }
  if (raw['x-pageable'] !== undefined) return pagingOf(schema, raw)
  // A JSON number is taken too, but most clients would round it.
  if (typeof number === 'string') return { ...NUMBERS[number], ...schema }
  const pattern = forEncoding(dates, isText)
  if (pattern === undefined) return schema
  const iso = ['format', 'default', 'example', 'examples']
  return described(
    Object.fromEntries(Object.entries(schema).filter(([key]) => !iso.includes(key))),
    `Written as ${pattern}.`
  )
}
