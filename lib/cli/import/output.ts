import { cached } from '../../base/values.js'
import { simpleName } from '../model/classes.js'
import { rejectsNull } from '../model/constraints.js'
import { DEFAULT, firstStage } from '../model/groups.js'
import { type Site, Todos } from '../model/todos.js'
import type { Bean, Constraint, CustomConstraint, EnumType, Service } from '../model/types.js'
import { type Export, Module, SUPPORT_FILE } from './module.js'
import { Names, upperFirst } from './names.js'
import type { HelperName } from './support.js'

export const CONSTRAINTS_FILE = 'constraints.mts'
export const VALIDATORS_FILE = 'validators.mts'

/** `com.acme.admin.User` gives `Admin`, and `com.acme.Order$Line` gives `Order`. */
export function qualifier(javaName: string): string {
  return upperFirst(javaName.split(/[.$]/).at(-2) ?? '')
}

/** The app that is being written: its files, and the name and place of each thing in them. */
export class Output {
  readonly names = new Names()
  readonly modules = new Map<string, Module>()
  readonly todos = new Todos()
  readonly enums = new Map<string, Export & { type: EnumType }>()
  /** With the attributes of each use. */
  readonly customConstraints = new Map<CustomConstraint, Export & { uses: Constraint['attributes'][] }>()
  /** The beans that a `Type.Ref` names, so that the plugin must be given them. */
  readonly referenced = new Set<Bean>()
  constraintCount = 0
  private readonly beans = new Map<Bean, Export>()

  constructor(readonly service: Service) {
    for (const { kind, text, ...site } of service.todos) this.todos.add(kind, site, text)
    // Where a class is both, its JSON schema gets the plain name.
    const ordered = service.beans.toSorted((a, b) => Number(a.binding === 'form') - Number(b.binding === 'form'))
    const named = new Set<string>()
    for (const bean of ordered) {
      const { name, javaName, binding } = bean
      const isTwin = binding === 'form' && named.has(javaName)
      this.beans.set(bean, this.schemaExport(name, isTwin ? `${name}Form` : qualifier(javaName) + name))
      named.add(javaName)
    }
  }

  module(path: string): Module {
    return cached(this.modules, path, () => new Module(path))
  }

  helper(module: Module, name: HelperName): string {
    return module.use(name, SUPPORT_FILE)
  }

  bean(bean: Bean): Export {
    return this.beans.get(bean)!
  }

  enum(type: EnumType): Export {
    const { javaName, values } = type
    return cached(this.enums, JSON.stringify([javaName, values]), () => {
      const name = simpleName(javaName)
      const isTwin = [...this.enums.values()].some((other) => other.type.javaName === javaName)
      const qualified = isTwin ? `${name}Variant` : qualifier(javaName) + name
      // A nested enum, such as `Order.Status`, is known by both names.
      return { ...this.schemaExport(javaName.includes('$') && !isTwin ? qualified : name, qualified), type }
    })
  }

  /** Records one use of a constraint that must be ported. */
  useConstraint(custom: CustomConstraint, attributes: Constraint['attributes']): Export {
    const declared = cached(this.customConstraints, custom, () => {
      const name = this.names.take(custom.name, `${custom.name}Constraint`)
      return { name, path: CONSTRAINTS_FILE, uses: [] }
    })
    declared.uses.push(attributes)
    return declared
  }

  /** The comments for what is left to do at one place. */
  commentsAt(site: Site): string[] {
    return this.todos.at(site).map(({ text }) => `TODO: ${text}`)
  }

  /** Whether these constraints refuse a missing value with each of these sets of groups. */
  alwaysRejectNull(constraints: readonly Constraint[], groupSets: readonly (readonly string[])[]): boolean {
    const candidates = constraints.filter(rejectsNull).flatMap(({ groups }) => (groups.length > 0 ? groups : DEFAULT))
    const stages = (groupSets.length > 0 ? groupSets : [[DEFAULT]]).map((names) =>
      firstStage(names, this.service.groups)
    )
    return stages.every((stage) => candidates.some((group) => stage.has(group)))
  }

  /** The groups that make a constraint run with each of these sets. Empty if `Default` does. */
  groupsInEach(groupSets: readonly (readonly string[])[]): string[] {
    const { groups } = this.service
    const isSequence = (name: string): boolean => groups.some((one) => one.name === name && one.sequence)
    const others = groupSets
      .map((names) => firstStage(names, groups))
      .flatMap((stage) => (stage.has(DEFAULT) ? [] : ([...stage].find((name) => !isSequence(name)) ?? [])))
    return others.length > 0 ? [DEFAULT, ...new Set(others)] : []
  }

  private schemaExport(...wishes: [string, ...string[]]): Export {
    const name = this.names.take(...wishes)
    return { name, path: this.names.file('schemas', name) }
  }
}
