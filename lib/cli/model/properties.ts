import type { JavaType } from '../classfile/signatures.js'
import { backingField, isKotlin, isKotlinNonNull, type Layout, type Slot } from './accessors.js'
import { describeAnnotation, descriptionIn, find, JACKSON, textOf, textsOf, VALID } from './annotations.js'
import { type ConstraintReader, rejectsNull } from './constraints.js'
import { canThrow, fieldsUsedBy, isKind } from './constants.js'
import type { Context } from './context.js'
import { DEFAULT, GROUP_SEQUENCE } from './groups.js'
import { asJson, InitialValues } from './initial-values.js'
import { code, type Site } from './todos.js'
import type { Bean, BeanCheck, Constraint, Property, Value } from './types.js'
import { type ValidatedMember, validatedMembers } from './validated-members.js'
import type { Place } from './values.js'

/** Jackson's annotations that change how a property is read, and that have no counterpart. */
const UNTRANSLATED = /\.jackson\.annotation\.Json(?:Merge|IdentityInfo|IdentityReference|IncludeProperties)$/
const ANY_SETTER = `${JACKSON}JsonAnySetter`
const REJECTS_NULL = /\.constraints\.Not(?:Null|Empty|Blank)$/

/** Joins what a request can set in one class with what Bean Validation checks in it. */
export class PropertyReader {
  /** Those that no property has taken yet. */
  private readonly members: Map<string, ValidatedMember>
  private readonly initials: InitialValues
  /** The groups that a `@GroupSequence` on the class makes its default. */
  private readonly defaultGroups: readonly string[]

  constructor(
    private readonly type: JavaType,
    private readonly layout: Layout,
    private readonly binding: Bean['binding'],
    private readonly context: Context,
    private readonly constraints: ConstraintReader,
    private readonly readValue: (place: Place) => Value
  ) {
    const { classes, groups, todos } = context
    this.members = validatedMembers(type, classes)
    this.initials = new InitialValues(type, layout.creator, classes)
    if (layout.creator && canThrow(layout.creator)) {
      todos.add(
        'deserializer',
        { javaName: type.name },
        'Its constructor can refuse values. Port that check with `defineValidator`.'
      )
    }
    const steps = textsOf(find(classes.find(type.name)?.annotations ?? [], GROUP_SEQUENCE), 'value')
    this.defaultGroups = steps.filter((name) => name !== type.name).map((name) => groups.nameOf(name))
    if (steps.length > 0) {
      const text =
        'The steps of its `@GroupSequence` are all checked at once. The same values pass, but a reply can have more errors.'
      todos.add('constraint', { javaName: type.name }, text)
    }
  }

  read(slot: Slot): Property {
    const { classes, settings } = this.context
    const { accessors, name, aliases, annotations } = slot
    const field = backingField(accessors, this.layout.creator, classes)
    const [onField, onGetter] = [this.take(field), this.take(accessors.name)]
    const validation = [onField, onGetter].flatMap((member) => member?.annotations ?? [])
    const javaName = this.constraints.among(onField?.annotations ?? []).length > 0 ? field : accessors.name
    const site = { javaName: this.type.name, member: javaName }
    const declared = [onField, onGetter].flatMap((member) => member?.types ?? [])
    const cascades = find(validation, VALID) !== undefined
    const read = this.readValue({
      type: slot.type,
      binding: this.binding,
      annotations,
      validation,
      declared,
      cascades,
      site
    })

    const held = this.initials.of(slot, field)
    const initial = asJson(held, read, classes)
    this.reportUntranslated(slot, site, initial !== null)
    const hasComputedInitial = initial === undefined
    const { parameter } = accessors
    // A constructor gets null for what is missing. Spring's binder has no zero for it, and Jackson only if it is allowed to.
    const isStrict = read.isPrimitive && (this.binding === 'form' || settings.failsOnNullForPrimitives)
    const refusesNull =
      parameter !== undefined && (isStrict || (isKotlin(this.layout.creator?.owner) && isKotlinNonNull(parameter)))
    const constraints = hasComputedInitial ? this.besideComputed(read.constraints, site) : read.constraints
    return {
      ...{ name, javaName, aliases, hasComputedInitial },
      value: { ...read, constraints: constraints.map((one) => this.withDefaultGroups(one)) },
      description: descriptionIn(annotations),
      initial: initial ?? undefined,
      required: slot.required || (refusesNull && held === null),
      isNullable: slot.required && !refusesNull && !read.isPrimitive,
      isWriteOnly: textOf(find(annotations, `${JACKSON}JsonProperty`), 'access') === 'WRITE_ONLY'
    }
  }

