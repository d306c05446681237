import { cached } from '../../base/values.js'
import { has } from '../classfile/class-file.js'
import { InputError } from '../classfile/input-error.js'
import { LIMITS } from '../classfile/limits.js'
import { classType, type JavaType } from '../classfile/signatures.js'
import { isKotlin, type Layout, type Slot } from './accessors.js'
import { describeAnnotation, find, flagOf, JACKSON, textOf } from './annotations.js'
import { keyOf, OBJECT, packageOf, simpleName } from './classes.js'
import type { ConstraintReader } from './constraints.js'
import type { Context } from './context.js'
import { formLayout } from './form-layout.js'
import { ignoredBy, JacksonClass } from './jackson-layout.js'
import { PropertyReader } from './properties.js'
import { type Polymorphism, readPolymorphism, TYPE_INFO } from './subtypes.js'
import { code } from './todos.js'
import type { Bean, BeanCheck, Property, Type, Value } from './types.js'
import type { Place } from './values.js'

export type Draft = { -readonly [Key in keyof Bean]: Bean[Key] }

/** One way to use a class. Each is a bean of its own. */
interface Variant {
  readonly type: JavaType
  readonly binding: Bean['binding']
  /** What `@JsonIgnoreProperties` on the property leaves out. */
  readonly omitted: readonly string[]
  /** As a subtype: its tag. */
  readonly tag?: { readonly property: string; readonly names: readonly string[] }
}

const OTHER_FORMS = [
  ['JsonIdentityInfo', 'Jackson takes an id in place of an object that came earlier. The schema takes only objects.'],
  ['JsonFormat', 'Jackson can take it in another shape. The schema takes only objects.']
] as const

function nameOf({ kind, name, args }: JavaType): string {
  if (kind === 'array') return `${nameOf(args[0]!)}Array`
  const shown = args.filter((arg) => arg.name !== OBJECT).map(nameOf)
  return simpleName(name) + (shown.length > 0 ? `Of${shown.join('And')}` : '')
}

/** Makes a bean for each class that a request can hold. Beans are filled in later, since they can form cycles. */
export class BeanReader {
  private readonly drafts = new Map<string, Draft>()
  private readonly layouts = new Map<string, Layout>()
  private readonly pending = new Map<Draft, Variant>()

  constructor(
    private readonly context: Context,
    private readonly constraints: ConstraintReader,
    private readonly readValue: (place: Place) => Value
  ) {}

  typeOf(type: JavaType, { binding, annotations }: Place): Type {
    const opaque = (problem: string): Type => ({ kind: 'opaque', reason: `${simpleName(type.name)} ${problem}` })
    if (binding === 'json') {
      const jackson = new JacksonClass(type, this.context)
      const info = find([...annotations, ...jackson.annotations], TYPE_INFO)
      const isTagged = info !== undefined && textOf(info, 'use') !== 'NONE'
      const polymorphism = isTagged ? readPolymorphism(type.name, info, annotations, this.context) : undefined
      if (typeof polymorphism === 'string') return opaque(polymorphism)
      if (polymorphism !== undefined) return { kind: 'bean', bean: this.union(type, polymorphism) }
      if (jackson.delegatingCreator()) return opaque('is read by its @JsonCreator')
      if (jackson.wrapsValue(this.layoutOf(type, binding))) return opaque('is made from a single value')
    }
    if (has(this.context.classes.find(type.name)!, 'abstract')) return opaque('is abstract')
    const names = this.layoutOf(type, binding).slots.map(({ name }) => name)
    const omitted = binding === 'json' ? ignoredBy(annotations).filter((name) => names.includes(name)) : []
    return { kind: 'bean', bean: this.draft({ type, binding, omitted }) }
  }

  /** Fills in the beans that were asked for, and those that they hold. */
  finish(): void {
    for (const [draft, variant] of this.pending) this.fill(draft, variant)
    this.pending.clear()
  }

  private blank(key: string, name: string, { type, binding }: Variant, then: (draft: Draft) => void): Draft {
    return cached(this.drafts, key, () => {
      if (this.drafts.size >= LIMITS.beans) throw new InputError(`The requests hold more than ${LIMITS.beans} beans`)
      const { classes, settings } = this.context
      const root = find(
        classes.hierarchy(type).flatMap(({ file }) => file?.annotations ?? []),
        `${JACKSON}JsonRootName`
      )
      const rootName =
        settings.unwrapsRoot && binding === 'json' ? (textOf(root, 'value') ?? simpleName(type.name)) : undefined
      const draft: Draft = {
        ...{ javaName: type.name, name, binding, rootName, unknown: 'ignored' },
        ...{ properties: [], constraints: [], ignored: [], validatedWith: [] }
      }
      then(draft)
      return draft
    })
  }

  private draft(variant: Variant): Draft {
    const { type, binding, omitted, tag } = variant
    const without = omitted.map((name) => name.charAt(0).toUpperCase() + name.slice(1)).join('And')
    const name = nameOf(type) + (without && `Without${without}`)
    return this.blank(JSON.stringify([keyOf(type), binding, omitted, tag]), name, variant, (draft) =>
      this.pending.set(draft, variant)
    )
  }

