import type { Method } from '../classfile/class-file.js'
import { parseType } from '../classfile/signatures.js'
import { find, inheritedAnnotations, textsOf, WEB } from './annotations.js'
import { classesNamedIn } from './constants.js'
import type { Context } from './context.js'

export const VALIDATOR = /^org\.springframework\.validation\.(?:Smart)?Validator$/

/** An `@InitBinder` method. */
export interface Binder {
  readonly owner: string
  readonly method: Method
  /** The `objectName`s that it is for. Empty for all. */
  readonly names: readonly string[]
  /** The classes of the validators that it adds. */
  readonly validators: readonly string[]
}

export function bindersOf(owner: string, { classes }: Context): Binder[] {
  return classes.methods(owner).flatMap((overrides): Binder | [] => {
    const [method] = overrides
    const annotation = find(
      overrides.flatMap((one) => one.annotations),
      `${WEB}InitBinder`
    )
    if (annotation === undefined) return []
    const code = method.instructions()
    const adds = code.some((one) => one.op === 'call' && /^(?:add|set|replace)Validators?$/.test(one.member.name))
    const used = code.flatMap((one) => {
      if (one.op === 'new') return one.name
      const isField = one.op === 'getField' || one.op === 'getStatic'
      return isField ? parseType(one.member.descriptor).name : []
    })
    const known = [...new Set(used)].filter((name) => classes.ancestor(name, VALIDATOR))
    // Where the code does not show which validator it adds, the method stands for it.
    const validators = known.length > 0 ? known : [`${owner}$${method.name}`]
    return { owner: method.owner.name, method, names: textsOf(annotation, 'value'), validators: adds ? validators : [] }
  })
}

/** Those of the `@ControllerAdvice` classes. */
export function globalBinders(context: Context): Binder[] {
  return context.components.files
    .filter(({ name }) => find(inheritedAnnotations(name, context.classes), `${WEB}ControllerAdvice`))
    .flatMap(({ name }) => bindersOf(name, context))
}

/** The validators that these binders add for a parameter, except those whose `supports` names other classes. */
export function validatorsFor(
  binders: readonly Binder[],
  objectName: string,
  className: string,
  { classes }: Context
): string[] {
  const added = binders
    .filter(({ names }) => names.length === 0 || names.includes(objectName))
    .flatMap((one) => one.validators)
  return [...new Set(added)].filter((validator) => {
    const supported = classesNamedIn(classes.methods(validator).find(([{ name }]) => name === 'supports')?.[0])
    return supported.length === 0 || supported.some((name) => classes.ancestor(className, name))
  })
}
