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
  const [one, other] = [parseDecimal(value)!, parseDecimal(divisor)!]
  const scaled = ({ digits, scale }: Decimal): bigint =>
    BigInt(digits) * 10n ** BigInt(Math.max(one.scale, other.scale) - scale)
  return scaled(one) % scaled(other) === 0n
}
