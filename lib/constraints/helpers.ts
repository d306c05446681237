import { type ConstraintOptions, type ConstraintUse, helper } from './define.js'
import type { PatternFlag } from './java-pattern.js'

/**
 * Writes `x-constraints`, to pass or spread into the options of a TypeBox type.
 *
 * @example
 * Type.String({ format: 'date', ...constraints(NotNull(), Past()) })
 */
export function constraints(...uses: readonly ConstraintUse[]): { 'x-constraints': ConstraintUse[] } {
  return { 'x-constraints': [...uses] }
}

/** As in Java, a lone `value` needs no name. */
function bound<Value extends number | string, Rest = object>(
  name: string
): (options: Value | ({ value: Value } & Rest & ConstraintOptions)) => ConstraintUse {
  return (options) => (typeof options === 'object' ? { name, ...options } : { name, value: options })
}

/**
 * Must be null or absent.
 *
 * @example
 * Type.Optional(Type.Integer(constraints(Null({ groups: ['Create'] }))))
 */
export const Null = helper('Null')

/**
 * Must be present and not null.
 *
 * @example
 * Type.Optional(Type.Integer(constraints(NotNull({ groups: ['Update'] }))))
 */
export const NotNull = helper('NotNull')

/**
 * A text, list or map that is present and not empty.
 *
 * @example
 * Type.Array(Line, constraints(NotEmpty()))
 */
export const NotEmpty = helper('NotEmpty')

/**
 * A text that is present and more than white space.
 *
 * @example
 * Type.String(constraints(NotBlank()))
 */
export const NotBlank = helper('NotBlank')

/**
 * The length of a text, list or map, or the bytes of an upload.
 *
 * @example
 * Type.String(constraints(Size({ min: 3, max: 20 })))
 */
export const Size = helper<{ min?: number; max?: number }>('Size')

/**
 * At least a whole number.
 *
 * @example
 * Type.Integer(constraints(Min(1)))
 */
export const Min = bound<number | `${bigint}`>('Min')

/**
 * At most a whole number.
 *
 * @example
 * Type.Integer(constraints(Max({ value: 99, groups: ['Retail'] })))
 */
export const Max = bound<number | `${bigint}`>('Max')

/**
 * At least a decimal number, compared exactly.
 *
 * @example
 * Type.Number(constraints(DecimalMin({ value: '0', inclusive: false })))
 */
export const DecimalMin = bound<number | string, { inclusive?: boolean }>('DecimalMin')

/**
 * At most a decimal number, compared exactly.
 *
 * @example
 * Type.Number(constraints(DecimalMax('99.95')))
 */
export const DecimalMax = bound<number | string, { inclusive?: boolean }>('DecimalMax')

/**
 * Greater than zero.
 *
 * @example
 * Type.Number(constraints(Positive()))
 */
export const Positive = helper('Positive')

/**
 * Zero or more.
 *
 * @example
 * Type.Number(constraints(PositiveOrZero()))
 */
export const PositiveOrZero = helper('PositiveOrZero')

/**
 * Less than zero.
 *
 * @example
 * Type.Number(constraints(Negative()))
 */
export const Negative = helper('Negative')

/**
 * Zero or less.
 *
 * @example
 * Type.Number(constraints(NegativeOrZero()))
 */
export const NegativeOrZero = helper('NegativeOrZero')

/**
 * At most so many digits before and behind the point.
 *
 * @example
 * Type.Number(constraints(Digits({ integer: 6, fraction: 2 })))
 */
export const Digits = helper<{ integer: number; fraction: number }>('Digits')

/**
 * Must be true.
 *
 * @example
 * Type.Boolean(constraints(AssertTrue()))
 */
export const AssertTrue = helper('AssertTrue')

/**
 * Must be false.
 *
 * @example
 * Type.Boolean(constraints(AssertFalse()))
 */
export const AssertFalse = helper('AssertFalse')

/**
 * A date or time before now.
 *
 * @example
 * Type.String({ format: 'date', ...constraints(Past()) })
 */
export const Past = helper('Past')

/**
 * A date or time that is not after now.
 *
 * @example
 * Type.String({ format: 'date', ...constraints(PastOrPresent()) })
 */
export const PastOrPresent = helper('PastOrPresent')

/**
 * A date or time after now.
 *
 * @example
 * Type.String({ format: 'date-time', ...constraints(Future()) })
 */
export const Future = helper('Future')

/**
 * A date or time that is not before now.
 *
 * @example
 * Type.String({ format: 'date-time-local', ...constraints(FutureOrPresent()) })
 */
export const FutureOrPresent = helper('FutureOrPresent')

/**
 * The whole text matches a Java regular expression.
 *
 * @example
 * Type.String(constraints(Pattern({ regexp: '[0-9]{5}' })))
 */
export const Pattern = helper<{ regexp: string; flags?: readonly PatternFlag[] }>('Pattern')

/**
 * An e-mail address, or the empty text.
 *
 * @example
 * Type.String(constraints(NotBlank(), Email()))
 */
export const Email = helper<{ regexp?: string; flags?: readonly PatternFlag[] }>('Email')
