import {
  type Bean,
  type HttpMethod,
  type Paging,
  type Parameter,
  type Route,
  type Service,
  TEXT,
  type Value
} from '../model/types.js'
import { encode, isJson, PATH_VARIABLE } from './encode.js'
import { type HttpRequest, type Probe, VALID, VALID_VALUE } from './exchange.js'
import { passes, type Sample } from './passes.js'
import { includedGroups, number, Sampler } from './sampler.js'
import { type Variant, variantsOf } from './variants.js'

export interface ProbeOptions {
  /** What `--value` says. */
  readonly values: ReadonlyMap<string, string>
  /** The names, in lower case, of the headers that `--header` sets. */
  readonly ownHeaders: ReadonlySet<string>
}

/** Reads come first and deletes last, so that most requests find their data. */
const ORDER: readonly string[] = ['GET', 'HEAD', 'OPTIONS', 'TRACE', 'POST', 'PUT', 'PATCH', 'DELETE']

/** The requests for a service. The same service and options give the same requests. */
export function probesOf(service: Service, options: ProbeOptions): Probe[] {
  let serial = 0
  const next = (): number => ++serial
  return service.controllers
    .flatMap(({ routes }) => routes)
    .flatMap((route) => methodsOf(route).flatMap((method) => routeProbes(service, route, method, options, next)))
    .sort((one, other) => ORDER.indexOf(one.request.method) - ORDER.indexOf(other.request.method))
}

/** A mapping that names no method takes them all, and one is enough to check its parameters. */
function methodsOf({ methods, parameters }: Route): readonly HttpMethod[] {
  if (methods.length < 6) return methods
  return parameters.some(({ source }) => source === 'body' || source === 'part') ? ['POST'] : ['GET']
}

/** The route's parameters, with one for each variable of its path, which also has that variable's pattern. */
function parametersOf({ path, parameters }: Route): Parameter[] {
  const variables = [...path.matchAll(PATH_VARIABLE)].map(([, name = '', regexp]): Parameter => {
    const declared = parameters.find((parameter) => parameter.source === 'path' && parameter.name === name)
    const value = declared?.value ?? TEXT
    const pattern = regexp === undefined ? [] : [{ name: 'Pattern', attributes: { regexp }, groups: [] }]
    return {
      ...(declared ?? { source: 'path', name, javaName: name, index: -1, groups: [], hasBindingResult: false }),
      required: true,
      value: { ...value, constraints: [...value.constraints, ...pattern] }
    }
  })
  return [...variables, ...parameters.filter(({ source }) => source !== 'path')]
}

function stubsOf({ parameters }: Route): string[] {
  const names = new Set<string>()
  const beans = new Set<Bean>()
  const visit = ({ type, constraints, cascades }: Value): void => {
    for (const { name, custom } of constraints) if (custom) names.add(`@${name}`)
    if ('item' in type) visit(type.item)
    if (type.kind === 'bean' && cascades) beans.add(type.bean)
  }
  for (const { value, validators = [] } of parameters) {
    visit(value)
    for (const validator of validators) names.add(validator.replace(/.*[.$]/, ''))
  }
  for (const bean of beans) {
    for (const { name } of bean.constraints) names.add(`@${name}`)
    for (const { value } of bean.properties) visit(value)
    for (const option of bean.subtypes?.options ?? []) beans.add(option.bean)
  }
  return [...names].sort()
}

function pagingVariants({ source, paging }: Parameter): Variant[] {
  const variant = (role: keyof Paging['names'], change: string, sample: Sample): Variant => {
    const name = paging?.names[role] ?? role
    return { field: `.${name}`, change, sample: { [name]: sample } }
  }
  const sort = variant('sort', 'a sort order', paging?.sort[0] ?? 'id,desc')
  if (source === 'sort') return [sort]
  return [
    sort,
    variant('page', 'a page number', number(1)),
    variant('page', 'a negative page', number(-1)),
    variant('page', 'a word for a page', 'abc'),
    variant('size', 'an empty page', number(0)),
    variant('size', 'a page that is too large', number((paging?.maxSize ?? 2000) + 1))
  ]
}

