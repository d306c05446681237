import { dateReader, type DateFormat, PATTERN_FORMATS, problemOfPattern } from '../base/date-pattern.js'
import { comparingWith, isExactMultiple, type NumberKind, parseDecimal, toExact } from '../base/decimal.js'
import { messageOf, setup } from '../base/errors.js'
import { isRecord } from '../base/values.js'
import { closure, reaching, type SchemaNode } from './node.js'
import { type Rewrite, rewriting } from './rewrite.js'
import { Shape } from './shape.js'

// The keywords for values that are sent in one form and reach the handler in another.

/** `x-dateFormat` and `x-timeZone` have one value, or one for JSON and one for text. */
export function forEncoding(value: unknown, isText: boolean): string | undefined {
  return (isRecord(value) ? value[isText ? 'text' : 'json'] : value) as string | undefined
}

export function isLegacyDate(javaType: unknown): boolean {
  return javaType === 'java.util.Date' || javaType === 'java.sql.Timestamp' || javaType === 'java.util.Calendar'
}

const BOUNDS = { minimum: 'Min', maximum: 'Max', exclusiveMinimum: 'Min', exclusiveMaximum: 'Max' } as const
const NUMBER_KEYWORDS = [...Object.keys(BOUNDS), 'multipleOf']

/** Ajv would skip the keywords for numbers, as the value is text. */
function readExactNumber(node: SchemaNode, kind: NumberKind): void {
  const { assertions } = node
  const isNumber = (text: string): boolean => toExact(text, kind) !== undefined
  const tests = [...node.textTests]
  if (node.raw['x-number'] !== undefined)
    tests.push({ keyword: 'x-number', name: 'Format', attributes: { format: kind }, holds: isNumber })
  for (const [keyword, side] of Object.entries(BOUNDS)) {
    const value = assertions[keyword]
    if (typeof value !== 'number') continue
    const [compare, direction, inclusive] = [comparingWith(value), side === 'Min' ? 1 : -1, keyword.startsWith('m')]
    const isPlain = inclusive && Number.isInteger(value)
    tests.push({
      keyword,
      name: isPlain ? side : `Decimal${side}`,
      attributes: isPlain ? { value } : { value, inclusive },
      holds: (text) => direction * compare(text) > 0 || (inclusive && compare(text) === 0)
    })
  }
  const { multipleOf } = assertions
  if (typeof multipleOf === 'number') {
    const holds = (text: string): boolean =>
      isNumber(text) && isExactMultiple(parseDecimal(text)!, parseDecimal(multipleOf)!)
    tests.push({ keyword: 'multipleOf', name: 'MultipleOf', attributes: { value: multipleOf }, holds })
  }
  node.textTests = tests
  node.assertions = Object.fromEntries(
    Object.entries(assertions).filter(([keyword]) => !tests.some((test) => test.keyword === keyword))
  )
}

/** For the bounds beside a `$ref` to an exact number, or in an `allOf` with one. */
export const withExactBounds: Rewrite = rewriting(
  ({ raw }) => raw['x-number'] !== undefined,
  (copy, whole) => {
    const kind = whole.nonNull.find('x-number') as NumberKind | undefined
    if (kind !== undefined && copy.raw['x-number'] === undefined) readExactNumber(copy, kind)
  }
)

const reachesExactNumber = reaching(({ raw }) => raw['x-number'] !== undefined)

/** The properties that one part of an object declares as exact numbers, and another bounds as if they were not. */
export function withSkippedBounds(node: SchemaNode): string[] {
  if (node.inPlace.length === 0 || !reachesExactNumber(node)) return []
  const parts = [...closure([node], (part) => part.inPlace)]
  const isExact = (shape: Shape): boolean => shape.find('x-number') !== undefined
  const isSkipped = (shape: Shape): boolean =>
    !isExact(shape) && shape.types.has('string') && NUMBER_KEYWORDS.some((keyword) => shape.find(keyword) !== undefined)
  return [...new Set(parts.flatMap(({ properties }) => [...properties.keys()]))].filter((key) => {
    const shapes = parts.flatMap(({ properties }) => properties.get(key) ?? []).map((one) => Shape.alone(one).nonNull)
    return shapes.some(isExact) && shapes.some(isSkipped)
  })
}

function expectDatePattern({ raw }: SchemaNode, where: string): void {
  const format = raw.format as DateFormat
  if (!PATTERN_FORMATS.includes(format))
    throw new setup.InvalidSchema(where, `"x-dateFormat" needs a "format" beside it: ${PATTERN_FORMATS.join(', ')}`)
  try {
    for (const isText of [false, true]) {
      const [pattern = '', zone] = [raw['x-dateFormat'], raw['x-timeZone']].map((one) => forEncoding(one, isText))
      dateReader(pattern, format, zone, { isLegacy: isLegacyDate(raw['x-javaType']) })
    }
  } catch (cause) {
    throw new setup.InvalidSchema(where, `"x-dateFormat" or "x-timeZone" is not valid (${messageOf(cause)})`, { cause })
  }
}

export function datePatternProblems({ raw }: SchemaNode): string[] {
  const patterns = new Set([false, true].flatMap((isText) => forEncoding(raw['x-dateFormat'], isText) ?? []))
  return [...patterns].flatMap((pattern) => {
    const problem = problemOfPattern(pattern, raw.format as DateFormat)
    return problem === undefined ? [] : `the date pattern "${pattern}" ${problem}`
  })
}

export function readWireKeywords(node: SchemaNode, where: string): void {
  const { raw, types, assertions } = node
  if (raw['x-dateFormat'] !== undefined) expectDatePattern(node, where)
  if (raw['x-number'] === undefined) return
  if (types === undefined || [...types].some((type) => type !== 'string' && type !== 'null'))
    throw new setup.InvalidSchema(where, '"x-number" needs "type": "string", which is what the handler gets')
  if (NUMBER_KEYWORDS.some((keyword) => isRecord(assertions[keyword])))
    throw new setup.InvalidSchema(where, '"x-number" cannot be compared through $data; use a validator')
  readExactNumber(node, raw['x-number'] as NumberKind)
}
