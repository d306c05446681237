import { cached, type Fields, isList, put, toList } from '../base/values.js'
import { BUILT_IN } from '../constraints/built-in.js'
import type { Constraint, ConstraintCatalogue } from '../constraints/catalogue.js'
import { fingerprint } from '../schema/fingerprint.js'
import { ANNOTATIONS, isDataReference, OUR_KEYWORDS } from '../schema/keywords.js'
import { nameOf } from '../schema/names.js'
import { branchesOf, closure, type SchemaNode, type Union } from '../schema/node.js'
import { isPatch, patching, withPatches } from '../schema/patch.js'
import type { Rewrite } from '../schema/rewrite.js'
import { Shape } from '../schema/shape.js'
import { isMark } from '../schema/standard-schema.js'
import { ANY_TYPE, isNullOnly, namedTypes } from '../schema/types.js'
import { UnionAnalysis } from '../schema/union.js'
import { plainLiterals } from '../schema/verdicts.js'
import type { Components } from './components.js'

const STANDARD =
  /^(?:(?:min|max)(?:imum|Length|Items|Properties)|exclusiveM(?:in|ax)imum|multipleOf|pattern|format|uniqueItems)$/

/** What a rule makes of a schema. */
export interface Reading {
  readonly groups: ReadonlySet<string>
  /** A `pattern` is Java's, and must match the whole text. */
  readonly hasJavaPatterns: boolean
  /** Which defaults are filled in: Ajv takes only one that stands on the property itself. */
  readonly defaults: 'none' | 'own' | 'all'
  /** In a `Patch`, null clears any optional property. */
  readonly clearsWithNull: boolean
}

export interface DescriberSettings {
  readonly components: Components
  readonly catalogue: ConstraintCatalogue
  readonly reading: Reading
  /** That of a route without a rule. The shared schemas keep their names under it. */
  readonly usual: Reading
  /** Added to the names of components that differ from the usual ones. */
  readonly suffix: string
  readonly isShared: (id: string) => boolean
  /** Parameters read better without references. */
  readonly inlines?: boolean
}

/** Writes nodes as JSON Schema 2020-12, with the constraints of some groups as standard keywords. */
export class Describer {
  private readonly variants = new Map<SchemaNode, string>()
  private readonly withPatches: Rewrite

  constructor(private readonly settings: DescriberSettings) {
    this.withPatches = settings.reading.clearsWithNull ? patching((shape) => !this.isPresent(shape)) : withPatches
  }

  /** The same, without references where none is needed. */
  get inlining(): Describer {
    return new Describer({ ...this.settings, inlines: true })
  }

  schema(node: SchemaNode): Fields {
    return node.ids.some(this.settings.isShared) ? this.reference(node) : this.inline(node)
  }

  reference(given: SchemaNode): Fields {
    const { components, inlines, isShared, suffix } = this.settings
    if (inlines && !given.recursive) return this.inline(given)
    const subtypes = impliedUnionOf(given)
    // A parent is one component, whether it stands for its subtypes or they extend it.
    const node = subtypes ? given.refs[0]! : given
    const variant = this.variantOf(node)
    const isPartial = node.isPartial && !isPatch(node)
    const address = node.ids.length > 0 ? node.ids.find(isShared) : node.location
    const sharedId = variant === '' && !isPartial ? address : undefined
    const key = `${node.ids.some(isShared) ? fingerprint(node.raw) : node.serial} ${variant} ${isPartial}`
    const name = (nameOf(node) || 'Schema') + (isPartial ? 'Patch' : '') + (variant && suffix)
    const $ref = components.reference(
      key,
      () => ({ name, sharedId }),
      () => this.inline(node)
    )
    if (subtypes && !isPartial) {
      const targetOf = (branch: SchemaNode): unknown => (branch.refs[0] ? this.reference(branch.refs[0]).$ref : $ref)
      components.extend(key, () => ({ discriminator: discriminatorOf(subtypes, subtypes.branches.map(targetOf)) }))
    }
    return { $ref }
  }

  /** Whether a request must have a property of an object. */
  isRequired(object: Shape, key: string): boolean {
    const property = object.properties.get(key)
    if (property === undefined || object.isPartial || isFilledIn(property, this.settings.reading)) return false
    return object.required.has(key) || this.isPresent(property)
  }

  /** Whether a property of this shape must be there. */
  private isPresent(shape: Shape): boolean {
    return shape.parts.some((part) => this.active(part).some(({ type }) => type.rejectsNull))
  }

  private active(node: SchemaNode, reading = this.settings.reading): Constraint[] {
    return this.settings.catalogue.of(node).filter(({ groups }) => groups.some((group) => reading.groups.has(group)))
  }

