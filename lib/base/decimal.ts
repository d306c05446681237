/** A number as `BigDecimal` sees it: its digits, and how many of them stand behind the point. */
export interface Decimal {
  readonly sign: number
  /** Without leading zeros, so empty for zero. */
  readonly digits: string
  readonly scale: number
}

export function parseDecimal(value: unknown): Decimal | undefined {
  const match = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,10}))?$/i.exec(String(value))
  if (match === null) return undefined
  const [, sign, whole = '', fraction = '', exponent = '0'] = match
  if (whole === '' && fraction === '') return undefined
  const digits = (whole + fraction).replace(/^0+/, '')
  return { sign: digits === '' ? 0 : sign === '-' ? -1 : 1, digits, scale: fraction.length - Number(exponent) }
}

export function wholeDigits({ digits, scale }: Decimal): number {
  return Math.max(digits.length, 1) - scale
}

function compare(one: Decimal, other: Decimal): number {
  if (one.sign !== other.sign || one.sign === 0) return one.sign - other.sign
  const width = Math.max(one.digits.length, other.digits.length)
  const [left, right] = [one.digits.padEnd(width, '0'), other.digits.padEnd(width, '0')]
  return one.sign * (wholeDigits(one) - wholeDigits(other) || (left < right ? -1 : left > right ? 1 : 0))
}

/** Compares exactly with a bound: negative below it, positive above it, `NaN` for text that is no number. */
export function comparingWith(bound: unknown): (value: unknown) => number {
  const exact = parseDecimal(bound)!
  const nearest = Number(bound)
  const isExact = isFinite(nearest) && compare(parseDecimal(nearest)!, exact) === 0
  return (value) => {
    if (typeof value === 'number' && (isExact || value !== nearest)) return value - nearest
    const decimal = parseDecimal(value)
    return decimal === undefined ? NaN : compare(decimal, exact)
  }
}

/** By the decimal digits that were sent: in binary fractions 4.35 is no multiple of 0.01. */
export function isMultipleOf(value: number, divisor: number): boolean {
  const quotient = value / divisor
  if (Number.isInteger(quotient) && Math.abs(quotient) < 1e21) return true
  if (!isFinite(quotient) || Math.abs(quotient - Math.round(quotient)) > Math.abs(quotient) * 1e-14) return false
  return isExactMultiple(parseDecimal(value)!, parseDecimal(divisor)!)
}

/** The values of `x-number`. */
export type NumberKind = 'long' | 'integer' | 'decimal'

/** For the characters of an exact number, and for its exponent. Arithmetic on more could stall the handler. */
export const MAX_DIGITS = 1000

const USUAL_INTEGER = /^(?:-?[1-9]\d{0,17}|0)$/
const USUAL_DECIMAL = /^(?:-?[1-9]\d{0,99}|0)(?:\.\d{1,99})?$/

/** Text as JSON would write the same digits, if it is a number of that kind and within the limits. */
export function toExact(text: string, kind: NumberKind): string | undefined {
  if (kind === 'decimal' ? USUAL_DECIMAL.test(text) : USUAL_INTEGER.test(text)) return text
  const match = text.length <= MAX_DIGITS && /^([+-]?)(?=\.?\d)(\d*)(\.\d*)?(e[+-]?\d+)?$/i.exec(text)
  if (!match) return undefined
  const [, sign, written, point, exponent] = match as (string | undefined)[]
  if (kind === 'decimal' ? Math.abs(Number(exponent?.slice(1))) > MAX_DIGITS : (point ?? exponent)) return undefined
  const whole = written!.replace(/^0+/, '') || '0'
  const unsigned = whole + (point?.length === 1 ? '' : (point ?? ''))
  const minus = sign === '-' && /[1-9]/.test(unsigned) ? '-' : ''
  const max = minus ? '9223372036854775808' : '9223372036854775807'
  if (kind === 'long' && (whole.length > 19 || (whole.length === 19 && whole > max))) return undefined
  return minus + unsigned + (exponent ?? '')
}

/** A number's whole part, such as `1500` for `1.5e3`, and whether that is all of it. */
export function wholePart(number: Decimal): [digits: string, isWhole: boolean] {
  const length = Math.max(wholeDigits(number), 0)
  const whole = number.digits.slice(0, length).padEnd(length, '0') || '0'
  return [number.sign < 0 ? `-${whole}` : whole, !/[1-9]/.test(number.digits.slice(length))]
}

export function isExactMultiple(one: Decimal, other: Decimal): boolean {
  // The work must not grow with an exponent. More zeros than these change nothing, as n digits have under 4n factors.
  const shift = Math.max(Math.min(other.scale - one.scale, 4 * other.digits.length), -one.digits.length)
  const withZeros = (digits: string, count: number): bigint => BigInt(digits + '0'.repeat(Math.max(count, 0)))
  return withZeros(one.digits, shift) % withZeros(other.digits, -shift) === 0n
}

/** Whether a double keeps the value of a number that is given as text. */
export function fitsDouble(text: string): boolean {
  const [exact, nearest] = [parseDecimal(text), parseDecimal(Number(text))]
  return exact !== undefined && nearest !== undefined && compare(exact, nearest) === 0
}
