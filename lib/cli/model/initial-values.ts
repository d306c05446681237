import type { Method } from '../classfile/class-file.js'
import type { JavaType } from '../classfile/signatures.js'
import { isKotlin, type Slot } from './accessors.js'
import type { Classes, Resolved } from './classes.js'
import { findMethod, type Held, isKind, kotlinDefaults, trace } from './constants.js'
import type { Json, Value } from './types.js'

/** A constant as a request would send it, or `undefined` if it is none. */
export function asJson(held: Held, value: Value, classes: Classes): Json | undefined {
  const { type } = value
  if (held === null) return null
  const isNumber = typeof held === 'number' || typeof held === 'bigint'
  switch (type.kind) {
    case 'string':
      return typeof held === 'string' ? held : undefined
    case 'char':
      return isNumber ? String.fromCharCode(Number(held)) : undefined
    case 'boolean':
      return isNumber ? held !== 0 : undefined
    case 'integer':
    case 'double':
      return isNumber && Number.isFinite(Number(held)) ? Number(held) : undefined
    case 'long':
    case 'decimal':
    case 'bigint':
      return (isNumber || typeof held === 'string') && /^-?\d+(?:\.\d+)?$/.test(String(held)) ? String(held) : undefined
    case 'enum': {
      if (!isKind(held, 'static') || held.owner !== type.javaName) return undefined
      const names = classes.find(held.owner)?.fields.map(({ name }) => name) ?? type.values
      return type.values[names.indexOf(held.name)]
    }
    case 'map':
      return isKind(held, 'collection') && held.items.length === 0 ? {} : undefined
    case 'list': {
      const items = isKind(held, 'collection')
        ? held.items.map((item) => asJson(item, type.item, classes))
        : [undefined]
      return items.every((item) => item !== undefined) ? items : undefined
    }
    default:
      return undefined
  }
}

/** What the properties of a new object hold before a request sets them. */
export class InitialValues {
  private readonly fields: ReadonlyMap<string, Held>
  private readonly defaults: ReadonlyMap<number, Held>

  constructor(
    private readonly type: JavaType,
    private readonly creator: Resolved<Method> | undefined,
    private readonly classes: Classes
  ) {
    this.fields = creator ? trace(creator, classes).fields : new Map()
    this.defaults = creator && isKotlin(creator.owner) ? kotlinDefaults(creator, creator.owner, classes) : new Map()
  }

  /** `null` if nothing sets it, and `undefined` if it is not a constant. */
  of({ accessors: { parameter } }: Pick<Slot, 'accessors'>, field: string): Held {
    if (parameter !== undefined) return this.defaults.has(parameter.index) ? this.defaults.get(parameter.index) : null
    if (this.fields.has(field)) return this.fields.get(field)
    // With `@SuperBuilder`, the field may be a superclass's.
    const owners = this.creator ? [] : this.classes.hierarchy(this.type)
    const builderDefault = owners.map(({ file }) => findMethod(file, `$default$${field}`)).find(Boolean)
    return builderDefault ? trace(builderDefault, this.classes).returns : null
  }
}
