import { messageOf } from '../../base/errors.js'
import { expectKeys } from '../../base/expect.js'
import { cached, type JsonType, toList } from '../../base/values.js'
import { BUILT_IN, type ConstraintType } from '../../constraints/built-in.js'
import { HIBERNATE } from '../../constraints/hibernate.js'
import type { Annotation } from '../classfile/annotations.js'
import type { ClassFile } from '../classfile/class-file.js'
import { LIMITS } from '../classfile/limits.js'
import type { JavaType } from '../classfile/signatures.js'
import { describeAnnotation, find, nestedIn, textOf, textsOf, toJson, VALID, withMeta } from './annotations.js'
import { simpleName } from './classes.js'
import type { Context } from './context.js'
import { DEFAULT } from './groups.js'
import { code, type Site } from './todos.js'
import type { BeanCheck, Constraint, CustomConstraint, Json, Type } from './types.js'

const STANDARD = /^(?:(?:javax|jakarta)\.validation|org\.hibernate\.validator)\.constraints\./
const validation = (name: string): RegExp => new RegExp(`^(?:javax|jakarta)\\.validation\\.${name}$`)
const CONSTRAINT = validation('Constraint')
const SINGLE_VIOLATION = validation('ReportAsSingleViolation')
const OVERRIDES = validation('OverridesAttribute(?:\\$List)?')
const VALIDATION_TARGET = validation('constraintvalidation\\.SupportedValidationTarget')
const COMMON_ATTRIBUTES = ['message', 'groups', 'payload', 'validationAppliesTo']
const KNOWN = new Map<string, ConstraintType>(Object.entries({ ...BUILT_IN, ...HIBERNATE }))

/** Stands for a check that has no annotation of the service's own, such as a deserializer. */
export const NOT_PORTED: CustomConstraint = { javaName: '', name: 'NotPorted', validators: [] }

/** Without `groups`, it stands for a check that runs whichever groups are validated. */
export function notPorted(check: string, groups?: readonly string[]): Constraint {
  return {
    name: NOT_PORTED.name,
    attributes: { check },
    groups: groups ?? [],
    isInAllGroups: !groups,
    custom: NOT_PORTED
  }
}

export function rejectsNull({ name, custom }: Constraint): boolean {
  return custom === undefined && KNOWN.get(name)?.rejectsNull === true
}

/** The JSON type in which the plugin's constraints can judge a Java type as Java does. */
const JUDGED_AS: Partial<Record<Type['kind'], JsonType>> = {
  ...{ string: 'string', long: 'integer', integer: 'integer', bigint: 'integer', double: 'number', decimal: 'number' },
  ...{ boolean: 'boolean', list: 'array', map: 'object' }
}

function canJudge({ types, temporal }: ConstraintType, type: Type): boolean {
  if (temporal) return type.kind === 'temporal' && /Date|Instant/.test(type.of)
  const judged = JUDGED_AS[type.kind]
  return types === undefined || type.kind === 'opaque' || (judged !== undefined && types.includes(judged))
}

/** Asks the plugin's own definition, so that the generated app is sure to start. */
function problemOf(known: ConstraintType, { name, attributes }: Constraint, type: Type): string | undefined {
  if (!canJudge(known, type)) return 'the plugin cannot check it on this type, and Java may not either'
  try {
    const expected = known.attributes ?? {}
    const required = Object.keys(expected).filter((key) => !(key in (known.defaults ?? {})))
    expectKeys(name, attributes, expected, required)
    known.test({ ...known.defaults, ...attributes }, (source, flags) => new RegExp(source, flags))
    return undefined
  } catch (error) {
    return `the plugin says ${code(messageOf(error))}`
  }
}

/** Turns Bean Validation's annotations into constraints. */
export class ConstraintReader {
  private readonly custom = new Map<string, CustomConstraint>()

  constructor(private readonly context: Context) {}

  /** The constraints among some annotations. Those that are repeated are taken out of their containers. */
  among(annotations: readonly Annotation[]): Annotation[] {
    const all = annotations.flatMap((one) => (one.values.size === 1 && nestedIn(one).length > 0 ? nestedIn(one) : one))
    // Hibernate reports an equal constraint on both a field and its getter once.
    const distinct = new Map(all.map((one) => [one.name + describeAnnotation(one), one]))
    return [...distinct.values()].filter((one) => this.isConstraint(one))
  }

