import type { Annotation } from '../classfile/annotations.js'
import { has } from '../classfile/class-file.js'
import { InputError } from '../classfile/input-error.js'
import { LIMITS } from '../classfile/limits.js'
import { classType, type JavaType } from '../classfile/signatures.js'
import { describeAnnotation, find, inheritedAnnotations, textOf, VALID } from './annotations.js'
import { BeanReader } from './beans.js'
import { isFramework, OBJECT, simpleName } from './classes.js'
import { ConstraintReader, notPorted } from './constraints.js'
import type { Context } from './context.js'
import { readEnum } from './enums.js'
import { databind } from './jackson-layout.js'
import { LIST, MAP, PRIMITIVE, SCALARS, WRAPPER } from './java-types.js'
import { OwnReaders } from './own-readers.js'
import { readTemporal } from './temporals.js'
import { code, type Site } from './todos.js'
import type { Bean, Type, Value } from './types.js'

/** A field or parameter, or a type argument in it. */
export interface Place {
  readonly type: JavaType
  readonly binding: Bean['binding']
  /** Those that say how it is read. */
  readonly annotations: readonly Annotation[]
  /** Those that Bean Validation sees. */
  readonly validation: readonly Annotation[]
  /** Its type as each member that Bean Validation sees declares it, for the annotations on type arguments. */
  readonly declared: readonly JavaType[]
  readonly cascades: boolean
  /** It comes as one text, so a bean here is made by a converter. */
  readonly isText?: boolean
  readonly site: Site
}

const CONVERT_GROUP = /^(?:javax|jakarta)\.validation\.groups\.ConvertGroup/

/** The place of a type argument. */
function inner(place: Place, type: JavaType | undefined, index: number): Place {
  // Hibernate does not look at the annotations on an array's items.
  const declared = place.declared.flatMap((one) => (one.kind === 'array' ? [] : (one.args.at(index) ?? [])))
  const validation = declared.flatMap((one) => one.annotations)
  const cascades = place.cascades || find(validation, VALID) !== undefined
  return { ...place, type: type ?? classType(OBJECT), declared, validation, cascades }
}

/** Gives each Java type the meaning that it has in a request. */
export class ValueReader {
  readonly constraints: ConstraintReader
  readonly beans: BeanReader
  private readonly ownReaders: OwnReaders

  constructor(private readonly context: Context) {
    this.constraints = new ConstraintReader(context)
    this.beans = new BeanReader(context, this.constraints, (place) => this.read(place))
    this.ownReaders = new OwnReaders(context)
  }

  read(place: Place, depth = 0): Value {
    const { type: java, site, validation, cascades } = place
    if (depth > LIMITS.depth)
      throw new InputError(`${site.javaName} has a list or map that is nested more than ${LIMITS.depth} deep`)
    if (WRAPPER.test(java.name)) {
      const content = inner(place, java.args[0], 0)
      // Hibernate does not unwrap an `Optional` for the constraints on it.
      const isOptional = java.name === 'java.util.Optional'
      if (isOptional && this.constraints.among(validation).length > 0) {
        const text = 'Its constraints are on the `Optional` and not on the value in it. They were left out.'
        this.context.todos.add('constraint', site, text)
      }
      const outer = isOptional ? [] : validation
      return { ...this.read({ ...content, validation: [...outer, ...content.validation] }, depth + 1), isOptional }
    }
    const type = this.typeOf(place, depth)
    const constraints = this.constraints.read(validation, type, site)
    const converted = find(validation, CONVERT_GROUP)
    if (converted !== undefined) {
      constraints.push(notPorted(describeAnnotation(converted)))
      const text =
        'The plugin has no `@ConvertGroup`. Add the groups to the nested constraints, and remove `NotPorted`.'
      this.context.todos.add('constraint', site, text)
    }
    if (type.kind === 'map' && type.key.constraints.length > 0) {
      constraints.push(notPorted(`the keys: ${type.key.constraints.map(({ name }) => name).join(', ')}`))
      const text = 'Constraints cannot check the keys of a map. Write `propertyNames` in place of `NotPorted`.'
      this.context.todos.add('constraint', site, text)
    }
    if (type.kind === 'opaque') {
      constraints.push(notPorted(type.reason))
      const text = `Its type is not known: ${code(type.reason)}. Write its schema in place of \`NotPorted\`.`
      this.context.todos.add('deserializer', site, text)
    }
    const javaType = java.kind === 'array' ? `${java.args[0]!.name}[]` : java.name
    // `List<@Valid Line>` checks its items even though the list has no `@Valid`.
    const isChecked = cascades || ('item' in type && type.item.cascades)
    return { type, javaType, isPrimitive: PRIMITIVE.test(javaType), constraints, cascades: isChecked }
  }

  private typeOf(place: Place, depth: number): Type {
    const { classes, settings } = this.context
    const { binding, annotations } = place
    const custom = binding === 'json' ? find(annotations, databind('JsonDeserialize', this.context)) : undefined
    const reader = this.ownReaders.named(custom, depth) ?? this.ownReaders.of(place.type.name, binding)
    if (reader !== undefined) return { kind: 'opaque', reason: `${simpleName(reader)} reads it` }
    const type = this.replaced(place, custom, depth)

    const scalar = SCALARS.get(type.name)
    if (scalar?.kind === 'temporal') return readTemporal(scalar.of, annotations, binding, settings)
    if (scalar !== undefined) return scalar
    if (type.kind === 'array' && type.args[0]!.name === 'byte') return { kind: 'bytes' }
    if (type.kind === 'array' && type.args[0]!.name === 'char') return { kind: 'string' }
    const list = type.kind === 'array' ? type : classes.ancestor(type, LIST)
    if (list !== undefined) {
      return {
        kind: 'list',
        item: this.read(inner(place, list.args[0], 0), depth + 1),
        isSet: list.name.endsWith('Set')
      }
    }
    const map = classes.ancestor(type, MAP)
    if (map !== undefined) {
      const key = this.read(
        { ...inner(place, map.args[0] ?? classType('java.lang.String'), 0), annotations: [] },
        depth + 1
      )
      return { kind: 'map', key, item: this.read(inner(place, map.args[1], 1), depth + 1) }
    }
    const file = classes.find(type.name)
    if (file === undefined) {
      const problem = isFramework(type.name) ? 'has no schema' : 'is not in the jar'
      return { kind: 'opaque', reason: `${type.name} ${problem}` }
    }
    if (has(file, 'enum')) return readEnum(file, binding, this.context)
    return place.isText
      ? { kind: 'opaque', reason: `a converter makes the ${simpleName(type.name)}` }
      : this.beans.typeOf(type, place)
  }

  /** `@JsonDeserialize(as = ...)` names the class to make for an interface. */
  private replaced({ type, binding }: Place, custom: Annotation | undefined, depth: number): JavaType {
    const onClass = binding === 'json' ? inheritedAnnotations(type.name, this.context.classes) : []
    const name =
      textOf(custom, depth === 0 ? 'as' : 'contentAs') ??
      textOf(find(onClass, databind('JsonDeserialize', this.context)), 'as')
    return name === undefined ? type : classType(name, type.args)
  }
}
