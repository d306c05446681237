import { comparingWith, parseDecimal, wholeDigits } from '../base/decimal.js'
import { fileSize, isList, isRecord } from '../base/values.js'
import type { Violation } from '../check/binding-result.js'
import { UNBOUNDED } from '../constraints/built-in.js'
import type { Rejection } from '../constraints/rejection.js'

/** The built-in text for a violation. One rejection always has the same `limit` under the same `key`. */
export interface TextChoice {
  readonly key: string
  /** The bound that was broken, for `{limit}`. */
  readonly limit?: unknown
  /** Set where the limit is a file's size in bytes. */
  readonly fileBound?: Side
}

export type Side = 'min' | 'max'

const REQUIRED: TextChoice = { key: 'plain.required' }
const NUMBER: TextChoice = { key: 'plain.number' }
const INVALID: TextChoice = { key: 'Invalid' }

/** By the names of JSON Schema, Zod and Valibot, in lower case and without separators. */
const FORMATS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    'plain.Email': ['email', 'idnemail'],
    'plain.date': ['date', 'isodate'],
    'plain.time': ['time', 'timelocal', 'isotime'],
    'plain.dateTime': ['datetime', 'datetimelocal', 'isodatetime', 'isotimestamp'],
    'plain.integer': ['int32', 'int64'],
    URL: ['url', 'uri', 'iri'],
    UUID: ['uuid', 'guid']
  }).flatMap(([key, names]) => names.map((name) => [name, key] as const))
)

const TYPES: ReadonlyMap<unknown, string> = new Map([
  ['string', 'plain.string'],
  ['number', 'plain.number'],
  ['integer, number', 'plain.number'],
  ['number, integer', 'plain.number'],
  ['integer', 'plain.integer'],
  ['int', 'plain.integer'],
  ['bigint', 'plain.integer'],
  ['boolean', 'plain.boolean'],
  ['array', 'plain.array'],
  ['date', 'plain.date']
])

function keyOfFormat(format: unknown): string | undefined {
  return typeof format === 'string' ? FORMATS.get(format.toLowerCase().replace(/[-_]/g, '')) : undefined
}

/** A whole number can still be refused as one, if it does not fit in 32 or 64 bits. */
function unlessTooLarge(key: string, value: unknown): TextChoice {
  const number = typeof value === 'string' || typeof value === 'number' ? Number(value) : NaN
  const isTooLarge = key === 'plain.integer' && Number.isInteger(number) && Math.abs(number) >= 2 ** 31
  return { key: isTooLarge ? 'plain.tooLarge' : key }
}

function format({ rejection, place }: Violation): TextChoice {
  return unlessTooLarge(keyOfFormat(rejection.attributes.format) ?? 'plain.Pattern', place.value)
}

function mismatch({ rejection, place }: Violation): TextChoice {
  const { type } = rejection.attributes
  const byFormat = keyOfFormat(place.narrowed.nonNull.find('format'))
  // Text that could not be converted, as to one of Java's enums, is text already.
  if (byFormat === undefined && type === 'string' && typeof place.value === 'string') return INVALID
  const key = byFormat ?? TYPES.get(String(type).toLowerCase()) ?? INVALID.key
  return rejection.bindingFailure ? unlessTooLarge(key, place.value) : { key }
}

function bytesOf(value: unknown): number | undefined {
  return value instanceof Blob ? value.size : fileSize(value)
}

function unitOf(value: unknown): 'file' | 'items' | 'properties' | 'characters' {
  if (bytesOf(value) !== undefined) return 'file'
  if (isList(value) || value instanceof Set) return 'items'
  return isRecord(value) ? 'properties' : 'characters'
}

/** As the constraint counted it. */
function sizeOf(value: unknown, { code, attributes: { normalizationStrategy: form } }: Rejection): number {
  if (typeof value === 'string' && code === 'CodePointLength')
    return [...(typeof form === 'string' && form !== 'NONE' ? value.normalize(form) : value)].length
  if (typeof value === 'string' || isList(value)) return value.length
  return bytesOf(value) ?? Object.keys(value ?? {}).length
}

