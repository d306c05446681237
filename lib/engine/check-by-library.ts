import { isStream, isThenable } from '../base/values.js'
import { BindingResult } from '../check/binding-result.js'
import { addIssues } from '../check/issues.js'
import { ownRejection } from '../constraints/rejection.js'
import { TooDeep } from '../schema/judge.js'
import { reachesRecursion } from '../schema/node.js'
import type { Issue, Library, Outcome } from '../schema/standard-schema.js'
import {
  bind,
  type Checked,
  type Checker,
  checkValue,
  explain,
  type Input,
  judgeFor,
  rejectTooDeep,
  walk
} from './checker.js'
import { isAllThereIs } from './fast-path.js'
import type { Run } from './run.js'
import type { Planned } from './source-plan.js'

/** Binds a source by the JSON Schema of a Standard Schema, and then lets the library judge it. */
export function byLibrary(plan: Planned, library: Library): Checker {
  const node = plan.node!

  function check(input: Input, run: Run): Checked | PromiseLike<Checked> {
    if (isStream(input.value)) return checkValue(input, run, () => undefined)
    const result = new BindingResult(plan, input.value, run)
    const onThrow = (error: unknown): Checked => {
      const isOverflow = error instanceof RangeError && error.message.includes('call stack')
      rejectTooDeep(plan, result, isOverflow ? new TooDeep() : error)
      return { plan: input.plan, result, targets: undefined }
    }
    try {
      const judge = judgeFor(plan, input.value, input.encoding, input.headers)
      // The library fills in its own defaults.
      const { value } = bind(input, judge, false)
      // For the limit on depth, which the library does not have.
      if (reachesRecursion(node)) judge.accepts(node, value, 0)
      const onOutcome = (outcome: Outcome): Checked => {
        if (outcome.issues) return explainIssues({ ...input, value }, library, outcome.issues, run)
        result.value = outcome.value
        return {
          plan: input.plan,
          result,
          targets: walk(plan, plan.passes[0]!, result, plan.engine.judgeOf(result.value))
        }
      }
      const pending = library.validate(value)
      return isThenable(pending) ? Promise.resolve(pending).then(onOutcome).catch(onThrow) : onOutcome(pending)
    } catch (error) {
      return onThrow(error)
    }
  }

  return {
    check,
    changesInPlace: false,
    fastPath(encoding) {
      const step = plan.binding(encoding, false)
      const isUnchanged = encoding === 'text' || !(step.mayChange || step.settings.stripsAll)
      if (!library.tryParse || !isUnchanged || reachesRecursion(node) || !isAllThereIs(plan)) return undefined
      return { step, prove: library.tryParse, isComplete: true }
    }
  }
}

function explainIssues(input: Input, library: Library, issues: readonly Issue[], run: Run): Checked {
  const before = run.count
  const checked = checkValue(input, run, (result, judge) => {
    judge.root = result.value = bind(input, judge, input.plan.rule.useDefaults).value
    return explain(input, result, judge)
  })
  const { result } = checked
  const found = result.violations.splice(0)
  run.count = before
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
