import { isList } from '../../base/values.js'
import type { Part } from '../../engine/declaration.js'
import { passes, type Sample } from '../compare/passes.js'
import { notPorted } from '../model/constraints.js'
import { code, type Site } from '../model/todos.js'
import { type Json, type Parameter, TEXT, type Value } from '../model/types.js'
import { valuesIn } from '../model/usage.js'
import { type Endpoint, hasBody } from './endpoints.js'
import { type Module, PLUGIN } from './module.js'
import type { Output } from './output.js'
import { fromText } from './scalars.js'
import { array, call, type Entry, type Expression, literal, object, objectOrNothing, type Options } from './syntax.js'
import { ValueWriter } from './value-writer.js'

export const FORM = 'application/x-www-form-urlencoded'
export const MULTIPART = 'multipart/form-data'

/** A parameter, with its place in Fastify's request. */
export interface Placed {
  readonly parameter: Parameter
  readonly part: Part
  /** Missing if it is a whole bean or body. */
  readonly key: string | undefined
}

function hasFile(value: Value, isInBean = false): boolean {
  return valuesIn(value).some(({ type }) =>
    type.kind === 'bean'
      ? !isInBean && type.bean.properties.some((one) => hasFile(one.value, true))
      : type.kind === 'file'
  )
}

export function isChecked({ value }: Parameter): boolean {
  return value.cascades || valuesIn(value).some(({ constraints }) => constraints.length > 0)
}

/** Spring checks a default as if it were sent. The plugin does that for `x-initial`, and warns of a bad `default`. */
function isSureToPass(given: Json, { type, constraints }: Value): boolean {
  if (/temporal|uuid|char|opaque/.test(type.kind) || constraints.some(({ custom }) => custom)) return false
  const sample = (typeof given === 'number' ? String(given) : given) as Sample
  const items =
    type.kind === 'list' && isList(given) ? given.every((item) => isSureToPass(item as Json, type.item)) : true
  return items && passes(sample, constraints)
}

function partOf({ source, value }: Parameter, { route, methods }: Endpoint): Part {
  if (source === 'body' || source === 'part' || (hasFile(value) && methods.every(hasBody))) return 'body'
  const isForm =
    route.consumes.length > 0 && route.consumes.every((type) => type.startsWith(FORM) || type.startsWith(MULTIPART))
  if (source === 'model' && isForm && methods.every(hasBody)) return 'body'
  return source === 'path'
    ? 'params'
    : source === 'header'
      ? 'headers'
      : source === 'cookie'
        ? 'cookies'
        : 'querystring'
}

/** Writes the `schema` of one route. */
export class SourceWriter {
  /** In Java's order. */
  readonly placed: readonly Placed[]
  /** The parameters that Java validates, and that no schema has. */
  readonly lost: readonly Parameter[]

  constructor(
    private readonly endpoint: Endpoint,
    private readonly site: Site,
    private readonly module: Module,
    private readonly output: Output
  ) {
    const all = endpoint.route.parameters.flatMap((parameter) => this.place(parameter) ?? [])
    const body = all.find(({ parameter }) => parameter.source === 'body')
    // Two parameters can read the same thing, but a schema has each key once, and a route has one body.
    const isFirst = (one: Placed): boolean =>
      one.part === 'body' && body
        ? one === body
        : one.key === undefined || all.find(({ part, key }) => part === one.part && key === one.key) === one
    for (const { parameter } of all.filter((one) => !isFirst(one))) {
      this.report(
        `The parameter ${code(parameter.javaName)} was left out, because another reads the same part of the request.`
      )
    }
    this.placed = all.filter(isFirst)
    const { route, methods } = endpoint
    // The GET of a mapping for all methods has no body to check.
    const isExpected = ({ source }: Parameter): boolean =>
      source === 'path' || (!methods.every(hasBody) && route.methods.some(hasBody) && /body|part/.test(source))
    this.lost = route.parameters.filter(
      (one) => isChecked(one) && !isExpected(one) && !this.placed.some(({ parameter }) => parameter === one)
    )
  }

