import type { BindingStep } from '../binding/binder.js'
import { Proof } from '../check/proof.js'
import { isPure } from '../constraints/catalogue.js'
import { closure, reaching } from '../schema/node.js'
import { readsContext } from '../schema/verdicts.js'
import { judgeFor } from './checker.js'
import type { Encoding, Planned } from './source-plan.js'

/** Spares a valid source the engine's bookkeeping, which costs more than the check. It never refuses anything. */
export interface FastPath {
  /** How text is bound before `prove` gets it. JSON goes there as it came. */
  readonly step: BindingStep
  /** Gives what the handler gets for a valid value. With `undefined`, the value needs the full check. */
  readonly prove: (value: unknown) => unknown
  /** False where validators or constraints still wait for a valid value. */
  readonly isComplete: boolean
}

const judgesHeaderNames = reaching((node) => node.headerNames !== undefined)

/** Whether a valid value needs no validator, later pass or decoder, nor a constraint unless `withConstraints`. */
export function isAllThereIs({ passes, rule }: Planned, withConstraints = false): boolean {
  const [{ root, validators }] = passes as [Planned['passes'][number]]
  return passes.length === 1 && validators.length === 0 && !rule.decode && (withConstraints || !root.hasChecks)
}

/** `canTake` limits it to the shapes that a checker reads as our binder does. */
export function planFastPath(
  plan: Planned,
  encoding: Encoding,
  canTake?: (step: BindingStep) => boolean
): FastPath | undefined {
  const { engine, node, rule, passes } = plan
  // The app's own keywords must not run more often than the docs say.
  if (node === undefined || !rule.schema || passes.length > 1 || readsContext(node) || judgesHeaderNames(node))
    return undefined
  const step = plan.binding(encoding, rule.useDefaults)
  const nodes = passes[0]!.root.hasChecks ? [...closure([node], (next) => next.subschemas)] : []
  const mayComplete = isAllThereIs(plan, true) && nodes.every((one) => engine.constraints.of(one).every(isPure))
  const judge = judgeFor(plan, undefined, encoding)
  for (const isComplete of mayComplete ? [true, false] : [false]) {
    const proof = new Proof(engine.verdicts, judge, isComplete ? passes[0] : undefined, encoding === 'text', canTake)
    const verdict = proof.compile(step)
    if (verdict === undefined) continue
    // A flat object has no depth and no list, so its judge keeps nothing between requests.
    if (encoding === 'text')
      return { step, isComplete, prove: (value) => (verdict.call(judge, value) ? value : undefined) }
    return { step, isComplete, prove: (value) => (verdict.call(engine.judgeOf(value), value) ? value : undefined) }
  }
  return undefined
}
