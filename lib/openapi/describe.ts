import { cached, type Fields, isList, put, toList } from '../base/values.js'
import type { Constraint, ConstraintCatalogue } from '../constraints/catalogue.js'
import { fingerprint } from '../schema/fingerprint.js'
import { ANNOTATIONS, isDataReference, OUR_KEYWORDS } from '../schema/keywords.js'
import { nameOf } from '../schema/names.js'
import { closure, type SchemaNode, type Union } from '../schema/node.js'
import { Shape } from '../schema/shape.js'
import { isMark } from '../schema/standard-schema.js'
import { ANY_TYPE, isNullOnly, namedTypes } from '../schema/types.js'
import { UnionAnalysis } from '../schema/union.js'
import { plainLiterals } from '../schema/verdicts.js'
import type { Components } from './components.js'

const STANDARD =
  /^(?:(?:min|max)(?:imum|Length|Items|Properties)|exclusiveM(?:in|ax)imum|multipleOf|pattern|format|uniqueItems)$/

/** Writes nodes as JSON Schema 2020-12, with the constraints of some groups as standard keywords. */
export class Describer {
  private readonly variants = new Map<SchemaNode, string>()

  constructor(
    private readonly components: Components,
    private readonly catalogue: ConstraintCatalogue,
    private readonly groups: ReadonlySet<string>,
    /** Added to the names of components that differ from those of the `Default` group. */
    private readonly suffix: string,
    private readonly isShared: (id: string) => boolean,
    /** Parameters read better without references. */
    private readonly inlines = false
  ) {}

  schema(node: SchemaNode): Fields {
    return node.ids.some(this.isShared) ? this.reference(node) : this.inline(node)
  }

  reference(node: SchemaNode): Fields {
    if (this.inlines && !node.recursive) return this.inline(node)
    const variant = this.variantOf(node)
    const sharedId = variant === '' ? node.ids.find(this.isShared) : undefined
    const $ref = this.components.reference(
      `${sharedId === undefined ? node.serial : fingerprint(node.raw)} ${variant}`,
      () => ({ name: (nameOf(node) || 'Schema') + (variant && this.suffix), sharedId }),
      () => this.inline(node)
    )
    return { $ref }
  }

  /** Whether a property of this shape must be there. */
  isPresent(shape: Shape): boolean {
    return shape.parts.some((part) => this.active(part).some(({ type }) => type.rejectsNull))
  }

  private active(node: SchemaNode): Constraint[] {
    return this.catalogue.of(node).filter(({ groups }) => groups.some((group) => this.groups.has(group)))
  }

  /** Empty where the groups choose the same constraints as `Default` does. */
  private variantOf(root: SchemaNode): string {
    return cached(this.variants, root, () => {
      const all = [...closure([root], (node) => node.subschemas)].flatMap((node) => this.catalogue.of(node))
      const chosen = all.map(({ groups }) => groups.some((group) => this.groups.has(group)))
      return all.every(({ groups }, index) => groups.includes('Default') === chosen[index]) ? '' : chosen.join()
    })
  }

  private inline(node: SchemaNode): Fields {
    if (node.never) return { not: {} }
    const schema: Fields = {}
    const also = [...node.refs.map((ref) => this.reference(ref)), ...node.allOf.map((part) => this.schema(part))]
    const add = (keywords: Fields): void => tighten(schema, keywords, also)
    const shape = Shape.of([node])
    const refusesNull = this.isPresent(shape)
    const kept = (values: readonly unknown[]): unknown[] => values.filter((value) => value !== null || !refusesNull)

    if (node.types) {
      const types = [...namedTypes(node.types), ...(node.types.has('null') && !refusesNull ? ['null'] : [])]
      schema.type = types.length > 1 ? types : (types[0] ?? 'null')
    }
    for (const [keyword, value] of Object.entries(node.raw)) {
      const isShown = keyword.startsWith('x-')
        ? !OUR_KEYWORDS.includes(keyword) && !isMark(keyword)
        : ANNOTATIONS.includes(keyword)
      if (isShown || (STANDARD.test(keyword) && !isDataReference(value))) schema[keyword] = value
    }
    // The keyword of @fastify/multipart's Ajv plugin.
    if (node.assertions.isFile) add({ type: 'string', format: 'binary' })
    if (node.literals) add({ enum: kept(node.literals) })
    for (const fork of node.forks) {
      if (fork.keyword === 'if') add(this.each({ if: fork.test, then: fork.then, else: fork.else }))
      else add(this.union(fork, refusesNull))
    }
    add(this.members(node))
    const types = shape.types === ANY_TYPE ? undefined : namedTypes(shape.types)
    for (const { type, types: judged, rejection } of this.active(node)) {
      for (const one of types ?? namedTypes(judged)) {
        const keywords = type.keywords?.(rejection.attributes, one) ?? {}
        const allowsNull = isList(keywords.enum) && shape.types.has('null') && !refusesNull
        add(allowsNull ? { enum: [...toList(keywords.enum), null] } : keywords)
      }
    }
    const isStillNullable =
      also.length > 0 && !node.types && [...node.refs, ...node.allOf].every((part) => this.takesNull(part))
    if (refusesNull && shape.types.has('null') && isStillNullable) add({ not: { type: 'null' } })
    if (also.length === 1 && Object.keys(schema).length === 0) return also[0]!
    return also.length > 0 ? { ...schema, allOf: also } : schema
  }

