import { cached, type Fields, isRecord, put, toList } from '../base/values.js'
import { copiedIn, isCopy, losesChecks, restoreReferences } from '../schema/copies.js'
import { dialectOf, type Written } from '../schema/documents.js'
import { isForeignSchema } from '../schema/fingerprint.js'
import type { Operation, Parameter } from '../schema/operations.js'
import type { Resolver } from '../schema/resolver.js'
import { type Part, PARTS, schemasOf } from './declaration.js'

// Finds a route's operation in the loaded documents, and reads what it says of each source.

const PLACES: Readonly<Record<Part, string>> = {
  headers: 'header',
  params: 'path',
  querystring: 'query',
  cookies: 'cookie',
  body: 'body'
}

export interface RouteAddress {
  readonly methods: readonly string[]
  readonly url: string
  /** Of the scope that the route was declared in. `url` starts with it. */
  readonly prefix: string
  readonly schema: Readonly<Fields> | undefined
}

/** One schema of a route, as its operation describes it. */
export interface Documented {
  readonly schema: unknown
  /** The same, with references in place of the copies of components. */
  readonly named?: unknown
  /** How the document says that each parameter or form field is written. */
  readonly styles?: ReadonlyMap<string, Fields>
}

/** Without the names of parameters, which Fastify and OpenAPI write differently. */
function template(path: string): string {
  return path.replace(/::|\{[^}]*\}|:\w+(?:\([^/]*\))?/g, (part) => (part === '::' ? ':' : '{}')).replace(/\/$/, '')
}

const templates = new WeakMap<Operation, string[]>()

function templatesOf(operation: Operation): string[] {
  return cached(templates, operation, ({ paths }) => paths.map(template))
}

function parametersOf({ parameters }: Operation, part: Part): Parameter[] {
  return parameters.filter(({ place }) => place === PLACES[part])
}

function mediaOf(
  { body }: Operation,
  mediaType: string | undefined
): { schema: Written; encoding: Fields } | undefined {
  const content = body?.content
  return (
    content?.get(mediaType ?? 'application/json') ??
    (mediaType ? content?.get(undefined) : [...(content?.values() ?? [])][0])
  )
}

/** Whether a route's schemas are those that a generator would make of the operation. */
function isMadeFrom(operation: Operation, { schema }: RouteAddress): boolean {
  const fits = (part: Part, mediaType: string | undefined, given: unknown): boolean => {
    const keys = Object.keys((given as { properties?: Fields } | undefined)?.properties ?? {})
    const fields = operation.parameters.filter(({ place }) => place === (part === 'body' ? 'formData' : PLACES[part]))
    if (keys.length > 0 && keys.every((key) => fields.some(({ name }) => name === key))) return true
    const wholes = part === 'body' ? [mediaOf(operation, mediaType)?.schema] : fields.map((one) => one.schema)
    return wholes.some((whole) => whole && isCopy(given, given, whole, operation.documents))
  }
  return PARTS.every((part) => schemasOf(schema, part).every(([mediaType, given]) => fits(part, mediaType, given)))
}

/** By `operationId`, or else by method and path. */
export function findOperation(operations: readonly Operation[], route: RouteAddress): Operation | undefined {
  if (operations.length === 0) return undefined
  const { methods } = route
  const id = route.schema?.operationId
  const url = template(route.url)
  const rest = url.slice(template(route.prefix).length)
  const hasMethod = ({ method }: Operation): boolean => methods.includes(method)
  // Fastify answers HEAD with the options of the GET route.
  const usable = operations.filter((one) => hasMethod(one) || (one.method === 'GET' && methods.includes('HEAD')))
  const named = id === undefined ? [] : operations.filter((one) => one.id === id)
  const isHere = (one: Operation): boolean => templatesOf(one).includes(url)
  // Under a prefix that the document does not have, the same path may be another route's.
  const isMoved = (one: Operation): boolean => templatesOf(one).includes(rest) && isMadeFrom(one, route)
  const candidates = named.length > 0 ? named : usable.filter((one) => isHere(one) || isMoved(one))
  const rank = (one: Operation): number =>
    4 * Number(isHere(one)) + 2 * Number(isMadeFrom(one, route)) + Number(hasMethod(one))
  return candidates.length > 1 ? candidates.toSorted((one, other) => rank(other) - rank(one))[0] : candidates[0]
}

