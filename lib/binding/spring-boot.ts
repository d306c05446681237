import { isContainer, isList } from '../base/values.js'
import type { Shape } from '../schema/shape.js'
import { ANY_TYPE, literalsOf, namedTypes } from '../schema/types.js'
import type { Conversion, Converter } from './binder.js'
import { enumType, JAVA_TYPES, type JavaType } from './java-types.js'
import { fromScalar, fromText } from './text.js'

// `coerce: 'spring-boot'`. What Java would hold as null is null here, and the binder drops it where the schema has no null.

function readingOf({ nonNull: shape }: Shape): { type: JavaType | undefined; isEnum: boolean } {
  const name = shape.types === ANY_TYPE ? '' : namedTypes(shape.types).join()
  const constants = name === 'string' ? shape.parts.map(literalsOf).find(Boolean) : undefined
  if (constants) return { type: enumType(constants.filter((one) => one !== null)), isEnum: true }
  return { type: JAVA_TYPES[`${name} ${String(shape.find('format'))}`] ?? JAVA_TYPES[name], isEnum: false }
}

/** Finds a value that is left as it came. What could be converted has a form that converts to itself. */
function unconvertedTest(type: JavaType | undefined): Converter['isUnconverted'] {
  if (type === undefined) return undefined
  return (value) =>
    value !== null &&
    value !== undefined &&
    (typeof value === 'string' ? type.fromText(value) : type.fromJson(value)) !== value
}

function orElse(converted: unknown, given: unknown): unknown {
  return converted === undefined ? given : converted
}

export const fromJackson: Conversion = (step) => {
  const { type, isEnum } = readingOf(step.shape)
  if (type === undefined) return fromScalar(step)
  const isNumberOrFlag = !step.shape.types.has('string')
  return {
    keepsValid: type.keepsValid === true,
    isUnconverted: unconvertedTest(type),
    convert(value) {
      if (typeof value !== 'string') return value === null ? null : orElse(type.fromJson(value), value)
      const text = value.trim()
      if ((text === '' && !isEnum) || (text === 'null' && isNumberOrFlag)) return null
      return orElse(type.fromString(text), value)
    }
  }
}

export function fromSpringText(isBean: boolean): Conversion {
  return (step) => {
    const { shape, settings } = step
    const { type } = readingOf(shape)
    const other = fromText(fromScalar)(step).convert
    const separator = (shape.widest.find('x-separator') as string | undefined) ?? ','
    const convert: Converter['convert'] = (given, binder, depth) => {
      // A method parameter that is empty gets its default, where a bean's property is set to null.
      if (given === '' && !isBean && depth === 1 && step.default !== undefined) return undefined
      const isText = typeof given === 'string' || (isList(given) && !given.some(isContainer))
      if (!isText) return binder.bindMembers(step, given, depth)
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
      return text.trim() === '' ? null : orElse(type.fromText(text), String(given))
    }
    return { convert, isUnconverted: unconvertedTest(type), keepsValid: false }
  }
}
