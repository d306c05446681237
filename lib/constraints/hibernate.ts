import { comparingWith } from '../base/decimal.js'
import { hasDuplicates } from '../base/equality.js'
import { a, anInteger, type Expectation, listOf, oneOf } from '../base/expect.js'
import type { Fields } from '../base/values.js'
import { BUILT_IN, type ConstraintType, long, UNBOUNDED } from './built-in.js'

/** `Long.MAX_VALUE`, as near as a number gets. */
const LONG_MAX = 2 ** 63
const count = anInteger(0, UNBOUNDED)
const integer: Expectation = [(value) => Number.isInteger(value) || long[0](value), 'an integer']

function integers(min: number, max: number): Expectation {
  return listOf(anInteger(min, max), `a list of integers from ${min} to ${max}`)
}

function onText<Attributes>(
  attributes: Readonly<Record<keyof Attributes, readonly [Expectation, unknown]>>,
  holds: (text: string, attributes: Attributes) => boolean
): ConstraintType {
  const entries = Object.entries<readonly [Expectation, unknown]>(attributes)
  return {
    types: ['string'],
    attributes: Object.fromEntries(entries.map(([name, [expectation]]) => [name, expectation])),
    defaults: Object.fromEntries(entries.map(([name, [, fallback]]) => [name, fallback])),
    enums: ['type', 'letterCase', 'normalizationStrategy'],
    test: (given) => (value) => holds(value as string, given as Attributes)
  }
}

/** The sum of the digits from the last, each changed by its position. */
function checksum(digits: string, weigh: (digit: number, fromEnd: number) => number): number {
  let sum = 0
  for (let fromEnd = 0; fromEnd < digits.length; fromEnd++) {
    const character = digits[digits.length - 1 - fromEnd]!
    sum += weigh(character === 'X' ? 10 : character.charCodeAt(0) - 48, fromEnd)
  }
  return sum
}

function isEan(digits: string): boolean {
  return checksum(digits, (digit, fromEnd) => (fromEnd % 2 ? 3 * digit : digit)) % 10 === 0
}

interface Luhn {
  startIndex?: number
  endIndex?: number
  checkDigitIndex?: number
  ignoreNonDigitCharacters: boolean
}

function isLuhn(
  text: string,
  { startIndex = 0, endIndex = UNBOUNDED, checkDigitIndex = -1, ignoreNonDigitCharacters }: Luhn
): boolean {
  const all = ignoreNonDigitCharacters ? text.replace(/\D+/g, '') : text
  const end = endIndex === UNBOUNDED ? all.length - 1 : checkDigitIndex === -1 ? endIndex : endIndex + 1
  const check = all[checkDigitIndex === -1 ? end : checkDigitIndex]
  const digits = all.slice(endIndex === UNBOUNDED ? 0 : startIndex, end) + check
  if (check === undefined || end > all.length || /\D/.test(digits)) return false
  return (
    checksum(digits, (digit, fromEnd) => (fromEnd % 2 ? ((2 * digit) % 10) + Math.floor(digit / 5) : digit)) % 10 === 0
  )
}

function isIsbn(text: string, { type }: { type: string }): boolean {
  const digits = text.replace(/[^\dX]+/g, '')
  if (digits.length === 13) return type !== 'ISBN_10' && !digits.includes('X') && isEan(digits)
  return (
    digits.length === 10 && type !== 'ISBN_13' && checksum(digits, (digit, fromEnd) => digit * (fromEnd + 1)) % 11 === 0
  )
}

interface Uuid {
  allowEmpty: boolean
  allowNil: boolean
  version: number[]
  variant: number[]
  letterCase: string
}

function isUuid(text: string, { allowEmpty, allowNil, version, variant, letterCase }: Uuid): boolean {
  if (!/^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text)) return text === '' && allowEmpty
  if (letterCase !== 'INSENSITIVE' && (letterCase === 'LOWER_CASE' ? /[A-F]/ : /[a-f]/).test(text)) return false
  if (/^[0-]+$/.test(text)) return allowNil
  // The variant is the number of leading one bits of its digit.
  const leadingOnes = Math.clz32(~(parseInt(text[19]!, 16) << 28))
  return version.includes(parseInt(text[14]!, 16)) && variant.includes(leadingOnes)
}

