import { type Fields, put, read } from '../base/values.js'
import { closure, type SchemaNode } from '../schema/node.js'
import { Shape } from '../schema/shape.js'
import { namedTypes } from '../schema/types.js'
import { toSmallInteger } from './text.js'

interface HeaderField {
  readonly key: string
  /** In lower case, as Node has them. */
  readonly header: string
  readonly otherwise: string | undefined
  /** The property is named like its header. */
  readonly isNamesake: boolean
  /** Its one type, where it has just one. */
  readonly type: string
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
  /** Schemas that speak of headers by pattern. Leaving those headers out would leave them unchecked. */
  private readonly open: readonly SchemaNode[]
  private readonly isFlat: boolean

  constructor(root: SchemaNode) {
    const parts = [...closure([root], (node) => node.inPlace)]
    const shape = Shape.of(parts)
    const dependent = parts.flatMap((part) =>
      part.dependentRequired.flatMap(({ trigger, names }) => [trigger, ...names])
    )
    this.fields = [...new Set([...shape.properties.keys(), ...dependent])].map((key) => {
      const named = shape.property(key).widest.find('x-header') as string | undefined
      const header = (named ?? key).toLowerCase()
      const otherwise = named === undefined && kebabCase(key) !== header ? kebabCase(key) : undefined
      const type = namedTypes(shape.property(key).types).join()
      return { key, header, otherwise, isNamesake: key.toLowerCase() === header, type }
    })
    this.open = parts.filter((part) => part.patternProperties.length > 0 || describes(part.additionalProperties))
    this.isFlat = this.open.length === 0 && shape.forks.length === 0
  }

  /**
   * Reads and converts in one go where every header that was sent is plain text or a small integer, as most are.
   * Otherwise it gives up, and the binder takes over.
   */
  readConverted(headers: Readonly<Fields>): Fields | undefined {
    if (!this.isFlat) return undefined
    const object: Fields = {}
    for (const field of this.fields) {
      const text = textOf(field, headers)
      if (text === undefined) continue
      if (typeof text !== 'string') return undefined
      const value = field.type === 'string' ? text : field.type === 'integer' ? toSmallInteger(text) : undefined
      if (value === undefined) return undefined
      put(object, field.key, value)
    }
    return object
  }

  read(headers: Readonly<Fields>): Fields {
    const object: Fields = {}
    for (const field of this.fields) {
      const value = textOf(field, headers)
      if (value !== undefined) put(object, field.key, value)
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
    for (const { key, header, isNamesake } of this.fields) {
      const value = read(bound, key)
      if (isNamesake && value !== undefined && value !== headers[header]) put(headers, header, value)
    }
  }
}

function textOf({ header, otherwise }: HeaderField, headers: Readonly<Fields>): unknown {
  return read(headers, header) ?? (otherwise === undefined ? undefined : read(headers, otherwise))
}

function describes(node: SchemaNode | undefined): boolean {
  return node !== undefined && Object.keys(node.raw).length > 0
}
