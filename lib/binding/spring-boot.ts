import { cached, isContainer, isList } from '../base/values.js'
import type { Shape } from '../schema/shape.js'
import { ANY_TYPE, literalsOf, namedTypes } from '../schema/types.js'
import type { Conversion } from './binder.js'
import { enumType, JAVA_TYPES, type JavaType } from './java-types.js'
import { fromScalar, fromText } from './text.js'

// `coerce: 'spring-boot'`. What Java would hold as null is null here, and the binder drops it where the schema has no null.

interface Reading {
  readonly type: JavaType | undefined
  readonly isEnum: boolean
}

const readings = new WeakMap<Shape, Reading>()

function findReading({ nonNull: shape }: Shape): Reading {
  const name = shape.types === ANY_TYPE ? '' : namedTypes(shape.types).join()
  const constants = name === 'string' ? shape.parts.map(literalsOf).find(Boolean) : undefined
  if (constants) return { type: enumType(constants.filter((one) => one !== null)), isEnum: true }
  return { type: JAVA_TYPES[`${name} ${String(shape.find('format'))}`] ?? JAVA_TYPES[name], isEnum: false }
}

function readingOf(shape: Shape): Reading {
  return cached(readings, shape, findReading)
}

/** Whether a value is left as it came. What could be converted has a form that converts to itself. */
export function isNoJavaValue(value: unknown, shape: Shape): boolean {
  const { type } = readingOf(shape)
  if (type === undefined || value === null || value === undefined) return false
  return (typeof value === 'string' ? type.fromText(value) : type.fromJson(value)) !== value
}

export const fromJackson: Conversion = (value, step, binder, depth) => {
  const { type, isEnum } = readingOf(step.shape)
  if (type === undefined || value === null) return fromScalar(value, step, binder, depth)
  if (typeof value !== 'string') return orElse(type.fromJson(value), value)
  const text = value.trim()
  const isNumberOrFlag = !step.shape.types.has('string')
  if ((text === '' && !isEnum) || (text === 'null' && isNumberOrFlag)) return null
  return orElse(type.fromString(text), value)
}

function orElse(converted: unknown, given: unknown): unknown {
  return converted === undefined ? given : converted
}

const otherText = fromText(fromScalar)

export function fromSpringText(isBean: boolean): Conversion {
  return (given, step, binder, depth) => {
    const { shape } = step
    // A method parameter that is empty gets its default, where a bean's property is set to null.
    if (given === '' && !isBean && depth === 1 && step.default !== undefined) return undefined
    const isText = typeof given === 'string' || (isList(given) && !given.some(isContainer))
    if (!isText) return binder.bindMembers(step, given, depth)
    if (step.type === 'array') {
      const separator = (shape.widest.find('x-separator') as string | undefined) ?? ','
      const pieces = isList(given) ? given : given === '' ? [] : given.split(separator).map((piece) => piece.trim())
      const items = binder.bindMembers(step, pieces, depth) as unknown[]
      // One item that cannot be converted fails the whole list, which then must not look like one that could.
      return items.some((item, index) => isNoJavaValue(item, shape.nonNull.item(index))) ? pieces.join(',') : items
    }
    const { type } = readingOf(shape)
    if (type === undefined)
      return step.type === 'string' && isList(given) ? given.join(',') : otherText(given, step, binder, depth)
    const text = String(isList(given) ? given[0] : given)
    return text.trim() === '' ? null : orElse(type.fromText(text), String(given))
  }
}
