import { deepCopy, isContainer } from '../base/values.js'
import { TooDeep } from '../schema/judge.js'
import { reaching, type SchemaNode } from '../schema/node.js'
import type { Shape } from '../schema/shape.js'
import { ANY_TYPE, namedTypes } from '../schema/types.js'
import { readsContext } from '../schema/verdicts.js'
import { Binder, type BindingSettings, type BindingStep, type Converter, type Members } from './binder.js'
import { pagingConverter } from './paging.js'
import { aliasesOf, needsBinder, wireConverter } from './wire-types.js'

export function closes(node: SchemaNode): boolean {
  return node.never && (node.role === 'additionalProperties' || node.role === 'unevaluatedProperties')
}

function takesNoOtherKeys({ parts }: Shape): boolean {
  return parts.some((part) => part.additionalProperties?.never && part.patternProperties.length === 0)
}

function isReadOnly(node: SchemaNode): boolean {
  return node.never && node.role === 'readOnly'
}

function unknownKeysOf(
  shape: Shape,
  { strips, stripsReadOnly }: BindingSettings
): ((key: string) => boolean) | undefined {
  const drops = (node: SchemaNode): boolean => (strips && closes(node)) || (stripsReadOnly && isReadOnly(node))
  const isUnknown = (key: string): boolean => shape.property(key).parts.some(drops)
  const declared = [...shape.properties.keys()]
  if (!(strips && shape.describesOtherKeys) && !(stripsReadOnly && declared.some(isUnknown))) return undefined
  if (!strips || !takesNoOtherKeys(shape)) return isUnknown
  const known = new Set(declared.filter((key) => !isUnknown(key)))
  return (key) => !known.has(key)
}

export const reachesDefault = reaching((node) => node.raw.default !== undefined)
const reachesClosed = reaching(closes)
const reachesReadOnly = reaching(isReadOnly)

/** For values that keep their types. */
export function keeping(step: BindingStep): Converter {
  return { convert: (value, binder, depth) => binder.bindMembers(step, value, depth), keepsValid: true }
}

/** Gives what binding has to do for a shape. Steps are made at first use, as a recursive schema has no end. */
export function bindingSteps(settings: BindingSettings): (shape: Shape) => BindingStep {
  const { conversion, trim, useDefaults, strips, stripsReadOnly } = settings
  const steps = new WeakMap<Shape, BindingStep>()
  const mayChange = (node: SchemaNode): boolean =>
    conversion !== undefined ||
    trim ||
    needsBinder(node) ||
    (useDefaults && reachesDefault(node)) ||
    (strips && reachesClosed(node)) ||
    (stripsReadOnly && reachesReadOnly(node))
  const shared = { ...settings, mayChange, stepOf, membersOf }

  function stepOf(shape: Shape): BindingStep {
    const known = steps.get(shape)
    if (known !== undefined) return known
    const types = namedTypes(shape.types).join()
    const step: BindingStep = {
      settings: shared,
      shape,
      mayChange: shape.parts.some(mayChange),
      isUnknown: unknownKeysOf(shape, settings),
      bindsOtherKeys: shape.describesOtherKeys && !(strips && takesNoOtherKeys(shape)),
      aliases: aliasesOf(shape),
      default: undefined,
      type: shape.types === ANY_TYPE ? 'any' : types,
      converter: undefined as never,
      members: undefined
    }
    const converter = (settings.readsJavaTypes ? undefined : wireConverter(step)) ?? (conversion ?? keeping)(step)
    step.converter = pagingConverter(step, converter) ?? converter
    steps.set(shape, step)
    if (shape.mayBeLeftOut) return step
    step.default = useDefaults ? usableDefault(step, settings) : undefined
    if (step.default === undefined) step.default = initialValue(step)
    return step
  }

  function membersOf({ shape, isUnknown }: BindingStep): Members {
    const declared = [...shape.properties]
      .filter(([key]) => !isUnknown?.(key))
      .map(([key, child]) => ({ key, child: stepOf(child) }))
    return {
      properties: declared.filter(({ child }) => child.mayChange),
      scalars: declared.filter(({ child }) => !child.shape.recursive && child.shape.roots !== null),
      items: shape.items.map(stepOf)
    }
  }
  return stepOf
}

/** `x-initial` is filled in whether it is valid or not. */
function initialValue({ shape: { nonNull: shape } }: BindingStep): unknown {
  const written = shape.find('x-initial')
  return typeof written === 'number' && shape.find('x-number') !== undefined ? String(written) : written
}

/** A default that its own schema refuses would make every request without that property fail. */
function usableDefault(step: BindingStep, { judgeOf, keepsConstraints }: BindingSettings): unknown {
  const { shape } = step
  const written = shape.find('default')
  if (written === undefined) return undefined
  const judge = judgeOf(written)
  const isValid = (value: unknown): boolean =>
    (shape.parts.some(readsContext) || judge.acceptsAll(shape, value, 1)) && keepsConstraints(shape, value)
  try {
    if (!isContainer(written) && isValid(written)) return written
    const bound = new Binder(judge, shape).bind(step, deepCopy(written), 1)
    return bound !== undefined && isValid(bound) ? bound : undefined
  } catch (error) {
    if (error instanceof TooDeep) return undefined
    throw error
  }
}
