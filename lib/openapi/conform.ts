import { type Fields, isList, isRecord, toList } from '../base/values.js'
import { OUR_KEYWORDS } from '../schema/keywords.js'
import { closure } from '../schema/node.js'
import { mapSubschemas, subschemasOf } from '../schema/resources.js'
import { MARK } from './marks.js'

export type Version = '2.0' | '3.0' | '3.1' | '3.2'

/** What the Schema Object of OpenAPI 3.0 may hold, beside extensions. */
const IN_3_0 = new Set([
  ...['$ref', 'title', 'description', 'type', 'format', 'default', 'enum', 'nullable', 'multipleOf', 'pattern'],
  ...['minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum', 'minLength', 'maxLength', 'minItems', 'maxItems'],
  ...['uniqueItems', 'minProperties', 'maxProperties', 'required', 'properties', 'additionalProperties', 'items'],
  ...['allOf', 'anyOf', 'oneOf', 'not', 'discriminator', 'readOnly', 'writeOnly', 'xml', 'externalDocs', 'example'],
  'deprecated'
])
const NOT_IN_2_0 = ['anyOf', 'oneOf', 'not', 'nullable', 'writeOnly', 'deprecated']
/** The checks that an older version cannot say, or only in a looser form. */
const LOST_IN_3_0 = [
  ...['contains', 'if', 'propertyNames', 'patternProperties', 'prefixItems', 'dependencies', 'dependentRequired'],
  ...['dependentSchemas', 'unevaluatedProperties', 'unevaluatedItems']
]

/** Writes schemas without our keywords, in the dialect of one OpenAPI version. What that cannot say is left out. */
export class Conformer {
  constructor(
    readonly version: Version,
    private readonly keepsConst: boolean,
    /** Gives the component behind a reference, before it is conformed. */
    private readonly targetOf: (reference: string) => unknown,
    /** Gives what a discriminator's `mapping` must say to lead to its component. */
    private readonly mapped: (target: string) => string
  ) {}

  conform(given: unknown): unknown {
    const { version } = this
    const isOld = version === '2.0' || version === '3.0'
    if (typeof given === 'boolean' && isOld) return given ? {} : this.conform({ not: {} })
    if (!isRecord(given)) return given
    const schema = mapSubschemas(given, (inner, keyword) =>
      keyword === 'additionalProperties' && typeof inner === 'boolean' ? inner : this.conform(inner)
    )
    for (const keyword of [...OUR_KEYWORDS, MARK]) Reflect.deleteProperty(schema, keyword)
    if (isList(schema.items)) {
      Object.assign(schema, { prefixItems: schema.items, items: schema.additionalItems, additionalItems: undefined })
    }
    if (schema.const !== undefined && !this.keepsConst)
      Object.assign(schema, { enum: [schema.const], const: undefined })
    if (isRecord(schema.discriminator)) schema.discriminator = this.withTargets(schema.discriminator)
    const hasFallback = isRecord(schema.discriminator) && 'defaultMapping' in schema.discriminator && version !== '3.2'
    // Without `defaultMapping`, a discriminator would refuse the tags that it does not list.
    if (hasFallback) schema.discriminator = undefined
    // A looser schema under `not` would refuse more, and looser branches of a `oneOf` could match together.
    if (isOld && this.isLoosened(given.not)) schema.not = undefined
    if (
      schema.oneOf &&
      (hasFallback || (isOld && !schema.discriminator && toList(given.oneOf).some((one) => this.isLoosened(one))))
    ) {
      const choice = { anyOf: schema.oneOf }
      Object.assign(schema, schema.anyOf ? { allOf: [...toList(schema.allOf), choice] } : choice, { oneOf: undefined })
    }
    return isOld ? downgrade(schema, this) : schema
  }

  /** For a parameter of Swagger 2, or its `items`. */
  conformParameter({ collectionFormat, ...schema }: Fields): Fields {
    const items = isRecord(schema.items) && { items: this.conformParameter(schema.items) }
    return { ...(this.conform(schema) as Fields), ...items, collectionFormat }
  }

