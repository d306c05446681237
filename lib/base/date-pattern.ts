import { daysIn } from './dates.js'

// Reads a date by a pattern of Java's `DateTimeFormatter` or `SimpleDateFormat`, and writes it as ISO 8601.

export const PATTERN_FORMATS = ['date', 'date-time', 'date-time-local', 'time-local'] as const
export type DateFormat = (typeof PATTERN_FORMATS)[number]

export interface DateStyle {
  /** `SimpleDateFormat`: any number of digits, any letter case, and text may follow. The result is in UTC. */
  readonly isLegacy?: boolean
  /** What becomes of 31 February: it is refused, the month's last day, or a day in March. */
  readonly overflow?: 'clamp' | 'carry'
  /** A pattern that lacks a part of the value matches nothing. Otherwise that part has its lowest value. */
  readonly needsAllParts?: boolean
}

const MONTHS = 'January February March April May June July August September October November December'.split(' ')
const WEEKDAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ')
const TOKEN = /'((?:[^']|'')*)'|([A-Za-z])\2*|[^]/g
const MAX_LENGTH = 200

type Parts = Partial<Record<string, string>>

function isNumeric(token: string | undefined): boolean {
  return /^(?:[yudHhkKmsS]|[ML]{1,2}$)/.test(token ?? '')
}

function namesSource(names: readonly string[], width: number, isLegacy: boolean): string {
  const short = names.map((name) => name.slice(0, 3))
  return (isLegacy ? [...names, ...short] : width < 4 ? short : names).join('|')
}

function digitsSource({ 0: letter, length: width }: string, isFollowed: boolean, isLegacy: boolean): string {
  if (isLegacy) return isFollowed ? `\\d{${width}}` : '\\d{1,9}(?!\\d)'
  if (letter === 'y' || letter === 'u') return width === 2 ? '\\d\\d' : `\\d{${Math.min(width, 4)},4}`
  return width > 1 || letter === 'S' ? `\\d{${width}}` : '\\d{1,2}'
}

function offsetSource({ 0: letter, length: width }: string, isLegacy: boolean): string {
  if (letter === 'z' || (letter === 'Z' && isLegacy)) return '(?:GMT|UTC)(?:[+-]\\d\\d?:\\d\\d)?|[+-]\\d{4}'
  if (letter === 'Z')
    return width < 4 ? '[+-]\\d{4}' : width === 4 ? 'GMT(?:[+-]\\d\\d:\\d\\d)?' : 'Z|[+-]\\d\\d:\\d\\d'
  const minutes = width === 1 ? '(?:\\d\\d)?' : width % 2 === 0 ? '\\d\\d' : ':\\d\\d'
  return `${letter === 'X' ? 'Z|' : ''}[+-]\\d\\d${minutes}`
}

/** The part that a run of letters stands for, and what it matches. */
function fieldOf(token: string, next: string | undefined, isLegacy: boolean): [part: string, source: string] {
  const letter = token[0]!.replace('L', 'M').replace('u', isLegacy ? 'u' : 'y')
  if (isNumeric(token) && letter !== 'u')
    return [
      letter === 'y' && (token.length === 2 || (isLegacy && token === 'y')) ? 'yy' : letter,
      digitsSource(token, isNumeric(next), isLegacy)
    ]
  if (letter === 'M') return ['month', namesSource(MONTHS, token.length, isLegacy)]
  if (letter === 'E') return ['weekday', namesSource(WEEKDAYS, token.length, isLegacy)]
  if (letter === 'a') return ['a', 'AM|PM']
  if ('XxZz'.includes(letter)) return ['offset', offsetSource(token, isLegacy)]
  throw new SyntaxError(`"${token}" is not supported; use y, M, d, E, H, h, k, K, m, s, S, a, X, x, Z and z`)
}

