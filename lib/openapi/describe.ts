import { cached, type Fields, isList, put, toList } from '../base/values.js'
import { isJson } from '../binding/styles.js'
import { BUILT_IN } from '../constraints/built-in.js'
import type { Constraint, ConstraintCatalogue } from '../constraints/catalogue.js'
import { HINT } from '../libraries/standard.js'
import { fingerprint } from '../schema/fingerprint.js'
import { ANNOTATIONS, isDataReference, OUR_KEYWORDS } from '../schema/keywords.js'
import { nameOf } from '../schema/names.js'
import { branchesOf, type SchemaNode, type Union } from '../schema/node.js'
import { isPatch, patching, withPatches } from '../schema/patch.js'
import type { Rewrite } from '../schema/rewrite.js'
import { Shape } from '../schema/shape.js'
import { isMark } from '../schema/standard-schema.js'
import { ANY_TYPE, isNullOnly, namedTypes } from '../schema/types.js'
import { plainLiterals } from '../schema/verdicts.js'
import type { Components } from './components.js'
import { discriminatorOf, impliedUnionOf, reachedFrom, withSubtypes } from './discriminators.js'
import { hasRefusedInitial, isFilledIn, type Reading } from './reading.js'
import { asSent } from './wire-forms.js'

const STANDARD =
  /^(?:(?:min|max)(?:imum|Length|Items|Properties)|exclusiveM(?:in|ax)imum|multipleOf|pattern|format|uniqueItems)$/

/** The formats that say how a value is written, and so hold where nothing else is checked. */
const TYPE_FORMAT = /^(?:date|time|duration|uuid|int\d|binary|byte|password)/

const choices = new WeakMap<Reading, WeakMap<SchemaNode, string>>()
const forReplies = new WeakMap<Reading, Reading>()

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
  /** For parameters and forms. */
  readonly isText?: boolean
}

/** Writes nodes as JSON Schema 2020-12, with the constraints of some groups as standard keywords. */
export class Describer {
  private readonly variants = new Map<SchemaNode, string>()
  private readonly withPatches: Rewrite

  constructor(private readonly settings: DescriberSettings) {
    this.withPatches = settings.reading.clearsWithNull ? patching((shape) => !this.isPresent(shape)) : withPatches
  }

  /** The same for parameters and the fields of a form, without references where none is needed. */
  get forText(): Describer {
    return new Describer({ ...this.settings, inlines: true, isText: true })
  }

  /** The same for what is inside `x-valid: false`. */
  private get unchecked(): Describer {
    const reading = { ...this.settings.reading, groups: new Set<string>(), checksKeywords: false }
    return new Describer({ ...this.settings, reading, suffix: 'Unchecked' })
  }

  /** The same for a parameter or field that is sent as JSON. */
  get forJson(): Describer {
    return new Describer({ ...this.settings, isText: false })
  }

  /** The one that writes the component that has a shared schema's own name. */
  underOwnName(node: SchemaNode): Describer {
    return new Describer({ ...this.settings, reading: this.usualFor(node), inlines: false, isText: false })
  }

  /** A reply always has a required property, so a `default` makes it optional only in a request's own component. */
  private usualFor(node: SchemaNode): Reading {
    const { components, usual } = this.settings
    return components.replied.has(node)
      ? cached(forReplies, usual, () => ({ ...usual, defaults: 'none' as const }))
      : usual
  }

  schema(node: SchemaNode): Fields {
    return node.ids.some(this.settings.isShared) ? this.reference(node) : this.inline(node)
  }

