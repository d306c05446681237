import { has, type Member } from '../classfile/class-file.js'
import { classType } from '../classfile/signatures.js'
import { CONTROLLER, find, inheritedAnnotations, VALID, VALIDATED } from './annotations.js'
import type { ConstraintReader } from './constraints.js'
import type { Context } from './context.js'
import { code } from './todos.js'
import { validatedMembers } from './validated-members.js'

const ENTITY = /^(?:javax|jakarta)\.persistence\.Entity$/

/** Lists the constraints that Java checks after a handler has started. They can refuse a request that a route accepts. */
export function reportLaterChecks(
  { classes, components, settings, todos }: Context,
  constraints: ConstraintReader
): void {
  const isChecked = ({ annotations }: Pick<Member, 'annotations'>): boolean =>
    constraints.among(annotations).length > 0 || find(annotations, VALID) !== undefined
  const report = (javaName: string, names: readonly string[], when: string): void => {
    const list = [...new Set(names)].map(code).join(', ')
    if (list !== '') todos.add('later', { javaName }, `${when}: ${list}.`)
  }
  for (const { name } of components.files.filter((file) => settings.hasValidator && !has(file, 'abstract'))) {
    const annotations = inheritedAnnotations(name, classes)
    if (find(annotations, ENTITY)) {
      const fields = [...validatedMembers(classType(name), classes).values()].filter(isChecked)
      report(
        name,
        fields.map((field) => field.name),
        'Hibernate checks these fields when it saves the entity'
      )
    } else if (find(annotations, VALIDATED) && !find(annotations, CONTROLLER)) {
      const methods = classes
        .methods(name)
        .flat()
        .filter(({ parameters }) => parameters.some(isChecked))
      report(
        name,
        methods.map((method) => method.name),
        'Spring checks the parameters of these methods'
      )
    }
  }
}
