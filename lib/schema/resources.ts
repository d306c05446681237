import { Ajv } from 'ajv'
import uri from 'fast-uri'
import { equal } from '../base/equality.js'
import { setup } from '../base/errors.js'
import { didYouMean } from '../base/expect.js'
import { type Fields, isContainer, isList, isRecord, read } from '../base/values.js'

/** A schema with an address of its own: a document, or a subschema that has an `$id`. */
export interface Resource {
  readonly uri: string
  readonly schema: unknown
  /** For messages: a file's path, or the `$id`. */
  readonly label: string
  readonly dialect: unknown
  readonly anchors: Map<string, Location>
  readonly dynamicAnchors: Map<string, Location>
}

export interface Location {
  readonly resource: Resource
  readonly pointer: string
  readonly schema: unknown
}

export const SCHEMA_MAPS = [
  'properties',
  'patternProperties',
  'definitions',
  '$defs',
  'dependentSchemas',
  'dependencies'
]
export const SCHEMA_HOLDERS = [
  ...['allOf', 'anyOf', 'oneOf', 'not', 'if', 'then', 'else', 'items', 'prefixItems', 'additionalItems', 'contains'],
  ...['additionalProperties', 'propertyNames', 'unevaluatedProperties', 'unevaluatedItems']
]

export function escapeToken(token: string | number): string {
  return String(token).replaceAll('~', '~0').replaceAll('/', '~1')
}

export function tokensOf(pointer: string): string[] {
  const tokens = pointer.split('/').slice(1)
  return tokens.map((token) => token.replaceAll('~1', '/').replaceAll('~0', '~'))
}

