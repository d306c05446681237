import secureJson from 'secure-json-parse'
import { isContainer, isList, isRecord } from '../base/values.js'
import type { Shape } from '../schema/shape.js'
import { fits, literalsOf, namedTypes, type Types } from '../schema/types.js'
import type { Binder, BindingStep, Conversion } from './binder.js'

const INTEGER = /^[+-]?\d+$/
const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i
const BOOLEANS = new Map([
  ...['true', 'on', 'yes', '1'].map((text) => [text, true] as const),
  ...['false', 'off', 'no', '0'].map((text) => [text, false] as const)
])

export function toBoolean(text: string): boolean | undefined {
  return BOOLEANS.get(text.trim().toLowerCase())
}

function toNumber(text: string, types: Types): number | undefined {
  if (INTEGER.test(text)) {
    // Adding zero makes -0 into 0. Past 2^53 the result could be another number than the one that was sent.
    const integer = Number(text) + 0
    const isExact = Number.isSafeInteger(integer) || (Math.abs(integer) === 2 ** 53 && text.endsWith('2'))
    return isExact ? integer : undefined
  }
  return types.has('number') && DECIMAL.test(text) && isFinite(Number(text)) ? Number(text) : undefined
}

/** The number and the boolean that a text can stand for, of the types that are wanted. */
function scalarsFor(text: string, types: Types): unknown[] {
  const number = types.has('integer') || types.has('number') ? toNumber(text.trim(), types) : undefined
  const boolean = types.has('boolean') ? toBoolean(text) : undefined
  if (number === undefined) return boolean === undefined ? [] : [boolean]
  return boolean === undefined ? [number] : [number, boolean]
}

/** Makes the function that cuts one text into a list's items. Free text is only cut where commas always separate. */
function splitterFor(list: Shape, alwaysByComma: boolean): (text: string) => string[] {
  const { widest } = list
  const items = widest.parts.flatMap((part) => [...part.prefixItems, ...(part.items ? [part.items] : [])])
  const literals = items.flatMap((item) => literalsOf(item) ?? [])
  const isFreeText = (shape: Shape): boolean =>
    namedTypes(shape.types).includes('string') && !shape.parts.some((part) => literalsOf(part))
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
    return secureJson.parse(text)
  } catch {
    return undefined
  }
}

/** Whether a list from a text source still holds text where its schema wants something else. */
export function holdsUnconverted(shape: Shape, list: readonly unknown[]): boolean {
  return list.some((item, index) => typeof item === 'string' && !fits(shape.item(index).types, item))
}

/** If one item cannot be converted, the whole field stays as it came. */
function toList(given: unknown, step: BindingStep, binder: Binder, depth: number): unknown {
  const split = (step.split ??= splitterFor(step.shape, step.settings.alwaysSplitsAtCommas))
  const pieces = (isList(given) ? given : [given]).flatMap((piece) =>
    typeof piece === 'string' ? split(piece) : [piece]
  )
  const items = (binder.bindMembers(step, pieces, depth) as unknown[]).filter((item) => item !== undefined)
  if (holdsUnconverted(step.shape.nonNull, items)) return given
  return items.length === 0 && pieces.length > 0 ? undefined : items
}

/** The conversion of headers, params, query and form fields. `otherwise` gets what is neither text nor a list of it. */
export function fromText(otherwise?: Conversion): Conversion {
  return (value, step, binder, depth) => {
    const { shape, type } = step
    const { types } = shape
    const takesList = type !== 'any' && types.has('array')
    if (typeof value !== 'string') {
      if (takesList && (isList(value) || (isRecord(value) && !types.has('object'))))
        return toList(value, step, binder, depth)
      return otherwise ? otherwise(value, step, binder, depth) : binder.bindMembers(step, value, depth)
    }
    if (type === 'string' || type === 'any') return value
    if (types.has('string') && binder.judge.acceptsAll(shape, value, depth)) return value
    if (value.trim() === '') return undefined
    const candidates = scalarsFor(value, types)
    const list = takesList ? toList(value, step, binder, depth) : undefined
    if (isList(list)) candidates.push(list)
    const object = step.settings.isForm && types.has('object') && value.startsWith('{') ? parseJson(value) : undefined
    if (object !== undefined) candidates.push(binder.bindMembers(step, object, depth))
    return binder.best(shape, candidates, value, depth)
  }
}

/** `coerce: true`: scalars in JSON are converted like text, but `null` never is. */
export const fromScalar: Conversion = (value, step, binder, depth) => {
  const { shape } = step
  if (isContainer(value) || value === null) return binder.bindMembers(step, value, depth)
  if (fits(shape.types, value) && (shape.forks.length === 0 || binder.judge.acceptsAll(shape, value, depth)))
    return value
  if (typeof value === 'number' && Number.isInteger(value) && !binder.judge.isExact(value)) return value
  const text = `${value as string | number | boolean}`
  return binder.best(
    shape,
    [...scalarsFor(text, shape.types), ...(shape.types.has('string') ? [text] : [])],
    value,
    depth
  )
}