function compile(pattern: string, isLegacy: boolean): (text: string) => Parts | undefined {
  const tokens = [...pattern.matchAll(TOKEN)]
  const names: string[] = []
  const sources = tokens.map(([token, quoted, letter], index) => {
    if (token === "'") throw new SyntaxError('a quote is not closed')
    if (letter !== undefined) {
      const [part, source] = fieldOf(token, tokens[index + 1]?.[0], isLegacy)
      names.push(part)
      return `${isLegacy ? '[ \\t]*' : ''}(${source})`
    }
    if (!isLegacy && (token === '[' || token === ']')) return token === '[' ? '(?:' : ')?'
    const literal = quoted === undefined ? token : quoted.replaceAll("''", "'") || "'"
    return literal.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
  })
  const regex = new RegExp(`^${sources.join('')}${isLegacy ? '' : '$'}`, isLegacy ? 'i' : '')
  return (text) => {
    const match = text.length <= MAX_LENGTH ? regex.exec(text) : null
    if (match === null) return undefined
    const parts: Parts = {}
    for (const [index, name] of names.entries()) parts[name] ??= match[index + 1]
    return parts
  }
}

/** What suggests that a pattern has a wrong letter, so that it would give another date than the one that was sent. */
export function problemOfPattern(pattern: string, format: DateFormat): string | undefined {
  const letters = pattern.replace(/'[^']*'/g, '')
  if (/[hK]/.test(letters) && !letters.includes('a')) return 'has a 12-hour clock without "a". "HH" has 24 hours'
  if (/[HhkK]:M/.test(letters)) return 'has a month after the hour. "mm" is the minute'
  const units = { year: /[yu]/, month: /[ML]/, day: /d/, hour: /[HhkK]/, minute: /m/, second: /s/, fraction: /S/ }
  const needed = Object.entries(units).slice(format === 'time-local' ? 3 : 0)
  const gap = needed.findIndex(([, unit]) => !unit.test(letters))
  const hasGap = gap >= 0 && needed.slice(gap).some(([, unit]) => unit.test(letters))
  return hasGap ? `has no ${needed[gap]![0]}. Compare it with "yyyy-MM-dd HH:mm:ss"` : undefined
}

/** In minutes, for `Z`, `+0530` or `GMT+8`. */
function offsetOf(text: string): number | undefined {
  const match = /^(?:Z|(?:GMT|UTC)?(?:([+-])(\d\d?)(?::?([0-5]\d))?)?)$/i.exec(text)
  const minutes = match ? Number(match[2] ?? 0) * 60 + Number(match[3] ?? 0) : Infinity
  return minutes > 18 * 60 ? undefined : match![1] === '-' ? -minutes : minutes
}

/** Gives a zone's offset at a local time. Throws for an unknown zone. */
function zoneOffsets(timeZone: string, isLegacy: boolean): (local: number) => number {
  const fixed = offsetOf(timeZone)
  if (fixed !== undefined) return () => fixed
  const format = new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' })
  const at = (instant: number): number => offsetOf(/GMT.{0,6}/.exec(format.format(instant))?.[0] ?? '') ?? 0
  return (local) => {
    const [before, after] = [at(local - 86_400_000), at(local + 86_400_000)]
    // A local time that is skipped has the earlier offset. So has one that comes twice, except in `SimpleDateFormat`.
    if (before === after || at(local - after * 60_000) !== after) return before
    return isLegacy || at(local - before * 60_000) !== before ? after : before
  }
}

function indexOfName(names: readonly string[], name: string): number {
  return names.findIndex((one) => one.slice(0, 3).toLowerCase() === name.slice(0, 3).toLowerCase())
}

function yearOf({ y = '1970', yy }: Parts, isLegacy: boolean | undefined): number {
  if (yy?.length !== 2) return Number(yy ?? y)
  const year = 2000 + Number(yy)
  return isLegacy && year > new Date().getFullYear() + 20 ? year - 100 : year
}

