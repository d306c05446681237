import { cached } from '../../base/values.js'
import type { Annotation } from '../classfile/annotations.js'
import { has, type Member, type Method, type MethodParameter } from '../classfile/class-file.js'
import { classType, type JavaType } from '../classfile/signatures.js'
import { type Accessors, collectAccessors, isKotlin, type Layout, primaryConstructor, type Slot } from './accessors.js'
import { find, flagOf, inheritedAnnotations, JACKSON, textOf, textsOf, withMeta } from './annotations.js'
import { type Overrides, type Resolved, simpleName } from './classes.js'
import type { Context } from './context.js'
import { LIST, MAP } from './java-types.js'
import { decapitalize, lowerLeadingCapitals, nameLikeField, namingStrategy, type NamingStrategy } from './naming.js'
import { code } from './todos.js'

type Annotated = Member | MethodParameter | Overrides | undefined

const PROPERTY = `${JACKSON}JsonProperty`
const CREATOR = `${JACKSON}JsonCreator`
/** These make a member a property, whatever its name and visibility. */
const EXPLICIT =
  /\.jackson\..*\.Json(?:Property|Setter|Getter|Format|View|Deserialize|TypeInfo|Unwrapped|ManagedReference|Merge)$/

/** Jackson 3 ignores those annotations of Jackson 2 that moved to another package, and the reverse. */
export function databind(name: string, { settings }: Context): string {
  return `${settings.jackson === 3 ? 'tools' : 'com.fasterxml'}.jackson.databind.annotation.${name}`
}

/** The names that `@JsonIgnoreProperties` keeps out when a body is read. */
export function ignoredBy(annotations: readonly Annotation[]): string[] {
  const annotation = find(annotations, `${JACKSON}JsonIgnoreProperties`)
  return flagOf(annotation, 'allowSetters') ? [] : textsOf(annotation, 'value')
}

/** Jackson's rules for one class. */
export class JacksonClass {
  readonly annotations: readonly Annotation[]

  constructor(
    private readonly type: JavaType,
    private readonly context: Context
  ) {
    this.annotations = inheritedAnnotations(type, context.classes)
  }

  /** A creator that takes the whole JSON value, which is then the service's own code to read. */
  delegatingCreator(): Method | undefined {
    const hasValue = this.hasJsonValue()
    return this.markedCreators().find((creator) => {
      const mode = textOf(find(this.on(creator), CREATOR), 'mode')
      const [first, second] = creator.parameters
      if (mode === 'DELEGATING' || mode === 'PROPERTIES') return mode === 'DELEGATING'
      if (first === undefined || second !== undefined || this.has(first, 'JsonProperty')) return false
      return (
        hasValue ||
        !creator.hasParameterNames ||
        !this.context.classes.fields(this.type).some(({ name }) => name === first.name)
      )
    })
  }

  /** Without a `@JsonCreator`, Jackson still makes a class such as `UserId` from one plain value. */
  wrapsValue(layout: Layout): boolean {
    const takesValue = this.context.classes.factories(this.type).some((one) => {
      const [first, second] = one.parameters
      const isCandidate = one.name === '<init>' || /^(?:valueOf|fromString)$/.test(one.name)
      return isCandidate && first !== undefined && second === undefined && !this.has(first, 'JsonProperty')
    })
    return takesValue && this.markedCreators().length === 0 && (this.hasJsonValue() || layout.slots.length === 0)
  }

  layout(): Layout {
    const { classes, settings } = this.context
    const found = collectAccessors(this.type, classes, {
      nameOf: settings.jackson === 2 ? lowerLeadingCapitals : nameLikeField,
      isMarked: (method) => this.isExplicit(method)
    })
    const hasBuilder = this.addBuilder(found)
    const creator = this.creator(hasBuilder)
    if (creator !== undefined && !hasBuilder) this.addParameters(creator, found)

    const naming = this.naming()
    const included = find(this.annotations, `${JACKSON}JsonIncludeProperties`)
    const ignored = new Set(ignoredBy(this.annotations))
    const slots = new Map<string, Slot>()
    for (const accessors of found.values()) {
      const { parameter, setter, field, getter } = accessors
      const members = [parameter, setter, field, getter]
      const annotations = members.flatMap((member) => this.on(member))
      const name = this.explicitName(annotations) ?? naming(accessors.name)
      const type = hasBuilder ? setter?.[0].parameters[0]!.type : this.writableType(accessors)
      const isLeftOut = ignored.has(name) || (included !== undefined && !textsOf(included, 'value').includes(name))
      const property = find(annotations, PROPERTY)
      if (this.isIgnored(members, type) || isLeftOut || textOf(property, 'access') === 'READ_ONLY') ignored.add(name)
      else if (type !== undefined) {
        const aliases = textsOf(find(annotations, `${JACKSON}JsonAlias`), 'value')
        const required = parameter !== undefined && flagOf(property, 'required') === true
        // Two Java names can have one name in JSON. A setter or a parameter then wins over a field.
        if (!slots.has(name) || (parameter ?? setter))
          slots.set(name, { accessors, name, type, annotations, aliases, required })
      }
    }
    const members = [...classes.methods(this.type), ...classes.fields(this.type)]
    return {
      creator,
      // A property's own name wins over an alias.
      slots: [...slots.values()].map((slot) => ({ ...slot, aliases: slot.aliases.filter((name) => !slots.has(name)) })),
      ignored: [...ignored].filter((name) => !slots.has(name)),
      keepsUnknown: members.some((member) => this.has(member, 'JsonAnySetter'))
    }
  }

