import type { Annotation } from '../classfile/annotations.js'
import { has } from '../classfile/class-file.js'
import { classType, type JavaType } from '../classfile/signatures.js'
import { isKotlin, isKotlinNonNull } from './accessors.js'
import {
  describeAnnotation,
  find,
  flagOf,
  JACKSON,
  textOf,
  textsOf,
  VALID,
  VALIDATED,
  WEB,
  withMeta
} from './annotations.js'
import { type Binder, validatorsFor } from './binders.js'
import { describeType, OBJECT, type Overrides, simpleName } from './classes.js'
import { classesNamedIn, type Held, kotlinDefaults } from './constants.js'
import type { Context } from './context.js'
import { DEFAULT } from './groups.js'
import { asJson } from './initial-values.js'
import { LIST, MAP, SCALARS, WRAPPER } from './java-types.js'
import { decapitalize } from './naming.js'
import { readPaging } from './paging.js'
import { code, type Site } from './todos.js'
import type { Parameter, Route, Source, Value } from './types.js'
import type { ValueReader } from './values.js'

export const ARGUMENT_RESOLVER = /^org\.springframework\.web\..*\.HandlerMethodArgumentResolver$/
const SOURCES: ReadonlyMap<string, Source> = new Map([
  [`${WEB}PathVariable`, 'path'],
  [`${WEB}RequestParam`, 'param'],
  [`${WEB}RequestHeader`, 'header'],
  [`${WEB}CookieValue`, 'cookie'],
  [`${WEB}RequestBody`, 'body'],
  [`${WEB}RequestPart`, 'part'],
  [`${WEB}ModelAttribute`, 'model']
] as const)
const BY_TYPE: ReadonlyMap<string, Source> = new Map([
  ['org.springframework.data.domain.Pageable', 'pageable'],
  ['org.springframework.data.domain.Sort', 'sort'],
  ['org.springframework.http.HttpEntity', 'body'],
  ['org.springframework.http.RequestEntity', 'body']
] as const)
/** What Spring fills in from the server, and not from anything that a schema could describe. */
const INJECTED = /^org\.springframework\.(?:security\..*|beans\.factory\.annotation\.Value)$/
const ATTRIBUTES = /^org\.springframework\.web\.bind\.annotation\.(?:RequestAttribute|SessionAttribute|MatrixVariable)$/
const INTERNAL =
  /^(?:(?:javax|jakarta)\.servlet|org\.springframework\.(?:web|ui|http|validation))\.|^java\.util\.Locale$/
const OBJECT_SOURCES: readonly Source[] = ['body', 'model', 'part']
const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/
const ERRORS = /^org\.springframework\.validation\.(?:Errors|BindingResult)$/
const ANY: Value = { type: { kind: 'any' }, javaType: OBJECT, isPrimitive: false, constraints: [], cascades: false }

/** A handler method, in its controller. */
export interface Handler {
  readonly overrides: Overrides
  readonly site: Site
  /** The `@Validated` of the class. */
  readonly validated: Annotation | undefined
  readonly binders: readonly Binder[]
}

/** One parameter, with the annotations of all the methods that its own overrides. */
interface Declared {
  readonly index: number
  readonly javaName: string | undefined
  readonly type: JavaType
  readonly types: readonly JavaType[]
  readonly own: readonly Annotation[]
  readonly annotations: readonly Annotation[]
}

function unwrap(type: JavaType): JavaType {
  return WRAPPER.test(type.name) || BY_TYPE.get(type.name) === 'body' ? (type.args[0] ?? classType(OBJECT)) : type
}

function itemOf(type: JavaType): JavaType | undefined {
  return type.kind === 'array' || LIST.test(type.name) ? type.args[0] : undefined
}

/** Spring's name for a value without one: `orderLine`, or `orderLineList`. */
function conventionalName(type: JavaType): string {
  const item = itemOf(type)
  return decapitalize(simpleName((item ?? type).name)) + (item ? 'List' : '')
}

/** Reads a handler's parameters as Spring's argument resolvers do. */
export class ParameterReader {
  /** The annotations and types that the service's own resolvers take, with the resolver. */
  private readonly resolved = new Map<string, string>()

  constructor(
    private readonly context: Context,
    private readonly values: ValueReader
  ) {
    const { classes, components } = context
    for (const { name } of components.files.filter((file) => classes.ancestor(file.name, ARGUMENT_RESOLVER))) {
      const supports = classes.methods(name).find(([method]) => method.name === 'supportsParameter')?.[0]
      for (const taken of classesNamedIn(supports)) if (!classes.isFramework(taken)) this.resolved.set(taken, name)
    }
  }

