import { type Fields, isContainer, isList, isRecord } from '../base/values.js'
import { byName } from '../schema/documents.js'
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
  const sharedNames = sharedNamesIn(schemas)
  const names = placeComponents(schemas, components, new Map(sharedNames))
  const prefix = version === '2.0' ? '#/definitions/' : '#/components/schemas/'
  const named = (text: string): string =>
    text.replace(Components.PLACEHOLDER, (_, index) => prefix + names[Number(index)]!)
  const written = { ...schemas }
  const targetOf = (reference: string): unknown => written[named(reference).slice(prefix.length)]
  // A mapping that was copied from a loaded document has that document's names, which may not be these.
  const mapped = (target: string): string => {
    const name = target.startsWith(prefix) ? target.slice(prefix.length) : target
    const own = Object.hasOwn(schemas, name) ? undefined : sharedNames.get(byName(target) ?? target)
    return own === undefined ? target : prefix + own
  }
  const forComponents = new Conformer(version, keepsConst, targetOf, mapped)
  for (const [name, schema] of Object.entries(written)) schemas[name] = forComponents.conform(schema) as Fields
  if (version === '2.0')
    addTags(Object.values(written), (target) => named(mapped(target)).slice(prefix.length), schemas)
  // In OpenAPI 3, @fastify/swagger has converted these if it was meant to.
  conformWithin(document.paths, new Conformer(version, version !== '2.0', targetOf, mapped))
  const finished = Object.entries(document).map(([key, value]) => {
    const text = named(JSON.stringify(value))
    // What has not changed stays the app's own object, as it does without the plugin.
    return [key, text === JSON.stringify(generated[key]) ? generated[key] : (JSON.parse(text) as unknown)]
  })
  return Object.fromEntries(finished) as Fields
}

/** In Swagger 2 a subtype's tag is its name. An extension that generators know says where it is not. */
function addTags(
  parents: readonly Fields[],
  nameOf: (target: string) => string,
  schemas: Record<string, Fields>
): void {
  for (const { discriminator } of parents) {
    const mapping = Object.entries(
      isRecord(discriminator) && isRecord(discriminator.mapping) ? discriminator.mapping : {}
    )
    for (const [tag, target] of mapping) {
      const name = nameOf(String(target))
      const subtype = schemas[name]
      if (subtype && !mapping.some(([other]) => other === name)) subtype['x-discriminator-value'] ??= tag
    }
  }
}

/** The names that @fastify/swagger gave the shared schemas, by `$id`. */
function sharedNamesIn(schemas: Record<string, Fields>): Map<unknown, string> {
  const idOf = ({ [MARK]: mark }: Fields): unknown => (isRecord(mark) ? Object.values(mark).flat()[0] : undefined)
  return new Map(Object.entries(schemas).map(([name, schema]) => [idOf(schema), name]))
}

/** A shared schema keeps the name that @fastify/swagger gave it, so that responses still find it. */
function placeComponents(
  schemas: Record<string, Fields>,
  components: Components,
  shared: Map<unknown, string>
): string[] {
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