  /** The constraints on the class, and on the members that `read` was not called for. */
  checks(): BeanCheck[] {
    const { classes } = this.context
    const onClasses = classes.hierarchy(this.type).flatMap(({ file }) => file?.annotations ?? [])
    const provider = find(classes.find(this.type.name)?.annotations ?? [], /\.GroupSequenceProvider$/)
    const filled = this.filledByCode()
    const onMembers = [...this.members.values()].flatMap((member) => {
      const { name, annotations, hasField } = member
      const initial = this.initials.of({ accessors: { name } }, name)
      const isComputed = initial === undefined || isKind(initial, 'parameter')
      const followsRequest =
        !hasField ||
        filled.has(name) ||
        find(annotations, ANY_SETTER) !== undefined ||
        (isComputed && (this.layout.creator?.parameters.length ?? 0) > 0)
      // Any other field is null, or has the service's own value. Only the first can fail.
      const canFail = followsRequest
        ? this.constraints.checksOn(annotations, member.types)
        : this.constraints.among(annotations).filter((one) => initial === null && REJECTS_NULL.test(one.name))
      return canFail.map((one) => this.constraints.asCheck(one, name))
    })
    const own = [...this.constraints.among(onClasses), ...(provider ? [provider] : [])]
    return [...own.map((one) => this.constraints.asCheck(one)), ...onMembers].map((one) => this.withDefaultGroups(one))
  }

  /** The fields that the setters work on while a request is read. */
  private filledByCode(): Set<string> {
    const methods = this.binding === 'json' ? this.context.classes.methods(this.type) : []
    const setters = [
      ...this.layout.slots.map(({ accessors }) => accessors.setter),
      ...methods.filter((overrides) => overrides.some(({ annotations }) => find(annotations, ANY_SETTER)))
    ]
    return new Set(setters.flatMap((setter) => (setter ? fieldsUsedBy(setter[0]) : [])))
  }

  private take(name: string): ValidatedMember | undefined {
    const member = this.members.get(name)
    this.members.delete(name)
    return member
  }

  private withDefaultGroups<Grouped extends Constraint | BeanCheck>(one: Grouped): Grouped {
    const isStep = one.groups.some((group) => this.defaultGroups.includes(group)) && !one.groups.includes(DEFAULT)
    return isStep ? { ...one, groups: [...one.groups, DEFAULT] } : one
  }

  /** Java accepts a request that leaves out such a property, so `NotNull` must not refuse it. */
  private besideComputed(constraints: readonly Constraint[], site: Site): readonly Constraint[] {
    const kept = constraints.filter((one) => one.name !== 'NotNull')
    const effect = kept.some(rejectsNull)
      ? " A request without it is refused until you give it an `'x-initial'`."
      : kept.length < constraints.length
        ? ' Its `@NotNull` was left out, so the handler must also replace a `null`.'
        : ''
    this.context.todos.add(
      'binding',
      site,
      `Java computes its initial value. Set it in the handler if it is missing.${effect}`
    )
    return kept
  }

  private reportUntranslated(
    { annotations, accessors: { parameter, field, setter: writer } }: Slot,
    site: Site,
    hasInitial: boolean
  ): void {
    const { todos } = this.context
    const setter = find(annotations, `${JACKSON}JsonSetter`)
    // To skip a null changes nothing where the field starts as null.
    const nulls = textsOf(setter, 'nulls').filter((one) => one !== 'SKIP' || hasInitial)
    const treatsNulls = [...nulls, ...textsOf(setter, 'contentNulls')].some((one) => one !== 'SET' && one !== 'DEFAULT')
    const odd = find(annotations, UNTRANSLATED) ?? (treatsNulls ? setter : undefined)
    if (odd && this.binding === 'json')
      todos.add('binding', site, `${code(describeAnnotation(odd))} was not translated.`)
    if (writer && canThrow(writer[0]))
      todos.add('deserializer', site, 'Its setter can refuse a value. Port that check to a constraint.')
    const isIdle =
      this.constraints.among(parameter?.annotations ?? []).length >
      this.constraints.among(field?.annotations ?? []).length
    if (isIdle) {
      const text =
        'Its constraints are on a constructor parameter, where Spring does not check them. They were left out.'
      todos.add(isKotlin(this.layout.creator?.owner) ? 'kotlin' : 'constraint', site, text)
    }
  }
}