  in(part: Part): Placed[] {
    return this.placed.filter((one) => one.part === part)
  }

  /** Its mapping says so, which a plain `schema.body` does not show. */
  get consumesOnlyJson(): boolean {
    return this.in('body')[0]?.parameter.source === 'body' && this.consumed.join() === 'application/json'
  }

  /** The content types that its body's schema lists. None for JSON. */
  get contentTypes(): string[] {
    const [first] = this.in('body')
    const listed = this.consumed
    const isExact = listed.length > 0 && listed.every((type) => /^[\w.+-]+\/[\w.+-]+$/.test(type))
    if (first === undefined) return []
    if (first.parameter.source === 'body') return isExact && !this.consumesOnlyJson ? listed : []
    const hasParts = this.in('body').some(({ key }) => key !== undefined)
    return hasParts ? [MULTIPART] : isExact ? listed : [MULTIPART, FORM]
  }

  schemaOf(part: Part): Expression | undefined {
    const { module, endpoint } = this
    const placed = this.in(part)
    const entries = [
      ...placed.flatMap((one) => this.entries(one)),
      ...(part === 'params' ? this.unboundVariables() : [])
    ]
    const isOpen = part === 'querystring' && endpoint.route.takesAllParams
    const rest = objectOrNothing({ additionalProperties: isOpen && call(module.typebox('String')) })
    const wholes = placed.filter(({ key }) => key === undefined).map(({ parameter }) => this.whole(parameter))
    const [only, another] = entries
    // `Pageable()` is an object already.
    const isPaging = another === undefined && only !== undefined && 'spread' in only && !isOpen
    const own = isPaging
      ? [this.pageable(placed.find(({ key }) => key !== undefined)!.parameter)]
      : entries.length > 0 || isOpen
        ? [call(module.typebox('Object'), object(entries), rest)]
        : []
    const schemas = [...wholes, ...own]
    const schema = schemas.length > 1 ? call(module.typebox('Intersect'), array(schemas)) : schemas[0]
    if (part !== 'body' || schema === undefined || this.contentTypes.length === 0) return schema
    const others = this.contentTypes.filter((type) => !/json$/.test(type) && type !== FORM && type !== MULTIPART)
    if (others.length > 0 && placed[0]!.parameter.value.type.kind !== 'string') {
      this.report(`It takes ${others.map(code).join(', ')}. Add a parser with \`app.addContentTypeParser\`.`)
    }
    return object({ content: object(this.contentTypes.map((key) => ({ key, value: object({ schema }) }))) })
  }

  private get consumed(): string[] {
    return [...new Set(this.endpoint.route.consumes.map((type) => type.replace(/;.*/, '').trim().toLowerCase()))]
  }

  private report(text: string): void {
    this.output.todos.add('route', this.site, text)
  }

  private place(parameter: Parameter): Placed | undefined {
    const { endpoint } = this
    const { source, name, javaName, value, paging } = parameter
    const part = partOf(parameter, endpoint)
    if (part === 'body' && !endpoint.methods.every(hasBody)) {
      if (!endpoint.route.methods.some(hasBody))
        this.report('It has a body, which Fastify does not read for GET. Use POST.')
      return undefined
    }
    if (source === 'body' && value.type.kind === 'bytes') {
      this.report('Its body is raw bytes. Add a parser with `app.addContentTypeParser`.')
      return undefined
    }
    const fields = source === 'model' && value.type.kind === 'bean' ? value.type.bean.properties : undefined
    for (const field of fields?.filter((one) => endpoint.url.variables.has(one.name)) ?? []) {
      this.report(
        `Spring also fills ${code(`${javaName}.${field.name}`)} from the path. Copy it from \`request.params\`.`
      )
    }
    if (source === 'path') {
      const variable = endpoint.url.variables.get(name)
      if (variable)
        return {
          parameter: { ...parameter, required: true, value: this.inPath(value, variable.regexp) },
          part,
          key: variable.key
        }
      // It is in another path of the method. Its constraints still make Spring validate the method as a whole.
      return value.constraints.length > 0
        ? { parameter: { ...parameter, required: false }, part, key: name }
        : undefined
    }
    const isWhole = source === 'body' || fields !== undefined
    return {
      parameter,
      part,
      key: isWhole
        ? undefined
        : source === 'header'
          ? javaName
          : (paging?.names[source === 'sort' ? 'sort' : 'page'] ?? name)
    }
  }

