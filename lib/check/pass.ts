import { cached } from '../base/values.js'
import type { Test } from '../constraints/built-in.js'
import type { Constraint, ConstraintCatalogue } from '../constraints/catalogue.js'
import { belongsTo, type Stage } from '../constraints/groups.js'
import { reaching, type SchemaNode } from '../schema/node.js'
import type { Shape } from '../schema/shape.js'
import { fits, namedTypes } from '../schema/types.js'
import type { Demands } from './demands.js'

/** What a pass needs to know of a validator, to find its targets. */
export interface Selected {
  readonly groups: readonly string[] | undefined
  /** It judges every value of these schemas. */
  readonly targets: ReadonlySet<SchemaNode>
}

/** What one pass has to do at a value of one shape. */
export interface Step {
  readonly shape: Shape
  readonly constraints: readonly Constraint[]
  /** Those of them that null breaks. */
  readonly presence: readonly Constraint[]
  /** Absence breaks them too. */
  readonly needsValue: boolean
  /** Indexes into the pass's validators. */
  readonly validators: readonly number[]
  /** A constraint or a validator waits here or below. */
  readonly hasChecks: boolean
  readonly hasChecksBelow: boolean
  /** Set where a value that Ajv has accepted needs no more than these tests, apart from its members. */
  readonly tests: readonly Test[] | undefined
  members: Members | undefined
  demands: Demands | undefined
}

export interface Members {
  readonly properties: readonly Property[]
  readonly checkedProperties: readonly Property[]
  readonly checksOtherKeys: boolean
  /** All that waits in an object is the `tests` of its declared properties. */
  readonly isFlat: boolean
  readonly items: readonly Step[]
}

export interface Property {
  readonly key: string
  readonly step: Step
  readonly required: boolean
}

/** A constraint's test for the values that a shape accepts. */
export function testOf({ test, types }: Constraint, shape: Shape): Test {
  const takesAll = namedTypes(shape.types).every((one) => types.has(one))
  return takesAll ? test : (value, clock) => fits(types, value) && test(value, clock)
}

/** One stage of one source: the constraints and validators of its groups, laid over the schema. */
export class Pass<Selection extends Selected = Selected> {
  readonly validators: readonly Selection[]
  readonly root: Step
  private readonly steps = new WeakMap<Shape, Step>()
  private readonly reachesCheck = reaching(
    (node) => this.constraintsOf(node).length > 0 || this.validatorsOf(node).length > 0
  )

  constructor(
    readonly stage: Stage,
    shape: Shape,
    selections: readonly Selection[],
    /** None where the rule turns the schema off. */
    private readonly catalogue: ConstraintCatalogue | undefined
  ) {
    const isFirst = stage.earlier.size === 0
    this.validators = selections.filter(({ groups }) => (groups?.length ? belongsTo(stage, groups) : isFirst))
    this.root = this.step(shape)
  }

  step(shape: Shape): Step {
    if (!shape.isCached) return this.newStep(shape)
    return this.steps.get(shape) ?? cached(this.steps, shape, () => this.newStep(shape))
  }

  /** Built at first use, as a recursive schema has no end. */
  members(step: Step): Members {
    return (step.members ??= this.newMembers(step.shape))
  }

  private newStep(shape: Shape): Step {
    const checkedParts = shape.parts.filter(this.reachesCheck)
    const constraints = checkedParts.flatMap((part) => this.constraintsOf(part))
    const validators = [...new Set(checkedParts.flatMap((part) => this.validatorsOf(part)))]
    const hasChecksBelow = checkedParts.some((part) =>
      part.subschemas.some(
        (inner) => !part.refs.includes(inner) && !part.allOf.includes(inner) && this.reachesCheck(inner)
      )
    )
    // A failed test is run again to report it, which the app's own constraints should not see.
    const isBuiltIn = !shape.binary && constraints.every(({ type }) => type.attributes)
    const hasNoUnion = !hasChecksBelow || (shape.forks.every((fork) => fork.keyword === 'if') && !shape.hasUnevaluated)
    const presence = constraints.filter(({ type }) => type.rejectsNull)
    return {
      shape,
      constraints,
      presence,
      needsValue: presence.length > 0 && !shape.mayBeLeftOut,
      validators,
      hasChecks: checkedParts.length > 0,
      hasChecksBelow,
      tests:
        isBuiltIn && hasNoUnion && validators.length === 0 ? constraints.map((one) => testOf(one, shape)) : undefined,
      members: undefined,
      demands: undefined
    }
  }

  private newMembers(shape: Shape): Members {
    const properties = [...shape.properties].map(([key, child]) => ({
      key,
      step: this.step(child),
      required: shape.required.has(key)
    }))
    const checksOthers = ({ additionalProperties: rest, patternProperties }: SchemaNode): boolean =>
      (rest !== undefined && this.reachesCheck(rest)) || patternProperties.some(({ node }) => this.reachesCheck(node))
    const checkedProperties = properties.filter(({ step }) => step.hasChecks)
    const checksOtherKeys = shape.parts.some(checksOthers)
    return {
      properties,
      checkedProperties,
      checksOtherKeys,
      isFlat:
        !checksOtherKeys && checkedProperties.every(({ step }) => step.tests !== undefined && !step.hasChecksBelow),
      items: shape.items.map((item) => this.step(item))
    }
  }

  private constraintsOf(node: SchemaNode): readonly Constraint[] {
    return this.catalogue?.of(node).filter(({ groups }) => belongsTo(this.stage, groups)) ?? []
  }

  private validatorsOf(node: SchemaNode): number[] {
    return this.validators.flatMap(({ targets }, index) => (targets.has(node) ? index : []))
  }
}
