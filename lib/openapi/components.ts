import type { Fields } from '../base/values.js'
import type { SchemaNode } from '../schema/node.js'

export interface Component {
  readonly name: string
  /** The `$id` of a shared schema, or the location of a part of one. @fastify/swagger may have a component for it already. */
  readonly sharedId: string | undefined
  schema: Fields
  extension?: Fields
}

/** The components that descriptions refer to. Their names are only known once the document exists. */
export class Components {
  static readonly PLACEHOLDER = /#\/(?:definitions|components\/schemas)\/spring-validation-(\d+)/g
  readonly list: Component[] = []
  private readonly indexes = new Map<string, number>()

  /** `replied` has the shared schemas that responses use, and all that is in them. */
  constructor(readonly replied: ReadonlySet<SchemaNode>) {}

  reference(key: string, create: () => Omit<Component, 'schema'>, describe: () => Fields): string {
    if (!this.indexes.has(key)) {
      const component = { ...create(), schema: {} }
      this.indexes.set(key, this.list.push(component) - 1)
      component.schema = describe()
    }
    return `#/definitions/spring-validation-${this.indexes.get(key)}`
  }

  has(name: string): boolean {
    return this.list.some((component) => component.name === name)
  }

  /** Adds keywords to a component, once. `describe` may refer to that component again. */
  extend(key: string, describe: () => Fields): void {
    const component = this.list[this.indexes.get(key)!]!
    if (component.extension !== undefined) return
    component.extension = {}
    component.extension = describe()
  }
}