  private withTargets(discriminator: Fields): Fields {
    const { mapping, defaultMapping } = discriminator
    const entries = Object.entries(isRecord(mapping) ? mapping : {}).map(([tag, to]) => [tag, this.mapped(String(to))])
    return {
      ...discriminator,
      ...(isRecord(mapping) && { mapping: Object.fromEntries(entries) as Fields }),
      ...(typeof defaultMapping === 'string' && { defaultMapping: this.mapped(defaultMapping) })
    }
  }

  private isLoosened(root: unknown): boolean {
    const below = (schema: Fields): Fields[] =>
      [
        typeof schema.$ref === 'string' && this.targetOf(schema.$ref),
        ...[...subschemasOf(schema)].map(([, inner]) => inner)
      ].filter(isRecord)
    return [...closure([root].filter(isRecord), below)].some(
      (schema) => isList(schema.items) || LOST_IN_3_0.some((keyword) => schema[keyword] !== undefined)
    )
  }
}

function downgrade(schema: Fields, conformer: Conformer): Fields {
  const { version } = conformer
  const listed = toList(schema.type)
  const types = listed.filter((type) => type !== 'null')
  const nullable = types.length < listed.length ? { nullable: true } : {}
  // `nullable` needs a type beside it, so the type of a schema of null alone is arbitrary.
  if (listed.length > 0 && types.length === 0) Object.assign(schema, { type: 'object', enum: [null] }, nullable)
  else if (types.length === 1) Object.assign(schema, { type: types[0] }, nullable)
  else if (types.length > 1) {
    const anyOf = types.map((type) => ({ type, ...nullable }))
    Object.assign(schema, {
      type: undefined,
      allOf: [...toList(schema.allOf), conformer.conform({ anyOf })]
    })
  }
  for (const [bound, exclusive, sign] of [
    ['minimum', 'exclusiveMinimum', 1],
    ['maximum', 'exclusiveMaximum', -1]
  ] as const) {
    const limit = schema[exclusive]
    if (typeof limit !== 'number') continue
    const isLooser = typeof schema[bound] === 'number' && sign * schema[bound] > sign * limit
    Object.assign(schema, isLooser ? { [exclusive]: undefined } : { [bound]: limit, [exclusive]: true })
  }
  const anyOf = (choices: unknown[]): unknown =>
    choices.length === 1 ? choices[0] : version === '2.0' ? {} : { anyOf: choices }
  if (isList(schema.prefixItems)) {
    const isClosed = schema.maxItems === schema.prefixItems.length || (isRecord(schema.items) && 'not' in schema.items)
    schema.items = anyOf(isClosed ? schema.prefixItems : [...schema.prefixItems, schema.items ?? {}])
  }
  if (schema.type === 'array') schema.items ??= {}
  if (isRecord(schema.patternProperties)) {
    const rest = isRecord(schema.additionalProperties) ? [schema.additionalProperties] : []
    schema.additionalProperties = anyOf([...Object.values(schema.patternProperties), ...rest])
  }
  if (version === '2.0' && isRecord(schema.discriminator))
    schema.discriminator = schema.properties === undefined ? undefined : schema.discriminator.propertyName
  if (isList(schema.examples)) schema.example ??= schema.examples[0]
  if (isList(schema.required) && schema.required.length === 0) schema.required = undefined
  if (version === '2.0' && schema.nullable) schema['x-nullable'] = true
  const isAllowed = (keyword: string): boolean =>
    keyword.startsWith('x-') ||
    keyword === 'const' ||
    (IN_3_0.has(keyword) && !(version === '2.0' && NOT_IN_2_0.includes(keyword)))
  return Object.fromEntries(
    Object.entries(schema).filter(([keyword, value]) => value !== undefined && isAllowed(keyword))
  )
}
