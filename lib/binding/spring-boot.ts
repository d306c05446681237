import type { DateStyle } from '../base/date-pattern.js'
import type { NumberKind } from '../base/decimal.js'
import { withoutDuplicates } from '../base/equality.js'
import { isContainer, isList } from '../base/values.js'
import type { Shape } from '../schema/shape.js'
import { ANY_TYPE, literalsOf, namedTypes } from '../schema/types.js'
import type { Binder, BindingStep, Conversion, Converter } from './binder.js'
import { enumType, exactType, JAVA_TYPES, type JavaType } from './java-types.js'
import { stripUndeclared } from './strip-all.js'
import { fromScalar, fromText } from './text.js'
import { datePatternOf } from './wire-types.js'

// `coerce: 'spring-boot'`. What Java would hold as null is null here, and the binder drops it where the schema has no null.

interface Reading {
  readonly type: JavaType | undefined
  readonly isEnum?: boolean
  /** Reads what the handler gets, where `type` reads another form. */
  readonly result?: JavaType | undefined
}

const jacksonDates = (isLegacy: boolean): DateStyle =>
  isLegacy ? { overflow: 'carry' } : { overflow: 'clamp', needsAllParts: true }
const binderDates = (isLegacy: boolean): DateStyle => ({ needsAllParts: !isLegacy })

function readingOf({ nonNull: shape }: Shape, isText: boolean): Reading {
  const name = shape.types === ANY_TYPE ? '' : namedTypes(shape.types).join()
  const kind = shape.find('x-number') as NumberKind | undefined
  if (kind !== undefined) return { type: exactType(kind) }
  const constants = name === 'string' ? shape.parts.map(literalsOf).find(Boolean) : undefined
  if (constants) return { type: enumType(constants.filter((one) => one !== null)), isEnum: true }
  const byFormat = JAVA_TYPES[`${name} ${String(shape.find('format'))}`] ?? JAVA_TYPES[name]
  const named = JAVA_TYPES[`${name} ${String(shape.find('x-javaType'))}`]
  // `java.util.Date` gives a date-time, which a schema of another format would refuse.
  const type = named?.form !== undefined && shape.find('format') !== 'date-time' ? byFormat : (named ?? byFormat)
  const pattern = datePatternOf(shape, isText, isText ? binderDates : jacksonDates)
  if (pattern === undefined || type === undefined) return { type, result: type?.form === undefined ? type : byFormat }
  const { read, form, mismatch } = pattern
  // Spring's binder falls back to ISO 8601 for the types of java.time.
  const fromText = type.form === undefined ? (text: string): unknown => read(text) ?? type.fromText(text) : read
  return { type: { ...type, fromString: read, fromText, form, mismatch }, result: byFormat }
}

const PRIMITIVES: ReadonlySet<unknown> = new Set(['int', 'long', 'short', 'byte', 'double', 'float', 'boolean', 'char'])

export function isPrimitive({ nonNull }: Shape): boolean {
  return PRIMITIVES.has(nonNull.find('x-javaType'))
}

function zeroOf({ nonNull: shape }: Shape): unknown {
  if (shape.types.has('string')) return shape.find('x-number') === undefined ? '\0' : '0'
  return shape.types.has('boolean') ? false : 0
}

/** Finds a value that is left as it came. What could be converted has a form that converts to itself. */
function unconvertedTest({ type, result = type }: Reading, refusesNull: boolean): Converter['isUnconverted'] {
  if (result === undefined) return undefined
  return (value) =>
    value === null
      ? refusesNull
      : value !== undefined && (typeof value === 'string' ? result.fromText(value) : result.fromJson(value)) !== value
}

/** Gives what `read` makes of a value, or else `otherwise`. */
function attempt({ form }: JavaType, otherwise: unknown, binder: Binder, depth: number, read: () => unknown): unknown {
  if (form !== undefined) return binder.readOnce(form, otherwise, depth, read)
  const converted = read()
  return converted === undefined ? otherwise : converted
}

function fromJson(type: JavaType, value: unknown, binder: Binder, depth: number): unknown {
  if (typeof value !== 'number' || type.needsDigits === undefined) return type.fromJson(value)
  const isSmall = type.needsDigits === 'unlessSmall' && Number.isSafeInteger(value)
  return type.fromJson(value, isSmall ? String(value) : binder.digitsOf(value, depth))
}

