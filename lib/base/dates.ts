const MOMENT = /^(\d{4})-(\d\d)-(\d\d)(?:[t\s](\d\d):(\d\d)(?::(\d\d)(?:\.(\d+))?)?(z|([+-])(\d\d)(?::?(\d\d))?)?)?$/i

export const DATE_FORMATS: readonly unknown[] = ['date', 'date-time', 'date-time-local']

const DAYS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]

/** `month` counts from 0, as in `Date`. One that does not exist has no days. */
export function daysIn(year: number, month: number): number {
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0)
  return month === 1 && isLeap ? 29 : (DAYS[month] ?? 0)
}

function twoDigits(text: string, at: number): number {
  return (text.charCodeAt(at) - 48) * 10 + text.charCodeAt(at + 1) - 48
}

/** Whether the calendar has the day that a text starts with. */
function hasDay(text: string): boolean {
  const year = twoDigits(text, 0) * 100 + twoDigits(text, 2)
  const day = twoDigits(text, 8)
  return day >= 1 && day <= daysIn(year, twoDigits(text, 5) - 1)
}

export function isLocalDate(text: string): boolean {
  return /^\d{4}-\d\d-\d\d$/.test(text) && hasDay(text)
}

/** The format `date-time-local`, as Java's `LocalDateTime` parses it: no offset, and the seconds may be left out. */
export function isLocalDateTime(text: string): boolean {
  return /^\d{4}-\d\d-\d\dT(?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d{1,9})?)?$/i.test(text) && hasDay(text)
}

/**
 * Negative before `now`, positive after it, `NaN` for text that is no date. As in Bean Validation, a date is
 * compared with today, and a value without an offset is read in the server's time zone.
 */
export function compareWithNow(text: string, now: Date): number {
  const match = MOMENT.exec(text)
  if (match === null) return NaN
  const [, year, month, day, hour, minute, second, fraction, zone, sign, zoneHours, zoneMinutes] = match
  const moment = new Date(0)
  moment.setUTCFullYear(Number(year), Number(month) - 1, Number(day))
  const localNow = now.getTime() - now.getTimezoneOffset() * 60_000
  if (hour === undefined) return moment.getTime() - Math.floor(localNow / 86_400_000) * 86_400_000
  const offset = (sign === '-' ? -1 : 1) * (Number(zoneHours ?? 0) * 60 + Number(zoneMinutes ?? 0))
  moment.setUTCHours(Number(hour), Number(minute) - offset, Number(second ?? 0))
  const nanoseconds = Number((fraction ?? '').slice(0, 9).padEnd(9, '0'))
  return moment.getTime() - (zone === undefined ? localNow : now.getTime()) + nanoseconds / 1e6
}

const DURATION =
  /^([+-]?)P(?!$)(?:([+-]?\d{1,14})D)?(?:T(?!$)(?:([+-]?\d{1,15})H)?(?:([+-]?\d{1,17})M)?(?:([+-]?)(\d{1,18})(?:[.,](\d{0,9}))?S)?)?$/i

/** As Java's `Duration` reads and then writes it: `P1DT0.5S` gives `PT24H0.5S`. */
export function toDuration(text: string): string | undefined {
  const match = DURATION.exec(text)
  if (match === null) return undefined
  const [, sign, days = 0, hours = 0, minutes = 0, secondsSign = '', seconds = 0, fraction = ''] = match
  const inMinutes = (BigInt(days) * 24n + BigInt(hours)) * 60n + BigInt(minutes)
  const sum = inMinutes * 60_000_000_000n + BigInt(`${secondsSign}${seconds}${fraction.padEnd(9, '0')}`)
  const minus = sum < 0n !== (sign === '-') ? '-' : ''
  const nanoseconds = sum < 0n ? -sum : sum
  const rest = String(nanoseconds % 60_000_000_000n).padStart(10, '0')
  const parts = [
    `${nanoseconds / 3_600_000_000_000n}H`,
    `${(nanoseconds / 60_000_000_000n) % 60n}M`,
    `${rest.slice(0, -9)}${`.${rest.slice(-9)}`.replace(/\.?0*$/, '')}S`
  ].filter((part) => !/^0[HMS]/.test(part))
  return parts.length === 0 ? 'PT0S' : `PT${parts.map((part) => minus + part).join('')}`
}
