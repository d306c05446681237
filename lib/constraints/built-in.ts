import { compareWithNow } from '../base/dates.js'
import { a, anInteger, type Expectation, listOf, oneOf } from '../base/expect.js'
import { type Fields, fileSize, isList, type JsonType } from '../base/values.js'
import type { Pattern } from '../schema/node.js'
import { comparingWith, parseDecimal, wholeDigits } from '../base/decimal.js'
import { isEmail } from './email.js'
import { FLAG_LETTERS, type PatternFlag, translatePattern } from './java-pattern.js'

export interface Clock {
  now(): Date
}

/** Never sees null or an absent value, nor a type that is not among the constraint's `types`. */
export type Test = (value: unknown, clock: Clock) => boolean

/** All that is known of one constraint. */
export interface ConstraintType {
  /** The types that it can judge; any, if left out. */
  types?: readonly JsonType[]
  rejectsNull?: true
  /** Needs a date format. */
  temporal?: true
  /** Those without a default are required. Left out, any attribute is taken. */
  attributes?: Readonly<Record<string, Expectation>>
  defaults?: Readonly<Fields>
  /** The attributes that are enums in Java, and so are no message keys. */
  enums?: readonly string[]
  /** The attributes that are numbers in Java, but may be written as text. */
  longs?: readonly string[]
  /** Throws for attributes that make no sense together. */
  test(attributes: Fields, compile: (source: string, flags: string) => Pattern): Test
  /** The app's own test that has to wait. It runs with the validators. */
  testAsync?(value: unknown, attributes: Fields, context: unknown): unknown
  /** The key of its built-in text, where that is not its name. */
  text?(attributes: Fields): string
  /** The app's own text, in place of a built-in one. */
  message?: string
  /** The standard keywords that say the same of one type, for OpenAPI. */
  keywords?(attributes: Fields, type: JsonType): Fields
}

/** `Integer.MAX_VALUE`, which Spring shows for a `Size` without `max`. */
export const UNBOUNDED = 2147483647

const NUMERIC: readonly JsonType[] = ['number', 'integer', 'string']
const SIZED: readonly JsonType[] = ['string', 'array', 'object']
const SIZE_NOUNS: Partial<Record<JsonType, string>> = { string: 'Length', array: 'Items', object: 'Properties' }
const count = anInteger(0, UNBOUNDED)
export const long: Expectation = [
  (value) => Number.isSafeInteger(value) || (typeof value === 'string' && /^-?[1-9]\d{0,18}$|^0$/.test(value)),
  'an integer, written as text if it is above 2^53; DecimalMin and DecimalMax take other numbers'
]
const decimal: Expectation = [(value) => typeof value !== 'object' && !!parseDecimal(value), 'a number, or one as text']
const flag = oneOf(...Object.keys(FLAG_LETTERS))
const flags = listOf(flag)

/** Text counts in UTF-16 units, as in Java, and an upload in bytes. */
function sizeOf(value: unknown): number {
  if (typeof value === 'string' || isList(value)) return value.length
  return fileSize(value) ?? Object.keys(value as Fields).length
}

/** Java's `trim` takes away the characters up to the space, and no others. */
function hasText(value: unknown): boolean {
  const text = value as string
  for (let index = 0; index < text.length; index++) if (text.charCodeAt(index) > 32) return true
  return false
}

function sizeKeywords(min: unknown, max: unknown, type: JsonType): Fields {
  const noun = SIZE_NOUNS[type]!
  return { ...(min !== 0 && { [`min${noun}`]: min }), ...(max !== UNBOUNDED && { [`max${noun}`]: max }) }
}

function bound(side: 'minimum' | 'maximum', fixed: Fields, attributes: ConstraintType['attributes']): ConstraintType {
  const direction = side === 'minimum' ? 1 : -1
  return {
    types: NUMERIC,
    attributes,
    test(given) {
      const { value: limit, inclusive } = { ...given, ...fixed }
      const compare = comparingWith(limit)
      return inclusive ? (value) => direction * compare(value) >= 0 : (value) => direction * compare(value) > 0
    },
    keywords(given, type) {
      const { value, inclusive } = { ...given, ...fixed }
      return type === 'string' ? {} : { [inclusive ? side : `exclusiveM${side.slice(1)}`]: Number(value) }
    }
  }
}

