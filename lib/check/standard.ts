import type { ErrorObject } from 'ajv'
import type { Fields } from '../base/values.js'
import { UNBOUNDED } from '../constraints/built-in.js'
import { asConstraint, type Complaint, ownComplaint, raised } from '../constraints/complaint.js'
import type { Shape } from '../schema/shape.js'
import { namedTypes, type Types } from '../schema/types.js'

// The standard keywords under Bean Validation's codes.

export const MISSING = asConstraint('NotNull', 'required')
export const NULL = asConstraint('NotNull', 'type')

export function mismatchComplaint(types: Types, bindingFailure: boolean): Complaint {
  const type = namedTypes(types).join(', ') || 'null'
  return { ...ownComplaint('typeMismatch', 'type'), attributes: { type }, bindingFailure }
}

export function enumComplaint(values: readonly unknown[], ...keywords: string[]): Complaint {
  return { ...ownComplaint('Enum', 'enum', { values }), keywords }
}

/** Both bounds, from wherever in the shape they stand, as one `@Size` would have them. */
export function sizeComplaint(keyword: string, shape: Shape, limit: unknown): Complaint {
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
export function complaintFor(error: Pick<ErrorObject, 'keyword' | 'params' | 'message'>, shape: Shape): Complaint {
  const { keyword } = error
  const params = error.params as Fields
  const bound = /^(exclusive)?(?:(min)|max)imum$/i.exec(keyword)
  if (bound !== null && typeof params.limit === 'number') {
    const side = bound[2] ? 'Min' : 'Max'
    if (!bound[1] && Number.isInteger(params.limit)) return asConstraint(side, keyword, { value: params.limit })
    return asConstraint(`Decimal${side}`, keyword, { value: params.limit, inclusive: !bound[1] })
  }
  if (/^(?:min|max)(?:Length|Items|Properties)$/.test(keyword)) return sizeComplaint(keyword, shape, params.limit)
  if (keyword === 'pattern') return asConstraint('Pattern', keyword, { regexp: params.pattern })
  if (keyword === 'format' && params.format === 'email') return asConstraint('Email', keyword)
  if (keyword === 'format') return ownComplaint('Format', keyword, { format: params.format })
  if (keyword === 'multipleOf') return ownComplaint('MultipleOf', keyword, { value: params.multipleOf })
  if (keyword === 'uniqueItems') return ownComplaint('UniqueElements', keyword)
  // Only `$data` brings these here, and its values are the caller's, so they are not listed.
  if (keyword === 'const' || keyword === 'enum') return ownComplaint('Enum', keyword, {}, 'Invalid')
  return { ...ownComplaint(raised(keyword), keyword, {}, 'Invalid'), literal: error.message }
}