function brokenSide(value: unknown, rejection: Rejection, min: number, max: number): Side {
  // Ajv names the keyword, and counts characters in its own way.
  if (rejection.ajv !== undefined) return rejection.keywords[0]!.startsWith('min') ? 'min' : 'max'
  if (min === 0) return 'max'
  return max === UNBOUNDED || sizeOf(value, rejection) < min ? 'min' : 'max'
}

function size({ rejection, place: { value } }: Violation): TextChoice {
  const { min, max } = rejection.attributes
  // An app's own `Length` need not have these.
  if (typeof min !== 'number' || typeof max !== 'number') return INVALID
  const unit = unitOf(value)
  if (min === max && (unit === 'characters' || unit === 'items')) return { key: `plain.${unit}.exact`, limit: min }
  const side = brokenSide(value, rejection, min, max)
  const choice = { key: `plain.${unit}.${side}`, limit: side === 'min' ? min : max }
  return unit === 'file' ? { ...choice, fileBound: side } : choice
}

function notEmpty({ place: { value } }: Violation): TextChoice {
  const unit = unitOf(value)
  if (unit === 'file') return { key: 'NotEmpty' }
  return unit === 'characters' ? REQUIRED : { key: `plain.${unit}.min`, limit: 1 }
}

type Chooser = (violation: Violation) => TextChoice

/** The number constraints also judge text, which may be no number at all. */
function numeric(choose: Chooser): Chooser {
  return (violation) => {
    const { value } = violation.place
    return typeof value === 'string' && parseDecimal(value) === undefined ? NUMBER : choose(violation)
  }
}

function bound(key: string): Chooser {
  return numeric(({ rejection }) => ({ key, limit: rejection.attributes.value ?? 0 }))
}

function range({ rejection, place }: Violation): TextChoice {
  const { min, max } = rejection.attributes
  if (min === undefined || max === undefined) return INVALID
  return comparingWith(min)(place.value) < 0 ? { key: 'plain.min', limit: min } : { key: 'plain.max', limit: max }
}

function digits({ rejection, place }: Violation): TextChoice {
  const { integer, fraction } = rejection.attributes
  const number = parseDecimal(place.value)
  if (number === undefined) return NUMBER
  if (wholeDigits(number) > Number(integer)) return { key: 'plain.digits.integer', limit: integer }
  return fraction === 0 ? { key: 'plain.integer' } : { key: 'plain.digits.fraction', limit: fraction }
}

function always(key: string): Chooser {
  const choice = { key }
  return () => choice
}

const REWORDED = [
  ...['Null', 'AssertTrue', 'AssertFalse', 'Email', 'Pattern', 'FutureOrPresent', 'PastOrPresent'],
  ...['UniqueElements', 'CreditCardNumber', 'EAN', 'ISBN']
]
const TOO_TECHNICAL = ['AnyOf', 'AnyOf.named', 'OneOf', 'OneOf.named', 'LuhnCheck', 'typeMismatch.items']

/** By the key of the default text. One that is not here is plain already. */
const CHOOSERS: ReadonlyMap<string, Chooser> = new Map<string, Chooser>([
  ...REWORDED.map((key) => [key, always(`plain.${key}`)] as const),
  ...TOO_TECHNICAL.map((key) => [key, () => INVALID] as const),
  ...Object.entries<Chooser>({
    NotNull: () => REQUIRED,
    NotBlank: () => REQUIRED,
    NotEmpty: notEmpty,
    Size: size,
    'Size.atLeast': size,
    Length: size,
    Min: bound('plain.min'),
    Max: bound('plain.max'),
    DecimalMin: bound('plain.min'),
    DecimalMax: bound('plain.max'),
    'DecimalMin.exclusive': bound('DecimalMin.exclusive'),
    'DecimalMax.exclusive': bound('DecimalMax.exclusive'),
    PositiveOrZero: bound('plain.min'),
    NegativeOrZero: bound('plain.max'),
    Positive: bound('Positive'),
    Negative: bound('Negative'),
    Range: numeric(range),
    Digits: digits,
    Format: format,
    typeMismatch: mismatch,
    'typeMismatch.inexact': always('plain.tooLarge'),
    UnknownProperty: always('Not')
  })
])

/** `wording: 'plain'`: names only the bound that was broken, with its unit. */
export function choosePlainText(violation: Violation): TextChoice {
  const { text = '' } = violation.rejection
  return CHOOSERS.get(text)?.(violation) ?? { key: text }
}
