import { setup } from '../base/errors.js'
import { a, anInteger, expectKeys } from '../base/expect.js'
import type { Fields } from '../base/values.js'
import { type SortOrder, toSort } from './paging.js'
import { asTypeBox, type Unsafe } from './typebox.js'

/** Keywords to put into the schema, as for TypeBox's own types. */
type Keywords = Readonly<Record<string, unknown>>

/**
 * A 64-bit integer. It takes a JSON number or text, and the handler gets its digits as a string.
 *
 * @example
 * const Params = Type.Object({ id: Long(constraints(Positive())) })
 */
export function Long(keywords: Keywords = {}): Unsafe<string> {
  return asTypeBox({ ...keywords, type: 'string', 'x-number': 'long' }) as Unsafe<string>
}

/**
 * A decimal number. It takes a JSON number or text, and the handler gets the digits that were sent, as a string.
 *
 * @example
 * const Price = BigDecimal(constraints(DecimalMin('0.01'), Digits({ integer: 8, fraction: 2 })))
 */
export function BigDecimal(keywords: Keywords = {}): Unsafe<string> {
  return asTypeBox({ ...keywords, type: 'string', 'x-number': 'decimal' }) as Unsafe<string>
}

interface PageableOptions {
  /** Default: 20. */
  size?: number
  /** A larger size is cut down to this. Default: 2000. */
  maxSize?: number
  /** The order where none is sent, written as in a query: `['id,desc']`. */
  sort?: readonly string[]
  /** The properties that a caller may sort by. Default: any. */
  sortable?: readonly string[]
  /** Callers count pages from 1. The handler still counts from 0. */
  oneIndexed?: boolean
}

interface Page {
  page: number
  size: number
  sort: SortOrder[]
}

type PageableSchema = Unsafe<Page> & { properties: { [Key in keyof Page]: Unsafe<Page[Key]> } }

/**
 * The query of Spring Data's paging and sorting: `?page=2&size=50&sort=name&sort=id,desc`.
 *
 * @example
 * app.get('/users', { schema: { querystring: Pageable({ sortable: ['id', 'name'] }) } }, ({ query }) => users.list(query))
 */
export function Pageable(options: PageableOptions = {}): PageableSchema {
  const count = anInteger(1, 2 ** 31 - 1)
  expectKeys('Pageable', options, {
    size: count,
    maxSize: count,
    sort: a.names,
    sortable: a.names,
    oneIndexed: a.boolean
  })
  const { maxSize = 2000, size = Math.min(20, maxSize), sort = [], sortable, oneIndexed } = options as PageableOptions
  const order: Fields = {
    type: 'object',
    properties: {
      property: { type: 'string', ...(sortable && { enum: [...sortable] }) },
      direction: { type: 'string', enum: ['ASC', 'DESC'] },
      ignoreCase: { type: 'boolean' }
    },
    required: ['property', 'direction', 'ignoreCase']
  }
  const orders = toSort(sort)
  const stranger = orders.find(({ property }) => sortable?.includes(property) === false)
  if (stranger) throw new setup.InvalidOption('Pageable', `add "${stranger.property}" to "sortable", as "sort" has it`)
  if (size > maxSize) throw new setup.InvalidOption('Pageable', '"size" is greater than "maxSize"')
  const properties = {
    page: asTypeBox({ type: 'integer', 'x-pageable': oneIndexed ? 'pageFromOne' : 'page', 'x-initial': 0 }),
    size: asTypeBox({ type: 'integer', 'x-pageable': 'size', 'x-initial': size, maximum: maxSize }),
    sort: asTypeBox({ type: 'array', 'x-pageable': 'sort', 'x-initial': orders, items: order })
  }
  return asTypeBox({ type: 'object', properties }) as PageableSchema
}
