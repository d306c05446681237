import { type Fields, isList, isRecord, toList } from '../base/values.js'
import { SCHEMA_HOLDERS, SCHEMA_MAPS } from '../schema/resources.js'
import { OUR_KEYWORDS } from '../schema/keywords.js'

export type Version = '2.0' | '3.0' | '3.1'

/** What the Schema Object of OpenAPI 3.0 may hold, beside extensions. */
const IN_3_0 = new Set([
  ...['$ref', 'title', 'description', 'type', 'format', 'default', 'enum', 'nullable', 'multipleOf', 'pattern'],
  ...['minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum', 'minLength', 'maxLength', 'minItems', 'maxItems'],
  ...['uniqueItems', 'minProperties', 'maxProperties', 'required', 'properties', 'additionalProperties', 'items'],
  ...['allOf', 'anyOf', 'oneOf', 'not', 'discriminator', 'readOnly', 'writeOnly', 'xml', 'externalDocs', 'example'],
  'deprecated'
])
const NOT_IN_2_0 = ['anyOf', 'oneOf', 'not', 'nullable', 'writeOnly', 'deprecated']

/** A schema without our keywords, in the dialect of one OpenAPI version. What that cannot say is left out. */
export function conform(given: unknown, version: Version): unknown {
  if (typeof given === 'boolean' && version !== '3.1') return given ? {} : { not: {} }
  if (!isRecord(given)) return given
  const schema: Fields = {}
  for (const [keyword, value] of Object.entries(given)) {
    if (OUR_KEYWORDS.includes(keyword)) continue
    const each = (member: unknown): unknown => conform(member, version)
    if (SCHEMA_MAPS.includes(keyword) && isRecord(value)) {
      schema[keyword] = Object.fromEntries(Object.entries(value).map(([key, member]) => [key, each(member)]))
    } else if (
      SCHEMA_HOLDERS.includes(keyword) &&
      !(keyword === 'additionalProperties' && typeof value === 'boolean')
    ) {
      schema[keyword] = isList(value) ? value.map(each) : each(value)
    } else schema[keyword] = value
  }
  if (isList(schema.items)) {
    Object.assign(schema, { prefixItems: schema.items, items: schema.additionalItems, additionalItems: undefined })
  }
  return version === '3.1' ? schema : downgrade(schema, version)
}

function downgrade(schema: Fields, version: Version): Fields {
  const listed = toList(schema.type)
  const types = listed.filter((type) => type !== 'null')
  const nullable = types.length < listed.length ? { nullable: true } : {}
  // `nullable` needs a type beside it, so the type of a schema of null alone is arbitrary.
  if (listed.length > 0 && types.length === 0) Object.assign(schema, { type: 'object', enum: [null] }, nullable)
  else if (types.length === 1) Object.assign(schema, { type: types[0] }, nullable)
  else if (types.length > 1) {
    const anyOf = types.map((type) => conform({ type, ...nullable }, version))
    Object.assign(schema, {
      type: undefined,
      allOf: [...toList(schema.allOf), { anyOf }].map((one) => conform(one, version))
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
  if (schema.const !== undefined) schema.enum = [schema.const]
  if (isList(schema.examples)) schema.example ??= schema.examples[0]
  if (isList(schema.required) && schema.required.length === 0) schema.required = undefined
  if (version === '2.0' && schema.nullable) schema['x-nullable'] = true
  const isAllowed = (keyword: string): boolean =>
    keyword.startsWith('x-') || (IN_3_0.has(keyword) && !(version === '2.0' && NOT_IN_2_0.includes(keyword)))
  return Object.fromEntries(
    Object.entries(schema).filter(([keyword, value]) => value !== undefined && isAllowed(keyword))
  )
}