// eslint-disable-next-line no-control-regex -- a URI may have no control characters
const NOT_IN_URI = /[\s\0-\x1f\x7f-\x9f"<>\\^`{|}]|%(?![\da-f]{2})/i

/** What Java's `new URI(text).toURL()` accepts: any host or none, but only the protocols that it has a handler for. */
function isUrl(text: string, wanted: { protocol: string; host: string; port: number }): boolean {
  const [, scheme = '', authority, rest = ''] =
    /^(https?|ftp|file|jar|jrt|mailto):(?:\/\/([^/?#]*))?(.*)$/is.exec(text) ?? []
  const protocol = scheme.toLowerCase()
  const [isValid, host = '', port = ''] =
    /^(?:[^@]*@)?(\[[\da-f:.]+\]|[^:@[\]]*)(?::(\d{0,9}))?$/i.exec(authority ?? '') ?? []
  if (protocol === '' || isValid === undefined || !(authority || rest) || NOT_IN_URI.test(text)) return false
  if (rest.indexOf('#') !== rest.lastIndexOf('#') || /^\/[^?#[\]]*[[\]]/.test(rest)) return false
  if (protocol === 'jar' && !rest.includes('!/')) return false
  return (
    (wanted.protocol === '' || wanted.protocol === protocol) &&
    (wanted.host === '' || wanted.host === host) &&
    (wanted.port === -1 || (port !== '' && wanted.port === Number(port)))
  )
}

const url = onText<{ protocol: string; host: string; port: number }>(
  { protocol: [a.string, ''], host: [a.string, ''], port: [anInteger(-1, UNBOUNDED), -1] },
  (text, wanted) => text === '' || isUrl(text, wanted)
)

const codePoints = onText<{ min: number; max: number; normalizationStrategy: string }>(
  {
    min: [count, 0],
    max: [count, UNBOUNDED],
    normalizationStrategy: [oneOf('NONE', 'NFC', 'NFD', 'NFKC', 'NFKD'), 'NONE']
  },
  (text, { min, max, normalizationStrategy: form }) => {
    const normal = form === 'NONE' ? text : text.normalize(form)
    let length = 0
    for (let index = 0; index < normal.length; length++) index += normal.codePointAt(index)! > 0xffff ? 2 : 1
    return length >= min && length <= max
  }
)

/** Ten of Hibernate Validator's own constraints. */
export const HIBERNATE: Readonly<Record<string, ConstraintType>> = {
  Length: { ...BUILT_IN.Size, types: ['string'], text: () => 'Length' },
  CodePointLength: { ...codePoints, text: () => 'Length' },
  Range: {
    types: ['number', 'integer', 'string'],
    attributes: { min: integer, max: integer },
    longs: ['min', 'max'],
    defaults: { min: 0, max: LONG_MAX },
    test({ min, max }) {
      const [toMin, toMax] = [comparingWith(min), comparingWith(max)]
      return (value) => toMin(value) >= 0 && toMax(value) <= 0
    },
    keywords: ({ min, max }, type): Fields =>
      type === 'string' ? {} : { minimum: Number(min), ...(max !== LONG_MAX && { maximum: Number(max) }) }
  },
  URL: {
    ...url,
    attributes: { ...url.attributes, ...BUILT_IN.Email.attributes },
    defaults: { ...url.defaults, ...BUILT_IN.Email.defaults },
    test(attributes, compile) {
      const tests = [url.test(attributes, compile), BUILT_IN.Pattern.test(attributes, compile)]
      return (value, clock) => tests.every((test) => test(value, clock))
    }
  },
  UUID: onText<Uuid>(
    {
      allowEmpty: [a.boolean, false],
      allowNil: [a.boolean, true],
      version: [integers(1, 15), [1, 2, 3, 4, 5]],
      variant: [integers(0, 2), [0, 1, 2]],
      letterCase: [oneOf('LOWER_CASE', 'UPPER_CASE', 'INSENSITIVE'), 'LOWER_CASE']
    },
    isUuid
  ),
  UniqueElements: {
    types: ['array'],
    attributes: {},
    test: () => (value) => !hasDuplicates(value as unknown[], new Map()),
    keywords: () => ({ uniqueItems: true })
  },
  CreditCardNumber: onText<{ ignoreNonDigitCharacters: boolean }>(
    { ignoreNonDigitCharacters: [a.boolean, false] },
    isLuhn
  ),
  LuhnCheck: onText<Luhn>(
    {
      startIndex: [count, 0],
      endIndex: [count, UNBOUNDED],
      checkDigitIndex: [anInteger(-1, UNBOUNDED), -1],
      ignoreNonDigitCharacters: [a.boolean, true]
    },
    isLuhn
  ),
  EAN: onText<{ type: string }>(
    { type: [oneOf('EAN13', 'EAN8'), 'EAN13'] },
    (text, { type }) => text.length === (type === 'EAN8' ? 8 : 13) && isEan(text.replace(/\D/g, '')) && /\d/.test(text)
  ),
  ISBN: onText<{ type: string }>({ type: [oneOf('ISBN_10', 'ISBN_13', 'ANY'), 'ISBN_13'] }, isIsbn)
}