  read(handler: Handler): Pick<Route, 'takesAllParams' | 'unported'> & { parameters: Parameter[] } {
    const { classes } = this.context
    const { constraints } = this.values
    const { overrides } = handler
    const [method] = overrides
    const defaults = isKotlin(method.owner) ? kotlinDefaults(method, method.owner, classes) : new Map<number, Held>()
    const parameters: Parameter[] = []
    const onMethod = constraints.among(overrides.flatMap((one) => one.annotations))
    const unported = onMethod.filter((one) => constraints.isCrossParameter(one)).map(describeAnnotation)
    let takesAllParams = false
    for (const [index, { type }] of method.parameters.entries()) {
      const twins = overrides.map((one) => one.parameters[index]!)
      const own = twins.flatMap((one) => one.annotations)
      const javaName = twins.find((one) => one.name !== undefined)?.name
      const declared = {
        index,
        javaName,
        type,
        own,
        types: twins.map((one) => one.type),
        annotations: withMeta(own, classes)
      }
      const source = this.sourceOf(declared, handler.site)
      const binding = declared.annotations.find(({ name }) => SOURCES.has(name))
      const isMap = MAP.test(type.name) || type.name === 'org.springframework.http.HttpHeaders'
      const isWhole = isMap && source !== 'body' && source !== 'part' && textOf(binding, 'value', 'name') === undefined
      takesAllParams ||= isWhole && source === 'param'
      if (source !== undefined && !isWhole)
        parameters.push(this.parameter(declared, source, binding, handler, defaults))
      if (source !== undefined && !isWhole && source !== 'pageable' && source !== 'sort') continue
      // Spring always has a value for what it makes itself.
      const isNeverNull = source !== undefined || INTERNAL.test(type.name)
      for (const one of constraints.among(constraints.checksOn(own, declared.types))) {
        if (!isNeverNull || !one.name.endsWith('.NotNull'))
          unported.push(`${describeAnnotation(one)} on ${javaName ?? index}`)
      }
    }
    return { parameters, takesAllParams, unported: this.checksMethod(handler) ? unported : [] }
  }

  private checksMethod({ validated }: Handler): boolean {
    const { hasValidator, validatesMethods } = this.context.settings
    return hasValidator && (validated !== undefined || validatesMethods)
  }

  private sourceOf({ type, annotations, javaName, index }: Declared, site: Site): Source | undefined {
    const { classes, todos } = this.context
    const named = annotations.map(({ name }) => SOURCES.get(name)).find(Boolean) ?? BY_TYPE.get(type.name)
    if (named !== undefined) return named
    const report = (cause: string): undefined => {
      const text = `The parameter ${code(`${describeType(type)} ${javaName ?? index}`)} ${cause}. Use \`defineArgument\` or a hook.`
      todos.add('binding', site, text)
    }
    const attribute = find(annotations, ATTRIBUTES)
    if (attribute !== undefined) return report(`is a ${code(describeAnnotation(attribute))}`)
    if (find(annotations, INJECTED)) return undefined
    const resolver = [type, ...annotations].map(({ name }) => this.resolved.get(name)).find(Boolean)
    if (resolver !== undefined) return report(`comes from ${code(simpleName(resolver))}`)

    const content = unwrap(type)
    const single = itemOf(content) ?? content
    const file = classes.find(single.name)
    const isServers = /^java\.(?:util\.(?:Locale|TimeZone)|lang\.Object)$/.test(single.name)
    if ((SCALARS.has(single.name) && !isServers) || (file && has(file, 'enum'))) return 'param'
    if (classes.isFramework(type.name) || classes.ancestor(type, 'java.security.Principal')) {
      return /\.(?:jpa\.domain\.Specification|querydsl\.)/.test(type.name)
        ? report('is built from the query')
        : undefined
    }
    return file && !has(file, 'abstract') && single === content
      ? 'model'
      : report('comes from a resolver that is not known')
  }

