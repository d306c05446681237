import { asServerError, statusOf } from '../base/errors.js'
import { isThenable } from '../base/values.js'
import type { BindingResult } from '../check/binding-result.js'
import { type Checked, checkValid, type Input } from './checker.js'
import { decode } from './decode.js'
import type { Run, Work } from './run.js'
import { hasValidators, runValidators } from './run-validators.js'
import type { SourcePlan } from './source-plan.js'

/** A value that is built once the sources before it are bound, such as an argument. */
export interface LateInput {
  readonly plan: SourcePlan
  readonly resolve: () => unknown
}

type OnBound = (result: BindingResult, plan: SourcePlan) => void

/**
 * The one way through the engine: bind and check each source, and run the validators. The run then has the errors.
 * `onBound` gets each source's result before the next is read, before any validator runs, and again once it is decoded.
 */
export function* validate(run: Run, sources: readonly (Input | LateInput)[], onBound?: OnBound): Work {
  const checked: Checked[] = []
  // Plain loops, as V8 cannot optimize an iterator away in a generator.
  for (let index = 0; index < sources.length; index++) {
    const source = sources[index]!
    const input = 'resolve' in source ? yield* resolve(source, run) : source
    if (input === undefined) continue
    const pending = input.stage === 'valid' ? checkValid(input, run) : input.plan.checker.check(input, run)
    const one = isThenable(pending) ? ((yield pending) as Checked) : pending
    checked.push(one)
    run.results.push(one.result)
    onBound?.(one.result, one.plan)
  }
  for (let index = 0; index < checked.length; index++)
    if (hasValidators(checked[index]!)) yield* runValidators(checked[index]!, run)
  if (run.count === 0) decodeAll(checked, onBound)
}

function decodeAll(checked: readonly Checked[], onBound: OnBound | undefined): void {
  for (const { plan, result } of checked) {
    if (!plan.rule.decode || !plan.rule.schema) continue
    result.value = decode(result.root, result, plan.engine.judgeOf(result.value))
    onBound?.(result, plan)
  }
}

function* resolve({ plan, resolve }: LateInput, run: Run): Work<Input | undefined> {
  if (run.isFull) return undefined
  try {
    const value = resolve()
    return { plan, value: isThenable(value) ? yield value : value, encoding: 'json' }
  } catch (error) {
    if (statusOf(error) !== undefined) throw error
    // It may have tripped over a source that is already refused, which is the caller's fault.
    if (run.count > 0) return undefined
    throw asServerError(error)
  }
}