  reference(given: SchemaNode): Fields {
    const { components, inlines, isShared, suffix } = this.settings
    if (inlines && !given.recursive) return this.inline(given)
    const parent = withSubtypes(given)
    const subtypes = impliedUnionOf(parent)
    const node = subtypes ? parent.refs[0]! : given
    const variant = this.variantOf(node)
    const isPartial = node.isPartial && !isPatch(node)
    const address = node.ids.length > 0 ? node.ids.find(isShared) : node.location
    if (variant !== '' && components.replied.has(node)) this.underOwnName(node).reference(given)
    const sharedId = variant === '' && !isPartial ? address : undefined
    // Each Standard Schema has its own copy of the named schemas in it.
    const isCopied = node.ids.some(isShared) || HINT.id in node.raw
    const key = `${isCopied ? fingerprint(node.raw) : node.serial} ${variant} ${isPartial}`
    const name =
      (nameOf(node).replace(/^(?:__schema)?\d+$/, '') || 'Schema') + (isPartial ? 'Patch' : '') + (variant && suffix)
    const $ref = components.reference(
      key,
      () => ({ name: HINT.output in node.raw && components.has(name) ? `${name}Output` : name, sharedId }),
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
    if (object.find('x-valid') === false) return false
    if (hasRefusedInitial(property, this.settings.reading)) return true
    return (this.settings.reading.checksKeywords && object.required.has(key)) || this.isPresent(property)
  }

  /** Whether a property of this shape must be there. */
  private isPresent(shape: Shape, reading = this.settings.reading): boolean {
    return shape.parts.some((part) => this.active(part, reading).some(({ type }) => type.rejectsNull))
  }

  private active(node: SchemaNode, reading = this.settings.reading): Constraint[] {
    return this.settings.catalogue.of(node).filter(({ groups }) => groups.some((group) => reading.groups.has(group)))
  }

  /** Empty where the schema is read in the usual way. */
  private variantOf(root: SchemaNode): string {
    const { reading } = this.settings
    return cached(this.variants, root, () => {
      const usual = this.usualFor(root)
      if (reading === usual) return ''
      const nodes = [...reachedFrom([root])]
      const isUsual = nodes.every((node) => this.choicesAt(node, reading) === this.choicesAt(node, usual))
      return isUsual ? '' : nodes.map((node) => this.choicesAt(node, reading)).join()
    })
  }

  /** What a reading decides about one node. */
  private choicesAt(node: SchemaNode, reading: Reading): string {
    const known = cached(choices, reading, () => new WeakMap<SchemaNode, string>())
    return cached(known, node, () =>
      [
        ...this.settings.catalogue.of(node).map((constraint) => this.active(node, reading).includes(constraint)),
        node.raw.pattern !== undefined && reading.hasJavaPatterns,
        node.required.length + Object.keys(node.assertions).length > 0 && reading.checksKeywords,
        (node.isPartial || isPatch(node)) && reading.clearsWithNull,
        ...[...node.properties].map(([key, child]) => {
          const property = Shape.alone(child)
          return (node.required.includes(key) || this.isPresent(property, reading)) && isFilledIn(property, reading)
        })
      ].join()
    )
  }

  /** A property of a `Patch` is as it was, but gets no default. */
  private leftOut({ refs, forks: [fork] }: SchemaNode): Fields {
    const child = refs[0] ?? branchesOf(fork!)[0]!
    const hasDefault = ['default', 'x-initial'].some((keyword) => Shape.alone(child).find(keyword) !== undefined)
    const schema = hasDefault
      ? withoutDefault(new Describer({ ...this.settings, inlines: true }).schema(child))
      : this.schema(child)
    if (fork === undefined) return schema
    const isPlain =
      schema.type !== undefined && !['enum', 'const', 'allOf', 'anyOf', 'oneOf'].some((key) => key in schema)
    return isPlain ? { ...schema, type: [...toList(schema.type), 'null'] } : { anyOf: [schema, { type: 'null' }] }
  }

  private inline(node: SchemaNode): Fields {
    const { reading, isText = false } = this.settings
    if (isText && isJson(node.raw['x-consume'])) return this.forJson.inline(node)
    const isRefused = node.raw['x-initial'] !== undefined && hasRefusedInitial(Shape.alone(node), reading)
    return asSent(this.asChecked(node), isRefused ? { ...node.raw, 'x-initial': undefined } : node.raw, isText)
  }

  private asChecked(node: SchemaNode): Fields {
    if (node.never) return { not: {} }
    if (node.role === 'patch') return this.leftOut(node)
    if (isPatch(node) && !node.isPartial) return this.asChecked(this.withPatches(node))
    if (impliedUnionOf(node)) return this.settings.inlines ? this.inline(node.refs[0]!) : this.reference(node)
    const schema: Fields = {}
    const { checksKeywords } = this.settings.reading
    const inner = node.raw['x-valid'] === false ? this.unchecked : this
    const also = [...node.refs.map((ref) => inner.reference(ref)), ...node.allOf.map((part) => inner.schema(part))]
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
      const holds = checksKeywords || (keyword === 'format' && TYPE_FORMAT.test(String(value)))
      if (isShown || (holds && STANDARD.test(keyword) && !isDataReference(value))) schema[keyword] = value
    }
    // The keyword of @fastify/multipart's Ajv plugin.
    if (node.assertions.isFile) add({ type: 'string', format: 'binary' })
    if (node.isPartial && node.assertions.minProperties === undefined) delete schema.minProperties
    const isJava = this.settings.reading.hasJavaPatterns && !(HINT.pattern in node.raw)
    if (typeof schema.pattern === 'string' && isJava && !node.binary)
      schema.pattern = BUILT_IN.Pattern.keywords({ ...BUILT_IN.Pattern.defaults, regexp: schema.pattern }).pattern
    const literals = node.literals && kept(node.literals)
    if (literals)
      add(literals.length === 1 && node.raw.enum === undefined ? { const: literals[0] } : { enum: literals })
    for (const fork of node.forks) {
      if (fork.keyword === 'if') add(inner.each({ if: fork.test, then: fork.then, else: fork.else }))
      else add(inner.union(fork, refusesNull))
    }
    add(inner.members(node))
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
    // A subtype that adds nothing is still a type of its own.
    const isSubtype =
      !this.settings.inlines &&
      node.ids.length > 0 &&
      node.allOf.length > 0 &&
      shape.find('discriminator') !== undefined
    if (also.length === 1 && Object.keys(schema).length === 0 && !isSubtype) return also[0]!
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
    const isTyped = branches.every((branch) => branch.types)
    // In 3.0, null needs a type beside it.
    if (literals && (isTyped || !literals.includes(null))) {
      const types = [...new Set(branches.flatMap(({ raw }) => toList(raw.type)))]
      return { ...(isTyped && { type: types.length > 1 ? types : types[0] }), enum: [...new Set(literals)] }
    }
    const schemas = branches.map((branch) => this.schema(branch))
    // Without their constraints, several branches may match.
    const keyword = this.settings.reading.checksKeywords ? union.keyword : 'anyOf'
    if (union.discriminator === undefined)
      return schemas.length === 1 && union.branches.length > 1 && !schemas[0]!.$ref
        ? schemas[0]!
        : { [keyword]: schemas }
    const targets = union.branches.map((branch) => schemas[branches.indexOf(branch)]?.$ref)
    return { [keyword]: schemas, discriminator: discriminatorOf(union, targets) }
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

function withoutDefault(schema: Fields): Fields {
  const rest = Object.fromEntries(Object.entries(schema).filter(([keyword]) => keyword !== 'default'))
  return isList(rest.allOf) ? { ...rest, allOf: (rest.allOf as Fields[]).map(withoutDefault) } : rest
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