  private parameter(
    declared: Declared,
    source: Source,
    binding: Annotation | undefined,
    handler: Handler,
    defaults: ReadonlyMap<number, Held>
  ): Parameter {
    const { classes, settings, todos } = this.context
    const { index, type, annotations } = declared
    const { site, overrides, binders } = handler
    const javaName = declared.javaName ?? `arg${index}`
    const common = {
      source,
      javaName,
      index,
      hasBindingResult: ERRORS.test(overrides[0].parameters[index + 1]?.type.name ?? '')
    }
    if (source === 'pageable' || source === 'sort') {
      const paging = readPaging(annotations, settings.paging)
      return { ...common, name: javaName, value: ANY, required: false, groups: [], paging }
    }

    const isObject = source === 'body' || source === 'model'
    const written = textOf(binding, 'value', 'name')
    const filled = written && this.context.configuration.fill(written)
    const given = source === 'header' && !HEADER_NAME.test(filled ?? '') ? undefined : filled || undefined
    const name = given ?? (isObject ? conventionalName(unwrap(type)) : javaName)
    if (!isObject && given === undefined && (written !== undefined || declared.javaName === undefined)) {
      todos.add('route', site, `The name of a parameter is not known. Rename ${code(name)} in the schema.`)
    }
    const { value, groups } = this.validated(declared, source, handler)
    const view = find(annotations, `${JACKSON}JsonView`)
    if (view)
      todos.add(
        'binding',
        site,
        `The body has ${code(describeAnnotation(view))}. Remove the other properties in the handler.`
      )

    const template = textsOf(binding, 'defaultValue')[0]
    const kotlinDefault = asJson(defaults.get(index), value, classes)
    const defaultText =
      template === undefined
        ? typeof kotlinDefault === 'object'
          ? undefined
          : kotlinDefault?.toString()
        : this.fill(template, name, site)
    const isNullable =
      find([...annotations, ...type.annotations], /\.Nullable$/) && !isKotlinNonNull(overrides[0].parameters[index]!)
    const mayBeAbsent =
      template !== undefined || defaults.has(index) || type.name.startsWith('java.util.Optional') || isNullable
    const required =
      source === 'model' || (binding !== undefined && flagOf(binding, 'required') !== false && !mayBeAbsent)
    const isChecked = value.cascades && (isObject || source === 'part')
    const validators = isChecked ? validatorsFor(binders, name, unwrap(type).name, this.context) : []
    return { ...common, name, value, required, defaultText, groups, validators }
  }

  private fill(template: string, name: string, site: Site): string | undefined {
    const text = this.context.configuration.fill(template)
    if (text !== undefined && !text.includes('#{')) return text
    this.context.todos.add(
      'binding',
      site,
      `The default of ${code(name)} is only known at run time. Set it in the schema.`
    )
    return undefined
  }

  /**
   * Spring validates in two ways. It checks a bean that has `@Valid` or `@Validated` as it binds it. And it checks the
   * whole method, if the class has `@Validated` or, since Spring Boot 3.2, if a parameter needs that.
   */
  private validated(
    { type, types, own, annotations }: Declared,
    source: Source,
    handler: Handler
  ): { value: Value; groups: string[] } {
    const { classes, groups, settings, todos } = this.context
    const { site, overrides } = handler
    const namesIn = (annotation: Annotation | undefined): string[] => {
      const names = textsOf(annotation, 'value').map((name) => groups.nameOf(name))
      return names.length > 0 ? names : [DEFAULT]
    }
    const checksMethod = this.checksMethod(handler)
    const onMethod = find(
      withMeta(
        overrides.flatMap((one) => one.annotations),
        classes
      ),
      VALIDATED
    )
    const methodGroups = namesIn(onMethod ?? handler.validated)
    // Spring takes any annotation whose name starts with "Valid" for one of its own.
    const marker = annotations.find(({ name }) => simpleName(name).startsWith('Valid'))
    const content = unwrap(type)
    const isContainer = itemOf(content) !== undefined || MAP.test(content.name)
    const checksBean = settings.hasValidator && marker !== undefined && !isContainer && OBJECT_SOURCES.includes(source)
    const cascadesInMethod = checksMethod && find(own, VALID) !== undefined

    const isEntity = BY_TYPE.has(type.name)
    const value = this.values.read({
      ...{ type: isEntity ? content : type, annotations, site },
      binding: source === 'body' || source === 'part' ? 'json' : 'form',
      isText: !OBJECT_SOURCES.includes(source),
      validation: checksMethod ? own : [],
      declared: checksMethod && !isEntity ? types : [],
      cascades: checksBean || cascadesInMethod
    })
    const hasIdleChecks = this.values.constraints.among(own).length > 0 || (marker !== undefined && isContainer)
    if (!checksMethod && settings.hasValidator && hasIdleChecks) {
      const text =
        'The class has no `@Validated`, so Spring does not check the constraints of its parameters. They were left out.'
      todos.add('constraint', site, text)
    }
    const beanGroups = checksBean
      ? namesIn(VALID.test(marker.name) || this.values.constraints.among([marker])[0] ? undefined : marker)
      : []
    const checksTwice = cascadesInMethod && handler.validated !== undefined
    return {
      value,
      groups: [...new Set([...beanGroups, ...(checksBean && !checksTwice ? [] : methodGroups)])]
    }
  }
}
