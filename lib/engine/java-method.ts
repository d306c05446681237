import { setup } from '../base/errors.js'
import { didYouMean } from '../base/expect.js'
import { Shape } from '../schema/shape.js'
import { type JavaMethod, type Part, PARTS } from './declaration.js'
import type { Engine } from './engine.js'
import type { Declared } from './route-plan.js'
import { objectNameOf } from './source-plan.js'

/** One entry of `config.validate.java.parameters`. */
export interface JavaParameter {
  readonly source: Part
  /** The top-level keys that it is bound from. None for all that no other entry has. */
  readonly keys?: ReadonlySet<string>
  /** Set for a bean that is one part of its source. */
  readonly objectName?: string
}

export interface JavaMethodPlan {
  readonly name: string | undefined
  readonly isValidated: boolean
  readonly parameters: readonly JavaParameter[]
}

function possibleParameters(declared: readonly Declared[]): Map<string, JavaParameter> {
  const byName = new Map<string, JavaParameter>()
  for (const { part: source, node } of declared) {
    const { parts, properties } = Shape.of(node ? [node] : [])
    for (const bean of parts.filter(({ ids }) => ids.length > 0)) {
      const keys = new Set(Shape.of([bean]).properties.keys())
      byName.set(bean.ids[0]!, { source, keys, objectName: objectNameOf(bean, source) })
    }
    for (const key of properties.keys()) byName.set(`${source}.${key}`, { source, keys: new Set([key]) })
  }
  for (const source of PARTS) byName.set(source, { source })
  return byName
}

export function planJavaMethod(
  { style, warn }: Engine,
  given: JavaMethod | undefined,
  declared: readonly Declared[],
  route: string
): JavaMethodPlan {
  const { method, validated = false, parameters = [] } = given ?? {}
  const where = `${route}, config.validate.java`
  if (given && !style.throwsSpringExceptions)
    warn('FST_SPRING_WARN_NO_EFFECT', where, "only Spring's exceptions read it. Set errors.like to 'spring-boot'")
  const possible = possibleParameters(parameters.length > 0 ? declared : [])
  const unknown = parameters.find((name) => !possible.has(name))
  if (unknown !== undefined) {
    const hint = didYouMean(unknown, possible.keys())
    throw new setup.InvalidOption(
      where,
      `the route has no parameter "${unknown}". ${hint}Name a source, a key such as "params.id", or a bean's $id`
    )
  }
  return { name: method, isValidated: validated, parameters: parameters.map((name) => possible.get(name)!) }
}
