import { reachesDefault } from '../binding/steps.js'
import { isPure } from '../constraints/catalogue.js'
import { closure, type SchemaNode } from '../schema/node.js'
import { soleBranch } from '../schema/shape.js'
import { typesOf } from '../schema/types.js'
import { modifiesValue, readsContext } from '../schema/verdicts.js'
import {
  bind,
  type Checked,
  type Checker,
  checkValue,
  explain,
  type Input,
  rejectUnexplained,
  walk
} from './checker.js'
import { planFastPath } from './fast-path.js'
import type { Run } from './run.js'
import type { Planned } from './source-plan.js'

/** The usual way: our binder, then Ajv's verdict, then our walk. */
export function bySchema(plan: Planned): Checker {
  const { node, rule } = plan
  let mayRefuse: boolean | undefined
  const mayRefuseDefault = (): boolean => (mayRefuse ??= rule.useDefaults && hasDoubtfulDefault(plan))

  function attempt(input: Input, run: Run, useDefaults: boolean): [Checked, hasFilledDefault: boolean] {
    let hasFilledDefault = false
    const checked = checkValue(input, run, (result, judge) => {
      const bound = bind(input, judge, useDefaults)
      judge.root = result.value = bound.value
      hasFilledDefault = bound.hasFilledDefault === true
      const isChecked = node !== undefined && rule.schema
      const isRefused = isChecked && !judge.accepts(node, bound.value, 0)
      if (isChecked && !isRefused && modifiesValue(node)) judge.root = result.value = judge.changed
      // Without its schema a source still has to be converted, and what cannot be is an error.
      const explains = isRefused || bound.hasUnconverted || (!rule.schema && input.encoding !== 'json')
      const targets = explains ? explain(input, result, judge) : walk(plan, plan.passes[0]!, result, judge)
      if (isRefused) rejectUnexplained(result)
      return targets
    })
    return [checked, hasFilledDefault]
  }

  return {
    changesInPlace: false,
    fastPath: (encoding) => (mayRefuseDefault() ? undefined : planFastPath(plan, encoding)),
    check(input, run) {
      const before = run.count
      const [checked, hasFilledDefault] = attempt(input, run, rule.useDefaults)
      if (run.count === before || !hasFilledDefault || !mayRefuseDefault()) return checked
      // A default must never be the reason why a request is refused.
      const after = run.count
      run.count = before
      const [plain] = attempt(input, run, false)
      if (run.count === before && !run.isFull) return plain
      run.count = after
      return checked
    }
  }
}

/** Start-up has checked each default on its own. Only a keyword that looks at several members can still refuse one. */
function hasDoubtfulDefault({ node, engine }: Planned): boolean {
  if (node === undefined || !reachesDefault(node)) return false
  const tiesMembers = (one: SchemaNode): boolean =>
    (one.not ?? one.contains ?? one.literals ?? one.propertyNames ?? one.dependentRequired[0]) !== undefined ||
    (one.unevaluatedProperties ?? one.unevaluatedItems ?? one.prefixItems[0]) !== undefined ||
    (one.assertions.maxProperties ?? one.assertions.uniqueItems) !== undefined ||
    one.forks.some((fork) => soleBranch(fork) === undefined)
  const mayRefuse = (one: SchemaNode): boolean => {
    const constraints = engine.constraints.of(one)
    const types = typesOf(one)
    if (!constraints.every(isPure) || (constraints.length > 0 && types.has('object'))) return true
    if (!types.has('object') && !types.has('array')) return false
    const holdsDefault = one.raw.default !== undefined && one.subschemas.some(engine.constraints.isIn)
    return holdsDefault || tiesMembers(one) || constraints.some(({ rejection }) => rejection.code === 'UniqueElements')
  }
  return readsContext(node) || [...closure([node], (next) => next.subschemas)].some(mayRefuse)
}
