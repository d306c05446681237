import { isStream, isThenable } from '../base/values.js'
import { BindingResult } from '../check/binding-result.js'
import { addIssues } from '../check/issues.js'
import { ownRejection } from '../constraints/rejection.js'
import { TooDeep } from '../schema/judge.js'
import type { Library, Outcome } from '../schema/standard-schema.js'
import { bindAndCheck, bindOnly, type Checked, type Input, rejectTooDeep, walk } from './check-source.js'
import type { Run, Work } from './run.js'

/** Binds a source by the JSON Schema of a Standard Schema, and then lets the library judge it. */
export function* checkWithLibrary(input: Input, library: Library, run: Run): Work<Checked> {
  const { plan } = input
  if (isStream(input.value)) return bindAndCheck(input, run)
  const result = new BindingResult(plan.source, plan.objectName, plan.shape, input.value, run)
  result.hidesValues ||= !library.isDescribed
  let outcome: Outcome
  try {
    const pending = library.validate(bindOnly(input))
    outcome = isThenable(pending) ? ((yield pending) as Outcome) : pending
    if (outcome.issues === undefined) {
      result.value = outcome.value
      return { plan, result, targets: walk(plan, plan.passes[0]!, result, plan.engine.judgeOf(result.value)) }
    }
  } catch (error) {
    const isOverflow = error instanceof RangeError && error.message.includes('call stack')
    rejectTooDeep(plan, result, isOverflow ? new TooDeep() : error)
    return { plan, result, targets: undefined }
  }
  return explain(input, library, outcome.issues, run)
}

function explain(
  input: Input,
  library: Library,
  issues: Extract<Outcome, { issues: object }>['issues'],
  run: Run
): Checked {
  const before = run.count
  const checked = bindAndCheck(input, run)
  const { result } = checked
  const found = result.violations.splice(0)
  run.count = before
  result.hidesValues ||= !library.isDescribed
  addIssues(
    issues,
    library.vendor,
    found.filter(({ groups }) => groups === undefined),
    result
  )
  for (const violation of found) if (violation.groups !== undefined) result.add(violation)
  if (result.violations.length === 0) result.reject(ownRejection('Invalid', 'schema'))
  // Validators are typed for the library's output, and there is none.
  result.isIncomplete ||=
    !library.keepsTypes ||
    result.violations.some(
      ({ place, rejection }) => !place.hasWrongType && /^(?:typeMismatch|NotNull)$/.test(rejection.code)
    )
  return checked
}
