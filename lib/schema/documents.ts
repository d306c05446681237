import { type Fields, isContainer, isList, isRecord, read } from '../base/values.js'
import { withNumericBounds } from './dialects.js'
import { decodeFragment, mapSubschemas, tokensOf } from './resources.js'

// OpenAPI 3 and Swagger 2 documents.

const COMPONENT = /^[^#]*#\/(?:components\/schemas|definitions)\/([^/]+)(\/.*)?$/
/** What fastify-openapi-glue calls every schema that is recursive. */
const GLUE_ID = 'http://example.com/fastifySchema'

export interface Component {
  readonly id: string
  /** With references by name. */
  readonly schema: Fields
  readonly dialect: string
  readonly document: Fields
  /** As it stands in the document. */
  readonly written: Fields
}

export function isDocument(value: unknown): value is Fields & ({ openapi: unknown } | { swagger: unknown }) {
  return (
    isRecord(value) &&
    /^[23](?:\.|$)/.test(String(value.openapi ?? value.swagger)) &&
    !('$schema' in value && 'type' in value)
  )
}

function byName(reference: string): string {
  const [, name, rest] = COMPONENT.exec(reference) ?? []
  return name === undefined ? reference : tokensOf(`/${decodeFragment(name)}`)[0]! + (rest ? `#${rest}` : '')
}

function convert(given: unknown, document: Fields): unknown {
  if (!isRecord(given)) return given
  const schema = withNumericBounds(mapSubschemas(given, (inner) => convert(inner, document)))
  const { $ref, discriminator } = schema
  if (typeof $ref === 'string') {
    // A schema elsewhere in the document, such as in a parameter, has no name of its own.
    const target = $ref.startsWith('#/') && !COMPONENT.test($ref) ? follow(document, $ref) : undefined
    if (target !== undefined) return convert(target, document)
    schema.$ref = byName($ref)
  }
  if (isRecord(discriminator) && isRecord(discriminator.mapping)) {
    const entries = Object.entries(discriminator.mapping).map(([tag, target]) => [tag, byName(String(target))])
    schema.discriminator = { ...discriminator, mapping: Object.fromEntries(entries) as Fields }
  }
  if (isRecord(schema.discriminator) && typeof schema.discriminator.defaultMapping === 'string')
    schema.discriminator = { ...schema.discriminator, defaultMapping: byName(schema.discriminator.defaultMapping) }
  if (document.swagger !== undefined && schema['x-nullable'] === true) schema.nullable = true
  return schema.type === 'file' ? { ...schema, type: 'string', format: 'binary' } : schema
}

export function componentsOf(document: Fields): Component[] {
  const { openapi, jsonSchemaDialect, definitions, components } = document
  const is31 = /^3\.[1-9]/.test(String(openapi))
  const dialect = !is31
    ? 'openapi draft-07'
    : `openapi ${/draft-07|2019-09/.exec(String(jsonSchemaDialect))?.[0] ?? '2020-12'}`
  const schemas = definitions ?? (components as Fields | undefined)?.schemas ?? {}
  return Object.entries(schemas as Fields).map(([id, given]) => {
    const written = isRecord(given) ? given : given === false ? { not: {} } : {}
    return { id, schema: { ...(convert(written, document) as Fields), $id: id }, dialect, document, written }
  })
}

function follow(root: unknown, reference: string): unknown {
  const tokens = tokensOf(decodeFragment(reference.slice(1)))
  return tokens.reduce((parent, token) => (isContainer(parent) ? read(parent as Fields, token) : undefined), root)
}

/** Whether a part of a route's schema says the same as a component does with its references spelled out. */
function isCopyOf(part: Fields, root: unknown, { written, document }: Component): boolean {
  const assumed = new Map<unknown, Set<unknown>>()
  const resolve = (value: unknown, base: unknown, hops = 16): unknown => {
    const reference = isRecord(value) && hops > 0 ? value.$ref : undefined
    return typeof reference === 'string' && reference.startsWith('#')
      ? resolve(follow(base, reference), base, hops - 1)
      : value
  }
  const isSame = (given: unknown, wanted: unknown): boolean => {
    const [one, other] = [resolve(given, root), resolve(wanted, document)]
    if (!isContainer(one) || !isContainer(other) || isList(one) !== isList(other)) return one === other
    if (assumed.get(one)?.has(other)) return true
    assumed.set(one, (assumed.get(one) ?? new Set()).add(other))
    const keys = Object.keys(one).filter((key) => key !== '$id')
    const count = Object.keys(other).filter((key) => key !== '$id').length
    return keys.length === count && keys.every((key) => isSame((one as Fields)[key], (other as Fields)[key]))
  }
  return isSame(part, written)
}

/**
 * Route generators such as fastify-openapi-glue replace each `$ref` by a copy. This puts the references back, so that
 * errors have the component's name and its validators are found. `onTie` gets the components that cannot be told apart.
 */
export function restoreReferences(
  root: unknown,
  components: readonly Component[],
  onTie: (ids: string[]) => void
): unknown {
  const restore = (schema: unknown): unknown => {
    if (!isRecord(schema) || (schema.$id ?? GLUE_ID) !== GLUE_ID) return schema
    const isCompound = ['properties', 'allOf', 'oneOf', 'anyOf'].some((keyword) => keyword in schema)
    const matches = components.filter(
      (one) => isCompound && one.written.$ref === undefined && isCopyOf(schema, root, one)
    )
    if (matches.length === 1) return { $ref: matches[0]!.id }
    if (matches.length > 1) onTie(matches.map(({ id }) => id))
    let isChanged = schema.$id === GLUE_ID
    const copy = mapSubschemas(schema, (inner) => {
      const restored = restore(inner)
      isChanged ||= restored !== inner
      return restored
    })
    delete copy.$id
    return isChanged ? copy : schema
  }
  return restore(root)
}
