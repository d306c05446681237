import { type Fields, put } from '../base/values.js'
import { wireName } from '../binding/headers.js'
import type { Declared, RoutePlan } from '../engine/route-plan.js'
import type { SchemaNode } from '../schema/node.js'
import { Shape } from '../schema/shape.js'
import type { Components } from './components.js'
import { Describer } from './describe.js'

export interface DescribedRoute {
  readonly where: string
  readonly plan: RoutePlan
  readonly hasOtherCompiler: boolean
}

/** A route's `schema` as @fastify/swagger should see it. */
export function describeRoute(
  route: DescribedRoute,
  written: object | undefined,
  isShared: (id: string) => boolean,
  components: Components
): Fields {
  const schema: Fields = { ...written }
  const { engine } = route.plan
  for (const declared of route.plan.declared) {
    const { part, mediaType, node, plan } = declared
    if (node === undefined) continue
    const names = plan?.rule.schema ? plan.rule.groups : []
    const groups = new Set(
      names.length > 0 ? engine.groups.stages(names, route.where).flatMap((stage) => [...stage.groups]) : []
    )
    const describer = new Describer(
      components,
      engine.constraints,
      groups,
      names.join('') || 'Unchecked',
      isShared,
      part !== 'body'
    )
    if (part !== 'body') schema[part] = parameters(declared, node, describer)
    else if (mediaType === undefined) schema.body = describer.schema(node)
    else {
      const { content } = schema.body as { content: Record<string, Fields> }
      schema.body = { content: { ...content, [mediaType]: { ...content[mediaType], schema: describer.schema(node) } } }
    }
  }
  return schema
}

/** One flat object, with a property for each parameter under the name that a client sends. */
function parameters({ part, plan }: Declared, node: SchemaNode, describer: Describer): Fields {
  const shape = Shape.of([node])
  const properties: Fields = {}
  const required: string[] = []
  for (const [key, widest] of shape.widest.properties) {
    const always = shape.properties.get(key)
    const owners = always?.parts.length ? shape.parts : shape.widest.parts
    const schemas = owners.flatMap((owner) => owner.properties.get(key) ?? []).map((one) => describer.schema(one))
    const name = part === 'headers' ? wireName(key, widest) : key
    put(
      properties,
      name,
      schemas.length > 1
        ? { [owners === shape.parts ? 'allOf' : 'anyOf']: schemas }
        : (schemas[0] ?? { type: 'string' })
    )
    const isFilledIn = plan?.rule.useDefaults && always?.find('default') !== undefined
    if (always && !isFilledIn && (shape.required.has(key) || describer.isPresent(always))) required.push(name)
  }
  const style = ['style', 'explode', 'allowReserved'].map((keyword) => [keyword, shape.find(keyword)] as const)
  return { type: 'object', properties, required, ...Object.fromEntries(style) }
}
