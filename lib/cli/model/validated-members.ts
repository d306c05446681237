import { cached } from '../../base/values.js'
import type { Annotation } from '../classfile/annotations.js'
import type { JavaType } from '../classfile/signatures.js'
import { getterSuffix } from './accessors.js'
import type { Classes } from './classes.js'
import { decapitalize } from './naming.js'

/** The fields and getters of one name. Bean Validation adds up their constraints, through all supertypes. */
export interface ValidatedMember {
  readonly annotations: Annotation[]
  readonly types: JavaType[]
  hasField: boolean
}

export function validatedMembers(type: JavaType, classes: Classes): Map<string, ValidatedMember> {
  const members = new Map<string, ValidatedMember>()
  const add = (
    name: string,
    member: { annotations: readonly Annotation[]; type: JavaType },
    isField: boolean
  ): void => {
    const entry = cached(members, name, (): ValidatedMember => ({ annotations: [], types: [], hasField: false }))
    entry.annotations.push(...member.annotations)
    entry.types.push(member.type)
    entry.hasField ||= isField
  }
  for (const field of classes.fields(type)) add(field.name, field, true)
  for (const method of classes.methods(type).flat()) {
    // Hibernate also takes `hasName()` for a getter.
    const isHas = method.parameters.length === 0 && method.type.name === 'boolean'
    const suffix = getterSuffix(method) ?? (isHas ? /^has(.+)/.exec(method.name)?.[1] : undefined)
    if (suffix !== undefined) add(decapitalize(suffix), method, false)
  }
  return members
}
