import { dateReader } from '../base/date-pattern.js'
import { isLocalDate, isLocalDateTime, toDuration } from '../base/dates.js'
import { type NumberKind, toExact } from '../base/decimal.js'
import { isList } from '../base/values.js'
import type { Converter } from './binder.js'
import { toBoolean, toSmallInteger } from './text.js'
import { fromDigits, numberMismatch } from './wire-types.js'

// How Jackson and Spring's binder read Java's types. Each function gives `undefined` for what they refuse.

export interface JavaType extends Pick<Converter, 'form' | 'mismatch'> {
  /** From trimmed text in a JSON body. */
  readonly fromString: (text: string) => unknown
  /** From text in a header, path, query or form. */
  readonly fromText: (text: string) => unknown
  /** From any other JSON value. */
  readonly fromJson: (value: unknown, digits?: string) => unknown
  /** `fromJson` needs the digits of a number that is not a small integer, or of every number. */
  readonly needsDigits?: 'unlessSmall' | 'always'
  /** Text is not trimmed, and blank text is a value. */
  readonly keepsSpaces?: boolean
  /** Every JSON value that its schema accepts is read as it is. */
  readonly keepsValid?: boolean
}

function integerType(max: number): JavaType {
  const inRange = (number: number): number | undefined =>
    number >= -max - (max < 2 ** 31 ? 1 : 0) && number <= max ? number : undefined
  const decimal = (text: string): unknown => (/^[+-]?\d+$/.test(text) ? inRange(Number(text) + 0) : undefined)
  return {
    keepsValid: max === Number.MAX_SAFE_INTEGER,
    fromString: decimal,
    fromText(spaced) {
      const small = toSmallInteger(spaced)
      if (small !== undefined) return inRange(small)
      const text = spaced.replace(/\s/g, '')
      const [, sign, hex] = /^(-?)(?:0x|#)([\da-f]+)$/i.exec(text) ?? []
      return hex === undefined ? decimal(text) : inRange(parseInt(sign + hex, 16) + 0)
    },
    fromJson: (value) =>
      typeof value === 'number' ? inRange(Number.isInteger(value) ? value : Math.trunc(value) + 0) : undefined
  }
}

/** Jackson takes a byte as signed or as unsigned. */
function byteType(): JavaType {
  const [signed, wide] = [integerType(127), integerType(255)]
  const wrap = (value: unknown): unknown =>
    typeof value === 'number' && value >= -128 ? (value << 24) >> 24 : undefined
  return {
    ...signed,
    fromString: (text) => wrap(wide.fromString(text)),
    fromJson: (value) => wrap(wide.fromJson(value))
  }
}

const oneCharacter = (text: string): string | undefined => (text.length === 1 ? text : undefined)

const CHARACTER: JavaType = {
  keepsSpaces: true,
  fromString: oneCharacter,
  fromText: oneCharacter,
  fromJson: (value) =>
    typeof value === 'number' && value === (value & 0xffff) ? String.fromCharCode(value) : undefined
}

export function exactType(kind: NumberKind): JavaType {
  return {
    mismatch: numberMismatch(kind),
    needsDigits: kind === 'decimal' ? 'always' : 'unlessSmall',
    fromString: (text) => toExact(text, kind),
    fromText(spaced) {
      const text = spaced.replace(/\s/g, '')
      const [, sign, hex] = (kind !== 'decimal' && /^(-?)(?:0x|#)([\da-f]{1,800})$/i.exec(text)) || []
      return toExact(hex === undefined ? text : `${sign}${BigInt(`0x${hex}`)}`, kind)
    },
    fromJson: (value, digits) => fromDigits(typeof value === 'bigint' ? String(value) : digits, kind, true)
  }
}

function toDouble(text: string): number | undefined {
  const number = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?[df]?$/i.test(text) ? parseFloat(text) : NaN
  return isFinite(number) ? number : undefined
}

const LOCAL = /^(\d{4}-\d\d-\d\d)T(\d\d:\d\d)(?:(:\d\d)(?:\.(\d{0,9}))?)?(.*)$/is
const OFFSET = /^(?:Z|([+-](?:0\d|1[0-8]))(?::([0-5]\d))?)$/i

function toDate(text: string): string | undefined {
  return isLocalDate(text) ? text : undefined
}

/** The date and time with seconds, and what follows them. */
function splitDateTime(text: string): [local: string, rest: string] | [] {
  const [, day, time, seconds = ':00', fraction, rest] = LOCAL.exec(text) ?? []
  const local = `${day}T${time}${seconds}${fraction ? `.${fraction}` : ''}`
  return rest !== undefined && isLocalDateTime(local) ? [local, rest] : []
}

function withOffset(text: string): string | undefined {
  const [local, rest = ''] = splitDateTime(text)
  const [offset, hours, minutes = '00'] = OFFSET.exec(rest) ?? []
  return offset && `${local}${hours ? `${hours}:${minutes}` : 'Z'}`
}

function withoutZoneName(text: string): string {
  return text.replace(/\[[\w/+-]{1,64}\]$/, '')
}

function fromEpoch(milliseconds: number): string | undefined {
  const text = new Date(milliseconds).toJSON() as string | null
  return text?.length === 24 ? text.replace('.000Z', 'Z') : undefined
}

/** Jackson's `[year, month, day, hour, minute, second, nanosecond]`. */
function fromParts(value: unknown, min: number, max: number): string | undefined {
  if (!isList(value) || value.length < min || value.length > max || !value.every(Number.isInteger)) return undefined
  const part = (index: number, width = 2): string =>
    String((value[index] as number | undefined) ?? 0).padStart(width, '0')
  return splitDateTime(
    `${part(0, 4)}-${part(1)}-${part(2)}T${part(3)}:${part(4)}:${part(5)}.${part(6, 9).replace(/0+$/, '')}`
  )[0]
}

function toLocal(text: string, allowed: RegExp): string | undefined {
  const [local, rest = ''] = splitDateTime(text)
  return rest === '' || allowed.test(rest) ? local : undefined
}

function toUuid(text: string): string | undefined {
  const groups = /^[\da-f]{1,8}(?:-[\da-f]{1,4}){3}-[\da-f]{1,12}$/i.test(text)
    ? text.toLowerCase().split('-')
    : undefined
  return groups?.map((group, index) => group.padStart([8, 4, 4, 4, 12][index]!, '0')).join('-')
}

const emptyListAsNull = (value: unknown): null | undefined => (isList(value) && value.length === 0 ? null : undefined)

const OFFSET_DATE_TIME: JavaType = {
  fromString: (text) =>
    /^-?\d+(?:\.\d+)?$/.test(text)
      ? fromEpoch(Number(text) * 1000)
      : withOffset(text.replace(/(T.{5,18}[+-]\d\d)(\d\d)$/i, '$1:$2')),
  fromText: (text) => withOffset(withoutZoneName(text)),
  fromJson: (value) => (typeof value === 'number' ? fromEpoch(value * 1000) : undefined)
}

const lacksSeconds = (text: string): boolean => /T\d\d:\d\d(?!:)/i.test(text)
const fromEpochText = (text: string): string | undefined => (/^-?\d+$/.test(text) ? fromEpoch(Number(text)) : undefined)

function legacyReaders(...patterns: string[]): (text: string) => string | undefined {
  const readers = patterns.map((one) => dateReader(one, 'date-time', 'UTC', { isLegacy: true, overflow: 'carry' }))
  return (text) => readers.reduce<string | undefined>((date, read) => date ?? read(text), undefined)
}

const LEGACY_ISO = /^(\d{4}-\d\d-\d\d)(?:T(\d\d:\d\d)(:\d\d)?(?:\.(\d{1,9}))?(Z|[+-]\d\d(?::?\d\d)?)?)?$/
const fromFullIso = legacyReaders("yyyy-MM-dd'T'HH:mm:ss.SSSX")
const RFC_1123 = 'EEE, dd MMM yyyy HH:mm:ss z'
const fromRfc1123 = legacyReaders(RFC_1123)

/** `java.util.Date`. Without a pattern, Spring's binder has only the constructor that takes text, of which these are the usual forms. */
const LEGACY_DATE: JavaType = {
  form: 'java.util.Date',
  fromString(text) {
    const [, day, time = '00:00', seconds = ':00', fraction = '', offset = 'Z'] = LEGACY_ISO.exec(text) ?? []
    if (day === undefined) return fromEpochText(text) ?? fromRfc1123(text)
    return fromFullIso(`${day}T${time}${seconds}.${fraction.padEnd(3, '0').slice(0, 3)}${offset.replace(':', '')}`)
  },
  fromText: (text) => (/^\d{1,2}\//.test(text) ? fromMonthFirst : fromYearFirst)(text),
  fromJson: (value) => (Number.isInteger(value) ? fromEpoch(value as number) : undefined)
}
const fromMonthFirst = legacyReaders('MM/dd/yy HH:mm:ss', 'MM/dd/yy HH:mm', 'MM/dd/yy')
const fromYearFirst = legacyReaders(
  'yyyy/MM/dd HH:mm:ss',
  'yyyy/MM/dd HH:mm',
  'yyyy/MM/dd',
  RFC_1123,
  'EEE MMM dd HH:mm:ss z yyyy'
)

function toTime(text: string): string | undefined {
  return toLocal(`2000-01-01T${text}`, /^$/)?.slice(11)
}

/** By a schema's type, with its `x-javaType` or its `format`. */
export const JAVA_TYPES: Readonly<Record<string, JavaType>> = {
  ...Object.fromEntries(
    Object.entries({
      'integer int, integer java.lang.Integer': integerType(2 ** 31 - 1),
      'integer short, integer java.lang.Short': integerType(2 ** 15 - 1),
      'integer byte, integer java.lang.Byte': byteType(),
      'string char, string java.lang.Character': CHARACTER,
      'string java.util.Date, string java.sql.Timestamp, string java.util.Calendar': LEGACY_DATE
    }).flatMap(([names, type]) => names.split(', ').map((name) => [name, type]))
  ),
  'string java.time.Instant': {
    ...OFFSET_DATE_TIME,
    fromString: (text) => (lacksSeconds(text) ? undefined : OFFSET_DATE_TIME.fromString(text)),
    fromText: (text) =>
      fromEpochText(text) ?? (lacksSeconds(text) ? undefined : (withOffset(text) ?? fromRfc1123(text)))
  },
  'string java.time.ZonedDateTime': {
    ...OFFSET_DATE_TIME,
    fromString: (text) => OFFSET_DATE_TIME.fromString(withoutZoneName(text))
  },
  'string time-local': {
    fromString: (text) => toTime(text) ?? toLocal(text, /^$/)?.slice(11),
    fromText: toTime,
    fromJson: (value) =>
      isList(value)
        ? (fromParts([2000, 1, 1, ...value.slice(0, 5)], 5, 7)?.slice(11) ?? emptyListAsNull(value))
        : undefined
  },
  'string duration': {
    fromString: toDuration,
    fromText: toDuration,
    fromJson: (value) =>
      typeof value === 'number' ? toDuration(`PT${Number.isInteger(value) ? value : value.toFixed(9)}S`) : undefined
  },
  'integer int32': integerType(2 ** 31 - 1),
  integer: integerType(Number.MAX_SAFE_INTEGER),
  number: {
    keepsValid: true,
    fromString: (text) => (/[df]$/i.test(text) ? undefined : toDouble(text)),
    fromText: (text) => toDouble(text.replace(/\s/g, '')),
    fromJson: (value) => (typeof value === 'number' ? value : undefined)
  },
  boolean: {
    keepsValid: true,
    fromString: (text) =>
      /^(?:[tT]rue|TRUE)$/.test(text) ? true : /^(?:[fF]alse|FALSE)$/.test(text) ? false : undefined,
    fromText: toBoolean,
    fromJson: (value) => (typeof value === 'boolean' ? value : Number.isInteger(value) ? value !== 0 : undefined)
  },
  'string date': {
    fromString: (text) => toDate(text) ?? (text[10] === 'T' ? toLocal(text, /^Z$/)?.slice(0, 10) : undefined),
    fromText: (text) => (text.length === 10 || OFFSET.test(text.slice(10)) ? toDate(text.slice(0, 10)) : undefined),
    fromJson: (value) =>
      (Number.isInteger(value) ? fromEpoch((value as number) * 86_400_000) : fromParts(value, 3, 3))?.slice(0, 10) ??
      emptyListAsNull(value)
  },
  'string date-time': OFFSET_DATE_TIME,
  'string date-time-local': {
    fromString: (text) => toLocal(text, /^Z$/),
    fromText: (text) => toLocal(withoutZoneName(text), OFFSET),
    fromJson: (value) => fromParts(value, 5, 7) ?? emptyListAsNull(value)
  },
  'string uuid': {
    fromString: (text) =>
      /^[a-z\d+/]{22}==$/i.test(text)
        ? Buffer.from(text, 'base64')
            .toString('hex')
            .replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-')
        : text.length === 36
          ? toUuid(text)
          : undefined,
    fromText: (text) => toUuid(text.trim()),
    fromJson: () => undefined
  }
}

/** Jackson also takes a constant's position. */
export function enumType(constants: readonly unknown[]): JavaType {
  const named = (text: string): unknown => (constants.includes(text) ? text : undefined)
  return {
    fromString: (text) => named(text) ?? (/^(?:0|[1-9]\d*)$/.test(text) ? constants[Number(text)] : undefined),
    fromText: (text) => named(text) ?? named(text.trim()),
    fromJson: (value) => (Number.isInteger(value) ? constants[value as number] : undefined)
  }
}