export function resolveUri(base: string, reference: string): string {
  // `http://example.com` and `http://example.com/` are one address (RFC 3986, section 6.2.3).
  return uri
    .resolve(base, reference)
    .replace(/#$/, '')
    .replace(/^https?:\/\/[^/]+$/, '$&/')
}

export function idOf(schema: unknown): string | undefined {
  return isRecord(schema) && typeof schema.$id === 'string' && !/^(#|$)/.test(schema.$id) ? schema.$id : undefined
}

/** Equal as JSON, which has no `undefined`. */
export function sameSchema(one: unknown, other: unknown): boolean {
  return one === other || equal(JSON.parse(JSON.stringify(one)), JSON.parse(JSON.stringify(other)))
}

function rootOf(resource: Resource): Location {
  return { resource, pointer: '', schema: resource.schema }
}

/** Finds schemas by `$id`, anchor and JSON pointer. */
export class Resources {
  private readonly byUri = new Map<string, Resource>()

  /** Shared schemas whose whole `$id` is a fragment, such as `#part`. Fastify finds them from any schema. */
  readonly byFragment = new Map<string, Location>()

  /** By address: the schemas that are added only when something refers to them. */
  readonly optional = new Map<string, () => Location>()

  /** The ids inside Standard Schemas, which a validator can support but no `$ref` can name. */
  readonly libraryIds = new Set<string>()

  /** Each `$id`, as resolved and as written. */
  get ids(): string[] {
    return [
      ...[...this.byUri.values()].flatMap((resource) => [resource.uri, idOf(resource.schema)!]),
      ...this.optional.keys(),
      ...this.libraryIds
    ]
  }

  /** Indexes a document. One that equals a known schema of the same `$id` is that schema. */
  add(schema: unknown, where: string, file?: string, parent?: Pick<Resource, 'uri' | 'dialect'>): Location {
    const id = idOf(schema)
    const address = id === undefined ? '' : resolveUri(parent?.uri ?? '', id)
    const known = this.byUri.get(address)
    if (known !== undefined) {
      if (!sameSchema(known.schema, schema)) throw new setup.DuplicateId(file ?? where, id, known.label)
      return rootOf(known)
    }
    const resource: Resource = {
      uri: address,
      schema,
      label: file ?? id ?? '',
      dialect: (isRecord(schema) ? schema.$schema : undefined) ?? parent?.dialect,
      anchors: new Map(),
      dynamicAnchors: new Map()
    }
    if (id !== undefined) this.byUri.set(address, resource)
    try {
      this.index(rootOf(resource), where, file)
    } catch (error) {
      this.byUri.delete(address)
      throw error
    }
    return rootOf(resource)
  }

  private index(location: Location, where: string, file: string | undefined): void {
    const { schema, resource, pointer } = location
    if (!isRecord(schema)) return
    const { $id, $anchor, $dynamicAnchor, $recursiveAnchor } = schema
    for (const anchor of [$anchor, $dynamicAnchor, typeof $id === 'string' && $id.startsWith('#') && $id.slice(1)]) {
      if (typeof anchor === 'string') resource.anchors.set(anchor, location)
    }
    if (typeof $dynamicAnchor === 'string') resource.dynamicAnchors.set($dynamicAnchor, location)
    if ($recursiveAnchor === true) resource.dynamicAnchors.set('', location)
    for (const [path, subschema] of subschemasOf(schema)) {
      const inner = `${pointer}/${path}`
      if (idOf(subschema) === undefined) this.index({ resource, pointer: inner, schema: subschema }, where, file)
      else this.add(subschema, where, file && `${file}#${inner}`, resource)
    }
  }

  /** Follows keys down from a location, moving into any resource on the way. */
  descend(location: Location, ...tokens: readonly (string | number)[]): Location {
    for (const token of tokens) {
      const schema = isContainer(location.schema) ? read(location.schema as Fields, String(token)) : undefined
      const id = idOf(schema)
      const own = id === undefined ? undefined : this.byUri.get(resolveUri(location.resource.uri, id))
      location = own ? rootOf(own) : { ...location, pointer: `${location.pointer}/${escapeToken(token)}`, schema }
    }
    return location
  }

  find(from: Resource, reference: string): Location | undefined {
    const [path = '', fragment = ''] = reference.split('#')
    const address = resolveUri(from.uri, path)
    // Relative to the schema that holds it, as JSON Schema says; failing that, as a whole `$id`, as Fastify's users expect.
    const addresses = [address, resolveUri('', path)]
    const first = <T>(map: ReadonlyMap<string, T>): T | undefined => map.get(addresses[0]!) ?? map.get(addresses[1]!)
    const resource =
      path === '' ? from : (first(this.byUri) ?? first(this.optional)?.().resource ?? this.metaSchema(address))
    if (resource === undefined) return undefined
    if (fragment !== '' && !fragment.startsWith('/')) {
      return resource.anchors.get(fragment) ?? this.byFragment.get(reference)
    }
    const found = this.descend(rootOf(resource), ...tokensOf(decodeFragment(fragment)))
    return found.schema === undefined ? undefined : found
  }

  expect(from: Resource, reference: string, where: string): Location {
    const found = this.find(from, reference)
    if (found === undefined) throw new setup.UnknownRef(where, reference, didYouMean(reference, this.ids))
    return found
  }

  private metaSchema(address: string): Resource | undefined {
    if (!/^https?:\/\/json-schema\.org\//.test(address)) return undefined
    // Ajv has no meta-schema for these drafts. Draft-07's differs from them in little but the exclusive bounds.
    address = address.replace(/^https?(:.*draft-0)[4-7]/, (_, middle: string) => `http${middle}7`)
    /* eslint-disable @typescript-eslint/no-require-imports -- few apps refer to a meta-schema, so the rest need not load these */
    const Dialect = (
      address.includes('2020-12')
        ? require('ajv/dist/2020')
        : address.includes('2019-09')
          ? require('ajv/dist/2019')
          : Ajv
    ) as typeof Ajv
    /* eslint-enable @typescript-eslint/no-require-imports */
    const schema = new Dialect().getSchema(address)?.schema
    return schema === undefined ? undefined : this.add(schema, address).resource
  }
}

export function decodeFragment(fragment: string): string {
  try {
    return decodeURIComponent(fragment)
  } catch {
    return fragment
  }
}

/** A schema's direct subschemas, each with the pointer from the schema to it. */
export function* subschemasOf(schema: Readonly<Fields>): Generator<[string, unknown]> {
  for (const [keyword, value] of Object.entries(schema)) {
    const holds = SCHEMA_HOLDERS.includes(keyword)
    if (holds && !isList(value)) yield [keyword, value]
    else if ((holds || SCHEMA_MAPS.includes(keyword)) && isContainer(value)) {
      for (const [key, member] of Object.entries(value)) {
        if (!isList(member)) yield [`${keyword}/${escapeToken(key)}`, member]
      }
    }
  }
}

/** A copy of a schema with each direct subschema replaced. */
export function mapSubschemas(schema: Readonly<Fields>, map: (subschema: unknown, keyword: string) => unknown): Fields {
  const entries = Object.entries(schema).map(([keyword, value]): [string, unknown] => {
    const each = (member: unknown): unknown => (isList(member) ? member : map(member, keyword))
    if (SCHEMA_HOLDERS.includes(keyword)) return [keyword, isList(value) ? value.map(each) : each(value)]
    if (!SCHEMA_MAPS.includes(keyword) || !isRecord(value)) return [keyword, value]
    return [keyword, Object.fromEntries(Object.entries(value).map(([key, member]) => [key, each(member)]))]
  })
  return Object.fromEntries(entries)
}
