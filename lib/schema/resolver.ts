import { setup } from '../base/errors.js'
import { cached, type Fields, isList, isRecord } from '../base/values.js'
import type { AjvEngine } from './ajv.js'
import { type Original, restoreMarkedCopy } from './copies.js'
import { fromDraft4, isDraft4, withNumericBounds } from './dialects.js'
import { byName } from './documents.js'
import { fingerprint, isForeignSchema, serialOf } from './fingerprint.js'
import { compilePattern, readKeywords } from './keywords.js'
import { closure, SchemaNode } from './node.js'
import {
  applyNullable,
  extendBase,
  inheritDiscriminator,
  listSubtypes,
  readDiscriminators,
  separateParent
} from './polymorphism.js'
import { idOf, type Location, Resources, resolveUri } from './resources.js'
import type { SharedSchema } from './shared.js'
import { isMark, isStandardSchema, LIBRARY_DIALECT, libraryOf } from './standard-schema.js'
import { SubtypeFinder } from './subtypes.js'

/** The outermost schema of each `$dynamicAnchor` on the way here. A node is built once for each such scope. */
type DynamicScope = ReadonlyMap<string, Location>

interface Attempt {
  readonly where: string
  readonly created: Map<string, SchemaNode>
}

function keyOf({ resource, pointer }: Location): string {
  return `${serialOf(resource)}#${pointer}`
}

/** The schemas that one scope sees, and their resolved nodes. */
export class Resolver {
  readonly resources = new Resources()
  /** The schemas that others can refer to, as they were given. */
  readonly shared: unknown[] = []
  /** The components that a route seems to have a copy of, although it is not validated as that component. */
  readonly copiedIds = new Set<string>()
  readonly components: Original[] = []
  private readonly subtypes = new SubtypeFinder(this.resources)
  private readonly documents = new WeakMap<object, Location>()
  private readonly byContent = new Map<string, Location>()
  private readonly resolvedIds = new Set<string>()
  private readonly nodes = new Map<string, SchemaNode>()

  constructor(private readonly engine: AjvEngine) {}

  /** Makes a schema's `$id`s known. Routes with equal schemas get one location, and so compile once. */
  add(given: unknown, where: string, file?: string, dialect?: string): Location {
    const library = libraryOf(given)
    for (const name of library?.names ?? []) if (!isMark(name)) this.resources.libraryIds.add(name)
    const schema = library?.json ?? given
    if (isRecord(schema) && Object.values(schema).some(isStandardSchema)) {
      const problem =
        'it is a plain object around Standard Schemas. Write z.object({ ... }), or the like in your library'
      throw new setup.InvalidSchema(where, problem)
    }
    const index = (): Location => {
      let content: string
      try {
        content = fingerprint(schema)
      } catch (cause) {
        throw new setup.InvalidSchema(where, 'the schema contains itself; use $ref for recursion', { cause })
      }
      return cached(this.byContent, content, () => {
        const current = isDraft4(schema) ? fromDraft4(schema) : this.withReferences(schema)
        return this.resources.add(current, where, file, { uri: '', dialect })
      })
    }
    return isRecord(schema) ? cached(this.documents, schema, index) : index()
  }

  withReferences(schema: unknown): unknown {
    return restoreMarkedCopy(schema, this.components)
  }

  share({ id, schema, file, component, isOptional }: SharedSchema): void {
    const add = (): Location =>
      this.add(schema, `schema "${id}"`, file && component ? `${file}, ${id}` : file, component?.dialect)
    if (component !== undefined) this.components.push(component)
    if (isOptional) return void this.resources.optional.set(resolveUri('', id), add)
    const location = add()
    if (id.startsWith('#')) this.resources.byFragment.set(id, location)
    this.subtypes.add(location)
    this.shared.push(schema)
  }

  hasResolved(id: string): boolean {
    return this.resolvedIds.has(id)
  }

  resolve(location: Location, where: string): SchemaNode {
    // A failed attempt must leave no half-built node behind: it would accept too much.
    const attempt: Attempt = { where, created: new Map() }
    const root = this.node(location, new Map(), attempt, '')
    for (const change of [inheritDiscriminator, listSubtypes, separateParent, extendBase])
      attempt.created.forEach(change)
    for (const node of attempt.created.values()) {
      if (node.refs.length > 0 && closure(node.inPlace, (next) => next.inPlace).has(node)) {
        throw new setup.InvalidSchema(placeOf(where, node), '$ref leads back here without entering a property or item')
      }
    }
    attempt.created.forEach(readDiscriminators)
    for (const [key, node] of attempt.created) {
      applyNullable(node)
      this.nodes.set(key, node)
      for (const id of node.ids) this.resolvedIds.add(id)
    }
    return root
  }