  private union(type: JavaType, { property, options, fallback }: Polymorphism): Draft {
    if (fallback !== undefined) {
      const text = `Jackson reads a value without a known ${code(property)} as ${code(simpleName(fallback))}. The schema refuses it.`
      this.context.todos.add('binding', { javaName: type.name }, text)
    }
    const subtypes = [...options].map(([name, names]) => ({
      names,
      bean: this.draft({
        type: name === type.name ? type : classType(name),
        binding: 'json',
        omitted: [],
        tag: { property, names }
      })
    }))
    if (options.size === 1 && options.has(type.name)) return subtypes[0]!.bean
    const name = options.has(type.name) ? `Any${nameOf(type)}` : nameOf(type)
    return this.blank(
      JSON.stringify([keyOf(type), property, [...options]]),
      name,
      { type, binding: 'json', omitted: [] },
      (draft) => {
        draft.subtypes = { property, options: subtypes }
      }
    )
  }

  private layoutOf(type: JavaType, binding: Bean['binding']): Layout {
    return cached(this.layouts, `${binding} ${keyOf(type)}`, () =>
      binding === 'json' ? new JacksonClass(type, this.context).layout() : formLayout(type, this.context)
    )
  }

  private fill(draft: Draft, { type, binding, omitted, tag }: Variant): void {
    const { classes, settings, todos } = this.context
    const layout = this.layoutOf(type, binding)
    const reader = new PropertyReader(type, layout, binding, this.context, this.constraints, this.readValue)
    const slots = layout.slots.filter(({ name }) => !omitted.includes(name))
    const checks: BeanCheck[] = []
    const properties = slots.flatMap((slot) => this.unwrapped(slot, reader.read(slot), binding, [type.name], checks))
    draft.properties = tag ? [tagProperty(tag), ...properties.filter(({ name }) => name !== tag.property)] : properties
    draft.constraints = [...reader.checks(), ...checks]
    draft.ignored = [...layout.ignored, ...omitted]
    if (isKotlin(classes.find(type.name))) {
      const text =
        "Kotlin's metadata is not read. So it is not known whether a `var` outside the constructor, or an item of a list, may be `null`."
      todos.add('kotlin', { javaName: packageOf(type.name), member: simpleName(type.name) }, text)
    }
    if (binding === 'form') return
    const { annotations } = new JacksonClass(type, this.context)
    const isLenient =
      !settings.failsOnUnknown || flagOf(find(annotations, `${JACKSON}JsonIgnoreProperties`), 'ignoreUnknown')
    draft.unknown = layout.keepsUnknown ? 'kept' : isLenient ? 'ignored' : 'refused'
    for (const [name, effect] of OTHER_FORMS) {
      const annotation = find(annotations, JACKSON + name)
      if (annotation)
        todos.add('binding', { javaName: type.name }, `With ${code(describeAnnotation(annotation))}, ${effect}`)
    }
  }

  /** `@JsonUnwrapped` puts the properties of a nested bean among those of its owner, and its checks into `checks`. */
  private unwrapped(
    slot: Slot,
    property: Property,
    binding: Bean['binding'],
    owners: readonly string[],
    checks: BeanCheck[]
  ): Property[] {
    const annotation = binding === 'json' ? find(slot.annotations, `${JACKSON}JsonUnwrapped`) : undefined
    const { type, cascades } = property.value
    const isEndless = owners.includes(slot.type.name) || owners.length > LIMITS.depth
    if (annotation === undefined || flagOf(annotation, 'enabled') === false || type.kind !== 'bean' || isEndless)
      return [property]
    const layout = this.layoutOf(slot.type, binding)
    const reader = new PropertyReader(slot.type, layout, binding, this.context, this.constraints, this.readValue)
    const inner: BeanCheck[] = []
    const properties = layout.slots.flatMap((one) =>
      this.unwrapped(one, reader.read(one), binding, [...owners, slot.type.name], inner)
    )
    // Jackson always makes the bean, so `@NotNull` cannot fail.
    for (const { name, message, groups, custom } of property.value.constraints.filter(
      (one) => one.name !== 'NotNull'
    )) {
      const validators = custom?.validators ?? []
      checks.push({ annotation: `@${name}`, name, field: property.javaName, message, groups, custom: { validators } })
    }
    for (const check of cascades ? [...reader.checks(), ...inner] : [])
      checks.push({ ...check, field: [property.javaName, check.field].filter(Boolean).join('.') })
    return properties.map((one) => ({
      ...one,
      name: (textOf(annotation, 'prefix') ?? '') + one.name + (textOf(annotation, 'suffix') ?? ''),
      javaName: `${property.javaName}.${one.javaName}`,
      value: cascades ? one.value : { ...one.value, constraints: [], cascades }
    }))
  }
}

function tagProperty({ property: name, names }: NonNullable<Variant['tag']>): Property {
  const type: Type = { kind: 'enum', javaName: 'java.lang.String', values: names }
  const value = { type, javaType: type.javaName, isPrimitive: false, constraints: [], cascades: false }
  return { name, javaName: name, aliases: [], value, hasComputedInitial: false, required: true, isWriteOnly: false }
}