  /** The constraints and `@Valid`s on a member or parameter, and on the arguments of its types. */
  checksOn(annotations: readonly Annotation[], types: readonly JavaType[]): Annotation[] {
    const inside = ({ args }: JavaType): Annotation[] => args.flatMap((arg) => [...arg.annotations, ...inside(arg)])
    const all = [...annotations, ...types.flatMap(inside)]
    return [...this.among(all), ...toList(find(all, VALID))]
  }

  /** On a method, it checks the parameters together, and not what the method returns. */
  isCrossParameter(annotation: Annotation): boolean {
    const { classes } = this.context
    const checksParameters = (validator: string): boolean =>
      textsOf(find(classes.find(validator)?.annotations ?? [], VALIDATION_TARGET), 'value').includes('PARAMETERS')
    return withMeta([annotation], classes).some(
      (one) => one.name.endsWith('.ParameterScriptAssert') || textsOf(one, 'validatedBy').some(checksParameters)
    )
  }

  read(annotations: readonly Annotation[], type: Type, site: Site): Constraint[] {
    for (const { name } of annotations) {
      if (this.context.classes.isFramework(name) || this.context.classes.find(name) !== undefined) continue
      const text =
        'The class of this annotation was not found. If it is a constraint, port it, or import the whole jar.'
      this.context.todos.add('constraint', { javaName: name }, text)
    }
    return this.among(annotations).flatMap((one) => this.translate(one, type, site, []))
  }

  /** A constraint that needs the whole bean. */
  asCheck(annotation: Annotation, field?: string): BeanCheck {
    const file = this.fileOf(annotation)
    return {
      ...{ annotation: describeAnnotation(annotation), name: simpleName(annotation.name), field },
      message: textOf(annotation, 'message') ?? defaultMessage(file),
      groups: this.groupsOf(annotation),
      isInAllGroups: VALID.test(annotation.name),
      custom: { validators: validatorsOf(file) }
    }
  }

  private fileOf({ name }: Annotation): ClassFile | undefined {
    return this.context.classes.isFramework(name) ? undefined : this.context.classes.find(name)
  }

  private isConstraint(annotation: Annotation): boolean {
    const { name, values } = annotation
    if (this.context.classes.isFramework(name))
      return STANDARD.test(name) && !/ConstraintComposition$|\$List$/.test(name)
    const file = this.fileOf(annotation)
    return file ? find(file.annotations, CONSTRAINT) !== undefined : values.has('message') || values.has('groups')
  }

  private groupsOf(annotation: Annotation): string[] {
    const { groups } = this.context
    const fallback = this.fileOf(annotation)?.methods.find(({ name }) => name === 'groups')?.defaultValue
    const given = annotation.values.has('groups')
      ? annotation
      : { ...annotation, values: new Map([['groups', fallback ?? []]]) }
    // The plugin refuses a sequence here. Without it, the constraint is checked more often, and never less.
    const names = textsOf(given, 'groups').flatMap((one) => (groups.isSequence(one) ? [] : groups.nameOf(one)))
    return names.length === 1 && names[0] === DEFAULT ? [] : names
  }

  private translate(annotation: Annotation, type: Type, site: Site, composed: string[]): Constraint[] {
    const set = [...annotation.values].filter(([key]) => !COMMON_ATTRIBUTES.includes(key))
    const constraint: Constraint = {
      name: simpleName(annotation.name),
      attributes: Object.fromEntries(set.map(([key, value]) => [key, toJson(value)])),
      message: unescaped(textsOf(annotation, 'message')[0]),
      groups: this.groupsOf(annotation)
    }
    const known = STANDARD.test(annotation.name) ? KNOWN.get(constraint.name) : undefined
    if (known === undefined) return this.translateOwn(annotation, constraint, type, site, composed)
    const problem = problemOf(known, constraint, type)
    if (problem === undefined) return [constraint]
    const text = `${code(describeAnnotation(annotation))} was not translated: ${problem}. Replace \`NotPorted\` in the schema.`
    this.context.todos.add('constraint', site, text)
    const { message, groups } = constraint
    // A stub is not called for a missing value, which `@NotEmpty` must still refuse.
    const presence = known.rejectsNull ? [{ name: 'NotNull', attributes: {}, message, groups }] : []
    return [...presence, notPorted(describeAnnotation(annotation), groups)]
  }

