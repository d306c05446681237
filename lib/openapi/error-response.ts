import type { Fields } from '../base/values.js'
import type { ErrorOptions } from '../engine/options.js'
import { FORMATS } from '../formats/formats.js'
import type { Components } from './components.js'
import type { DescribedRoute, Generated } from './description.js'

export function addErrorResponse(
  { operation, version }: Generated,
  route: DescribedRoute,
  components: Components
): void {
  const { declared, engine } = route.plan
  const validates = declared.some(({ plan }) => plan) || route.plan.arguments.size > 0 || route.hasOtherCompiler
  if (!validates || engine.options.openapi?.errors === false) return
  const { errors } = engine
  const responses = (operation.responses ??= {}) as Record<string, Fields | undefined>
  const status = errors.status ?? 400
  // Under Fastify's format, the route's own response schema shapes the reply.
  const isShaped = engine.style.passesErrorsOn && [status, '4XX', 'default'].some((key) => key in responses)
  if (isShaped || (route.answersErrorsItself && ('4XX' in responses || 'default' in responses))) return
  const response = (responses[status] ??= { description: 'The request is not valid' })
  if (route.answersErrorsItself) return
  const mediaType = errors.format === 'problem' ? 'application/problem+json' : 'application/json'
  const media = version === '2.0' ? response : (((response.content ??= {}) as Record<string, Fields>)[mediaType] ??= {})
  if (media.schema !== undefined && version === '2.0') return
  const schema = errorSchema(errors, components)
  // The route's own 400 is for its handler's answers; ours is sent beside it.
  if (media.schema === undefined) media.schema = schema
  else if (schema.$ref !== undefined) media.schema = { anyOf: [media.schema, schema] }
}

/** The body of an app's own `format` cannot be known. */
function errorSchema({ format = 'spring', timestamp, include }: ErrorOptions, components: Components): Fields {
  if (typeof format === 'function') return {}
  const schema = FORMATS[format].schema() as { title: string; properties: Fields; required: string[] }
  const name = schema.title
  const hasOwnTimestamp = format === 'spring' && timestamp !== undefined
  const describe = (): Fields => {
    return {
      ...schema,
      $schema: undefined,
      $id: undefined,
      required: schema.required.filter((key) => key !== 'message' || include?.includes(key) !== false),
      properties: { ...schema.properties, ...(hasOwnTimestamp && { timestamp: {} }) }
    }
  }
  return {
    $ref: components.reference(
      `${name} ${hasOwnTimestamp} ${include?.includes('message') !== false}`,
      () => ({ name, sharedId: undefined }),
      describe
    )
  }
}