function decimalBound(name: string, side: 'minimum' | 'maximum'): ConstraintType {
  return {
    ...bound(side, {}, { value: decimal, inclusive: a.boolean }),
    defaults: { inclusive: true },
    text: ({ inclusive }) => (inclusive ? name : `${name}.exclusive`)
  }
}

function moment(holds: (difference: number) => boolean): ConstraintType {
  const test: Test = (value, clock) => holds(compareWithNow(value as string, clock.now()))
  return { types: ['string'], temporal: true, attributes: {}, test: () => test }
}

function truth(wanted: boolean): ConstraintType {
  const test: Test = (value) => value === wanted
  return { types: ['boolean'], attributes: {}, test: () => test, keywords: () => ({ enum: [wanted] }) }
}

function translate(attributes: Fields): { source: string; flags: string } {
  return translatePattern(attributes.regexp as string, attributes.flags as PatternFlag[])
}

/** The 22 constraints of Jakarta Validation. */
export const BUILT_IN = {
  Null: { attributes: {}, test: () => () => false, keywords: () => ({ readOnly: true }) },
  NotNull: { attributes: {}, rejectsNull: true, test: () => () => true },
  NotEmpty: {
    types: SIZED,
    attributes: {},
    rejectsNull: true,
    test: () => (value) => sizeOf(value) > 0,
    keywords: (_, type) => sizeKeywords(1, UNBOUNDED, type)
  },
  NotBlank: {
    types: ['string'],
    attributes: {},
    rejectsNull: true,
    test: () => hasText,
    keywords: () => ({ minLength: 1, pattern: '\\S' })
  },
  Size: {
    types: SIZED,
    attributes: { min: count, max: count },
    defaults: { min: 0, max: UNBOUNDED },
    test(attributes) {
      const { min, max } = attributes as { min: number; max: number }
      if (min > max) throw new RangeError('"min" is greater than "max"')
      return (value) => {
        const size = sizeOf(value)
        return size >= min && size <= max
      }
    },
    text: ({ max }) => (max === UNBOUNDED ? 'Size.atLeast' : 'Size'),
    keywords: ({ min, max }, type) => sizeKeywords(min, max, type)
  },
  Min: { ...bound('minimum', { inclusive: true }, { value: long }), longs: ['value'] },
  Max: { ...bound('maximum', { inclusive: true }, { value: long }), longs: ['value'] },
  DecimalMin: decimalBound('DecimalMin', 'minimum'),
  DecimalMax: decimalBound('DecimalMax', 'maximum'),
  Positive: bound('minimum', { value: 0, inclusive: false }, {}),
  PositiveOrZero: bound('minimum', { value: 0, inclusive: true }, {}),
  Negative: bound('maximum', { value: 0, inclusive: false }, {}),
  NegativeOrZero: bound('maximum', { value: 0, inclusive: true }, {}),
  Digits: {
    types: NUMERIC,
    attributes: { integer: count, fraction: count },
    test: (attributes) => (value) => {
      const { integer, fraction } = attributes as { integer: number; fraction: number }
      const number = parseDecimal(value)
      return number !== undefined && wholeDigits(number) <= integer && number.scale <= fraction
    }
  },
  AssertTrue: truth(true),
  AssertFalse: truth(false),
  Past: moment((difference) => difference < 0),
  PastOrPresent: moment((difference) => difference <= 0),
  Future: moment((difference) => difference > 0),
  FutureOrPresent: moment((difference) => difference >= 0),
  Pattern: {
    types: ['string'],
    attributes: { regexp: a.string, flags },
    defaults: { flags: [] },
    test(attributes, compile) {
      const { source, flags } = translate(attributes)
      const pattern = compile(source, flags)
      return (value) => pattern.test(value as string)
    },
    keywords(attributes) {
      const { source, flags } = translate(attributes)
      return flags === 'u' ? { pattern: source } : {}
    }
  },
  Email: {
    types: ['string'],
    attributes: { regexp: a.string, flags },
    defaults: { regexp: '.*', flags: [] },
    test(attributes, compile) {
      const { source, flags } = translate(attributes)
      const pattern = attributes.regexp === '.*' ? undefined : compile(source, flags)
      return (value) => (value === '' || isEmail(value as string)) && (pattern?.test(value as string) ?? true)
    },
    keywords: () => ({ format: 'email' })
  }
} satisfies Record<string, ConstraintType>
