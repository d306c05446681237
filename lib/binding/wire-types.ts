import { dateReader, type DateFormat, type DateStyle } from '../base/date-pattern.js'
import { type NumberKind, parseDecimal, toExact, wholePart } from '../base/decimal.js'
import { cached, isList } from '../base/values.js'
import { reaching } from '../schema/node.js'
import type { Shape } from '../schema/shape.js'
import { forEncoding, isLegacyDate } from '../schema/wire-keywords.js'
import type { BindingStep, Converter } from './binder.js'

// `x-number` and `x-dateFormat` say how a value is sent, so they convert under every `coerce`.

const WIRE_KEYWORDS = ['x-number', 'x-dateFormat', 'x-aliases', 'x-initial', 'x-pageable']

/** Only our binder can read a source with one of these. */
export const needsBinder = reaching(({ raw }) => WIRE_KEYWORDS.some((keyword) => raw[keyword] !== undefined))

export function numberMismatch(kind: NumberKind): Converter['mismatch'] {
  return { attributes: { type: kind === 'decimal' ? 'number' : 'integer' } }
}

/** An integer's exponent is below 100. Otherwise a few bytes could take a thousand. */
const LARGE_EXPONENT = /e\+?0*[1-9]\d\d/i

/** From a JSON number's digits. `1e3` and `1.0` are integers; `1.5` becomes one only if it `truncates`. */
export function fromDigits(digits: string | undefined, kind: NumberKind, truncates: boolean): string | undefined {
  if (digits === undefined) return undefined
  if (kind === 'decimal' || !/[.e]/i.test(digits)) return toExact(digits, kind)
  const exact = LARGE_EXPONENT.test(digits) ? undefined : toExact(digits, 'decimal')
  if (exact === undefined) return undefined
  const [whole, isWhole] = wholePart(parseDecimal(exact)!)
  return isWhole || truncates ? toExact(whole, kind) : undefined
}

export interface DatePattern {
  readonly read: (text: string) => string | undefined
  readonly form: string
  readonly mismatch: Converter['mismatch']
}

export function datePatternOf(
  shape: Shape,
  isText: boolean,
  styleFor: (isLegacy: boolean) => DateStyle = () => ({})
): DatePattern | undefined {
  // Start-up has checked the keywords that stand beside the pattern.
  const raw = shape.parts.find((part) => part.raw['x-dateFormat'] !== undefined)?.raw ?? {}
  const [pattern, zone] = [raw['x-dateFormat'], raw['x-timeZone']].map((one) => forEncoding(one, isText))
  if (pattern === undefined) return undefined
  const isLegacy = isLegacyDate(raw['x-javaType'])
  return {
    read: dateReader(pattern, raw.format as DateFormat, zone, { isLegacy, ...styleFor(isLegacy) }),
    form: `date ${pattern}`,
    mismatch: { text: 'Pattern', attributes: { type: 'string', regexp: pattern } }
  }
}

function exactNumber(kind: NumberKind, isText: boolean): Converter {
  return {
    keepsValid: false,
    mismatch: numberMismatch(kind),
    isUnconverted: (value) =>
      value !== null && value !== undefined && (typeof value !== 'string' || toExact(value, kind) === undefined),
    convert(value, binder, depth) {
      if (typeof value === 'number') return fromDigits(binder.digitsOf(value, depth), kind, false) ?? value
      if (typeof value !== 'string' && typeof value !== 'bigint') return value
      const text = isText ? String(value).trim() : String(value)
      return isText && text === '' ? undefined : (toExact(text, kind) ?? value)
    }
  }
}

function patternedDate({ read, form, mismatch }: DatePattern, isText: boolean): Converter {
  return {
    ...{ keepsValid: false, form, mismatch },
    convert(value, binder, depth) {
      if (typeof value !== 'string') return value
      return isText && value === '' ? undefined : binder.readOnce(form, value, depth, () => read(value))
    }
  }
}

/** None for a shape without those keywords. */
export function wireConverter({ shape: { nonNull: shape }, settings: { isText } }: BindingStep): Converter | undefined {
  const kind = shape.find('x-number') as NumberKind | undefined
  if (kind !== undefined) return exactNumber(kind, isText)
  const pattern = datePatternOf(shape, isText)
  return pattern && patternedDate(pattern, isText)
}

const knownAliases = new WeakMap<Shape, ReadonlyMap<string, string>>()

/** The declared key for each name in an `x-aliases`. */
export function aliasesOf(shape: Shape): ReadonlyMap<string, string> | undefined {
  const aliases = cached(knownAliases, shape, () => findAliases(shape))
  return aliases.size > 0 ? aliases : undefined
}

function findAliases({ properties }: Shape): Map<string, string> {
  const aliases = new Map<string, string>()
  for (const [key, { nonNull }] of properties) {
    const names = nonNull.find('x-aliases')
    for (const name of isList(names) ? (names as string[]) : []) if (!properties.has(name)) aliases.set(name, key)
  }
  return aliases
}