  private on(member: Annotated): Annotation[] {
    const members = member === undefined ? [] : 'annotations' in member ? [member] : member
    return withMeta(
      members.flatMap((one) => one.annotations),
      this.context.classes
    )
  }

  private has(member: Annotated, name: string): boolean {
    const annotation = find(this.on(member), JACKSON + name)
    return annotation !== undefined && flagOf(annotation, 'value') !== false
  }

  private hasJsonValue(): boolean {
    const { classes } = this.context
    return [...classes.methods(this.type), ...classes.fields(this.type)].some((one) => this.has(one, 'JsonValue'))
  }

  private isExplicit(member: Annotated): boolean {
    return find(this.on(member), EXPLICIT) !== undefined
  }

  private explicitName(annotations: readonly Annotation[]): string | undefined {
    const naming = annotations.filter(
      ({ name }) => name.startsWith(JACKSON) && /\.Json(?:Property|Setter|Getter)$/.test(name)
    )
    return naming.map((one) => textOf(one, 'value')).find(Boolean)
  }

  /** `@JsonIgnore` on one member hides them all, unless another has `@JsonProperty`. */
  private isIgnored(members: readonly Annotated[], type: JavaType | undefined): boolean {
    const { classes } = this.context
    if (type && find(inheritedAnnotations(type.name, classes), `${JACKSON}JsonIgnoreType`)) return true
    if (members.some((member) => this.has(member, 'JsonBackReference') || this.has(member, 'JacksonInject')))
      return true
    if (!members.some((member) => this.has(member, 'JsonIgnore'))) return false
    const rest = members.filter((member) => !this.has(member, 'JsonIgnore'))
    return type === undefined || !rest.some((member) => this.isExplicit(member))
  }

  private isVisible(member: Member | Overrides | undefined, role: 'field' | 'getter' | 'setter'): boolean {
    if (member === undefined || this.has(member, 'JsonIgnore')) return false
    if (this.isExplicit(member)) return true
    const own = 'access' in member ? member : member[0]
    if (role === 'field' && has(own, 'transient')) return false
    const given = [
      textOf(find(this.annotations, `${JACKSON}JsonAutoDetect`), `${role}Visibility`),
      this.context.settings.visibility[role]
    ]
    const level = given.map((one) => one?.toUpperCase().replaceAll('-', '_')).find((one) => one && one !== 'DEFAULT')
    const levels: Record<string, boolean> = {
      ...{ ANY: true, NONE: false, NON_PRIVATE: !has(own, 'private') },
      PROTECTED_AND_PUBLIC: has(own, 'public') || has(own, 'protected')
    }
    return levels[level ?? (role === 'setter' ? 'ANY' : '')] ?? has(own, 'public')
  }

  private writableType({ parameter, setter, field, getter }: Accessors): JavaType | undefined {
    if (parameter !== undefined) return parameter.type
    if (this.isVisible(setter, 'setter')) return setter![0].parameters[0]!.type
    const isOld = this.context.settings.jackson === 2
    const hasGetter = this.isVisible(getter, 'getter')
    // A visible getter lets Jackson write a private field.
    const isInferred = hasGetter && field !== undefined && !has(field, 'transient') && !this.has(field, 'JsonIgnore')
    const isWritable =
      field !== undefined && !field.owner.isRecord && (isOld || !has(field, 'final') || this.isExplicit(field))
    if (isWritable && (isInferred || this.isVisible(field, 'field'))) return field.type
    // Jackson 2 adds to the collection that a getter returns.
    const returned = hasGetter && isOld ? getter![0].type : undefined
    return returned && [LIST, MAP].some((kind) => kind.test(returned.name)) ? returned : undefined
  }

