import { cached, type Fields, isRecord, put, toList } from '../base/values.js'
import type { Warn } from '../base/warnings.js'
import { copiedIn, isCopy, losesChecks, restoreReferences } from '../schema/copies.js'
import { dialectOf, type Written } from '../schema/documents.js'
import { isForeignSchema } from '../schema/fingerprint.js'
import type { Operation, Parameter } from '../schema/operations.js'
import type { Resolver } from '../schema/resolver.js'
import { type Part, PARTS, schemasOf } from './declaration.js'
import { withLostParameters } from './lost-parameters.js'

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

/** In a document a colon is only a colon, but a generator may have passed it on to Fastify as it is. */
function templatesOf(operation: Operation): string[] {
  return cached(templates, operation, ({ paths }) =>
    paths.flatMap((path) => [path, path.replaceAll(':', '::')]).map(template)
  )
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

/** What the operation says of such a parameter cannot be applied to any source. */
export function warnOfUnplaced({ parameters }: Operation, where: string, warn: Warn): void {
  const known = [...Object.values(PLACES), 'formData']
  for (const { name, place } of parameters.filter((one) => !known.includes(one.place))) {
    const problem =
      place === ''
        ? 'a parameter of its operation has no "in", or a "$ref" that leads nowhere, so its style is not read'
        : `its operation has the parameter "${name}" in "${place}", which cannot be read. Write path, query, header or cookie`
    warn('FST_SPRING_WARN_NO_EFFECT', where, problem)
  }
}

/** A schema for all media types reads a form as the operation's form is written. */
function encodingOf({ body }: Operation, mediaType: string | undefined, own: Fields): Map<string, Fields> {
  const all = mediaType === undefined ? [...(body?.content.values() ?? [])].map(({ encoding }) => encoding) : []
  const entries = [...all, own].flatMap((encoding) => Object.entries(encoding))
  return new Map(entries.filter((entry): entry is [string, Fields] => isRecord(entry[1])))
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
    if (operation === undefined || media === undefined) {
      if (!isForeignSchema(given) && given !== undefined)
        copiedIn(resolver.withReferences(given), resolver.components).forEach(note)
      return { schema: given }
    }
    const styles = encodingOf(operation, mediaType, media.encoding)
    const fields = operation.parameters.filter(({ place }) => place === 'formData')
    const schema =
      isRecord(given) && !isForeignSchema(given) ? withLostParameters(given, fields, operation.documents) : given
    const named = restore(schema, media.schema) as Fields
    return { schema, named: schema === given ? named : { ...named, $schema: dialectOf(media.schema.origin) }, styles }
  }
  const parameters = operation ? parametersOf(operation, part) : []
  const [first] = parameters
  if (operation === undefined || first === undefined) return { schema: given }
  const styles = new Map(parameters.map(({ name, keywords }) => [name, keywords]))
  if (!isRecord(given) || isForeignSchema(given)) return { schema: given, styles }
  const schema = withLostParameters(given, parameters, operation.documents)
  if (schema === given && parameters.length === 1 && isCopy(given, given, first.schema, operation.documents))
    return { schema, named: restore(given, first.schema) }
  // An object that has got other parameters beside its members is no longer its component.
  if (
    schema !== given &&
    parameters.length > 1 &&
    parameters.some((one) => isCopy(given, given, one.schema, operation.documents))
  )
    copiedIn(given, resolver.components).forEach(note)
  // Each parameter may stand in another file.
  const named = parameters.reduce<unknown>((whole, { name, schema: { value, origin } }) => {
    const properties: Fields = {}
    put(properties, name, value)
    return restore(whole, { value: { properties }, origin })
  }, schema) as Fields
  return { schema, named: schema === given ? named : { ...named, $schema: dialectOf(first.schema.origin) }, styles }
}
