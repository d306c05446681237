import secureJson from 'secure-json-parse'
import { isContainer, isList, isRecord } from '../base/values.js'
import { HINT } from '../libraries/standard.js'
import type { Shape } from '../schema/shape.js'
import { fits, literalsOf, namedTypes, type Types } from '../schema/types.js'
import type { Binder, Conversion, Converter } from './binder.js'
import { digitsIn, embeddedDigits } from './digits.js'
import { keeping } from './steps.js'

const INTEGER = /^[+-]?\d+$/
const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i
const BOOLEANS = new Map([
  ...['true', 'on', 'yes', '1'].map((text) => [text, true] as const),
  ...['false', 'off', 'no', '0'].map((text) => [text, false] as const)
])

export function toBoolean(text: string): boolean | undefined {
  if (text === 'true' || text === 'false') return text === 'true'
  return BOOLEANS.get(text.trim().toLowerCase())
}

/** A few digits and nothing else, which is most of what is ever sent. */
export function toSmallInteger(text: string): number | undefined {
  if (text.length > 9 || text.length === 0) return undefined
  let integer = 0
  for (let index = 0; index < text.length; index++) {
    const digit = text.charCodeAt(index) - 48
    if (digit < 0 || digit > 9) return undefined
    integer = integer * 10 + digit
  }
  return integer
}

function toInteger(text: string): number | undefined {
  // Adding zero makes -0 into 0. Past 2^53 the result could be another number than the one that was sent.
  const integer = INTEGER.test(text) ? Number(text) + 0 : NaN
  return Number.isSafeInteger(integer) || (Math.abs(integer) === 2 ** 53 && text.endsWith('2')) ? integer : undefined
}

function toNumber(text: string): number | undefined {
  if (INTEGER.test(text)) return toInteger(text)
  return DECIMAL.test(text) && isFinite(Number(text)) ? Number(text) : undefined
}

const asItIs = (text: string): string => text

/** How text becomes each type. */
const SCALARS: Readonly<Record<string, (text: string) => unknown>> = {
  integer: (text) => toSmallInteger(text) ?? toInteger(text.trim()),
  number: (text) => toSmallInteger(text) ?? toNumber(text.trim()),
  boolean: toBoolean
}

/** The number and the boolean that a text can stand for, of the types that are wanted. */
function scalarsFor(text: string, types: Types): unknown[] {
  return namedTypes(types)
    .reverse()
    .map((type) => SCALARS[type]?.(text))
    .filter((one) => one !== undefined)
}

/** Makes the function that cuts one text into a list's items. Free text is only cut where commas always separate. */
function splitterFor(list: Shape, alwaysByComma: boolean): (text: string) => string[] {
  const { widest } = list
  const items = widest.parts.flatMap((part) => [...part.prefixItems, ...(part.items ? [part.items] : [])])
  const literals = items.flatMap((item) => literalsOf(item) ?? [])
  const isFreeText = (shape: Shape): boolean =>
    namedTypes(shape.types).includes('string') &&
    !shape.parts.some((part) => literalsOf(part) ?? part.raw['x-number'] ?? part.raw[HINT.bigint])
  const described = list.nonNull.items.filter((item) => item.parts.length > 0)
  const hasNoCommas =
    described.length > 0 ? !described.some(isFreeText) : items.length > 0 && !isFreeText(widest.item(0))
  const separator =
    (widest.find('x-separator') as string | undefined) ?? (alwaysByComma || hasNoCommas ? ',' : undefined)
  return (text) =>
    separator === undefined || literals.includes(text) ? [text] : text.split(separator).map((item) => item.trim())
}

/** None for text that is no JSON, or that Fastify's own parser would refuse for a key such as `__proto__`. */
export function parseJson(text: string): unknown {
  try {
    const value: unknown = secureJson.parse(text)
    if (isContainer(value))
      embeddedDigits.set(
        value,
        digitsIn(() => text)
      )
    return value
  } catch {
    return undefined
  }
}

/** Whether a list from a text source still holds text where its schema wants something else. */
export function holdsUnconverted(shape: Shape, list: readonly unknown[]): boolean {
  return list.some((item, index) => typeof item === 'string' && !fits(shape.item(index).types, item))
}

/** The conversion of headers, params, query and form fields. `otherwise` gets what is neither text nor a list of it. */
export function fromText(otherwise: Conversion = keeping): Conversion {
  return (step) => {
    const { shape, type, settings } = step
    const { types } = shape
    const other = otherwise(step).convert
    const split = type !== 'any' && types.has('array') && splitterFor(shape, settings.alwaysSplitsAtCommas)
    const scalar = type === 'string' || type === 'any' ? asItIs : SCALARS[type]

    /** If one item cannot be converted, the whole field stays as it came. */
    function toList(given: unknown, binder: Binder, depth: number): unknown {
      const pieces = (isList(given) ? given : [given]).flatMap((piece) =>
        split && typeof piece === 'string' ? split(piece) : [piece]
      )
      const items = (binder.bindMembers(step, pieces, depth) as unknown[]).filter((item) => item !== undefined)
      if (holdsUnconverted(shape.nonNull, items)) return given
      return items.length === 0 && pieces.length > 0 ? undefined : items
    }

    function toAnyType(text: string, binder: Binder, depth: number): unknown {
      if (types.has('string') && binder.judge.acceptsAll(shape, text, depth)) return text
      if (text.trim() === '') return undefined
      const candidates = scalarsFor(text, types)
      const list = split ? toList(text, binder, depth) : undefined
      if (isList(list)) candidates.push(list)
      const object = settings.isForm && types.has('object') && text.startsWith('{') ? parseJson(text) : undefined
      if (object !== undefined) candidates.push(binder.bindMembers(step, object, depth))
      return binder.best(shape, candidates, text, depth)
    }

    const convert: Converter['convert'] = (value, binder, depth) => {
      if (typeof value === 'string') return scalar?.(value) ?? toAnyType(value, binder, depth)
      const isListed = split && (isList(value) || (isRecord(value) && !types.has('object')))
      return (isListed ? toList : other)(value, binder, depth)
    }
    return { convert, keepsValid: false }
  }
}

/** `coerce: true`: scalars in JSON are converted like text, but `null` never is. */
export const fromScalar: Conversion = (step) => ({
  keepsValid: true,
  convert(value, binder, depth) {
    const { shape } = step
    if (isContainer(value) || value === null) return binder.bindMembers(step, value, depth)
    if (fits(shape.types, value) && (shape.forks.length === 0 || binder.judge.acceptsAll(shape, value, depth)))
      return value
    const text = `${value as string | number | boolean}`
    const candidates =
      Number.isInteger(value) && !binder.judge.isExact(value as number) ? [] : scalarsFor(text, shape.types)
    const sent = shape.types.has('string') && (typeof value === 'number' ? binder.digitsOf(value, depth) : text)
    if (typeof sent === 'string') candidates.push(sent)
    return binder.best(shape, candidates, value, depth)
  }
})