  /** Empty where the schema is read in the usual way. */
  private variantOf(root: SchemaNode): string {
    const { catalogue, reading, usual } = this.settings
    return cached(this.variants, root, () => {
      const nodes = [...closure([root], (node) => node.subschemas)]
      const choices = (one: Reading): string =>
        nodes
          .flatMap((node) => [
            ...catalogue.of(node).map((constraint) => this.active(node, one).includes(constraint)),
            node.raw.pattern !== undefined && one.hasJavaPatterns,
            (node.isPartial || isPatch(node)) && one.clearsWithNull,
            ...[...node.properties].map(
              ([key, child]) => node.required.includes(key) && isFilledIn(Shape.alone(child), one)
            )
          ])
          .join()
      return choices(reading) === choices(usual) ? '' : choices(reading)
    })
  }

  /** A property of a `Patch` is as it was, but gets no default. */
  private leftOut({ refs, forks: [fork] }: SchemaNode): Fields {
    const child = refs[0] ?? branchesOf(fork!)[0]!
    const hasDefault = Shape.alone(child).find('default') !== undefined
    const schema = hasDefault ? withoutDefault(this.inlining.schema(child)) : this.schema(child)
    if (fork === undefined) return schema
    const isPlain =
      schema.type !== undefined && !['enum', 'const', 'allOf', 'anyOf', 'oneOf'].some((key) => key in schema)
    return isPlain ? { ...schema, type: [...toList(schema.type), 'null'] } : { anyOf: [schema, { type: 'null' }] }
  }

  private inline(node: SchemaNode): Fields {
    if (node.never) return { not: {} }
    if (node.role === 'patch') return this.leftOut(node)
    if (isPatch(node) && !node.isPartial) return this.inline(this.withPatches(node))
    if (impliedUnionOf(node)) return this.settings.inlines ? this.inline(node.refs[0]!) : this.reference(node)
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
    if (node.isPartial && node.assertions.minProperties === undefined) delete schema.minProperties
    if (typeof schema.pattern === 'string' && this.settings.reading.hasJavaPatterns && !node.binary)
      schema.pattern = BUILT_IN.Pattern.keywords({ ...BUILT_IN.Pattern.defaults, regexp: schema.pattern }).pattern
    const literals = node.literals && kept(node.literals)
    if (literals)
      add(literals.length === 1 && node.raw.enum === undefined ? { const: literals[0] } : { enum: literals })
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
    // Tools read a parameter's type from its top level.
    const isAnnotated = Object.keys(schema).every(
      (keyword) =>
        ANNOTATIONS.includes(keyword) || (!(keyword in (also[0] ?? {})) && /^(?:min|max|pattern|x-)/.test(keyword))
    )
    if (this.settings.inlines && also.length === 1 && !also[0]!.$ref && isAnnotated) return { ...also[0], ...schema }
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
    const literals = isBare && union.branches.length > 1 && plainLiterals({ ...union, branches })
    if (literals) {
      const types = [...new Set(branches.flatMap(({ raw }) => toList(raw.type)))]
      const isTyped = branches.every((branch) => branch.types)
      return { ...(isTyped && { type: types.length > 1 ? types : types[0] }), enum: [...new Set(literals)] }
    }
    const schemas = branches.map((branch) => this.schema(branch))
    if (union.discriminator === undefined)
      return schemas.length === 1 && union.branches.length > 1 && !schemas[0]!.$ref
        ? schemas[0]!
        : { [union.keyword]: schemas }
    const targets = union.branches.map((branch) => schemas[branches.indexOf(branch)]?.$ref)
    return { [union.keyword]: schemas, discriminator: discriminatorOf(union, targets) }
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
    const shape = Shape.of([node])
    const required = [...new Set([...node.required, ...node.properties.keys()])].filter((key) =>
      // Under these, `required` is a question and no demand.
      node.role === 'if' || node.role === 'not' ? node.required.includes(key) : this.isRequired(shape, key)
    )
    if (required.length > 0) schema.required = required
    return schema
  }
}

function isFilledIn(property: Shape, { defaults }: Reading): boolean {
  if (defaults === 'none') return false
  return (defaults === 'own' ? property.parts[0]?.raw.default : property.find('default')) !== undefined
}

function withoutDefault(schema: Fields): Fields {
  const rest = Object.fromEntries(Object.entries(schema).filter(([keyword]) => keyword !== 'default'))
  return isList(rest.allOf) ? { ...rest, allOf: (rest.allOf as Fields[]).map(withoutDefault) } : rest
}

function impliedUnionOf({ forks }: SchemaNode): Union | undefined {
  return forks.find((fork): fork is Union => fork.keyword !== 'if' && fork.isImplied === true)
}

/** `targets` has the reference to each branch, where it has one. */
function discriminatorOf(union: Union, targets: readonly unknown[]): Fields {
  const { name, fallback } = union.discriminator!
  const mapping = [...(UnionAnalysis.of(union).tag?.branches ?? [])]
    .map(([tag, [branch]]) => [tag, targets[union.branches.indexOf(branch!)]] as const)
    .filter(([, to]) => to)
  return {
    propertyName: name,
    ...(mapping.length > 0 && { mapping: Object.fromEntries(mapping) as Fields }),
    ...(fallback !== undefined && { defaultMapping: targets[fallback] })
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