  private naming(): NamingStrategy {
    const { settings, todos } = this.context
    const name = textOf(find(this.annotations, databind('JsonNaming', this.context)), 'value')
    const own = name === undefined ? settings.naming : namingStrategy(name)
    if (name !== undefined && own === undefined) {
      const text = `The keys of its schema are the Java names. Rename them as ${code(simpleName(name))} does.`
      todos.add('binding', { javaName: this.type.name }, text)
    }
    return own ?? ((same) => same)
  }

  private markedCreators(): Resolved<Method>[] {
    return this.context.classes.factories(this.type).filter((one) => {
      const annotation = find(this.on(one), CREATOR)
      return annotation !== undefined && textOf(annotation, 'mode') !== 'DISABLED'
    })
  }

  private creator(hasBuilder: boolean): Resolved<Method> | undefined {
    const { classes } = this.context
    const constructors = classes.factories(this.type).filter(({ name }) => name === '<init>')
    const plain = constructors.find(({ parameters }) => parameters.length === 0)
    if (hasBuilder) return plain
    const withParameters = constructors.filter((one) => one !== plain)
    const named = withParameters.filter((one) => has(one, 'public') && one.hasParameterNames)
    return (
      this.markedCreators()[0] ??
      withParameters.find((one) => one.parameters.every((parameter) => this.has(parameter, 'JsonProperty'))) ??
      withParameters.find((one) => find(one.annotations, 'java.beans.ConstructorProperties')) ??
      primaryConstructor(this.type, classes) ??
      this.implicitCreator(plain, named)
    )
  }

  /** Without an annotation, Jackson takes the only public constructor whose parameters have names. */
  private implicitCreator(
    plain: Resolved<Method> | undefined,
    named: Resolved<Method>[]
  ): Resolved<Method> | undefined {
    const [only, another] = named
    const isPreferred = this.context.settings.jackson === 3 && (only?.parameters.length ?? 0) > 1
    return another === undefined && (plain === undefined || isPreferred) ? only : plain
  }

  private addParameters(creator: Resolved<Method>, found: Map<string, Accessors>): void {
    const listed = textsOf(find(creator.annotations, 'java.beans.ConstructorProperties'), 'value')
    const hasNames = creator.hasParameterNames || isKotlin(creator.owner)
    const components = creator.owner.isRecord ? this.context.classes.fields(this.type) : []
    const wireName = ({ name, field, getter, setter }: Accessors): string =>
      this.explicitName([setter, field, getter].flatMap((member) => this.on(member))) ?? name
    for (const [index, parameter] of creator.parameters.entries()) {
      const explicit = this.explicitName(this.on(parameter))
      const implicit = listed[index] ?? (hasNames ? parameter.name : components[index]?.name)
      const twin =
        [...found.values()].find((one) => one.name === implicit) ??
        [...found.values()].find((one) => wireName(one) === explicit)
      const name = twin?.name ?? implicit ?? explicit
      if (name !== undefined) cached(found, name, (): Accessors => ({ name })).parameter = { ...parameter, index }
    }
  }

  /** With `@JsonDeserialize(builder = ...)`, which Lombok's `@Jacksonized` writes, the builder's methods are the setters. */
  private addBuilder(found: Map<string, Accessors>): boolean {
    const { classes } = this.context
    const own = classes.find(this.type.name)?.annotations ?? []
    const builder = textOf(find(own, databind('JsonDeserialize', this.context)), 'builder')
    if (builder === undefined || classes.find(builder) === undefined) return false
    const settings = find(inheritedAnnotations(builder, classes), databind('JsonPOJOBuilder', this.context))
    const prefix = textsOf(settings, 'withPrefix')[0] ?? 'with'
    for (const accessors of found.values()) accessors.setter = undefined
    for (const method of classes.methods(classType(builder, this.type.args))) {
      const [{ name: methodName, parameters, type }] = method
      const isFluent = classes.ancestor(builder, type.name) !== undefined
      if (parameters.length !== 1 || !isFluent || !methodName.startsWith(prefix) || methodName.startsWith('$')) continue
      const name = decapitalize(methodName.slice(prefix.length))
      cached(found, name, (): Accessors => ({ name })).setter = method
    }
    return true
  }
}
