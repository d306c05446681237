import { cached } from '../../base/values.js'
import { InputError } from '../classfile/input-error.js'
import { LIMITS } from '../classfile/limits.js'
import { find, textsOf } from './annotations.js'
import { type Classes, simpleName } from './classes.js'
import type { Group } from './types.js'

export const DEFAULT = 'Default'
export const GROUP_SEQUENCE = /^(?:javax|jakarta)\.validation\.GroupSequence$/
const DEFAULT_CLASS = /^(?:javax|jakarta)\.validation\.groups\.Default$/

/** Names each group interface as it is met. */
export class GroupReader {
  private readonly byClass = new Map<string, Group>()
  private readonly taken = new Set([DEFAULT])

  constructor(private readonly classes: Classes) {}

  get all(): Group[] {
    return [...this.byClass.values()].sort((a, b) => (a.name < b.name ? -1 : 1))
  }

  isSequence(className: string): boolean {
    return find(this.classes.find(className)?.annotations ?? [], GROUP_SEQUENCE) !== undefined
  }

  nameOf(className: string, depth = 0): string {
    if (DEFAULT_CLASS.test(className)) return DEFAULT
    if (depth > LIMITS.depth) throw new InputError(`The group ${className} contains itself, or is nested too deeply`)
    return cached(this.byClass, className, () => {
      const file = this.classes.find(className)
      const steps = textsOf(find(file?.annotations ?? [], GROUP_SEQUENCE), 'value')
      const parents = (file?.supertypes ?? [])
        .map(({ name }) => name)
        .filter((one) => !one.startsWith('java.') && !this.isSequence(one))
      const names = (list: string[]): string[] => list.map((one) => this.nameOf(one, depth + 1))
      const definition = steps.length > 0 ? { extends: [], sequence: names(steps) } : { extends: names(parents) }
      return { name: this.freeName(className), ...definition }
    }).name
  }

  /** `UserDto$Create` is `Create`, or `UserDtoCreate` if another group has that name. */
  private freeName(className: string): string {
    const long = className.slice(className.lastIndexOf('.') + 1).replaceAll('$', '')
    let name = this.taken.has(simpleName(className)) ? long : simpleName(className)
    for (let number = 2; this.taken.has(name); number++) name = long + number
    this.taken.add(name)
    return name
  }
}

/** The groups that are checked at once when these are named: their parents, and the first step of a sequence. */
export function firstStage(names: readonly string[], groups: readonly Group[]): Set<string> {
  const stage = new Set(names)
  for (const name of stage) {
    const group = groups.find((one) => one.name === name)
    for (const next of group?.sequence?.slice(0, 1) ?? group?.extends ?? []) stage.add(next)
  }
  return stage
}
