import type { Draft } from './beans.js'
import { simpleName } from './classes.js'
import { code, type Todos } from './todos.js'
import type { Bean, Controller, Value } from './types.js'

/** A value, and the keys and items in it, down to its beans. */
export function valuesIn(value: Value): Value[] {
  const { type } = value
  if (type.kind === 'map') return [value, ...valuesIn(type.key), ...valuesIn(type.item)]
  return type.kind === 'list' ? [value, ...valuesIn(type.item)] : [value]
}

function beansIn(values: readonly Value[], follows: (value: Value) => boolean): Bean[] {
  return values
    .flatMap(valuesIn)
    .flatMap((value) => (value.type.kind === 'bean' && follows(value) ? value.type.bean : []))
}

/** Its subtypes, and the beans in those of its values that `follows` accepts. */
export function beansHeldBy({ properties, subtypes }: Bean, follows: (value: Value) => boolean = () => true): Bean[] {
  return [
    ...(subtypes?.options.map(({ bean }) => bean) ?? []),
    ...beansIn(
      properties.map(({ value }) => value),
      follows
    )
  ]
}

/** These beans and all that they hold, at any depth. */
export function beansBelow(roots: readonly Bean[], follows?: (value: Value) => boolean): Set<Bean> {
  const beans = new Set(roots)
  for (const bean of beans) for (const held of beansHeldBy(bean, follows)) beans.add(held)
  return beans
}

/** Gives the beans that the routes use, and tells each which groups it is validated with. */
export function settleBeans(controllers: readonly Controller[], todos: Todos): Bean[] {
  const parameters = controllers.flatMap(({ routes }) => routes.flatMap((route) => route.parameters))
  const isValidated = ({ cascades }: Value): boolean => cascades
  const groupSets = new Map(parameters.map(({ groups }) => [groups.join(), groups]))
  for (const [key, groups] of groupSets) {
    const roots = parameters.filter((one) => one.groups.join() === key).map(({ value }) => value)
    for (const bean of beansBelow(beansIn(roots, isValidated), isValidated) as Set<Draft>) {
      bean.validatedWith = [...bean.validatedWith, groups]
    }
  }
  const values = parameters.map(({ value }) => value)
  const beans = [...beansBelow(beansIn(values, () => true))] as Draft[]
  for (const bean of beans) {
    if (bean.validatedWith.length === 0) bean.constraints = []
    for (const { annotation, field, custom } of bean.constraints) {
      const source = custom.validators.map((name) => ` (${code(simpleName(name))})`).join('')
      const text = `Port ${code(annotation)}${source} to its stub in \`validators.mts\`.`
      todos.add('validator', { javaName: bean.javaName, member: field }, text)
    }
  }
  return beans
}
