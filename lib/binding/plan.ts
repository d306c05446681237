import { cached } from '../base/values.js'
import { reaching, type SchemaNode } from '../schema/node.js'
import type { Secrets } from '../schema/secrets.js'
import type { Shape } from '../schema/shape.js'
import { ANY_TYPE, namedTypes } from '../schema/types.js'
import { splitterFor } from './text.js'

/** How a source's values arrive: as JSON, as text, or as text in which commas always separate items. */
export type Wire = 'json' | 'text' | 'commaText'

export interface BindingRule {
  readonly coerce: boolean
  readonly trim: boolean
  readonly useDefaults: boolean
  readonly unknownProperties: 'reject' | 'strip'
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

/** What binding has to do for one shape. */
export interface BindingStep {
  readonly shape: Shape
  /** Nothing at or below it can change. */
  readonly idle: boolean
  /** Set where keys are to be stripped. */
  readonly isUnknown: ((key: string) => boolean) | undefined
  /** Keys that are not declared may stay, and have a schema. */
  readonly bindsOtherKeys: boolean
  readonly fallback: unknown
  /** It wants text and nothing else, or takes anything. */
  readonly keepsText: boolean
  /** It wants a number and nothing else. */
  readonly wantsNumber: boolean
  readonly takesList: boolean
  properties: readonly { key: string; child: BindingStep }[] | undefined
  items: readonly BindingStep[] | undefined
  split: ((text: string) => string[]) | undefined
}

export class BindingPlan {
  readonly strips: boolean
  readonly root: BindingStep
  private readonly steps = new WeakMap<Shape, BindingStep>()

  constructor(
    shape: Shape,
    readonly rule: BindingRule,
    readonly wire: Wire,
    readonly secrets: Secrets
  ) {
    this.strips = rule.unknownProperties === 'strip'
    this.root = this.step(shape)
  }

  readonly concerns = (node: SchemaNode): boolean => {
    const { rule } = this
    if (this.wire !== 'json' || rule.coerce || rule.trim) return true
    return (rule.useDefaults && reachesDefault(node)) || (this.strips && reachesClosed(node))
  }

  step(shape: Shape): BindingStep {
    return this.steps.get(shape) ?? cached(this.steps, shape, () => this.newStep(shape))
  }

  /** The declared properties that binding may change. */
  properties(step: BindingStep): NonNullable<BindingStep['properties']> {
    return (step.properties ??= [...step.shape.properties]
      .map(([key, shape]) => ({ key, child: this.step(shape) }))
      .filter(({ key, child }) => !child.idle && !step.isUnknown?.(key)))
  }

  /** The steps of a tuple's items, then that of all further items. */
  items(step: BindingStep): readonly BindingStep[] {
    return (step.items ??= step.shape.items.map((item) => this.step(item)))
  }

  split(step: BindingStep, text: string): string[] {
    return (step.split ??= splitterFor(step.shape, this.wire === 'commaText'))(text)
  }

  private newStep(shape: Shape): BindingStep {
    return {
      shape,
      idle: !shape.parts.some(this.concerns),
      isUnknown: this.strips && shape.describesOtherKeys ? unknownKeysOf(shape) : undefined,
      bindsOtherKeys: shape.describesOtherKeys && !(this.strips && takesNoOtherKeys(shape)),
      fallback: this.rule.useDefaults ? shape.find('default') : undefined,
      keepsText: shape.types === ANY_TYPE || namedTypes(shape.types).join() === 'string',
      wantsNumber: /^(?:integer|number)$/.test(namedTypes(shape.types).join()),
      takesList: shape.types !== ANY_TYPE && shape.types.has('array'),
      properties: undefined,
      items: undefined,
      split: undefined
    }
  }
}
