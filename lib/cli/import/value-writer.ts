import { HIBERNATE } from '../../constraints/hibernate.js'
import { rejectsNull } from '../model/constraints.js'
import type { Bean, Constraint, Json, Type, Value } from '../model/types.js'
import { type Module, PLUGIN } from './module.js'
import type { Output } from './output.js'
import { scalarOf } from './scalars.js'
import { array, atom, call, entriesOf, type Entry, type Expression, literal, object, type Options } from './syntax.js'
import { needsUnchecked } from './unchecked.js'

/** The constraints whose only attribute can be given without its name. */
const WITH_SHORT_FORM = /^(?:Decimal)?(?:Min|Max)$/
const DECIMAL = '[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?'
const KEY_PATTERNS: Partial<Record<Type['kind'], string>> = {
  integer: '[+-]?\\d+',
  long: '[+-]?\\d+',
  bigint: '[+-]?\\d+',
  double: DECIMAL,
  decimal: DECIMAL,
  boolean: 'true|false',
  char: '[\\s\\S]'
}

/** What the keys of a map must look like, for Jackson to read them. */
function keySchema(key: Value): Json | undefined {
  const { type } = key
  if (type.kind === 'enum') return { enum: type.values.map(String) }
  const { format, pattern = KEY_PATTERNS[type.kind] } = scalarOf(key)?.keywords ?? {}
  // Anchored, so that it also holds without `keywords: 'java'`.
  if (typeof pattern === 'string') return { pattern: `^(?:${pattern})$` }
  return type.kind === 'uuid' || (type.kind === 'temporal' && type.of === 'LocalDate') ? { format: format! } : undefined
}

/** Where the values that a writer writes will stand. */
export interface Setting {
  /** They come as JSON, which can hold `null`. */
  readonly isJson: boolean
  readonly groupSets: readonly (readonly string[])[]
  /** The bean that is being declared. */
  readonly owner?: Bean
  /** The beans that cannot be imported, because they lead back to this one. */
  readonly later?: ReadonlySet<Bean>
}

/** Writes the schema of a field or parameter. */
export class ValueWriter {
  /** A value has referred to the bean that is being declared. */
  usesSelf = false

  constructor(
    private readonly output: Output,
    private readonly module: Module,
    private readonly setting: Setting
  ) {}

  optional(schema: Expression): Expression {
    return call(this.module.typebox('Optional'), schema)
  }

  /** `own` has the keywords that belong to the place, and not to the type. */
  write(value: Value, own: Options = {}): Expression {
    const { module, output } = this
    const { type, javaType } = value
    const keywords = (first: Options = {}): Expression | undefined => this.keywords(value, { ...first, ...own })
    const scalar = scalarOf(value)
    if (scalar !== undefined) {
      const { builder } = scalar
      const callee = builder.startsWith('Type.') ? module.typebox(builder.slice(5)) : module.use(builder, PLUGIN)
      return call(
        callee,
        keywords(Object.fromEntries(Object.entries(scalar.keywords).map(([name, one]) => [name, literal(one)])))
      )
    }
    const unless = (assumed: string): Options => ({ 'x-javaType': javaType !== assumed && literal(javaType) })
    switch (type.kind) {
      case 'enum':
        // The tag of a subtype is an enum without a class.
        if (javaType !== 'java.lang.String') return this.extended(atom(module.useExport(output.enum(type))), keywords())
        return type.values.length === 1
          ? call(module.typebox('Literal'), literal(type.values[0]), keywords())
          : call(output.helper(module, 'Enum'), literal(type.values), keywords())
      case 'file':
        return this.extended(call(module.use('Upload', PLUGIN)), keywords())
      case 'list': {
        // Whether two beans are equal is up to their `equals`.
        const isUnique = type.isSet && type.item.type.kind !== 'bean'
        const first = isUnique ? { uniqueItems: literal(true), ...unless('java.util.Set') } : unless('java.util.List')
        return call(module.typebox('Array'), this.item(type.item), keywords(first))
      }
      case 'map': {
        const first = { propertyNames: literal(keySchema(type.key)), ...unless('java.util.Map') }
        return call(module.typebox('Record'), call(module.typebox('String')), this.mapValue(type.item), keywords(first))
      }
      case 'bean':
        return this.bean(type.bean, value.cascades, keywords())
      default:
        return call(module.typebox('Unknown'), keywords())
    }
  }

  bean(bean: Bean, cascades = true, keywords?: Expression): Expression {
    const { module, output, setting } = this
    const isSelf = bean === setting.owner
    const isLater = !isSelf && setting.later?.has(bean) === true
    this.usesSelf ||= isSelf
    if (isLater) output.referenced.add(bean)
    const reference = (own?: Expression): Expression =>
      call(module.typebox('Ref'), literal(output.bean(bean).name), own)
    const schema = isLater ? reference() : atom(isSelf ? 'Self' : module.useExport(output.bean(bean)))
    if (needsUnchecked(bean, cascades)) return call(module.use('Unchecked', PLUGIN), schema, keywords)
    if (keywords === undefined) return schema
    return isLater ? reference(keywords) : call(output.helper(module, 'Valid'), schema, keywords)
  }

  /** A value that can be null, with its keywords where they see the null too. */
  nullable(value: Value, own: Options = {}): Expression {
    const branches = [this.write({ ...value, constraints: [] }), call(this.module.typebox('Null'))]
    return call(this.module.typebox('Union'), array(branches), this.keywords(value, own))
  }

  private item(item: Value): Expression {
    const { isJson, groupSets } = this.setting
    const isOpen = item.type.kind === 'any' || item.type.kind === 'opaque'
    if (!isJson || isOpen || item.isPrimitive || this.output.alwaysRejectNull(item.constraints, groupSets))
      return this.write(item)
    if (!item.constraints.some(rejectsNull)) {
      return call(this.output.helper(this.module, 'Nullable'), this.write(item))
    }
    // Only some groups refuse the null.
    return this.nullable(item)
  }

  /** Its constraint decides about a null. In another group the entry then stays, where the preset would drop it. */
  private mapValue(item: Value): Expression {
    return this.setting.isJson && item.constraints.some(rejectsNull) ? this.nullable(item) : this.item(item)
  }

  /** A schema without an `$id` can simply be copied. */
  private extended(schema: Expression, keywords: Expression | undefined): Expression {
    if (keywords === undefined) return schema
    return object([{ spread: schema }, ...(keywords.kind === 'object' ? keywords.entries : [{ spread: keywords }])])
  }

  private keywords({ constraints }: Value, options: Options): Expression | undefined {
    const entries: Entry[] = entriesOf(options)
    if (constraints.length === 0) return entries.length > 0 ? object(entries) : undefined
    const list = call(this.module.use('constraints', PLUGIN), ...constraints.map((one) => this.constraint(one)))
    return entries.length > 0 ? object([...entries, { spread: list }]) : list
  }

  private constraint({ name, attributes, message, groups: given, isInAllGroups, custom }: Constraint): Expression {
    const { module, output } = this
    const groups = isInAllGroups ? output.groupsInEach(this.setting.groupSets) : given
    output.constraintCount++
    const own = custom && output.useConstraint(custom, attributes)
    const callee = own ? module.useExport(own) : module.use(name, name in HIBERNATE ? `${PLUGIN}/hibernate` : PLUGIN)
    const options = { ...attributes, ...(groups.length > 0 && { groups }), ...(message !== undefined && { message }) }
    const keys = Object.keys(options).join()
    if (keys === '') return call(callee)
    return call(callee, literal(keys === 'value' && WITH_SHORT_FORM.test(name) ? attributes.value : options))
  }
}
