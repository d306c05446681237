import { isRecord, isStream } from '../base/values.js'
import { Binder } from '../binding/binder.js'
import { compileFlatBinding } from '../binding/flat-text.js'
import { type HeaderMapping, writeHeaders } from '../binding/headers.js'
import type { Judge } from '../schema/judge.js'
import { reachesRecursion, reaching, type SchemaNode } from '../schema/node.js'
import { readsContext } from '../schema/verdicts.js'
import type { Encoding, SourcePlan } from './source-plan.js'

/** Gives the bound value if it is valid. `undefined` decides nothing: the source then goes the whole way. */
export type QuickCheck = (given: unknown) => unknown

const judgesHeaderNames = reaching((node) => node.headerNames !== undefined)

function needsOnlyVerdict({ rule, passes, library, wholeSchema }: SourcePlan, node: SchemaNode): boolean {
  const hasLaterSteps =
    passes.length > 1 || passes[0]!.root.hasChecks || passes[0]!.validators.length > 0 || rule.decode
  const isOursAlone = rule.schema && wholeSchema === undefined && typeof rule.coerce === 'boolean'
  if (hasLaterSteps || !isOursAlone || rule.unknownProperties === 'stripAll') return false
  // The app's own keywords and refinements must not run more often than the docs say.
  if (readsContext(node) || judgesHeaderNames(node)) return false
  return library === undefined || (library.tryParse !== undefined && !reachesRecursion(node))
}

/** Gives what the handler gets for a bound value, or `undefined`. */
function planVerdict({ engine, library }: SourcePlan, node: SchemaNode): (value: unknown, judge: Judge) => unknown {
  if (library?.tryParse) return library.tryParse
  if (node.recursive) return (value, judge) => (judge.accepts(node, value, 0) ? value : undefined)
  const verdict = engine.verdicts.of(node)
  return (value, judge) => (verdict.call(judge, value) ? value : undefined)
}

/** For a source whose valid values need only binding and a verdict: no constraint and no validator. */
export function planQuickCheck(plan: SourcePlan, encoding: Encoding, headers?: HeaderMapping): QuickCheck | undefined {
  const { engine, node, rule, library } = plan
  if (node === undefined || !needsOnlyVerdict(plan, node)) return undefined
  // A library fills in its own defaults.
  const step = plan.binding(encoding, rule.useDefaults && library === undefined)
  const verdict = planVerdict(plan, node)

  if (encoding === 'text') {
    // A flat object has no depth and no list, so its judge keeps nothing between requests.
    const judge = engine.judgeOf(undefined)
    const bind = node.recursive ? undefined : compileFlatBinding(step, (bound) => verdict(bound, judge), headers)
    if (bind === undefined) return undefined
    return (given) => {
      if (!isRecord(given)) return undefined
      const value = bind(given)
      if (library && headers && isRecord(value)) writeHeaders(headers, value, given)
      return value
    }
  }
  return (given) => {
    if (isStream(given)) return undefined
    const judge = engine.judgeOf(given)
    try {
      return verdict(step.mayChange ? new Binder(judge).bind(step, given, 0) : given, judge)
    } catch {
      // The whole way meets the same fault, and knows what to make of it.
      return undefined
    }
  }
}
