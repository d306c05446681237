import { cached, type Fields, isList, isRecord } from '../base/values.js'
import type { Location, Resources } from './resources.js'

/** The schemas that a `discriminator` may choose. */
export interface Subtypes<Schema> {
  readonly mapping: ReadonlyMap<string, Schema>
  /** `defaultMapping`: for a tag that is missing or unknown. */
  readonly fallback: Schema | undefined
  /** Where no union lists them: the named schemas that extend this one, directly or not. */
  readonly heirs: readonly Schema[]
  /** The tags whose `mapping` names no schema. */
  readonly unmapped: readonly string[]
  /** The discriminator's property, where the schema has it only from a parent. */
  readonly inherited?: string
}

/** Finds what a discriminator names, and what extends its schema, without resolving any other schema. */
export class SubtypeFinder {
  private readonly named: Location[] = []
  private children?: Map<unknown, Location[]>

  constructor(private readonly resources: Resources) {}

  add(shared: Location): void {
    this.named.push(shared)
    this.children = undefined
  }

  of<Schema>(parent: Location, resolve: (location: Location) => Schema): Subtypes<Schema> {
    const { discriminator, oneOf, anyOf } = parent.schema as Fields
    const { mapping, defaultMapping } = isRecord(discriminator) ? discriminator : ({} as Fields)
    const find = (reference: unknown): Schema[] => this.find(parent, reference).map(resolve)
    const entries = Object.entries(isRecord(mapping) ? mapping : {})
    return {
      mapping: new Map(entries.flatMap(([tag, reference]) => find(reference).map((to) => [tag, to] as const))),
      unmapped: entries.filter(([, reference]) => !this.find(parent, reference)[0]).map(([tag]) => tag),
      fallback: find(defaultMapping)[0],
      heirs: (oneOf ?? anyOf) ? [] : this.heirsOf(parent).map(resolve)
    }
  }

  private find({ resource }: Location, reference: unknown): Location[] {
    const found = typeof reference === 'string' ? this.resources.find(resource, reference) : undefined
    return found ? [found] : []
  }

  private heirsOf(parent: Location): Location[] {
    const { resource } = parent
    const indexes = [
      (this.children ??= this.byParent(this.named)),
      this.byParent([{ resource, pointer: '', schema: resource.schema }])
    ]
    const found = new Map([[parent.schema, parent]])
    for (const schema of found.keys()) {
      for (const child of indexes.flatMap((index) => index.get(schema) ?? [])) found.set(child.schema, child)
    }
    return [...found.values()].slice(1)
  }

  private byParent(documents: readonly Location[]): Map<unknown, Location[]> {
    const children = new Map<unknown, Location[]>()
    for (const document of documents) {
      for (const child of [document, ...this.under(document, '$defs'), ...this.under(document, 'definitions')]) {
        const { allOf, properties } = isRecord(child.schema) ? child.schema : ({} as Fields)
        if (!isList(allOf) && properties === undefined) continue
        for (const part of [child, ...this.under(child, 'allOf')]) {
          const [parent = part] = this.find(part, isRecord(part.schema) && part.schema.$ref)
          if (parent !== child) cached(children, parent.schema, () => []).push(child)
        }
      }
    }
    return children
  }

  private under(location: Location, keyword: string): Location[] {
    const members = isRecord(location.schema) ? location.schema[keyword] : undefined
    return Object.keys(members ?? {}).map((key) => this.resources.descend(location, keyword, key))
  }
}