  private takesNull(node: SchemaNode): boolean {
    return !this.isPresent(Shape.of([node]))
  }

  private each(nodes: Record<string, SchemaNode | undefined>): Fields {
    const schemas: Fields = {}
    for (const [key, node] of Object.entries(nodes)) if (node !== undefined) put(schemas, key, this.schema(node))
    return schemas
  }

  private union(union: Union, refusesNull: boolean): Fields {
    const branches = union.branches.filter((branch) => !(refusesNull && isNullOnly(branch)))
    const isBare = branches.every(({ raw }) => raw.title === undefined && raw.description === undefined)
    const literals = isBare && plainLiterals({ ...union, branches })
    if (literals) {
      const types = [...new Set(branches.flatMap(({ raw }) => toList(raw.type)))]
      const isTyped = branches.every((branch) => branch.types)
      return { ...(isTyped && { type: types.length > 1 ? types : types[0] }), enum: [...new Set(literals)] }
    }
    const schemas = branches.map((branch) => this.schema(branch))
    if (union.discriminator === undefined)
      return schemas.length === 1 && !schemas[0]!.$ref ? schemas[0]! : { [union.keyword]: schemas }
    const tags = [...(UnionAnalysis.of(union).tag?.branches ?? [])]
    const mapping = tags
      .map(([tag, [branch]]) => [tag, schemas[branches.indexOf(branch!)]?.$ref] as const)
      .filter(([, to]) => to)
    const discriminator = {
      propertyName: union.discriminator.name,
      ...(mapping.length > 0 && { mapping: Object.fromEntries(mapping) as Fields })
    }
    return { [union.keyword]: schemas, discriminator }
  }

  private members(node: SchemaNode): Fields {
    const { not, propertyNames, items, unevaluatedItems, additionalProperties, unevaluatedProperties, contains } = node
    const schema = this.each({
      not,
      propertyNames,
      items,
      unevaluatedItems,
      additionalProperties,
      unevaluatedProperties,
      contains: contains?.node
    })
    if (additionalProperties?.never) schema.additionalProperties = false
    if (unevaluatedProperties?.never) schema.unevaluatedProperties = false
    if (contains && contains.min !== 1) schema.minContains = contains.min
    if (contains && contains.max !== Infinity) schema.maxContains = contains.max
    if (node.prefixItems.length > 0) schema.prefixItems = node.prefixItems.map((item) => this.schema(item))
    if (node.properties.size > 0) schema.properties = this.each(Object.fromEntries(node.properties))
    if (node.patternProperties.length > 0) {
      schema.patternProperties = this.each(
        Object.fromEntries(node.patternProperties.map((one) => [one.source, one.node]))
      )
    }
    if (node.dependentRequired.length > 0) {
      schema.dependentRequired = Object.fromEntries(
        node.dependentRequired.map(({ trigger, names }) => [trigger, names])
      )
    }
    const present = [...node.properties].filter(([, child]) => this.isPresent(Shape.of([child]))).map(([key]) => key)
    if (node.required.length + present.length > 0) schema.required = [...new Set([...node.required, ...present])]
    return schema
  }
}

/** Adds keywords to a schema. Of two bounds the tighter stays; any other clash goes under `allOf`. */
function tighten(schema: Fields, keywords: Fields, also: Fields[]): void {
  const isBound = (keyword: string): boolean => /^(?:min|max|exclusiveM)/.test(keyword)
  const entries = Object.entries(keywords)
  // Keywords such as `if` and `then` only mean something together, so they move together.
  if (entries.some(([keyword, value]) => keyword in schema && schema[keyword] !== value && !isBound(keyword))) {
    also.push(keywords)
    return
  }
  for (const [keyword, value] of entries) {
    const tighter = /^(?:min|exclusiveMin)/.test(keyword) ? Math.max : Math.min
    schema[keyword] =
      keyword in schema && isBound(keyword) ? tighter(schema[keyword] as number, value as number) : value
  }
}