/**
 * fastify-openapi-glue gives a parameter with `content` no schema. If an object is the only query parameter, it uses
 * that object's schema for the whole query, which is only right for the style `form`.
 */
function withLostSchemas(given: Fields, parameters: readonly Parameter[], { documents }: Operation): Fields {
  const [only] = parameters
  const properties = isRecord(given.properties) ? given.properties : {}
  const isUnwrapped =
    only?.place === 'query' &&
    parameters.length === 1 &&
    (only.keywords['x-consume'] !== undefined || (only.keywords.style ?? 'form') !== 'form') &&
    isCopy(given, given, only.schema, documents)
  const isEmpty = (schema: unknown): boolean =>
    isRecord(schema) && Object.keys(schema).every((key) => key === 'description')
  const lost = isUnwrapped
    ? [only]
    : parameters.filter(({ name, keywords }) => keywords['x-consume'] && isEmpty(properties[name]))
  if (lost[0] === undefined) return given
  const value = { properties: Object.fromEntries(lost.map(({ name, schema }) => [name, schema.value])) }
  const found = documents.toSchema({ value, origin: lost[0].schema.origin })
  if (isUnwrapped) return { type: 'object', ...found, required: only.isRequired ? [only.name] : [] }
  return { ...given, ...found, properties: { ...properties, ...(found.properties as Fields) } }
}

export function documented(
  resolver: Resolver,
  operation: Operation | undefined,
  part: Part,
  mediaType: string | undefined,
  given: unknown
): Documented {
  const result = compared(resolver, operation, part, mediaType, given)
  if (operation === undefined || result.named === undefined) return result
  const originals = part === 'body' ? toList(mediaOf(operation, mediaType)) : parametersOf(operation, part)
  // Where Ajv runs a schema as it was written, it must not get a copy that checks less.
  return originals.some(({ schema }) => losesChecks(schema, operation.documents))
    ? { ...result, schema: result.named }
    : result
}

function compared(
  resolver: Resolver,
  operation: Operation | undefined,
  part: Part,
  mediaType: string | undefined,
  given: unknown
): Documented {
  const note = (id: string): void => void resolver.copiedIds.add(id)
  const restore = (schema: unknown, original: Written): unknown =>
    isForeignSchema(schema) ? schema : restoreReferences(schema, original, operation!.documents, note)

  if (part === 'body') {
    const media = operation && mediaOf(operation, mediaType)
    if (media === undefined) {
      if (!isForeignSchema(given) && given !== undefined)
        copiedIn(resolver.withReferences(given), resolver.components).forEach(note)
      return { schema: given }
    }
    const styles = Object.entries(media.encoding).filter((entry): entry is [string, Fields] => isRecord(entry[1]))
    return { schema: given, named: restore(given, media.schema), styles: new Map(styles) }
  }
  const parameters = operation ? parametersOf(operation, part) : []
  const [first] = parameters
  if (operation === undefined || first === undefined) return { schema: given }
  const styles = new Map(parameters.map(({ name, keywords }) => [name, keywords]))
  if (!isRecord(given) || isForeignSchema(given)) return { schema: given, styles }
  const schema = withLostSchemas(given, parameters, operation)
  if (schema === given && parameters.length === 1 && isCopy(given, given, first.schema, operation.documents))
    return { schema, named: restore(given, first.schema) }
  // Each parameter may stand in another file.
  const named = parameters.reduce<unknown>((whole, { name, schema: { value, origin } }) => {
    const properties: Fields = {}
    put(properties, name, value)
    return restore(whole, { value: { properties }, origin })
  }, schema) as Fields
  return { schema, named: schema === given ? named : { ...named, $schema: dialectOf(first.schema.origin) }, styles }
}
