import { isList, toList } from '../base/values.js'
import type { BindingStep, Converter } from './binder.js'

// `x-pageable`: Spring Data's resolvers refuse nothing. They fall back to a default, or to the nearest allowed value.

/**
 * One property to sort by.
 *
 * @example
 * const newestFirst: SortOrder = { property: 'id', direction: 'DESC', ignoreCase: false }
 */
export interface SortOrder {
  property: string
  direction: 'ASC' | 'DESC'
  ignoreCase: boolean
}

/** Each text is some properties, then perhaps a direction, then perhaps `ignorecase`. */
export function toSort(texts: readonly string[]): SortOrder[] {
  return texts.flatMap((text) => {
    const words = text.split(',').filter((word) => /[^.\s]/.test(word))
    const takeLast = (pattern: RegExp): string | undefined =>
      pattern.test(words.at(-1) ?? '') ? words.pop() : undefined
    const ignoreCase = takeLast(/^ignorecase$/i) !== undefined
    const direction = takeLast(/^(?:asc|desc)$/i)?.toUpperCase() === 'DESC' ? 'DESC' : 'ASC'
    return words.map((property): SortOrder => ({ property, direction, ignoreCase }))
  })
}

/** 0 for text that is no `int`, and none for blank text. */
function toCount(text: string): number | undefined {
  if (text.trim() === '') return undefined
  const count = /^\+?\d+$/.test(text) ? Number(text) : 0
  return count < 2 ** 31 ? count : 0
}

export function pagingConverter({ shape }: BindingStep, { convert: otherwise }: Converter): Converter | undefined {
  const role = shape.nonNull.find('x-pageable')
  if (role === undefined) return undefined
  const max = Number(shape.nonNull.find('maximum') ?? Infinity)
  const convert: Converter['convert'] = (value, binder, depth) => {
    const texts = toList(value)
    if (!texts.every((text) => typeof text === 'string') || (isList(value) && value.length === 0))
      return otherwise(value, binder, depth)
    if (role === 'sort') {
      const orders = toSort(texts)
      return orders.length > 0 ? orders : undefined
    }
    const count = toCount(texts[0]!)
    if (role === 'size') return count ? Math.min(count, max) : undefined
    return count && role === 'pageFromOne' ? count - 1 : count
  }
  return { convert, keepsValid: true }
}