  private translateOwn(
    annotation: Annotation,
    use: Constraint,
    type: Type,
    site: Site,
    composed: string[]
  ): Constraint[] {
    const file = this.fileOf(annotation)
    const meta = file?.annotations ?? []
    const composition =
      textOf(find(meta, 'org.hibernate.validator.constraints.ConstraintComposition'), 'value') ?? 'AND'
    // Past the limit it is ported by hand. That also ends a constraint that is composed of itself.
    const isEndless = composed.push(annotation.name) > LIMITS.depth
    const parts = file && composition === 'AND' && !isEndless ? this.partsOf(annotation, file) : []
    const isSingle = parts.length > 0 && find(meta, SINGLE_VIOLATION) !== undefined
    if (isSingle) {
      const text =
        'It has `@ReportAsSingleViolation`. The schemas use its parts with its message, so the same values pass. ' +
        'But an error has the code of the part that failed, and there can be more than one.'
      this.context.todos.add('constraint', { javaName: annotation.name }, text)
    }
    const message = use.message ?? defaultMessage(file)
    const translated = parts
      .flatMap((part) => this.translate(part, type, site, composed))
      .map((part) => ({ ...part, groups: use.groups, message: isSingle ? message : part.message }))
    if (parts.length > 0 && validatorsOf(file).length === 0) return translated
    const custom = cached(this.custom, annotation.name, () => this.define(annotation.name, file))
    const attributes = { ...defaultAttributes(file), ...use.attributes }
    // In a constraint of the plugin's, `name` is the constraint's own.
    if ('name' in attributes) {
      attributes.nameAttribute = attributes.name!
      delete attributes.name
    }
    return [...translated, { ...use, name: custom.name, attributes, custom }]
  }

  /** The constraints that it is composed of, after its `@OverridesAttribute`s. */
  private partsOf(annotation: Annotation, file: ClassFile): Annotation[] {
    return this.among(file.annotations).map((part, position, parts) => {
      const index = parts.slice(0, position).filter(({ name }) => name === part.name).length
      const values = new Map(part.values)
      for (const attribute of file.methods) {
        const found = find(attribute.annotations, OVERRIDES)
        const value = annotation.values.get(attribute.name) ?? attribute.defaultValue
        for (const override of found ? [found, ...nestedIn(found)] : []) {
          const isMeant =
            textOf(override, 'constraint') === part.name && (override.values.get('constraintIndex') ?? index) === index
          if (isMeant && value !== undefined) values.set(textOf(override, 'name') ?? attribute.name, value)
        }
      }
      return { ...part, values }
    })
  }

  private define(javaName: string, file: ClassFile | undefined): CustomConstraint {
    const isTaken = (one: string): boolean =>
      KNOWN.has(one) || one === NOT_PORTED.name || [...this.custom.values()].some((other) => other.name === one)
    let name = simpleName(javaName)
    while (isTaken(name)) name = `Own${name}`
    const validators = validatorsOf(file)
    const source =
      validators.length > 0 ? validators.map((one) => code(simpleName(one))).join(' and ') : 'this constraint'
    const text = `Port ${source} to ${code(name)} in \`constraints.mts\`. Unlike in Java, it is not called for \`null\`.`
    this.context.todos.add('constraint', { javaName }, text)
    return { javaName, name, message: defaultMessage(file), validators }
  }
}

/** Hibernate reads two backslashes as one, and the plugin does not. */
function unescaped(message: string | undefined): string | undefined {
  return message?.replace(/\\\\(?![{}$])/g, '\\')
}

function defaultMessage(file: ClassFile | undefined): string | undefined {
  const message = file?.methods.find(({ name }) => name === 'message')?.defaultValue
  return typeof message === 'string' ? unescaped(message) : undefined
}

function defaultAttributes(file: ClassFile | undefined): Record<string, Json> {
  const pairs = (file?.methods ?? []).flatMap(({ name, defaultValue }) =>
    defaultValue === undefined || COMMON_ATTRIBUTES.includes(name) ? [] : [[name, toJson(defaultValue)] as const]
  )
  return Object.fromEntries(pairs)
}

function validatorsOf(file: ClassFile | undefined): string[] {
  return textsOf(find(file?.annotations ?? [], CONSTRAINT), 'validatedBy')
}
