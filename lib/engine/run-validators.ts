import type { ValidatorContext } from '../base/context.js'
import { asServerError } from '../base/errors.js'
import { type Fields, isRecord, isThenable, read } from '../base/values.js'
import { type BindingResult, Origin } from '../check/binding-result.js'
import type { Place } from '../check/place.js'
import type { Targets } from '../check/walk.js'
import { isCleared } from '../schema/patch.js'
import type { Selection } from '../validators/lookup.js'
import { REJECTED_LATE, RETURNED_VERDICT, returnsVerdict } from '../validators/mistakes.js'
import { TargetErrors } from '../validators/target-errors.js'
import { type Checked, rejectTooDeep, walk } from './checker.js'
import type { Run, Work } from './run.js'
import type { SourcePlan } from './source-plan.js'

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
export function* runValidators(checked: Checked, run: Run): Work {
  const { plan, result, find } = checked
  const context = new Context(run, plan.rule.groups)
  const onLateError = (): void => warn(plan, REJECTED_LATE)
  // Plain loops, as V8 cannot optimize an iterator away in a generator.
  for (let step = 0; step < plan.passes.length; step++) {
    const pass = plan.passes[step]!
    if (step > 0 && result.failedIn(pass.stage.after)) continue
    const targets = step === 0 ? checked.targets : walkAgain(checked, pass)
    try {
      if (run.canWait && targets?.asyncConstraints[0]) yield* runAsyncConstraints(targets, result, context)
      for (let index = 0; index < pass.validators.length && !hasEnded(result); index++) {
        const selection = pass.validators[index]!
        const { validator } = selection
        const places = find ? targets!.validators[index]! : placesOf(selection, targets, index, result.root)
        if (validator.validateAll !== undefined) {
          yield* runOnAll(selection, places, checked, run, context)
          continue
        }
        for (let at = 0; at < places.length && !hasEnded(result); at++) {
          const place = places[at]!
          if (!isReady(selection, place, result)) continue
          const errors = errorsAt(selection, place, result, run)
          let outcome = validator.validate(targetAt(place) as never, errors as never, context)
          if (isThenable(outcome)) outcome = yield outcome
          errors.onLateError = onLateError
          if (outcome !== undefined && returnsVerdict(validator, outcome)) warn(plan, RETURNED_VERDICT)
        }
      }
    } catch (error) {
      throw asServerError(error)
    }
  }
}

function hasEnded(result: BindingResult): boolean {
  return result.run.isFull || result.isIncomplete
}

function warn({ engine, where }: SourcePlan, problem: string): void {
  engine.warnLate('FST_SPRING_WARN_NO_EFFECT', where, problem)
}

function walkAgain({ plan, result, find }: Checked, pass: SourcePlan['passes'][number]): Targets | undefined {
  try {
    return find ? find(pass) : walk(plan, pass, result, plan.engine.judgeOf(result.value))
  } catch (error) {
    rejectTooDeep(plan, result, error)
    return undefined
  }
}

function* runAsyncConstraints({ asyncConstraints }: Targets, result: BindingResult, context: Context): Work {
  for (const { constraint, place } of asyncConstraints) {
    const { type, rejection, groups } = constraint
    if (hasEnded(result) || result.marksAt(place) !== undefined || result.isInLongList(place)) continue
    if (yield Promise.resolve(type.testAsync!(place.value, rejection.attributes, context))) continue
    result.add({ rejection, place, owner: place, origin: Origin.Schema, groups })
  }
}

function* runOnAll(
  selection: Selection,
  places: readonly Place[],
  { plan, result }: Checked,
  run: Run,
  context: Context
): Work {
  const { validator } = selection
  const items = places
    .filter((place) => isReady(selection, place, result))
    .map((place) => ({ target: targetAt(place), errors: errorsAt(selection, place, result, run) }))
  let outcome = items.length > 0 ? validator.validateAll!([...items] as never, context) : undefined
  if (isThenable(outcome)) outcome = yield outcome
  if (outcome !== undefined && returnsVerdict(validator, outcome)) warn(plan, RETURNED_VERDICT)
  const onLateError = (): void => warn(plan, REJECTED_LATE)
  for (const { errors } of items) errors.onLateError = onLateError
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

/** Whether a target is what the validator's type says, and is not one of too many. */
function isReady({ validator: { fields } }: Selection, place: Place, result: BindingResult): boolean {
  if (result.isInLongList(place)) return false
  if (!fields?.length) return !place.hasWrongType
  const marks = result.marksAt(place)
  if (place.skipsMembers || (marks && fields.some((field) => marks.below.has(field)))) return false
  const { narrowed, value } = place
  const isLeftOut = (field: string): boolean =>
    read(value as Fields, field) === undefined && narrowed.property(field).mayBeLeftOut
  return !narrowed.isPartial || !fields.some(isLeftOut)
}

/** A null that only clears a property of a `Patch` is not of the validator's type, where it is an absent property. */
function targetAt({ narrowed, value }: Place): unknown {
  if (!narrowed.isPartial || !isRecord(value)) return value
  const kept = Object.entries(value).filter(([key, member]) => member !== null || !isCleared(narrowed.property(key)))
  return kept.length < Object.keys(value).length ? Object.fromEntries(kept) : value
}

function errorsAt({ validator, named }: Selection, place: Place, result: BindingResult, run: Run): TargetErrors {
  const origin = named && place.parent === undefined ? Origin.NamedValidator : Origin.FoundValidator
  return new TargetErrors(result, run, place, origin, validator.groups)
}