function parameterVariants(parameter: Parameter, route: Route, sampler: Sampler, isSent: boolean): Variant[] {
  const { source, name, value } = parameter
  if (source === 'pageable' || source === 'sort') return pagingVariants(parameter)
  const place = { sampler, isJson: isJson(parameter, route), isChecked: true, seen: new Set<Bean>(), depth: 0 }
  const variants = [...variantsOf(value, place)]
  // Without its segment, the path is that of another route.
  if (source === 'path') return variants.filter(({ sample }) => sample !== '' && !(Array.isArray(sample) && !sample[0]))
  const presence = isSent
    ? { change: 'left out', sample: undefined, isValid: parameter.required && source !== 'model' ? false : undefined }
    : { change: VALID_VALUE, sample: sampler.valid(value, name), isValid: true }
  const all = [{ field: '', ...presence }, ...variants]
  // With a `BindingResult`, the handler decides what a failed constraint means.
  return parameter.hasBindingResult ? all.map((variant) => ({ ...variant, isValid: undefined })) : all
}

function routeProbes(
  service: Service,
  route: Route,
  method: HttpMethod,
  { values, ownHeaders }: ProbeOptions,
  next: () => number
): Probe[] {
  const path = service.settings.contextPath + route.path
  const parameters = parametersOf(route).filter(
    ({ source, name }) => source !== 'header' || !ownHeaders.has(name.toLowerCase())
  )
  const pathNames = new Set(parameters.filter(({ source }) => source === 'path').map(({ name }) => name))
  const samplerOf = ({ groups }: Parameter): Sampler =>
    new Sampler({ groups: includedGroups(groups, service.groups), given: values, pathNames, next })
  const isSent = (parameter: Parameter): boolean => {
    const { source, required, defaultText, value } = parameter
    if (source === 'pageable' || source === 'sort' || defaultText !== undefined) return false
    if (required || source === 'body' || source === 'model' || value.isPrimitive) return true
    return !passes(undefined, samplerOf(parameter).constraintsOf(value))
  }
  // The path is the same in all of a route's requests. Other texts are new in each.
  const sample = (parameter: Parameter): Sample => samplerOf(parameter).valid(parameter.value, parameter.name)
  const inPath = new Map(parameters.filter(({ source }) => source === 'path').map((own) => [own, sample(own)]))
  const requestWith = (...changed: [Parameter, Sample][]): HttpRequest => {
    const valid = parameters.filter(isSent).map((own) => [own, inPath.get(own) ?? sample(own)] as const)
    return encode(route, method, path, new Map([...valid, ...changed]))
  }

  const stubs = stubsOf(route)
  const probes = new Map<string, Probe>()
  const add = (field: string, change: string, isValid: boolean | undefined, request: HttpRequest): void => {
    const key = JSON.stringify(request)
    if (!probes.has(key)) probes.set(key, { route: `${method} ${path || '/'}`, field, change, isValid, stubs, request })
  }
  add('', VALID, true, requestWith())
  for (const parameter of parameters) {
    const { source, name } = parameter
    const isNamed = !['body', 'model', 'pageable', 'sort'].includes(source)
    for (const variant of parameterVariants(parameter, route, samplerOf(parameter), isSent(parameter))) {
      const field = isNamed ? name + variant.field : variant.field.replace(/^\./, '') || source
      add(field, variant.change, variant.isValid, requestWith([parameter, variant.sample]))
    }
    if (source === 'body' && isJson(parameter, route) && method !== 'HEAD') {
      const request = requestWith()
      add('body', 'JSON that is cut short', false, { ...request, body: '{"a":' })
      const headers = { ...request.headers, 'content-type': 'text/plain' }
      add('body', 'a wrong content type', false, { ...request, headers })
    }
  }
  return [...probes.values()]
}
