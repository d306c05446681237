import { type Fields, isRecord, isStream } from '../base/values.js'
import { Binder } from '../binding/binder.js'
import { compileFlatBinding } from '../binding/flat-text.js'
import type { HeaderMapping } from '../binding/headers.js'
import { reaching } from '../schema/node.js'
import { readsContext } from '../schema/verdicts.js'
import type { Encoding, SourcePlan } from './source-plan.js'

/** Gives the bound value if it is valid. `undefined` decides nothing: the source then goes the whole way. */
export type QuickCheck = (given: unknown) => unknown

const judgesHeaderNames = reaching((node) => node.headerNames !== undefined)

/** For a source whose valid values need only binding and Ajv's verdict: no constraint, validator or library. */
export function planQuickCheck(plan: SourcePlan, encoding: Encoding, headers?: HeaderMapping): QuickCheck | undefined {
  const { engine, node, rule, passes } = plan
  const hasLaterSteps =
    passes.length > 1 || passes[0]!.root.hasChecks || passes[0]!.validators.length > 0 || rule.decode
  const isOursAlone =
    rule.schema && plan.library === undefined && plan.wholeSchema === undefined && typeof rule.coerce === 'boolean'
  if (node === undefined || hasLaterSteps || !isOursAlone || rule.unknownProperties === 'stripAll') return undefined
  // The app's own keywords must not run more often than the docs say.
  if (readsContext(node) || judgesHeaderNames(node)) return undefined
  const step = plan.binding(encoding, rule.useDefaults)
  const verdict = engine.verdicts.of(node)

  if (encoding === 'text') {
    // A flat object has no depth and no list, so its judge keeps nothing between requests.
    const judge = engine.judgeOf(undefined)
    const bind = node.recursive
      ? undefined
      : compileFlatBinding(step, (bound: Fields) => verdict.call(judge, bound), headers)
    return bind && ((given) => (isRecord(given) ? bind(given) : undefined))
  }
  return (given) => {
    if (isStream(given)) return undefined
    const judge = engine.judgeOf(given)
    try {
      const value = step.mayChange ? new Binder(judge).bind(step, given, 0) : given
      return (node.recursive ? judge.accepts(node, value, 0) : verdict.call(judge, value)) ? value : undefined
    } catch {
      // The whole way meets the same fault, and knows what to make of it.
      return undefined
    }
  }
}