  private node(location: Location, outer: DynamicScope, attempt: Attempt, role: string): SchemaNode {
    const { resource, pointer, schema } = location
    const scope = resource.dynamicAnchors.size === 0 ? outer : new Map([...resource.dynamicAnchors, ...outer])
    const key = [keyOf(location), ...[...scope.values()].map(keyOf).sort()].join(' ')
    const known = this.nodes.get(key) ?? attempt.created.get(key)
    if (known !== undefined) return known

    const node = new SchemaNode(isRecord(schema) ? schema : {}, `${resource.label}#${pointer}`, role)
    attempt.created.set(key, node)
    const where = placeOf(attempt.where, node)
    node.never = schema === false
    if (typeof schema === 'boolean') return node
    if (!isRecord(schema) || isForeignSchema(schema)) {
      throw new setup.InvalidSchema(
        where,
        "not a JSON Schema. A Standard Schema can only be a whole source, and any other library's schema needs its validatorCompiler"
      )
    }
    const dialect = resource.dialect ?? 'draft-07'
    const isKnown =
      typeof dialect === 'string' &&
      /draft-0[4-7]|2019-09|2020-12|json-schema\.org\/schema|spec\.openapis/.test(dialect)
    if (typeof dialect !== 'string' || (!isKnown && this.engine.isStrict)) {
      throw new setup.InvalidSchema(where, '"$schema" must name draft-04, draft-06, draft-07, 2019-09 or 2020-12')
    }
    const is2020 = /2020-12|spec\.openapis/.test(dialect)
    if (typeof (schema.exclusiveMinimum ?? schema.exclusiveMaximum) === 'boolean' || schema.exclusiveMaximum === true) {
      node.raw = withNumericBounds(schema)
    }
    if (pointer === '' && idOf(schema) !== undefined) node.ids = [...new Set([idOf(schema)!, resource.uri])]
    const isStrict = this.engine.isStrict && dialect !== LIBRARY_DIALECT
    readKeywords(node, this.engine, { is2020, isStrict }, where)
    // OpenAPI lets a document make up formats.
    if (node.unknownFormat) node.unknownFormat.isAllowed = dialect.startsWith('openapi')
    this.link(node, location, scope, attempt, is2020)
    return node
  }

  /** A document that was passed as an object cannot tell its own path from that of a file that is missing. */
  private target({ resource }: Location, reference: string, where: string): Location {
    const isInDocument = String(resource.dialect).startsWith('openapi')
    const name = isInDocument && !this.resources.find(resource, reference) ? byName(reference) : undefined
    const namesake = name === undefined ? undefined : this.resources.find(resource, name)
    if (namesake === undefined) return this.resources.expect(resource, reference, where)
    const problem = `"${reference}" is not loaded, so "${name}" is used in its place. Add that file to the "schemas" option`
    this.engine.warn('FST_SPRING_WARN_FILE_SKIPPED', where, problem)
    return namesake
  }

  /** Fills in a node's subschemas. */
  private link(node: SchemaNode, location: Location, scope: DynamicScope, attempt: Attempt, is2020: boolean): void {
    const { raw } = node
    const where = placeOf(attempt.where, node)
    const at = (keyword: string, ...path: (string | number)[]): SchemaNode =>
      this.node(this.resources.descend(location, keyword, ...path), scope, attempt, keyword)
    const one = (keyword: string): SchemaNode | undefined => (raw[keyword] === undefined ? undefined : at(keyword))
    const keys = (keyword: string): string[] => Object.keys(raw[keyword] ?? {})
    const all = (keyword: string): SchemaNode[] => keys(keyword).map((key) => at(keyword, key))

    for (const keyword of ['$ref', '$dynamicRef', '$recursiveRef']) {
      const reference = raw[keyword]
      if (typeof reference !== 'string') continue
      const target = this.target(location, reference, where)
      const anchor = reference.split('#')[1] ?? ''
      const isDynamic = keyword !== '$ref' && target.resource.dynamicAnchors.get(anchor)?.schema === target.schema
      node.refs.push(this.node((isDynamic && scope.get(anchor)) || target, scope, attempt, keyword))
    }
    node.allOf = all('allOf')
    node.not = one('not')
    for (const keyword of ['anyOf', 'oneOf'] as const) {
      if (raw[keyword] !== undefined) node.forks.push({ keyword, branches: all(keyword) })
    }
    if (raw.discriminator !== undefined)
      node.subtypes = this.subtypes.of(location, (target) => this.node(target, scope, attempt, '$ref'))
    if (raw.if !== undefined) node.forks.push({ keyword: 'if', test: at('if'), then: one('then'), else: one('else') })
    for (const keyword of ['dependencies', 'dependentSchemas']) {
      for (const trigger of keys(keyword).filter((key) => !isList((raw[keyword] as Fields)[key]))) {
        const test = new SchemaNode({ type: 'object', required: [trigger] }, node.location, 'if')
        readKeywords(test, this.engine, { is2020, isStrict: true }, where)
        node.forks.push({ keyword: 'if', test, then: at(keyword, trigger) })
      }
    }

    node.properties = new Map(keys('properties').map((key) => [key, at('properties', key)]))
    node.patternProperties = keys('patternProperties').map((source) => {
      // TypeBox writes this for any key, but a dot matches no line break, and such a key would go unchecked.
      const regex = /^\^\(?\.\*\)?\$$/.test(source) && raw.additionalProperties === undefined ? '^' : source
      return {
        source,
        regex,
        pattern: compilePattern(this.engine, regex, where),
        node: at('patternProperties', source)
      }
    })
    node.additionalProperties = one('additionalProperties')
    node.unevaluatedProperties = one('unevaluatedProperties')
    node.propertyNames = one('propertyNames')

    const isTuple = !is2020 && isList(raw.items)
    node.prefixItems = is2020 ? all('prefixItems') : isTuple ? all('items') : []
    node.items = one(isTuple ? 'additionalItems' : 'items')
    node.unevaluatedItems = one('unevaluatedItems')
    if (raw.contains !== undefined) {
      const { minContains: min = 1, maxContains: max = Infinity } = raw as Record<string, number | undefined>
      node.contains = { node: at('contains'), min, max }
    }
  }
}

export function placeOf(where: string, node: SchemaNode): string {
  return node.location === '#' ? where : `${where}, at ${node.location}`
}
