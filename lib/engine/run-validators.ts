import type { ValidatorContext } from '../base/context.js'
import { asServerError } from '../base/errors.js'
import { isThenable } from '../base/values.js'
import { type BindingResult, Origin } from '../check/binding-result.js'
import type { Place } from '../check/place.js'
import type { Targets } from '../check/walk.js'
import type { Selection } from '../validators/lookup.js'
import { TargetErrors } from '../validators/target-errors.js'
import { type Checked, rejectTooDeep, walk } from './checker.js'
import type { Run, Work } from './run.js'

/** The third argument of `validate`. A class, so that its signal is made only if a validator asks for it. */
class Context implements ValidatorContext {
  readonly request: ValidatorContext['request']
  readonly #run: Run

  constructor(
    run: Run,
    readonly groups: readonly string[]
  ) {
    this.request = run.request
    this.#run = run
  }

  get signal(): AbortSignal {
    return this.#run.signal
  }
}

export function hasValidators({ plan: { passes }, targets }: Checked): boolean {
  return passes.length > 1 || passes[0]!.validators.length > 0 || Boolean(targets?.asyncConstraints.length)
}

/** The first pass's async constraints and validators, then each further step of a sequence. */
export function* runValidators({ plan, result, targets }: Checked, run: Run): Work {
  const context = new Context(run, plan.rule.groups)
  const hasEnded = (): boolean => run.isFull || result.isIncomplete
  for (const pass of plan.passes) {
    if (pass !== plan.passes[0]) {
      if (result.failedIn(pass.stage.after)) continue
      try {
        targets = walk(plan, pass, result, plan.engine.judgeOf(result.value))
      } catch (error) {
        rejectTooDeep(plan, result, error)
      }
    }
    try {
      for (const { constraint, place } of targets?.asyncConstraints ?? []) {
        const { type, rejection, groups } = constraint
        if (!run.canWait || hasEnded() || result.marksAt(place) !== undefined) continue
        if (yield Promise.resolve(type.testAsync!(place.value, rejection.attributes, context))) continue
        result.add({ rejection, place, owner: place, origin: Origin.Schema, groups })
      }
      for (const [index, selection] of pass.validators.entries()) {
        const places = placesOf(selection, targets, index, result.root)
        for (let at = 0; at < places.length && !hasEnded(); at++) {
          const outcome = invoke(selection, places[at]!, result, run, context)
          if (isThenable(outcome)) yield outcome
        }
      }
    } catch (error) {
      throw asServerError(error)
    }
  }
}

/** Where a validator is to run: the places that the walk found, and the root if it judges the whole source. */
function placesOf(
  { atRoot, named }: Selection,
  targets: Targets | undefined,
  index: number,
  root: Place
): readonly Place[] {
  const found = targets?.validators[index] ?? []
  return atRoot && found[0] !== root && (named || root.value !== null) ? [root, ...found] : found
}

/** Runs a validator, unless its target is not what its type says. */
function invoke(
  { validator, named }: Selection,
  place: Place,
  result: BindingResult,
  run: Run,
  context: Context
): unknown {
  const { fields, groups } = validator
  if (!fields?.length) {
    if (place.hasWrongType) return
  } else {
    const marks = result.marksAt(place)
    if (place.skipsMembers || (marks && fields.some((field) => marks.below.has(field)))) return
  }
  const origin = named && place.parent === undefined ? Origin.NamedValidator : Origin.FoundValidator
  return validator.validate(
    place.value as never,
    new TargetErrors(result, run, place, origin, groups) as never,
    context
  )
}
