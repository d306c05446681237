import { deepCopy, isContainer } from '../base/values.js'
import { TooDeep } from '../schema/judge.js'
import { reaching, type SchemaNode } from '../schema/node.js'
import type { Shape } from '../schema/shape.js'
import { ANY_TYPE, namedTypes } from '../schema/types.js'
import { readsContext } from '../schema/verdicts.js'
import { Binder, type BindingSettings, type BindingStep } from './binder.js'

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

const reachesDefault = reaching((node) => node.raw.default !== undefined)
const reachesClosed = reaching(closes)
const reachesReadOnly = reaching(isReadOnly)

/** Gives what binding has to do for a shape. Steps are made at first use, as a recursive schema has no end. */
export function bindingSteps(settings: BindingSettings): (shape: Shape) => BindingStep {
  const { convert, trim, useDefaults, strips, stripsReadOnly } = settings
  const steps = new WeakMap<Shape, BindingStep>()
  const mayChange = (node: SchemaNode): boolean =>
    convert !== undefined ||
    trim ||
    (useDefaults && reachesDefault(node)) ||
    (strips && reachesClosed(node)) ||
    (stripsReadOnly && reachesReadOnly(node))
  const shared = { ...settings, mayChange, stepOf }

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
      default: undefined,
      type: shape.types === ANY_TYPE ? 'any' : types,
      properties: undefined,
      items: undefined,
      split: undefined,
      scalars: undefined
    }
    steps.set(shape, step)
    if (useDefaults) step.default = usableDefault(step, settings)
    return step
  }
  return stepOf
}

/** A default that its own schema refuses would make every request without that property fail. */
function usableDefault(step: BindingStep, { judgeOf }: BindingSettings): unknown {
  const { shape } = step
  const written = shape.find('default')
  if (written === undefined) return undefined
  const judge = judgeOf(written)
  try {
    if (!isContainer(written) && (shape.parts.some(readsContext) || judge.acceptsAll(shape, written, 1))) return written
    const bound = new Binder(judge).bind(step, deepCopy(written), 1)
    const isValid = bound !== undefined && (shape.parts.some(readsContext) || judge.acceptsAll(shape, bound, 1))
    return isValid ? bound : undefined
  } catch (error) {
    if (error instanceof TooDeep) return undefined
    throw error
  }
}
