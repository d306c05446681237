import { type Fields, isContainer, isList, isRecord } from '../base/values.js'
import type { ErrorOptions } from '../engine/options.js'
import { FORMATS } from '../formats/formats.js'
import { Components } from './components.js'
import { conform, type Version } from './conform.js'
import type { DescribedRoute as Route } from './operation.js'

/** Ties an operation to its route, and a component to its shared schema, while the document is generated. */
export const MARK = 'x-spring-validation'

function records(value: unknown): Fields[] {
  return isContainer(value) ? Object.values(value).filter(isRecord) : []
}

/** Corrects what @fastify/swagger cannot be told through a route's schema. Returns a new document. */
export function finishDocument(generated: Fields, routes: readonly Route[], components: Components): Fields {
  const document = JSON.parse(JSON.stringify(generated)) as Fields
  const version: Version = document.swagger ? '2.0' : String(document.openapi).startsWith('3.0') ? '3.0' : '3.1'
  const holder = version === '2.0' ? document : ((document.components ??= {}) as Fields)
  const schemas = (holder[version === '2.0' ? 'definitions' : 'schemas'] ??= {}) as Record<string, Fields>

  for (const operation of records(document.paths).flatMap(records)) {
    const route = routes[operation[MARK] as number]
    Reflect.deleteProperty(operation, MARK)
    if (route !== undefined) finishOperation(operation, route, components, version)
  }
  const names = placeComponents(schemas, components)
  for (const [name, schema] of Object.entries(schemas)) schemas[name] = conform(schema, version) as Fields
  conformWithin(document.paths, version)
  const prefix = version === '2.0' ? '#/definitions/' : '#/components/schemas/'
  return JSON.parse(
    JSON.stringify(document).replace(Components.PLACEHOLDER, (_, index) => prefix + names[Number(index)]!)
  ) as Fields
}

function finishOperation(operation: Fields, route: Route, components: Components, version: Version): void {
  const { bodyRule, declared, engine } = route.plan
  const body =
    version === '2.0' ? records(operation.parameters).find((one) => one.in === 'body') : operation.requestBody
  if (isRecord(body) && declared.some(({ part }) => part === 'body')) body.required = bodyRule?.required ?? false

  const validates = declared.some(({ plan }) => plan) || route.plan.arguments.size > 0 || route.hasOtherCompiler
  if (!validates) return
  const { errors } = engine
  const schema = errorSchema(errors, components)
  const mediaType = errors.format === 'problem' ? 'application/problem+json' : 'application/json'
  const responses = (operation.responses ??= {}) as Record<string, Fields | undefined>
  const response = (responses[errors.status ?? 400] ??= { description: 'The request is not valid' })
  const media = version === '2.0' ? response : (((response.content ??= {}) as Record<string, Fields>)[mediaType] ??= {})
  // The route's own 400 is for its handler's answers; ours is sent beside it.
  if (media.schema === undefined) media.schema = schema
  else if (schema.$ref !== undefined && version !== '2.0') media.schema = { anyOf: [media.schema, schema] }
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

/** A shared schema keeps the name that @fastify/swagger gave it, so that responses still find it. */
function placeComponents(schemas: Record<string, Fields>, components: Components): string[] {
  const shared = new Map(Object.entries(schemas).map(([name, schema]) => [schema[MARK], name]))
  for (const schema of Object.values(schemas)) Reflect.deleteProperty(schema, MARK)
  return components.list.map(({ name: wanted, sharedId, schema }) => {
    let name = sharedId === undefined ? undefined : shared.get(sharedId)
    // Sibling scopes may each have a schema of this `$id`.
    shared.delete(sharedId)
    const title = name === undefined ? undefined : schemas[name]?.title
    const base = wanted.replace(/[^\w.-]/g, '_')
    for (let count = 1; name === undefined; count++) {
      const candidate = count === 1 ? base : `${base}${count}`
      if (!Object.hasOwn(schemas, candidate)) name = candidate
    }
    schemas[name] = schema.$ref === undefined ? { title, ...schema } : schema
    return name
  })
}

/** Conforms every schema among the paths: those of responses may have our keywords too. */
function conformWithin(value: unknown, version: Version): void {
  if (isList(value)) for (const member of value) conformWithin(member, version)
  if (!isRecord(value)) return
  if (version === '2.0' && typeof value.in === 'string' && value.in !== 'body') {
    // There a parameter is its own schema.
    const { name, in: place, required, collectionFormat, ...schema } = value
    for (const key of Object.keys(schema)) Reflect.deleteProperty(value, key)
    Object.assign(value, { type: 'string' }, conform(schema, version), { name, in: place, required, collectionFormat })
    return
  }
  for (const [key, member] of Object.entries(value)) {
    if (key === 'schema') value.schema = conform(member, version)
    else if (!/^(?:examples?$|x-)/.test(key)) conformWithin(member, version)
  }
}
