import { isLocalDateTime } from '../base/dates.js'
import { isList } from '../base/values.js'
import { toBoolean, toSmallInteger } from './text.js'

// How Jackson and Spring's binder read Java's types. Each function gives `undefined` for what they refuse.

export interface JavaType {
  /** From trimmed text in a JSON body. */
  readonly fromString: (text: string) => unknown
  /** From text in a header, path, query or form. */
  readonly fromText: (text: string) => unknown
  /** From any other JSON value. */
  readonly fromJson: (value: unknown) => unknown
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
      if (small !== undefined) return small
      const text = spaced.replace(/\s/g, '')
      const [, sign, hex] = /^(-?)(?:0x|#)([\da-f]+)$/i.exec(text) ?? []
      return hex === undefined ? decimal(text) : inRange(parseInt(sign + hex, 16) + 0)
    },
    fromJson: (value) =>
      typeof value === 'number' ? inRange(Number.isInteger(value) ? value : Math.trunc(value) + 0) : undefined
  }
}

function toDouble(text: string): number | undefined {
  const number = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?[df]?$/i.test(text) ? parseFloat(text) : NaN
  return isFinite(number) ? number : undefined
}

const LOCAL = /^(\d{4}-\d\d-\d\d)T(\d\d:\d\d)(?:(:\d\d)(?:\.(\d{0,9}))?)?(.*)$/is
const OFFSET = /^(?:Z|([+-](?:0\d|1[0-8]))(?::([0-5]\d))?)$/i

function toDate(text: string): string | undefined {
  return isLocalDateTime(`${text}T00:00`) ? text : undefined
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

export const JAVA_TYPES: Readonly<Record<string, JavaType>> = {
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
  'string date-time': {
    fromString: (text) =>
      /^-?\d+(?:\.\d+)?$/.test(text)
        ? fromEpoch(Number(text) * 1000)
        : withOffset(text.replace(/(T.{5,18}[+-]\d\d)(\d\d)$/i, '$1:$2')),
    fromText: (text) => withOffset(withoutZoneName(text)),
    fromJson: (value) => (typeof value === 'number' ? fromEpoch(value * 1000) : undefined)
  },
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
