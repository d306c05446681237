import { cached } from '../../base/values.js'
import { has } from '../classfile/class-file.js'
import type { JavaType } from '../classfile/signatures.js'
import { type Accessors, collectAccessors, type Layout, primaryConstructor, type Slot } from './accessors.js'
import { find, textOf, WEB, withMeta } from './annotations.js'
import type { Context } from './context.js'
import { LIST, MAP } from './java-types.js'
import { decapitalize } from './naming.js'

/** Spring's binder calls the only constructor, or else the one without parameters, and then public setters. */
export function formLayout(type: JavaType, { classes }: Context): Layout {
  const constructors = classes.factories(type).filter(({ name }) => name === '<init>')
  const visible = constructors.filter((one) => has(one, 'public'))
  const creator =
    primaryConstructor(type, classes) ??
    (visible.length === 1 ? visible[0] : constructors.find(({ parameters }) => parameters.length === 0)) ??
    constructors[0]
  const found = collectAccessors(type, classes, { nameOf: decapitalize, isMarked: () => false })
  for (const [index, parameter] of creator?.parameters.entries() ?? []) {
    const { name } = parameter
    if (name !== undefined) cached(found, name, (): Accessors => ({ name })).parameter = { ...parameter, index }
  }

  const slots = [...found.values()].flatMap((accessors): Slot | [] => {
    const { name, field, getter, setter, parameter } = accessors
    // It adds to a list or map that only has a getter.
    const container =
      field && getter && [LIST, MAP].some((kind) => kind.test(getter[0].type.name)) ? getter[0].type : undefined
    const slotType = parameter?.type ?? (setter && has(setter[0], 'public') ? setter[0].parameters[0]!.type : container)
    if (slotType === undefined) return []
    const members = [parameter, ...(setter ?? []), ...(getter ?? []), field]
    const annotations = withMeta(
      members.flatMap((member) => member?.annotations ?? []),
      classes
    )
    const renamed = parameter && textOf(find(annotations, `${WEB}BindParam`), 'value')
    return { accessors, name: renamed ?? name, type: slotType, annotations, aliases: [], required: false }
  })
  return { creator, slots, ignored: [], keepsUnknown: false }
}