/** `NaN` for an hour that its clock does not have. */
function hourOf({ H = '0', k, h, K, a }: Parts, { overflow }: DateStyle): number {
  const hour = Number(k ?? h ?? K ?? H)
  const hours = (h ?? K) === undefined ? 24 : 12
  const isFromOne = (k ?? h) !== undefined
  if (isFromOne && hour === 0 && overflow === undefined) return NaN
  const fromZero = isFromOne && hour === hours ? 0 : hour
  if (hours === 12 && fromZero > 11 && overflow !== 'carry') return NaN
  return fromZero + (hours === 12 && a?.toUpperCase() === 'PM' ? 12 : 0)
}

/** The local time as if it were UTC, without the fraction of `DateTimeFormatter`. */
function localTime(parts: Parts, style: DateStyle): number | undefined {
  const { overflow, isLegacy } = style
  const year = yearOf(parts, isLegacy)
  const month = parts.month === undefined ? Number(parts.M ?? 1) - 1 : indexOfName(MONTHS, parts.month)
  const [hour, minute, second] = [hourOf(parts, style), Number(parts.m ?? 0), Number(parts.s ?? 0)]
  const milliseconds = isLegacy ? Number(parts.S ?? 0) : 0
  const lastDay = daysIn(year, month)
  const sentDay = Number(parts.d ?? 1)
  const day = overflow === 'clamp' && sentDay <= 31 ? Math.min(sentDay, lastDay) : sentDay
  const isMidnight = overflow === 'clamp' && hour === 24 && minute + second + Number(parts.S ?? 0) === 0
  const isDate = year > 0 && month >= 0 && month < 12 && day > 0 && day <= lastDay
  const isTime = (hour < 24 || isMidnight) && minute < 60 && second < 60 && milliseconds < 1000
  const date = new Date(new Date(0).setUTCFullYear(year, month, day))
  const isWeekday = parts.weekday === undefined || indexOfName(WEEKDAYS, parts.weekday) === date.getUTCDay()
  if (overflow !== 'carry' && !(isDate && isTime && isWeekday)) return undefined
  const time = date.setUTCHours(hour, minute, second, milliseconds)
  return Math.abs(time) < 1e15 ? time : undefined
}

function hasAllParts({ y, yy, M, month, d, H, k, h, K, a }: Parts, format: DateFormat): boolean {
  const hasDate = (y ?? yy) !== undefined && (M ?? month) !== undefined && d !== undefined
  const hasTime = (H ?? k ?? (a && (h ?? K))) !== undefined
  return (hasDate || format === 'time-local') && (hasTime || format === 'date')
}

function offsetText(minutes: number): string {
  return minutes === 0 ? 'Z' : (minutes < 0 ? '-' : '+') + new Date(Math.abs(minutes) * 60_000).toJSON().slice(11, 16)
}

/** Makes the function that gives ISO text, or `undefined` for text that does not match. Throws for a bad pattern or zone. */
export function dateReader(
  pattern: string,
  format: DateFormat,
  timeZone = 'UTC',
  style: DateStyle = {}
): (text: string) => string | undefined {
  const { isLegacy = false, needsAllParts } = style
  const match = compile(pattern, isLegacy)
  const offsetAt = zoneOffsets(timeZone, isLegacy)
  return (text) => {
    const parts = match(text)
    const local = parts && (!needsAllParts || hasAllParts(parts, format)) ? localTime(parts, style) : undefined
    if (parts === undefined || local === undefined) return undefined
    const offset = format !== 'date-time' ? 0 : parts.offset === undefined ? offsetAt(local) : offsetOf(parts.offset)
    if (offset === undefined) return undefined
    const whole = new Date(isLegacy ? local - offset * 60_000 : local).toISOString()
    // Only the years 0 to 9999 have this length.
    if (whole.length !== 24) return undefined
    const fraction = isLegacy ? whole.slice(20, 23) : (parts.S ?? '').slice(0, 9)
    const iso = whole.slice(0, 19) + (/[1-9]/.test(fraction) ? `.${fraction}` : '')
    if (format === 'date-time') return iso + offsetText(isLegacy ? 0 : offset)
    return format === 'date' ? iso.slice(0, 10) : format === 'time-local' ? iso.slice(11) : iso
  }
}
