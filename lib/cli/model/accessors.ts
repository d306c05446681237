import { cached } from '../../base/values.js'
import type { Annotation } from '../classfile/annotations.js'
import { type ClassFile, has, type Member, type Method, type MethodParameter } from '../classfile/class-file.js'
import type { JavaType } from '../classfile/signatures.js'
import { find } from './annotations.js'
import type { Classes, Overrides, Resolved } from './classes.js'
import { isKind, trace } from './constants.js'

/** The members of a class that make one property. */
export interface Accessors {
  readonly name: string
  field?: Resolved<Member>
  getter?: Overrides
  setter?: Overrides
  /** Its place in the constructor or factory method. */
  parameter?: MethodParameter & { readonly index: number }
}

/** A property that a request can set. */
export interface Slot {
  readonly accessors: Accessors
  readonly name: string
  readonly type: JavaType
  /** Those that tell Jackson or Spring's binder how to read it. */
  readonly annotations: readonly Annotation[]
  readonly aliases: readonly string[]
  readonly required: boolean
}

/** How a class is filled from a request. */
export interface Layout {
  /** Makes the object. */
  readonly creator: Resolved<Method> | undefined
  readonly slots: readonly Slot[]
  /** The names that are accepted and dropped. */
  readonly ignored: readonly string[]
  readonly keepsUnknown: boolean
}

export function isKotlin(file: ClassFile | undefined): boolean {
  return find(file?.annotations ?? [], 'kotlin.Metadata') !== undefined
}

export function isKotlinNonNull({ annotations }: MethodParameter): boolean {
  return find(annotations, 'org.jetbrains.annotations.NotNull') !== undefined
}

/** `Name` for `getName()`, and for `isName()` if it returns a boolean. */
export function getterSuffix({ name, parameters, type }: Method): string | undefined {
  if (parameters.length > 0 || type.name === 'void') return undefined
  return (/^(?:java\.lang\.B|b)oolean$/.test(type.name) ? /^(?:get|is)(.+)/ : /^get(.+)/).exec(name)?.[1]
}

function setterSuffix({ name, parameters }: Method): string | undefined {
  return parameters.length === 1 ? /^set(.+)/.exec(name)?.[1] : undefined
}

interface Conventions {
  /** Turns the `Name` of `getName` into a property's name. */
  nameOf(suffix: string, hasField: (name: string) => boolean): string
  /** A method with any name can be an accessor if it has certain annotations. */
  isMarked(method: Overrides): boolean
}

/** By the names that the members imply: the fields first, from the topmost class down. */
export function collectAccessors(type: JavaType, classes: Classes, conventions: Conventions): Map<string, Accessors> {
  const found = new Map<string, Accessors>()
  const at = (name: string): Accessors => cached(found, name, () => ({ name }))
  const hasField = (name: string): boolean => found.get(name)?.field !== undefined
  for (const field of classes.fields(type)) at(field.name).field = field
  for (const method of classes.methods(type)) {
    const [own] = method
    const role = own.parameters.length === 0 ? 'getter' : 'setter'
    const suffix = getterSuffix(own) ?? setterSuffix(own)
    const isComponent = own.owner.isRecord && role === 'getter' && hasField(own.name)
    const isMarked = own.parameters.length < 2 && conventions.isMarked(method)
    if (suffix === undefined && !isComponent && !isMarked) continue
    // Kotlin gives `isOpen` the accessors `isOpen()` and `setOpen()`.
    const isKotlinFlag = isKotlin(own.owner) && hasField(`is${suffix}`)
    const name =
      isComponent || suffix === undefined
        ? own.name
        : isKotlinFlag
          ? `is${suffix}`
          : conventions.nameOf(suffix, hasField)
    const accessors = at(name)
    // Among overloaded setters, the one for the field's type is the likeliest.
    const fitsField = role === 'setter' && own.parameters[0]!.type.name === accessors.field?.type.name
    if (accessors[role] === undefined || isMarked || (fitsField && !conventions.isMarked(accessors[role])))
      accessors[role] = method
  }
  return found
}

/** The field that ends up with a property's value. With Lombok's `boolean isOpen`, it is not named like the property. */
export function backingField(accessors: Accessors, creator: Method | undefined, classes: Classes): string {
  const { name, field, setter, getter, parameter } = accessors
  if (field !== undefined) return name
  const writer = parameter ? creator : setter?.[0]
  const written = [...((writer && trace(writer, classes).fields) ?? [])].find(
    ([, value]) => isKind(value, 'parameter') && value.index === (parameter?.index ?? 0)
  )
  const read = getter && trace(getter[0], classes).returns
  return written?.[0] ?? (isKind(read, 'field') ? read.name : name)
}

/** The constructor of a record's components, or Kotlin's primary constructor. */
export function primaryConstructor(type: JavaType, classes: Classes): Resolved<Method> | undefined {
  const file = classes.find(type.name)
  const constructors = classes.factories(type).filter(({ name }) => name === '<init>')
  // Kotlin's compiler writes the primary one first.
  if (isKotlin(file)) return constructors[0]
  const components = file?.fields.filter((field) => !has(field, 'static')) ?? []
  const descriptor = `(${components.map((field) => field.descriptor).join('')})V`
  return file?.isRecord ? constructors.find((one) => one.descriptor === descriptor) : undefined
}
