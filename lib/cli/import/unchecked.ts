import { NOT_PORTED } from '../model/constraints.js'
import type { Bean, Value } from '../model/types.js'
import { beansBelow, valuesIn } from '../model/usage.js'

function valuesOf({ properties }: Bean): Value[] {
  return properties.flatMap(({ value }) => valuesIn(value))
}

/** An opaque value has `NotPorted` for its deserializer, which Java runs with or without `@Valid`. */
function hasConstraints(bean: Bean): boolean {
  const isReal = ({ type, constraints }: Value): boolean =>
    constraints.some(({ custom }) => custom !== NOT_PORTED || type.kind !== 'opaque')
  return bean.constraints.length > 0 || valuesOf(bean).some(isReal)
}

/** A bean without `@Valid` is only marked as such if validating it could find anything. */
export function needsUnchecked(bean: Bean, cascades: boolean): boolean {
  return !cascades && [...beansBelow([bean], (value) => value.cascades)].some(hasConstraints)
}

/** Why the values that are read by the service's own code are opaque, for those whose `NotPorted` never runs. */
export function uncheckedOpaques(roots: readonly Value[]): string[] {
  const beansIn = (values: readonly Value[], isWanted: (bean: Bean, cascades: boolean) => boolean): Bean[] =>
    values.flatMap(({ type, cascades }) => (type.kind === 'bean' && isWanted(type.bean, cascades) ? type.bean : []))
  const outer = roots.flatMap(valuesIn)
  const all = [...outer, ...[...beansBelow(beansIn(outer, () => true))].flatMap(valuesOf)]
  if (!all.some(({ type }) => type.kind === 'opaque')) return []
  const hidden = [...beansBelow(beansIn(all, needsUnchecked))].flatMap(valuesOf)
  return [...new Set(hidden.flatMap(({ type }) => (type.kind === 'opaque' ? type.reason : [])))]
}
