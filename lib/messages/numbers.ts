import { cached } from '../base/values.js'

// Numbers as Java's MessageFormat and String.format write them.

/** Java takes the currency from the locale's country, which Intl cannot do. For any other it writes `¤`. */
const CURRENCIES: Readonly<Record<string, string>> = {
  ...{ US: 'USD', GB: 'GBP', BR: 'BRL', CN: 'CNY', JP: 'JPY', RU: 'RUB', CH: 'CHF', CA: 'CAD', AU: 'AUD', IN: 'INR' },
  ...Object.fromEntries('AT BE DE ES FI FR GR IE IT LU NL PT'.split(' ').map((country) => [country, 'EUR']))
}
const DECIMAL_FORMAT = /^([^#0,.;]*)([#,]*)([0,]*)(?:\.(0{0,20})(#*))?([^#0,.;E]*)$/

const formats = new Map<string, Intl.NumberFormat>()

/** Java's variants, such as `en_US_x`, need not be tags that Intl knows. */
export function intlTag(locale: string): string {
  return /^[a-z]+(?:-[A-Z][a-z]{3})?(?:-[A-Z]{2})?/.exec(locale)![0]
}

export function formatIn(value: number, locale: string, options: Intl.NumberFormatOptions): string {
  const known = intlTag(locale)
  // Keyed by what was understood of the style, so there are few keys whatever the text says.
  const create = (): Intl.NumberFormat => new Intl.NumberFormat(known, { roundingMode: 'halfEven', ...options })
  return cached(formats, `${known} ${JSON.stringify(options)}`, create).format(value)
}

export function isNumberStyle(style: string): boolean {
  return ['', 'integer', 'percent', 'currency'].includes(style) || (DECIMAL_FORMAT.test(style) && /[#0]/.test(style))
}

/** `{1,number,style}`. */
export function formatNumber(value: number, style: string, locale: string): string {
  if (style === 'percent') return formatIn(value, locale, { style })
  if (style === 'currency')
    return formatIn(value, locale, {
      style,
      currency: CURRENCIES[/-([A-Z]{2})\b/.exec(locale)?.[1] ?? ''] ?? 'XXX'
    }).replace('XXX', '¤')
  const match = /[#0]/.test(style) ? DECIMAL_FORMAT.exec(style) : null
  if (match === null)
    return formatIn(value, locale, { useGrouping: true, maximumFractionDigits: style === 'integer' ? 0 : 3 })
  const [, prefix = '', optional = '', whole = '', zeros = '', hashes = '', suffix = ''] = match
  const factor = (prefix + suffix).includes('%') ? 100 : (prefix + suffix).includes('‰') ? 1000 : 1
  const digits = formatIn(Math.abs(value) * factor, locale, {
    useGrouping: (optional + whole).includes(','),
    minimumIntegerDigits: Math.min(21, whole.replaceAll(',', '').length || 1),
    minimumFractionDigits: zeros.length,
    maximumFractionDigits: Math.min(20, zeros.length + hashes.length)
  })
  return `${value < 0 ? '-' : ''}${prefix}${digits}${suffix}`.replaceAll("'", '')
}

export const SPECIFIER = /%(?:(\d)\$)?([-+0,]*)(\d{0,2})(?:\.(\d))?([sSdf%n])/g

/** `formatter.format('%1$.2f', value)`. */
export function formatLikeJava(pattern: string, values: readonly unknown[], locale: string): string {
  let next = 0
  return pattern.replace(
    SPECIFIER,
    (_, index?: string, flags: string = '', width?: string, precision?: string, kind?: string) => {
      if (kind === '%' || kind === 'n') return kind === '%' ? '%' : '\n'
      const value = values[index ? Number(index) - 1 : next++]
      const digits = kind === 'd' ? 0 : Number(precision ?? 6)
      let text = String(value).slice(0, precision && /s/i.test(kind!) ? Number(precision) : undefined)
      if (/[df]/.test(kind!) && value !== null && isFinite(Number(value))) {
        text = formatIn(Number(value), locale, {
          ...{ minimumFractionDigits: digits, maximumFractionDigits: digits, roundingMode: 'halfExpand' },
          ...{ useGrouping: flags.includes(','), signDisplay: flags.includes('+') ? 'always' : 'auto' }
        })
      }
      if (kind === 'S') text = text.toUpperCase()
      if (!flags.includes('0')) return flags.includes('-') ? text.padEnd(Number(width)) : text.padStart(Number(width))
      return text.replace(/^[-+]?/, (sign) => sign + '0'.repeat(Math.max(0, Number(width) - text.length)))
    }
  )
}
