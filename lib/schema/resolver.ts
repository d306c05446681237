import { setup } from '../base/errors.js'
import { cached, type Fields, isList, isRecord } from '../base/values.js'
import type { AjvEngine } from './ajv.js'
import { fingerprint, isPlain, serialOf } from './fingerprint.js'
import { compilePattern, readKeywords } from './keywords.js'
import { closure, SchemaNode, type Union } from './node.js'
import { idOf, type Location, Resources } from './resources.js'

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
  private readonly documents = new WeakMap<object, Location>()
  private readonly byContent = new Map<string, Location>()
  private readonly resolvedIds = new Set<string>()
  private readonly nodes = new Map<string, SchemaNode>()

  constructor(private readonly engine: AjvEngine) {}

  /** Makes a schema's `$id`s known. Routes with equal schemas get one location, and so compile once. */
  add(schema: unknown, where: string, file?: string): Location {
    const index = (): Location => {
      let content: string
      try {
        content = fingerprint(schema)
      } catch (cause) {
        throw new setup.InvalidSchema(where, 'the schema holds itself; use $ref for recursion', { cause })
      }
      return cached(this.byContent, content, () => this.resources.add(schema, where, file))
    }
    return isRecord(schema) ? cached(this.documents, schema, index) : index()
  }

  share(id: string, schema: unknown, file?: string): void {
    const location = this.add(schema, `schema "${id}"`, file)
    if (id.startsWith('#')) this.resources.byFragment.set(id, location)
    this.shared.push(schema)
  }

  hasResolved(id: string): boolean {
    return this.resolvedIds.has(id)
  }

  resolve(location: Location, where: string): SchemaNode {
    // A failed attempt must leave no half-built node behind: it would accept too much.
    const attempt: Attempt = { where, created: new Map() }
    const root = this.node(location, new Map(), attempt, '')
    for (const node of attempt.created.values()) {
      if (node.refs.length > 0 && closure(node.inPlace, (next) => next.inPlace).has(node)) {
        throw new setup.InvalidSchema(placeOf(where, node), '$ref leads back here without entering a property or item')
      }
    }
    for (const [key, node] of attempt.created) {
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
    if (!isRecord(schema) || !isPlain(schema)) {
      throw new setup.InvalidSchema(where, "not a JSON Schema; another library's schema needs its validatorCompiler")
    }
    const dialect = resource.dialect ?? 'draft-07'
    if (typeof dialect !== 'string' || !/draft-0[67]|2019-09|2020-12|json-schema\.org\/schema/.test(dialect)) {
      throw new setup.InvalidSchema(where, '"$schema" must name draft-07, 2019-09 or 2020-12')
    }
    const is2020 = dialect.includes('2020-12')
    if (pointer === '' && idOf(schema) !== undefined) node.ids = [...new Set([idOf(schema)!, resource.uri])]
    readKeywords(node, this.engine, is2020, where)
    this.link(node, location, scope, attempt, is2020)
    return node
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
      const target = this.resources.expect(location.resource, reference, where)
      const anchor = reference.split('#')[1] ?? ''
      const isDynamic = keyword !== '$ref' && target.resource.dynamicAnchors.get(anchor)?.schema === target.schema
      node.refs.push(this.node((isDynamic && scope.get(anchor)) || target, scope, attempt, keyword))
    }
    node.allOf = all('allOf')
    node.not = one('not')
    for (const keyword of ['anyOf', 'oneOf'] as const) {
      if (raw[keyword] === undefined) continue
      const discriminator = discriminatorOf(raw, (reference) => {
        const target = this.resources.find(location.resource, reference)
        return target && this.node(target, scope, attempt, '$ref')
      })
      node.forks.push({ keyword, branches: all(keyword), discriminator })
    }
    if (raw.if !== undefined) node.forks.push({ keyword: 'if', test: at('if'), then: one('then'), else: one('else') })
    for (const keyword of ['dependencies', 'dependentSchemas']) {
      for (const trigger of keys(keyword).filter((key) => !isList((raw[keyword] as Fields)[key]))) {
        const test = new SchemaNode({ type: 'object', required: [trigger] }, node.location, 'if')
        readKeywords(test, this.engine, is2020, where)
        node.forks.push({ keyword: 'if', test, then: at(keyword, trigger) })
      }
    }

    node.properties = new Map(keys('properties').map((key) => [key, at('properties', key)]))
    node.patternProperties = keys('patternProperties').map((source) => ({
      source,
      pattern: compilePattern(this.engine, source, where),
      node: at('patternProperties', source)
    }))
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

/** A mapping is only a hint for messages, so an entry that names no schema is left out. */
function discriminatorOf(
  raw: Readonly<Fields>,
  find: (reference: string) => SchemaNode | undefined
): Union['discriminator'] {
  const { propertyName: name, mapping } = isRecord(raw.discriminator) ? raw.discriminator : ({} as Fields)
  if (typeof name !== 'string') return undefined
  const targets = new Map<string, SchemaNode>()
  for (const [tag, reference] of Object.entries(isRecord(mapping) ? mapping : {})) {
    const target = find(String(reference))
    if (target !== undefined) targets.set(tag, target)
  }
  return { name, mapping: targets }
}
