import { type Fields, isContainer, isList, isRecord } from '../base/values.js'
import { Components } from './components.js'
import { Conformer, type Version } from './conform.js'
import type { Description } from './description.js'
import { MARK } from './marks.js'

function records(value: unknown): Fields[] {
  return isContainer(value) ? Object.values(value).filter(isRecord) : []
}

function versionOf({ swagger, openapi }: Fields): Version {
  return swagger ? '2.0' : ((['3.0', '3.1'] as const).find((one) => String(openapi).startsWith(one)) ?? '3.2')
}

/** Corrects what @fastify/swagger cannot be told through a route's schema. Returns a new document. */
export function finishDocument(
  generated: Fields,
  routes: readonly (Description | undefined)[],
  components: Components
): Fields {
  const document = JSON.parse(JSON.stringify(generated)) as Fields
  const version = versionOf(document)
  const holder = version === '2.0' ? document : ((document.components ??= {}) as Fields)
  const schemas = (holder[version === '2.0' ? 'definitions' : 'schemas'] ??= {}) as Record<string, Fields>

  for (const operation of records(document.paths).flatMap((item) => [
    ...records(item),
    ...records(item.additionalOperations)
  ])) {
    const route = routes[(operation[MARK] as number) - 1]
    Reflect.deleteProperty(operation, MARK)
    route?.finish({ operation, document, version })
  }
  const keepsConst =
    version !== '2.0' && records(schemas).some((schema) => isRecord(schema[MARK]) && 'const' in schema[MARK])
  const names = placeComponents(schemas, components)
  const prefix = version === '2.0' ? '#/definitions/' : '#/components/schemas/'
  const named = (text: string): string =>
    text.replace(Components.PLACEHOLDER, (_, index) => prefix + names[Number(index)]!)
  const written = { ...schemas }
  const targetOf = (reference: string): unknown => written[named(reference).slice(prefix.length)]
  const forComponents = new Conformer(version, keepsConst, targetOf)
  for (const [name, schema] of Object.entries(written)) schemas[name] = forComponents.conform(schema) as Fields
  // In OpenAPI 3, @fastify/swagger has converted these if it was meant to.
  conformWithin(document.paths, new Conformer(version, version !== '2.0', targetOf))
  const finished = Object.entries(document).map(([key, value]) => {
    const text = named(JSON.stringify(value))
    // What has not changed stays the app's own object, as it does without the plugin.
    return [key, text === JSON.stringify(generated[key]) ? generated[key] : (JSON.parse(text) as unknown)]
  })
  return Object.fromEntries(finished) as Fields
}

/** A shared schema keeps the name that @fastify/swagger gave it, so that responses still find it. */
function placeComponents(schemas: Record<string, Fields>, components: Components): string[] {
  const idOf = ({ [MARK]: mark }: Fields): unknown => (isRecord(mark) ? Object.values(mark).flat()[0] : undefined)
  const shared = new Map(Object.entries(schemas).map(([name, schema]) => [idOf(schema), name]))
  for (const schema of Object.values(schemas)) Reflect.deleteProperty(schema, MARK)
  return components.list.map(({ name: wanted, sharedId, schema, extension }) => {
    let name = sharedId === undefined ? undefined : shared.get(sharedId)
    // Sibling scopes may each have a schema of this `$id`.
    shared.delete(sharedId)
    const title = name === undefined ? undefined : schemas[name]?.title
    const base = wanted.replace(/[^\w.-]/g, '_')
    for (let count = 1; name === undefined; count++) {
      const candidate = count === 1 ? base : `${base}${count}`
      if (!Object.hasOwn(schemas, candidate)) name = candidate
    }
    schemas[name] = schema.$ref === undefined ? { title, ...schema, ...extension } : schema
    return name
  })
}

/** Conforms every schema among the paths: those of responses may have our keywords too. */
function conformWithin(value: unknown, conformer: Conformer): void {
  if (isList(value)) for (const member of value) conformWithin(member, conformer)
  if (!isRecord(value)) return
  if (conformer.version === '2.0' && typeof value.in === 'string' && value.in !== 'body') {
    // There a parameter is its own schema.
    const { name, in: place, required, ...schema } = value
    for (const key of Object.keys(schema)) Reflect.deleteProperty(value, key)
    Object.assign(value, { type: 'string' }, conformer.conformParameter(schema), { name, in: place, required })
    return
  }
  for (const [key, member] of Object.entries(value)) {
    if (key === 'schema') value.schema = conformer.conform(member)
    else if (!/^(?:examples?$|x-)/.test(key)) conformWithin(member, conformer)
  }
}
