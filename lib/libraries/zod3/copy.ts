import { cached, type Fields, isList } from '../../base/values.js'
import { isZod3, type Zod3 } from './schema.js'

// Zod 3 parses a copy of a schema where it would otherwise fail worse than the value does. The app's own schema is
// never changed.

/** Zod 3 awaits an object's fields in turn. If two reject, nothing handles the second, and the process ends. */
function handlingRejections(schema: Zod3): Zod3['_parse'] {
  const parse = schema._parse.bind(schema)
  return (input) => {
    const result = parse(input)
    if (result instanceof Promise) result.catch(() => {})
    return result
  }
}

/** `coerce` throws on JSON such as `{ "toString": 1 }`, which is only a value of the wrong type. */
function refusingUncoercible(schema: Zod3): Zod3['_parse'] {
  const parse = schema._parse.bind(schema)
  const plain = withDefinition(schema, { coerce: false })
  return (input) => {
    try {
      return parse(input)
    } catch {
      return plain._parse(input)
    }
  }
}

export function withDefinition(schema: Zod3, changes: Fields): Zod3 {
  return new (schema.constructor as new (def: Fields) => Zod3)({ ...schema._def, ...changes })
}

export function guardedCopy(root: Zod3): Zod3 {
  const copies = new WeakMap<Zod3, Zod3>()
  const member = (value: unknown): unknown => {
    if (isList(value)) return value.map(member)
    if (value instanceof Map) return new Map(Array.from(value, ([tag, option]) => [tag, member(option)]))
    return isZod3(value) ? copyOf(value) : value
  }
  const members = (fields: Fields): Fields =>
    Object.fromEntries(Object.entries(fields).map(([key, value]) => [key, member(value)]))

  function copyOf(schema: Zod3): Zod3 {
    return cached(copies, schema, ({ _def: def }) => {
      const { shape, getter } = def
      const copy = withDefinition(schema, {
        ...members(def),
        ...(shape && { shape: () => members(shape()) }),
        ...(getter && { getter: () => copyOf(getter()) })
      })
      copy._parse = def.coerce === true ? refusingUncoercible(copy) : handlingRejections(copy)
      return copy
    })
  }
  return copyOf(root)
}