  /** The router could not take the variable's regular expression, so the handler must not be reached without it. */
  private inPath(value: Value, regexp: string | undefined): Value {
    if (regexp === undefined) return value
    this.report(
      `Fastify's router cannot take the regular expression ${code(regexp)} of its path. Replace \`NotPorted\` with a check.`
    )
    return { ...value, constraints: [...value.constraints, notPorted(regexp)] }
  }

  private writer({ source, groups }: Pick<Parameter, 'source' | 'groups'>): ValueWriter {
    return new ValueWriter(this.output, this.module, { isJson: source === 'body', groupSets: [groups] })
  }

  private whole(parameter: Parameter): Expression {
    const { value, javaName } = parameter
    const isNamedInErrors = value.type.kind !== 'bean' && isChecked(parameter)
    return this.writer(parameter).write(value, { 'x-javaName': isNamedInErrors && literal(javaName) })
  }

  private pageable({ paging }: Parameter): Expression {
    const { size, maxSize, sort, isOneIndexed } = paging!
    const options = objectOrNothing({
      size: size !== 20 && literal(Math.max(1, Math.min(size, maxSize))),
      maxSize: maxSize !== 2000 && literal(maxSize),
      sort: sort.length > 0 && literal(sort),
      oneIndexed: isOneIndexed && literal(true)
    })
    return call(this.module.use('Pageable', PLUGIN), options)
  }

  private pagingEntries(parameter: Parameter): Entry[] {
    const { names, page } = parameter.paging!
    if (page !== 0) this.report(`Its default page is ${page}. Here it is 0.`)
    const member = (name: string): Expression => ({ kind: 'member', of: this.pageable(parameter), name })
    const roles = parameter.source === 'sort' ? (['sort'] as const) : (['page', 'size', 'sort'] as const)
    if (roles.length > 1 && roles.every((role) => names[role] === role)) return [{ spread: member('properties') }]
    return roles.map((role) => ({ key: names[role], value: member(`properties.${role}`) }))
  }

  private entries({ parameter, part, key }: Placed): Entry[] {
    if (key === undefined) return []
    if (parameter.paging !== undefined) return this.pagingEntries(parameter)
    const { name, javaName, value, defaultText, required } = parameter
    const unset = value.javaType === 'boolean' && !required ? false : undefined
    const fallback: Json | undefined = defaultText === undefined ? unset : fromText(defaultText, value)
    const isShown = valuesIn(value).some(({ constraints }) => constraints.length > 0)
    const own: Options = {
      'x-header': part === 'headers' && literal(name),
      'x-javaName': isShown && javaName !== key && literal(javaName),
      [fallback === undefined || isSureToPass(fallback, value) ? 'default' : 'x-initial']: literal(fallback)
    }
    const writer = this.writer(parameter)
    const schema = writer.write(value, own)
    return [{ key, value: required || fallback !== undefined ? schema : writer.optional(schema) }]
  }

  /** The variables of the path that no parameter reads. */
  private unboundVariables(): Entry[] {
    const bound = new Set(this.in('params').map(({ key }) => key))
    const unbound = [...this.endpoint.url.variables.values()].filter(({ key }) => !bound.has(key))
    const writer = this.writer({ source: 'path', groups: [] })
    return unbound.map(({ key, regexp }) => ({ key, value: writer.write(this.inPath(TEXT, regexp)) }))
  }
}
