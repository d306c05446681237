import { setup } from '../base/errors.js'
import { a, didYouMean, expectKeys } from '../base/expect.js'

/**
 * A group that takes in others, or that runs others one after another and stops at the first with errors.
 *
 * @example
 * const groups: Record<string, GroupDefinition> = { Create: { extends: ['Default'] }, Costly: {} }
 */
export type GroupDefinition =
  { extends?: readonly string[]; sequence?: never } | { sequence: readonly string[]; extends?: never }

/** One round of checking a source. */
export interface Stage {
  readonly groups: ReadonlySet<string>
  /** The groups of earlier rounds: what belongs to one of them has had its turn. */
  readonly earlier: ReadonlySet<string>
  /** The earlier steps of its sequence, any of which stops it by failing. */
  readonly after: readonly string[]
}

export const DEFAULT_GROUPS: readonly string[] = Object.freeze(['Default'])

export function belongsTo(stage: Stage, groups: readonly string[]): boolean {
  return groups.some((group) => stage.groups.has(group)) && !groups.some((group) => stage.earlier.has(group))
}

export class Groups {
  private readonly definitions: ReadonlyMap<string, GroupDefinition>

  constructor(definitions: Readonly<Record<string, GroupDefinition>>) {
    this.definitions = new Map([['Default', {}], ...Object.entries(definitions)])
    for (const [name, definition] of this.definitions) {
      expectKeys(`groups.${name}`, definition, { extends: a.names, sequence: a.names })
    }
    for (const [name, definition] of this.definitions) {
      const where = `groups.${name}`
      const { extends: parents, sequence } = definition
      if (name === 'Default' && (parents ?? sequence)) throw new setup.InvalidGroup(where, 'give it another name')
      if (parents && sequence) throw new setup.InvalidGroup(where, 'give it "extends" or "sequence", not both')
      if (sequence?.length === 0) throw new setup.InvalidGroup(where, 'an empty sequence checks nothing; add a step')
      this.expectNoCycle(name, [])
      this.expectPlain(parents ?? [], where)
    }
  }

  expectDeclared(names: readonly string[], where: string): void {
    const unknown = names.find((name) => !this.definitions.has(name))
    if (unknown === undefined) return
    throw new setup.UnknownGroup(where, unknown, didYouMean(unknown, this.definitions.keys()))
  }

  /** Only a route can name a sequence: nothing else would ever be selected by it. */
  expectPlain(names: readonly string[], where: string): void {
    this.expectDeclared(names, where)
    const sequence = names.find((name) => this.definitions.get(name)!.sequence)
    if (sequence !== undefined)
      throw new setup.InvalidGroup(where, `"${sequence}" is a sequence; name one of its steps`)
  }

  /** The first stage holds the plain groups and the first step of each sequence; later steps follow one by one. */
  stages(names: readonly string[], where: string): Stage[] {
    this.expectDeclared(names, where)
    const sequences = names.map((name) => this.steps(name))
    const stages: Stage[] = [
      { groups: new Set(sequences.flatMap((steps) => steps[0]!)), earlier: new Set(), after: [] }
    ]
    for (const steps of sequences) {
      for (let index = 1; index < steps.length; index++) {
        const earlier = new Set(stages.flatMap((stage) => [...stage.groups]))
        stages.push({ groups: new Set(steps[index]), earlier, after: steps.slice(0, index).flat() })
      }
    }
    return stages
  }

  private steps(name: string): string[][] {
    const { extends: parents = [], sequence } = this.definitions.get(name)!
    return sequence?.flatMap((step) => this.steps(step)) ?? [[name, ...parents.flatMap((p) => this.steps(p).flat())]]
  }

  private expectNoCycle(name: string, path: readonly string[]): void {
    if (path.includes(name)) {
      throw new setup.InvalidGroup(`groups.${name}`, `break the cycle ${[...path, name].join(' -> ')}`)
    }
    const { extends: parents, sequence } = this.definitions.get(name)!
    const members = parents ?? sequence ?? []
    this.expectDeclared(members, `groups.${name}`)
    for (const member of members) this.expectNoCycle(member, [...path, name])
  }
}
