import { type Findings, Origin } from '../check/findings.js'
import type { Place } from '../check/place.js'
import { BindingResult } from '../validators/binding-result.js'
import type { Selection } from '../validators/lookup.js'
import type { ValidatorContext } from '../validators/types.js'
import type { Session } from './session.js'

/** The third argument of `validate`. Its signal is made only if a validator asks for it. */
export class Context implements ValidatorContext {
  readonly request: Session['request']
  readonly #session: Session

  constructor(
    session: Session,
    readonly groups: readonly string[]
  ) {
    this.request = session.request
    this.#session = session
  }

  get signal(): AbortSignal {
    return this.#session.signal
  }
}

/** Where a validator is to run: the places that the walk found, and the root if it judges the whole source. */
export function placesOf({ atRoot, named }: Selection, found: readonly Place[], root: Place): readonly Place[] {
  return atRoot && found[0] !== root && (named || root.value !== null) ? [root, ...found] : found
}

/** Runs a validator, unless its target is not what its type says. */
export function invoke({ validator, named }: Selection, place: Place, findings: Findings, context: Context): unknown {
  const { fields, groups } = validator
  if (!fields?.length) {
    if (place.broken) return
  } else {
    const marks = findings.marksAt(place)
    if (place.opaque || (marks && fields.some((field) => marks.below.has(field)))) return
  }
  const origin = named && place.parent === undefined ? Origin.NamedValidator : Origin.FoundValidator
  return validator.validate(place.value as never, new BindingResult(findings, place, origin, groups) as never, context)
}
