const MOMENT = /^(\d{4})-(\d\d)-(\d\d)(?:[t\s](\d\d):(\d\d)(?::(\d\d)(?:\.(\d+))?)?(z|([+-])(\d\d)(?::?(\d\d))?)?)?$/i

export const DATE_FORMATS: readonly unknown[] = ['date', 'date-time', 'date-time-local']

/** The format `date-time-local`, as Java's `LocalDateTime` parses it: no offset, and the seconds may be left out. */
export function isLocalDateTime(text: string): boolean {
  if (!/^\d{4}-\d\d-\d\dT(?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d{1,9})?)?$/i.test(text)) return false
  const day = text.slice(0, 10)
  return new Date(day).toJSON()?.startsWith(day) === true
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
