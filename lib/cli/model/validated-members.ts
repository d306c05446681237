import { cached } from '../../base/values.js'
import type { Annotation } from '../classfile/annotations.js'
import type { Member, Method } from '../classfile/class-file.js'
import type { JavaType } from '../classfile/signatures.js'
import { getterSuffix } from './accessors.js'
import type { Classes } from './classes.js'
import { fieldsUsedBy } from './constants.js'
import { decapitalize } from './naming.js'

/** The fields and getters of one name. Bean Validation adds up their constraints, through all supertypes. */
export interface ValidatedMember {
  readonly name: string
  readonly annotations: Annotation[]
  readonly types: JavaType[]
  hasField: boolean
}

/** It neither reads the field of its name nor leaves that to a superclass or a plain accessor. */
function ignoresField(getter: Method, field: string): boolean {
  const code = getter.instructions()
  const delegates = code.some((one) => one.op === 'call' && [getter.name, field].includes(one.member.name))
  return code.length > 0 && !delegates && !fieldsUsedBy(getter).includes(field)
}

/** By name. A getter that computes something else than the field of its name is a member of its own, `name()`. */
export function validatedMembers(type: JavaType, classes: Classes): Map<string, ValidatedMember> {
  const members = new Map<string, ValidatedMember>()
  const add = (key: string, name: string, member: Member): ValidatedMember => {
    const entry = cached(members, key, (): ValidatedMember => ({ name, annotations: [], types: [], hasField: false }))
    entry.annotations.push(...member.annotations)
    entry.types.push(member.type)
    return entry
  }
  for (const field of classes.fields(type)) add(field.name, field.name, field).hasField = true
  for (const overrides of classes.methods(type)) {
    const [method] = overrides
    // Hibernate also takes `hasName()` for a getter.
    const isHas = method.parameters.length === 0 && method.type.name === 'boolean'
    const suffix = getterSuffix(method) ?? (isHas ? /^has(.+)/.exec(method.name)?.[1] : undefined)
    if (suffix === undefined) continue
    const name = decapitalize(suffix)
    const isApart = members.get(name)?.hasField === true && ignoresField(method, name)
    for (const one of overrides) add(isApart ? `${name}()` : name, name, one)
  }
  return members
}
