import { helper } from './constraints/define.js'
import type { PatternFlag } from './constraints/java-pattern.js'

// The helpers of Hibernate Validator's constraints have an entry of their own, since `URL` would hide a global.

/**
 * The length of a text, in UTF-16 units.
 *
 * @example
 * Type.String(constraints(Length({ min: 2, max: 40 })))
 */
export const Length = helper<{ min?: number; max?: number }>('Length')

/**
 * The length of a text, in code points.
 *
 * @example
 * Type.String(constraints(CodePointLength({ max: 280, normalizationStrategy: 'NFC' })))
 */
export const CodePointLength = helper<{
  min?: number
  max?: number
  normalizationStrategy?: 'NONE' | 'NFC' | 'NFD' | 'NFKC' | 'NFKD'
}>('CodePointLength')

/**
 * A number between two whole numbers. `min` is 0 by default.
 *
 * @example
 * Type.Integer(constraints(Range({ min: 1, max: 5 })))
 */
export const Range = helper<{ min?: number | `${bigint}`; max?: number | `${bigint}` }>('Range')

/**
 * A URL that Java can parse, or the empty text.
 *
 * @example
 * Type.String(constraints(URL({ protocol: 'https' })))
 */
export const URL = helper<{
  protocol?: string
  host?: string
  port?: number
  regexp?: string
  flags?: readonly PatternFlag[]
}>('URL')

/**
 * A UUID, by default in lower case and of the versions 1 to 5.
 *
 * @example
 * Type.String(constraints(UUID({ version: [4, 7] })))
 */
export const UUID = helper<{
  allowEmpty?: boolean
  allowNil?: boolean
  version?: readonly number[]
  variant?: readonly number[]
  letterCase?: 'LOWER_CASE' | 'UPPER_CASE' | 'INSENSITIVE'
}>('UUID')

/**
 * A list in which no two items are equal.
 *
 * @example
 * Type.Array(Type.String(), constraints(UniqueElements()))
 */
export const UniqueElements = helper('UniqueElements')

/**
 * Digits with a correct Luhn check digit.
 *
 * @example
 * Type.String(constraints(CreditCardNumber({ ignoreNonDigitCharacters: true })))
 */
export const CreditCardNumber = helper<{ ignoreNonDigitCharacters?: boolean }>('CreditCardNumber')

/**
 * A correct Luhn check digit, for the whole text or a part of it.
 *
 * @example
 * Type.String(constraints(LuhnCheck()))
 */
export const LuhnCheck = helper<{
  startIndex?: number
  endIndex?: number
  checkDigitIndex?: number
  ignoreNonDigitCharacters?: boolean
}>('LuhnCheck')

/**
 * A barcode number, by default of 13 digits.
 *
 * @example
 * Type.String(constraints(EAN({ type: 'EAN8' })))
 */
export const EAN = helper<{ type?: 'EAN13' | 'EAN8' }>('EAN')

/**
 * A book number, by default of 13 digits.
 *
 * @example
 * Type.String(constraints(ISBN({ type: 'ANY' })))
 */
export const ISBN = helper<{ type?: 'ISBN_10' | 'ISBN_13' | 'ANY' }>('ISBN')
