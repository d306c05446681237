import { cached, type Fields, isList, isRecord, put, read } from '../base/values.js'
import { closure, type SchemaNode } from '../schema/node.js'
import { mapSubschemas } from '../schema/resources.js'
import { rewriting } from '../schema/rewrite.js'
import { Shape } from '../schema/shape.js'

export interface HeaderField {
  readonly key: string
  /** In lower case, as Node has them. */
  readonly header: string
  readonly otherwise: string | undefined
  /** The property is named like its header. */
  readonly isNamesake: boolean
}

function kebabCase(name: string): string {
  return name.replace(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])|_/g, '-').toLowerCase()
}

/** The name under which a client should send a property of the header object. */
export function wireName(key: string, shape: Shape): string {
  const named = shape.widest.find('x-header') as string | undefined
  if (named !== undefined || key.includes('-') || !/[a-z\d][A-Z]/.test(key)) return named ?? key
  return kebabCase(key).replace(/\b[a-z]/g, (letter) => letter.toUpperCase())
}

/** Where the properties of one schema's header object come from. */
export interface HeaderMapping {
  readonly fields: readonly HeaderField[]
  /** Schemas that speak of headers by pattern. Leaving those headers out would leave them unchecked. */
  readonly open: readonly SchemaNode[]
}

const mentioned = new WeakMap<SchemaNode, { shape: Shape; keys: ReadonlySet<string> }>()

/** All that a schema says of an object, also under `not` and `if`, and the keys that it names there. */
export function mentionedIn(root: SchemaNode): { shape: Shape; keys: ReadonlySet<string> } {
  return cached(mentioned, root, () => {
    const shape = Shape.of([...closure([root], (node) => node.inPlace)])
    const dependent = shape.parts.flatMap((part) =>
      part.dependentRequired.flatMap(({ trigger, names }) => [trigger, ...names])
    )
    return { shape, keys: new Set([...shape.properties.keys(), ...dependent]) }
  })
}

export function mapHeaders(root: SchemaNode): HeaderMapping {
  const { shape, keys } = mentionedIn(root)
  const fields = [...keys].map((key) => {
    const named = shape.property(key).widest.find('x-header') as string | undefined
    const header = (named ?? key).toLowerCase()
    const otherwise = named === undefined && kebabCase(key) !== header ? kebabCase(key) : undefined
    return { key, header, otherwise, isNamesake: key.toLowerCase() === header }
  })
  const open = shape.parts.filter((part) => part.patternProperties.length > 0 || describes(part.additionalProperties))
  return { fields, open }
}

/** The header object, not yet converted. */
export function readHeaders({ fields, open }: HeaderMapping, headers: Readonly<Fields>): Fields {
  const object: Fields = {}
  for (const field of fields) {
    const value = textOf(field, headers)
    if (value !== undefined) put(object, field.key, value)
  }
  if (open.length === 0) return object
  for (const [name, value] of Object.entries(headers)) {
    const matches = (part: SchemaNode): boolean =>
      describes(part.additionalProperties) || part.patternProperties.some(({ pattern }) => pattern.test(name))
    const isDeclared = fields.some(({ header, otherwise }) => header === name || otherwise === name)
    if (value !== undefined && !isDeclared && open.some(matches)) put(object, name, value)
  }
  return object
}

/** Shows the converted values of the properties that are named like their headers, as plain Fastify does. */
export function writeHeaders({ fields }: HeaderMapping, bound: Readonly<Fields>, headers: Fields): void {
  for (const { key, header, isNamesake } of fields) {
    const value = read(bound, key)
    if (isNamesake && value !== undefined && value !== headers[header]) put(headers, header, value)
  }
}

function lowerCase(value: unknown): unknown {
  return typeof value === 'string' ? value.toLowerCase() : isList(value) ? value.map(lowerCase) : value
}

const withLowerCaseLiterals = rewriting(
  (node) => node.literals !== undefined,
  (copy) => void (copy.literals = copy.literals?.map(lowerCase))
)

function judgesNames({ propertyNames, assertions }: SchemaNode): boolean {
  return (propertyNames ?? assertions.minProperties ?? assertions.maxProperties) !== undefined
}

/** The header object holds only the declared headers, but the keywords about names must see all that were sent. */
export const judgingAllHeaders = rewriting(judgesNames, (copy) => {
  if (!judgesNames(copy)) return
  const { minProperties = 0, maxProperties = Infinity, ...assertions } = copy.assertions
  const node = copy.propertyNames && withLowerCaseLiterals(copy.propertyNames)
  const headerNames = { node, min: Number(minProperties), max: Number(maxProperties) }
  Object.assign(copy, { assertions, propertyNames: undefined, headerNames })
})

/** A header schema as Fastify gives it to Ajv: with every header's name in lower case. */
export function withLowerCaseNames(given: unknown, isName = false): unknown {
  if (!isRecord(given)) return given
  const schema = mapSubschemas(given, (inner, keyword) =>
    withLowerCaseNames(inner, isName || keyword === 'propertyNames')
  )
  for (const keyword of isName ? ['enum', 'const'] : ['required']) {
    if (keyword in schema) schema[keyword] = lowerCase(schema[keyword])
  }
  for (const keyword of ['properties', 'dependencies']) {
    const entries = Object.entries(schema[keyword] ?? {}).map(([key, value]) => [lowerCase(key), lowerCase(value)])
    if (keyword in schema) schema[keyword] = Object.fromEntries(entries)
  }
  // Under its `$id` Ajv would find the shared schema, with the names as they were written.
  delete schema.$id
  return schema
}

function textOf({ header, otherwise }: HeaderField, headers: Readonly<Fields>): unknown {
  return read(headers, header) ?? (otherwise === undefined ? undefined : read(headers, otherwise))
}

function describes(node: SchemaNode | undefined): boolean {
  return node !== undefined && Object.keys(node.raw).length > 0
}
