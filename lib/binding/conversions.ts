import type { Options } from 'ajv'
import { isContainer, isList, type JsonType } from '../base/values.js'
import { fits } from '../schema/types.js'
import type { BindingSettings, Conversion } from './binder.js'
import { isWrongKindOfPart } from './multipart.js'
import { fromJackson, fromSpringText, isNoJavaValue } from './spring-boot.js'
import { fromScalar, fromText } from './text.js'

/** The values of the rule key `coerce`. */
export type Coerce = boolean | 'fastify' | 'spring-boot'

/** How the values of JSON, and of a text source, get their schema's type. */
export interface Conversions {
  readonly json: Conversion | undefined
  readonly text: Conversion | undefined
  /** Finds the values that `type` would let pass, but that could not be converted. */
  readonly isUnconverted?: BindingSettings['isUnconverted']
  /** The same for the fields of a form. */
  readonly isUnconvertedPart?: BindingSettings['isUnconverted']
  /** Whether `a.b` in a query or form is `b` inside `a`. */
  readonly nestsKeys: boolean
  readonly blank?: BindingSettings['blank']
}

function exactNumber(value: unknown): number | undefined {
  const number = value === '' ? NaN : Number(value)
  return Math.abs(number) <= Number.MAX_SAFE_INTEGER ? number : undefined
}

/** Ajv's `coerceTypes`, without the conversions that corrupt a value. */
const AJV_SCALARS: Partial<Record<JsonType, (value: unknown) => unknown>> = {
  string: String,
  number: exactNumber,
  integer: (value) => (Number.isInteger(exactNumber(value)) ? Number(value) : undefined),
  boolean: (value) => (value === 'true' || value === 1 ? true : value === 'false' || value === 0 ? false : undefined),
  null: (value) => (value === '' || value === 0 || value === false ? null : undefined)
}

function likeAjv(wrapsLists: boolean): Conversion {
  return (given, step, binder, depth) => {
    const { shape } = step
    const { types } = shape
    if (fits(types, given)) return binder.bindMembers(step, given, depth)
    const value = wrapsLists && isList(given) && given.length === 1 ? given[0] : given
    if (isContainer(value) || value === null) return given
    if (fits(types, value)) return value
    const candidates: unknown[] = [...types]
      .map((type) => AJV_SCALARS[type]?.(value))
      .filter((one) => one !== undefined)
    if (wrapsLists && types.has('array')) candidates.push(binder.bindMembers(step, [value], depth))
    return binder.best(shape, candidates, given, depth)
  }
}

const BROWSER = { isUnconvertedPart: isWrongKindOfPart, nestsKeys: true, blank: 'emptyText' } as const

/** `isBean` is false for what Spring would take as a list of method parameters. */
export function conversionsFor(
  coerce: Coerce,
  { coerceTypes = 'array', isBean }: Options & { isBean: boolean }
): Conversions {
  switch (coerce) {
    case false:
      return { ...BROWSER, json: undefined, text: fromText() }
    case true:
      return { ...BROWSER, json: fromScalar, text: fromText(fromScalar) }
    case 'fastify': {
      const convert = coerceTypes ? likeAjv(coerceTypes === 'array') : undefined
      return { json: convert, text: convert, isUnconvertedPart: isWrongKindOfPart, nestsKeys: false }
    }
    case 'spring-boot':
      return {
        json: fromJackson,
        text: fromSpringText(isBean),
        isUnconverted: isNoJavaValue,
        isUnconvertedPart: (value, shape) => isNoJavaValue(value, shape) || isWrongKindOfPart(value, shape),
        nestsKeys: true,
        blank: 'null'
      }
  }
}
