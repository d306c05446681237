import type { Temporal, Type } from '../model/types.js'

type TemporalType = Extract<Type, { kind: 'temporal' }>

const ISO: Readonly<Record<Temporal, string>> = {
  LocalDate: 'yyyy-MM-dd',
  LocalTime: 'HH:mm:ss',
  LocalDateTime: "yyyy-MM-dd'T'HH:mm:ss",
  OffsetDateTime: "yyyy-MM-dd'T'HH:mm:ssX",
  OffsetTime: 'HH:mm:ssX',
  ZonedDateTime: "yyyy-MM-dd'T'HH:mm:ssX",
  Instant: "yyyy-MM-dd'T'HH:mm:ssX",
  Date: "yyyy-MM-dd'T'HH:mm:ssX",
  Duration: "'PT5M'",
  Period: "'P5D'",
  Year: 'yyyy',
  YearMonth: 'yyyy-MM'
}

/** 3 February is a Tuesday in both years. They are fixed, so that the same jar always gives the same requests. */
const YEARS = { past: '2004', future: '2099' }
const NUMBERS: Readonly<Record<string, number>> = { M: 2, L: 2, d: 3, D: 34, H: 4, h: 4, k: 4, K: 4, m: 5, s: 6, S: 0 }
const WORDS: Readonly<Record<string, string>> = { a: 'AM', X: 'Z', Z: '+0000', z: 'UTC', V: 'UTC', O: 'GMT', G: 'AD' }

function field(letters: string, year: string): string {
  const [letter, width] = [letters[0]!, letters.length]
  if ('yuY'.includes(letter)) return width === 2 ? year.slice(2) : year
  if ('ML'.includes(letter) && width > 2) return width === 3 ? 'Feb' : 'February'
  if (letter === 'E') return width < 4 ? 'Tue' : 'Tuesday'
  if (letter === 'x') return ['+00', '+0000', '+00:00'][Math.min(width, 3) - 1]!
  return WORDS[letter] ?? String(NUMBERS[letter] ?? 1).padStart(width, '0')
}

/** Writes a fixed moment in the type's Java pattern, or else in ISO 8601. */
export function temporalSample({ of, pattern = ISO[of] }: TemporalType, when: keyof typeof YEARS): string {
  return pattern.replace(/'([^']*)'|([a-z])\2*|[[\]]/gi, (token, quoted?: string, letter?: string) => {
    if (letter !== undefined) return field(token, YEARS[when])
    return quoted === '' ? "'" : (quoted ?? '')
  })
}