const shortened = new WeakSet<unknown[]>()

/** A list of unique items is a `Set`, which drops the duplicates that it is given. */
function asSet({ shape, settings }: BindingStep, converter: Converter): Converter {
  if (shape.nonNull.find('uniqueItems') !== true) return converter
  return {
    ...converter,
    convert(given, binder, depth) {
      // The binder knows the dates that it has read, and those that it could not, by their index.
      if (isList(given) && shortened.has(given)) return given
      const { judge, unreadCount } = binder
      const bound = converter.convert(given, binder, depth)
      if (!isList(bound) || binder.unreadCount > unreadCount) return bound
      const items = withoutDuplicates(
        settings.stripsAll ? (stripUndeclared(shape, bound, judge, depth) as unknown[]) : bound
      )
      if (items.length === bound.length) return bound
      shortened.add(items)
      return items
    }
  }
}

export const fromJackson: Conversion = (step) => {
  const { shape, settings } = step
  const reading = readingOf(shape, false)
  const { type, isEnum } = reading
  if (type === undefined) return asSet(step, fromScalar(step))
  const isNumberOrFlag = !shape.types.has('string') || type.needsDigits !== undefined
  const changesNull = isPrimitive(shape)
  const refusesNull = changesNull && settings.nullForPrimitives === 'reject'
  const nothing = changesNull && !refusesNull ? zeroOf(shape) : null
  return {
    ...{ keepsValid: type.keepsValid === true, form: type.form, mismatch: type.mismatch, changesNull },
    isUnconverted: unconvertedTest(reading, refusesNull),
    convert(value, binder, depth) {
      if (value === null) return nothing
      if (typeof value !== 'string')
        return attempt(type, value, binder, depth, () => fromJson(type, value, binder, depth))
      const text = type.keepsSpaces ? value : value.trim()
      if ((text === '' && !isEnum) || (text === 'null' && isNumberOrFlag)) return nothing
      return attempt(type, value, binder, depth, () => type.fromString(text))
    }
  }
}

export function fromSpringText(isBean: boolean): Conversion {
  return (step) => {
    const { shape, settings } = step
    const reading = readingOf(shape, true)
    const { type } = reading
    const other = fromText(fromScalar)(step).convert
    const separator = (shape.widest.find('x-separator') as string | undefined) ?? ','
    // Where a query has both a bean and parameters, a `default` is a parameter's and an `x-initial` is a field's.
    const isParameter = !isBean && (!settings.hasSpringKeys || shape.find('default') !== undefined)
    const refusesNull = isPrimitive(shape)
    const convert: Converter['convert'] = (given, binder, depth) => {
      // A method parameter that is empty gets its default, where a bean's property is set to null.
      if (given === '' && isParameter && depth === 1 && step.default !== undefined) return undefined
      const isText = typeof given === 'string' || (isList(given) && !given.some(isContainer))
      // The rest comes from JSON in a field or part.
      if (!isText && type !== undefined && given !== null && !isContainer(given))
        return attempt(type, given, binder, depth, () => fromJson(type, given, binder, depth))
      if (!isText)
        return typeof given === 'number' ? other(given, binder, depth) : binder.bindMembers(step, given, depth)
      if (step.type === 'array') {
        const pieces = isList(given) ? given : given === '' ? [] : given.split(separator).map((piece) => piece.trim())
        const items = binder.bindMembers(step, pieces, depth) as unknown[]
        // One item that cannot be converted fails the whole list, which then must not look like one that could.
        const isUnconverted = (item: unknown, index: number): boolean | undefined =>
          settings.stepOf(shape.nonNull.item(index)).converter.isUnconverted?.(item)
        return items.some(isUnconverted) ? pieces.join(',') : items
      }
      if (type === undefined)
        return step.type === 'string' && isList(given) ? given.join(',') : other(given, binder, depth)
      const text = typeof given === 'string' ? given : String(given[0])
      if ((type.keepsSpaces ? text : text.trim()) === '') return refusesNull ? text : null
      return attempt(type, String(given), binder, depth, () => type.fromText(text))
    }
    const isUnconverted = unconvertedTest(reading, refusesNull)
    return asSet(step, { convert, isUnconverted, keepsValid: false, form: type?.form, mismatch: type?.mismatch })
  }
}
