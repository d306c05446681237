import type { ErrorObject } from 'ajv'
import type { Fields } from '../base/values.js'
import { UNBOUNDED } from '../constraints/built-in.js'
import { asConstraint, type Rejection, ownRejection, capitalize } from '../constraints/rejection.js'
import type { Shape } from '../schema/shape.js'
import { namedTypes, type Types } from '../schema/types.js'

// The standard keywords under Bean Validation's codes.

type AjvError = Pick<ErrorObject, 'keyword' | 'params' | 'message'>

export const MISSING = asConstraint('NotNull', 'required')
export const NULL = asConstraint('NotNull', 'type')

export function mismatchRejection(types: Types, bindingFailure: boolean): Rejection {
  const type = namedTypes(types).join(', ') || 'null'
  return { ...ownRejection('typeMismatch', 'type'), attributes: { type }, bindingFailure }
}

export function enumRejection(values: readonly unknown[], ...keywords: string[]): Rejection {
  return { ...ownRejection('Enum', 'enum', { values }), keywords }
}

/** Both bounds, from wherever in the shape they stand, as one `@Size` would have them. */
export function sizeRejection(keyword: string, shape: Shape, limit: unknown): Rejection {
  const bounds = (side: string): number[] =>
    [keyword.startsWith(side) && limit, ...shape.parts.map((part) => part.assertions[side + keyword.slice(3)])].filter(
      (bound) => typeof bound === 'number'
    )
  return asConstraint('Size', keyword, {
    min: Math.max(0, ...bounds('min')),
    max: Math.min(UNBOUNDED, ...bounds('max'))
  })
}

/** One of Ajv's errors under Bean Validation's code. */
export function rejectionFor(error: AjvError, shape: Shape): Rejection {
  return { ...translate(error, shape), ajv: { message: error.message, params: error.params } }
}

function translate(error: AjvError, shape: Shape): Rejection {
  const { keyword } = error
  const params = error.params as Fields
  const bound = /^(exclusive)?(?:(min)|max)imum$/i.exec(keyword)
  if (bound !== null && typeof params.limit === 'number') {
    const side = bound[2] ? 'Min' : 'Max'
    if (!bound[1] && Number.isInteger(params.limit)) return asConstraint(side, keyword, { value: params.limit })
    return asConstraint(`Decimal${side}`, keyword, { value: params.limit, inclusive: !bound[1] })
  }
  if (/^(?:min|max)(?:Length|Items|Properties)$/.test(keyword)) return sizeRejection(keyword, shape, params.limit)
  if (keyword === 'required') return MISSING
  if (keyword === 'type') return ownRejection('typeMismatch', keyword, {}, 'Invalid')
  if (keyword === 'additionalProperties') return ownRejection('UnknownProperty', keyword)
  if (keyword === 'pattern') return asConstraint('Pattern', keyword, { regexp: params.pattern })
  if (keyword === 'format' && params.format === 'email') return asConstraint('Email', keyword)
  if (keyword === 'format') return ownRejection('Format', keyword, { format: params.format })
  if (keyword === 'multipleOf') return ownRejection('MultipleOf', keyword, { value: params.multipleOf })
  if (keyword === 'uniqueItems') return ownRejection('UniqueElements', keyword)
  // Only `$data` brings these here, and its values are the caller's, so they are not listed.
  if (keyword === 'const' || keyword === 'enum') return ownRejection('Enum', keyword, {}, 'Invalid')
  return { ...ownRejection(capitalize(keyword), keyword, {}, 'Invalid'), literal: error.message }
}
