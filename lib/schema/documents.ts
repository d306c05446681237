import { existsSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { readJson, readYaml } from '../base/files.js'
import { cached, type Fields, isContainer, isRecord, read, toList } from '../base/values.js'
import { withNumericBounds } from './dialects.js'
import { decodeFragment, mapSubschemas, sameSchema, tokensOf } from './resources.js'

// OpenAPI 3 and Swagger 2 documents, and what their references lead to.

const COMPONENT = /^[^#]*#\/(?:components\/schemas|definitions)\/([^/]+)(\/.*)?$/

/** A document, or a file that one refers to. */
export interface Origin {
  readonly content: Fields
  readonly file?: string
  /** Set for a plain schema that is shared under this `$id`. */
  readonly id?: string
}

/** A part of a document, with the file against which its references are resolved. */
export interface Written {
  readonly value: unknown
  readonly origin: Origin
}

export interface Component extends Written {
  readonly id: string
  readonly value: Fields
  readonly dialect: string
}

interface Target {
  /** The reference to use for it, if it is a shared schema or lies in one. */
  readonly shared?: string
  readonly written?: Written
}

export function isDocument(value: unknown): value is Fields & ({ openapi: unknown } | { swagger: unknown }) {
  return (
    isRecord(value) &&
    /^[23](?:\.|$)/.test(String(value.openapi ?? value.swagger)) &&
    !('$schema' in value && 'type' in value)
  )
}

/** `api.yaml#/components/schemas/Pet/properties/id` gives `Pet#/properties/id`. */
export function byName(reference: string): string | undefined {
  const [, name, rest] = COMPONENT.exec(reference) ?? []
  return name && tokensOf(`/${decodeFragment(name)}`)[0]! + (rest ? `#${rest}` : '')
}

export function follow(root: unknown, fragment: string): unknown {
  const tokens = tokensOf(decodeFragment(fragment))
  return tokens.reduce((parent, token) => (isContainer(parent) ? read(parent as Fields, token) : undefined), root)
}

/** From 3.1 on, a schema is JSON Schema 2020-12, in which the keywords beside a `$ref` count. */
export function isModern({ content }: Origin): boolean {
  return /^3\.[1-9]/.test(String(content.openapi))
}

export function dialectOf(origin: Origin): string {
  if (!isModern(origin)) return 'openapi draft-07'
  return `openapi ${/draft-07|2019-09/.exec(String(origin.content.jsonSchemaDialect))?.[0] ?? '2020-12'}`
}

export function componentsOf(origin: Origin): Component[] {
  const { definitions, components } = origin.content
  const schemas = definitions ?? (components as Fields | undefined)?.schemas ?? {}
  return Object.entries(schemas as Fields).map(([id, given]) => {
    const value = isRecord(given) ? given : given === false ? { not: {} } : {}
    return { id, value, origin, dialect: dialectOf(origin) }
  })
}

/** Follows the references of the loaded documents. */
export class Documents {
  private readonly byFile = new Map<string, Origin>()

  constructor(
    readonly origins: readonly Origin[],
    /** The component that has each name. Two documents may both define one. */
    private readonly owners: ReadonlyMap<string, Component | undefined>
  ) {
    for (const origin of origins) if (origin.file !== undefined) this.byFile.set(resolve(origin.file), origin)
  }

  target(reference: string, from: Origin): Target {
    const [path = '', fragment = ''] = reference.split('#')
    const named = byName(reference)
    const name = named?.split('#')[0]
    const owner = name === undefined ? undefined : this.owners.get(name)
    const origin = path === '' ? from : this.originAt(path, from)
    // A document that was passed as an object has no path, so only the component's name can lead to it.
    if (origin === undefined) return owner && owner.origin !== from ? { shared: named, written: owner } : {}
    const value = fragment === '' || fragment.startsWith('/') ? follow(origin.content, fragment) : undefined
    const written = value === undefined ? undefined : { value, origin }
    if (origin.id !== undefined) return { shared: fragment ? `${origin.id}#${fragment}` : origin.id, written }
    if (name === undefined || !isDocument(origin.content)) return { written }
    const own = owner?.origin === origin ? owner : componentsOf(origin).find(({ id }) => id === name)
    const hasName = own === undefined || (owner !== undefined && sameSchema(owner.value, own.value))
    return { shared: hasName ? named : undefined, written }
  }

  /** What a Reference Object stands for, such as a parameter. Anything else is returned as it is. */
  dereference(written: Written, hops = 16): Written {
    const { value, origin } = written
    const next = isRecord(value) && typeof value.$ref === 'string' && this.target(value.$ref, origin).written
    return next && hops > 0 ? this.dereference(next, hops - 1) : written
  }

  /** As JSON Schema that refers to shared schemas by their `$id`. What has no `$id` is copied into it. */
  toSchema(root: Written, id = ''): Fields {
    const definitions: Fields = {}
    const open = new Set<unknown>()
    const recursive = new Map<unknown, string>()

    const copyOf = (written: Written): unknown => {
      const { value } = written
      if (open.has(value)) cached(recursive, value, () => `recursive${recursive.size + 1}`)
      else if (!recursive.has(value)) {
        open.add(value)
        const copy = convert(written)
        open.delete(value)
        if (!recursive.has(value)) return copy
        definitions[recursive.get(value)!] = copy
      }
      return { $ref: `${id}#/definitions/${recursive.get(value)!}` }
    }

    const convert = ({ value, origin }: Written): unknown => {
      if (!isRecord(value)) return value
      const schema = withNumericBounds(mapSubschemas(value, (inner) => convert({ value: inner, origin })))
      if (isRecord(schema.discriminator)) schema.discriminator = this.discriminatorOf(schema.discriminator, origin)
      if (root.origin.content.swagger !== undefined && schema['x-nullable'] === true) schema.nullable = true
      if (schema.type === 'file') Object.assign(schema, { type: 'string', format: 'binary' })
      const { $ref, ...beside } = schema
      if (typeof $ref !== 'string') return $ref === undefined ? beside : schema
      const { shared, written } = this.target($ref, origin)
      if (shared !== undefined || written === undefined) return { ...schema, $ref: shared ?? $ref }
      if (!isModern(root.origin) || Object.keys(beside).length === 0) return copyOf(written)
      return { ...beside, allOf: [copyOf(written), ...toList(beside.allOf)] }
    }

    const schema = convert(root) as Fields
    if (recursive.size === 0) return schema
    return { ...schema, definitions: { ...(schema.definitions as Fields | undefined), ...definitions } }
  }

  private discriminatorOf(given: Fields, origin: Origin): Fields {
    const { mapping, defaultMapping } = given
    const named = (to: unknown): unknown => this.target(String(to), origin).shared ?? to
    const entries = Object.entries(isRecord(mapping) ? mapping : {}).map(([tag, to]) => [tag, named(to)])
    return {
      ...given,
      ...(isRecord(mapping) && { mapping: Object.fromEntries(entries) as Fields }),
      ...(defaultMapping !== undefined && { defaultMapping: named(defaultMapping) })
    }
  }

  /** A file beside a document is read even if the `schemas` option does not list it. */
  private originAt(path: string, from: Origin): Origin | undefined {
    const isRelative = from.file !== undefined && !/^(?:[a-z][a-z\d+.-]*:|\/)/i.test(path)
    const file = isRelative ? resolve(dirname(from.file), decodeFragment(path)) : ''
    const known = this.byFile.get(file) ?? this.origins.find(({ id }) => id === path.replace(/^\.\//, ''))
    if (known !== undefined || !/\.(?:jsonc?|ya?ml)$/i.test(file) || !existsSync(file)) return known
    const content = /\.ya?ml$/i.test(file) ? readYaml(file) : readJson(file)
    return cached(this.byFile, file, () => ({ content: isRecord(content) ? content : {}, file }))
  }
}
