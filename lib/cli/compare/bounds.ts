import { parseDecimal } from '../../base/decimal.js'
import type { Constraint, Json } from '../model/types.js'

/** A value at, or just beside, a limit of a constraint. */
export interface Bound<T> {
  readonly change: string
  readonly value: T
}

const SIZES = new Set(['Size', 'Length', 'CodePointLength'])
const MAX_DIGITS = 100

export function isSize({ name, custom }: Constraint): boolean {
  return !custom && SIZES.has(name)
}

export function sizeRange(constraints: readonly Constraint[]): { min: number; max: number } {
  const sizes = constraints.filter(isSize)
  return {
    min: Math.max(0, ...sizes.map(({ attributes }) => Number(attributes.min ?? 0))),
    max: Math.min(...sizes.map(({ attributes }) => Number(attributes.max ?? Infinity)))
  }
}

/** The sizes around each limit, up to `largest`. */
export function sizeBounds(constraints: readonly Constraint[], largest: number): Bound<number>[] {
  return constraints
    .map((constraint) => sizeRange([constraint]))
    .flatMap(({ min, max }) => [
      { change: 'one too short', value: min - 1 },
      { change: 'as short as allowed', value: min },
      { change: 'as long as allowed', value: max },
      { change: 'one too long', value: max + 1 }
    ])
    .filter(({ value }) => value > 0 && value <= largest)
}

function limitsOf({ name, attributes }: Constraint): { minimum?: Json; maximum?: Json } {
  if (name === 'Min' || name === 'DecimalMin') return { minimum: attributes.value }
  if (name === 'Max' || name === 'DecimalMax') return { maximum: attributes.value }
  if (name === 'Range') return { minimum: attributes.min ?? 0, maximum: attributes.max }
  if (name.startsWith('Positive')) return { minimum: 0 }
  return name.startsWith('Negative') ? { maximum: 0 } : {}
}

/** The limit and its two neighbors, exactly. They have `places` decimals, or as many as the limit has. */
function around(limit: Json | undefined, places: number): string[] {
  const decimal = parseDecimal(limit)
  if (decimal === undefined || Math.abs(decimal.scale) > MAX_DIGITS) return []
  const scale = places === 0 ? 0 : Math.max(places, decimal.scale)
  const digits = BigInt(decimal.sign) * BigInt(decimal.digits)
  const shift = 10n ** BigInt(Math.abs(scale - decimal.scale))
  const units = scale >= decimal.scale ? digits * shift : digits / shift
  return [units - 1n, units, units + 1n].map((value) => {
    const text = String(value < 0 ? -value : value).padStart(scale + 1, '0')
    const fraction = text.slice(text.length - scale).replace(/0+$/, '')
    return (value < 0 ? '-' : '') + text.slice(0, text.length - scale) + (fraction && `.${fraction}`)
  })
}

function digitBounds({ attributes }: Constraint, isWhole: boolean): Bound<string>[] {
  const [integer, fraction] = [Number(attributes.integer), Number(attributes.fraction)]
  if (!(integer >= 0 && fraction >= 0 && integer + fraction <= MAX_DIGITS)) return []
  const decimals = isWhole || fraction === 0 ? '' : `.${'1'.repeat(fraction)}`
  return [
    { change: 'as many digits as allowed', value: ('1'.repeat(integer) || '0') + decimals },
    { change: 'one digit too many', value: '1'.repeat(integer + 1) },
    ...(isWhole ? [] : [{ change: 'one decimal too many', value: `1.${'1'.repeat(fraction + 1)}` }])
  ]
}

/** The numbers around each limit, as text. */
export function numberBounds(constraints: readonly Constraint[], isWhole: boolean): Bound<string>[] {
  return constraints.flatMap((constraint) => {
    if (constraint.custom) return []
    if (constraint.name === 'Digits') return digitBounds(constraint, isWhole)
    return Object.entries(limitsOf(constraint)).flatMap(([side, limit]) =>
      around(limit, isWhole ? 0 : 2).map((value, index) => ({
        change: `${['below', 'at', 'above'][index]} the ${side}`,
        value
      }))
    )
  })
}
