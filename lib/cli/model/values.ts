import type { Annotation } from '../classfile/annotations.js'
import { has } from '../classfile/class-file.js'
import { InputError } from '../classfile/input-error.js'
import { LIMITS } from '../classfile/limits.js'
import { classType, type JavaType } from '../classfile/signatures.js'
import { describeAnnotation, find, inheritedAnnotations, textOf, textsOf, VALID } from './annotations.js'
import { BeanReader } from './beans.js'
import { OBJECT, simpleName } from './classes.js'
import { ConstraintReader, notPorted } from './constraints.js'
import type { Context } from './context.js'
import { readEnum } from './enums.js'
import { databind } from './jackson-layout.js'
import { LIST, MAP, PRIMITIVE, SCALARS, WRAPPER } from './java-types.js'
import { OwnReaders } from './own-readers.js'
import { readTemporal } from './temporals.js'
import { code, type Site } from './todos.js'
import type { Bean, Constraint, Type, Value } from './types.js'
import { validatedMembers } from './validated-members.js'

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
const NUMBER_FORMAT = 'org.springframework.format.annotation.NumberFormat'
const NUMBERS: readonly Type['kind'][] = ['integer', 'long', 'double', 'decimal', 'bigint']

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
    if (WRAPPER.test(java.name)) return this.wrapped(place, depth)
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
    if (cascades && 'item' in type && java.kind === 'class')
      constraints.push(...this.stubsFor(this.checksOfContainer(java), `is in ${code(simpleName(java.name))}`, site))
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

  private wrapped(place: Place, depth: number): Value {
    const { type, validation, site } = place
    const content = inner(place, type.args[0], 0)
    const isOptional = type.name === 'java.util.Optional'
    const written = isOptional ? this.constraints.among(validation) : []
    // Hibernate unwraps an `Optional` only for the constraints that ask for it.
    const unwraps = (one: Annotation): boolean =>
      textsOf(one, 'payload').some((name) => name.endsWith('.Unwrapping$Unwrap'))
    const onWrapper = written.filter((one) => !unwraps(one))
    const outer = isOptional ? written.filter(unwraps) : validation
    const value = this.read({ ...content, validation: [...outer, ...content.validation] }, depth + 1)
    const stubs = onWrapper.filter(({ name }) => !name.endsWith('.constraints.NotNull'))
    if (stubs.length < onWrapper.length) {
      const text = 'Its `@NotNull` is on the `Optional` and not on the value in it. It was left out.'
      this.context.todos.add('constraint', site, text)
    }
    const constraints = [
      ...value.constraints,
      ...this.stubsFor(stubs, 'is on the `Optional` and not on the value in it', site)
    ]
    return { ...value, constraints, isOptional }
  }

  private stubsFor(annotations: readonly Annotation[], problem: string, site: Site): Constraint[] {
    return annotations.map(describeAnnotation).map((check) => {
      this.context.todos.add('constraint', site, `${code(check)} ${problem}. Replace \`NotPorted\` in the schema.`)
      return notPorted(check)
    })
  }

  /** Jackson reads a class that extends a list or a map as just that, but Bean Validation also checks it as a bean. */
  private checksOfContainer(type: JavaType): Annotation[] {
    const { classes } = this.context
    return this.constraints.among([
      ...classes.hierarchy(type).flatMap(({ file }) => file?.annotations ?? []),
      ...[...validatedMembers(type, classes).values()].flatMap(({ annotations }) => annotations)
    ])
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
    const numberFormat = binding === 'form' ? find(annotations, NUMBER_FORMAT) : undefined
    if (scalar !== undefined && numberFormat !== undefined && NUMBERS.includes(scalar.kind))
      return { kind: 'opaque', reason: `it has ${describeAnnotation(numberFormat)}` }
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
      const item = map.name.endsWith('.MultiValueMap') ? classType('java.util.List', map.args.slice(1)) : map.args[1]
      return { kind: 'map', key, item: this.read(inner(place, item, 1), depth + 1) }
    }
    const file = classes.find(type.name)
    if (file === undefined) {
      const problem = classes.isFramework(type.name) ? 'has no schema' : 'is not in the jar'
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
