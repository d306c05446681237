import { cut } from '../base/values.js'
import { SchemaNode } from '../schema/node.js'
import { REDACTED } from '../schema/secrets.js'
import type { Shape } from '../schema/shape.js'

const SECRET = new SchemaNode({ writeOnly: true }, '', 'allOf')

/** A value, where it stands, and the schema that holds for it. */
export class Place {
  /** `shape` with the branches that the value took. */
  narrowed: Shape
  /** Something in it is missing or of another type than the schema says. */
  hasWrongType = false
  /** Its members were not checked, as its type or its branch is unknown. */
  skipsMembers = false
  /** Its key may hold a secret. */
  hidesKey = false
  /** For a copy that an error names from another root: its place in the source. */
  original: Place | undefined = undefined
  readonly depth: number

  constructor(
    readonly parent: Place | undefined,
    readonly key: string | number,
    public value: unknown,
    readonly shape: Shape
  ) {
    this.narrowed = shape
    this.depth = parent === undefined ? 0 : parent.depth + 1
  }

  /** Its key as a reply may show it. */
  get name(): string {
    return this.hidesKey ? REDACTED : cut(String(this.key))
  }

  /** The places from the source's first member down to this one. */
  get path(): Place[] {
    if (this.parent === undefined) return []
    const { path } = this.parent
    path.push(this)
    return path
  }

  get root(): Place {
    return this.parent?.root ?? this
  }

  /** Spring writes list items and map entries in brackets, and properties behind a dot. */
  get bracketed(): boolean {
    const { key, parent } = this
    if (typeof key === 'number') return true
    if (parent === undefined || parent.narrowed.nonNull.properties.has(key)) return false
    const { parts } = parent.narrowed.nonNull.property(key)
    return parts.length > 0 && !parts.some((part) => part.never)
  }

  /** The same place with what a library has made of its value. */
  holding(value: unknown, isSecret = false): Place {
    return new Place(this.parent, this.key, value, isSecret ? this.shape.and(SECRET) : this.shape)
  }

  markWrongType(): void {
    if (this.hasWrongType) return
    this.hasWrongType = true
    this.parent?.markWrongType()
  }
}
