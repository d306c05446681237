import { type Fields, put, read } from '../base/values.js'
import { closure, type SchemaNode } from '../schema/node.js'
import { Shape } from '../schema/shape.js'

interface HeaderField {
  readonly key: string
  /** In lower case, as Node has them. */
  readonly header: string
  readonly otherwise: string | undefined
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

/** Builds the header object of one schema. */
export class HeaderReader {
  private readonly fields: readonly HeaderField[]
  private readonly namesakes: readonly HeaderField[]
  /** Schemas that speak of headers by pattern. Leaving those headers out would leave them unchecked. */
  private readonly open: readonly SchemaNode[]

  constructor(root: SchemaNode) {
    const parts = [...closure([root], (node) => node.inPlace)]
    const shape = Shape.of(parts)
    const dependent = parts.flatMap((part) =>
      part.dependentRequired.flatMap(({ trigger, names }) => [trigger, ...names])
    )
    this.fields = [...new Set([...shape.properties.keys(), ...dependent])].map((key) => {
      const named = shape.property(key).widest.find('x-header') as string | undefined
      const header = (named ?? key).toLowerCase()
      return { key, header, otherwise: named === undefined && kebabCase(key) !== header ? kebabCase(key) : undefined }
    })
    this.namesakes = this.fields.filter(({ key, header }) => key.toLowerCase() === header)
    this.open = parts.filter((part) => part.patternProperties.length > 0 || describes(part.additionalProperties))
  }

  read(headers: Readonly<Fields>): Fields {
    const object: Fields = {}
    for (const { key, header, otherwise } of this.fields) {
      const value = read(headers, header) ?? (otherwise === undefined ? undefined : read(headers, otherwise))
      if (value !== undefined) put(object, key, value)
    }
    if (this.open.length === 0) return object
    for (const [name, value] of Object.entries(headers)) {
      if (this.fields.some(({ header, otherwise }) => header === name || otherwise === name)) continue
      const matches = (part: SchemaNode): boolean =>
        describes(part.additionalProperties) || part.patternProperties.some(({ pattern }) => pattern.test(name))
      if (value !== undefined && this.open.some(matches)) put(object, name, value)
    }
    return object
  }

  /** Shows the converted values of the properties that are named like their headers, as plain Fastify does. */
  writeBack(bound: Readonly<Fields>, headers: Fields): void {
    for (const { key, header } of this.namesakes) {
      const value = read(bound, key)
      if (value !== undefined && value !== headers[header]) put(headers, header, value)
    }
  }
}

function describes(node: SchemaNode | undefined): boolean {
  return node !== undefined && Object.keys(node.raw).length > 0
}
