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

/** The beans that these values hold, at any depth, through the values that `follows` accepts. */
function beansBelow(roots: readonly Value[], follows: (value: Value) => boolean): Set<Bean> {
  const beans = new Set<Bean>()
  const add = (outer: Value): void => {
    for (const value of valuesIn(outer)) if (value.type.kind === 'bean' && follows(value)) beans.add(value.type.bean)
  }
  roots.forEach(add)
  for (const bean of beans) {
    for (const { value } of bean.properties) add(value)
    for (const option of bean.subtypes?.options ?? []) beans.add(option.bean)
  }
  return beans
}

/** Gives the beans that the routes use, and tells each which groups it is validated with. */
export function settleBeans(controllers: readonly Controller[], todos: Todos): Bean[] {
  const parameters = controllers.flatMap(({ routes }) => routes.flatMap((route) => route.parameters))
  const groupSets = new Map(parameters.map(({ groups }) => [groups.join(), groups]))
  for (const [key, groups] of groupSets) {
    const roots = parameters.filter((one) => one.groups.join() === key).map(({ value }) => value)
    for (const bean of beansBelow(roots, ({ cascades }) => cascades) as Set<Draft>) {
      bean.validatedWith = [...bean.validatedWith, groups]
    }
  }
  const beans = [
    ...beansBelow(
      parameters.map(({ value }) => value),
      () => true
    )
  ] as Draft[]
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
