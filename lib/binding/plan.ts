import { cached, deepCopy, isContainer } from '../base/values.js'
import { type Judge, TooDeep } from '../schema/judge.js'
import { reaching, type SchemaNode } from '../schema/node.js'
import type { SecretTest } from '../schema/secrets.js'
import type { Shape } from '../schema/shape.js'
import { ANY_TYPE, namedTypes } from '../schema/types.js'
import { readsContext } from '../schema/verdicts.js'
import { Binder, type BindingStep, type Conversion } from './binder.js'

export interface BindingSettings {
  /** None where values keep their types. */
  readonly convert: Conversion | undefined
  /** As in headers and paths. */
  readonly alwaysSplitsAtCommas: boolean
  readonly trim: boolean
  readonly useDefaults: boolean
  readonly strips: boolean
  readonly isSecret: SecretTest
  readonly judgeOf: (root: unknown) => Judge
}

export function closes(node: SchemaNode): boolean {
  return node.never && (node.role === 'additionalProperties' || node.role === 'unevaluatedProperties')
}

function takesNoOtherKeys({ parts }: Shape): boolean {
  return parts.some((part) => part.additionalProperties?.never && part.patternProperties.length === 0)
}

function unknownKeysOf(shape: Shape): (key: string) => boolean {
  const isUnknown = (key: string): boolean => shape.property(key).parts.some(closes)
  if (!takesNoOtherKeys(shape)) return isUnknown
  const known = new Set([...shape.properties.keys()].filter((key) => !isUnknown(key)))
  return (key) => !known.has(key)
}

const reachesDefault = reaching((node) => node.raw.default !== undefined)
const reachesClosed = reaching(closes)

/** Gives what binding has to do for a shape. Steps are made at first use, as a recursive schema has no end. */
export function planBinding(settings: BindingSettings): (shape: Shape) => BindingStep {
  const { convert, trim, useDefaults, strips } = settings
  const steps = new WeakMap<Shape, BindingStep>()
  const mayChange = (node: SchemaNode): boolean =>
    convert !== undefined || trim || (useDefaults && reachesDefault(node)) || (strips && reachesClosed(node))
  const shared = { ...settings, mayChange, stepOf }

  function stepOf(shape: Shape): BindingStep {
    const known = steps.get(shape)
    if (known !== undefined) return known
    const types = namedTypes(shape.types).join()
    const step = cached(steps, shape, () => ({
      plan: shared,
      shape,
      mayChange: shape.parts.some(mayChange),
      isUnknown: strips && shape.describesOtherKeys ? unknownKeysOf(shape) : undefined,
      bindsOtherKeys: shape.describesOtherKeys && !(strips && takesNoOtherKeys(shape)),
      default: undefined,
      type: shape.types === ANY_TYPE ? 'any' : types,
      properties: undefined,
      items: undefined,
      split: undefined
    }))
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
