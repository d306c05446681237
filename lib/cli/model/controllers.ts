import type { Annotation } from '../classfile/annotations.js'
import { type ClassFile, has } from '../classfile/class-file.js'
import { CONTEXT, CONTROLLER, describeAnnotation, EXCHANGE, find, inheritedAnnotations } from './annotations.js'
import { descriptionIn, textOf, textsOf, VALIDATED, WEB, withMeta } from './annotations.js'
import { type Binder, bindersOf, globalBinders } from './binders.js'
import { describeType, type Overrides } from './classes.js'
import type { Context } from './context.js'
import { ParameterReader } from './parameters.js'
import { statusOf } from './statuses.js'
import { code, type Site } from './todos.js'
import type { Controller, HttpMethod, Route } from './types.js'
import type { ValueReader } from './values.js'

/** What a mapping without a method gets. Spring answers OPTIONS itself, and the server refuses TRACE. */
const ANY_METHOD: readonly HttpMethod[] = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE']
const METHODS: readonly HttpMethod[] = [...ANY_METHOD, 'OPTIONS', 'TRACE']
const CONDITIONAL = new RegExp(`^${CONTEXT}(?:Profile|Conditional)$|^org\\.springframework\\.boot\\..*\\.ConditionalOn`)
const GUARD =
  /\.(?:Pre|Post)(?:Authorize|Filter)$|\.(?:Secured|RolesAllowed|DenyAll|CrossOrigin)$|\.(?:Requires|SaCheck)[A-Z]\w+$/

function mappingIn(annotations: readonly Annotation[]): Annotation | undefined {
  return annotations.find(({ name }) => name === `${WEB}RequestMapping` || name === `${EXCHANGE}HttpExchange`)
}

function joinPaths(outer: string, inner: string): string {
  const withSlash = (path: string): string => (path === '' || path.startsWith('/') ? path : `/${path}`)
  // As in Spring, `/hotels/*` and `/bookings` give `/hotels/bookings`.
  const start = inner === '' ? outer : outer.replace(/\/\*?$/, '')
  return withSlash(start) + withSlash(inner) || '/'
}

function signatureOf([{ name, parameters, type }]: Overrides): string {
  const list = parameters.map((one) => [describeType(one.type), one.name].filter(Boolean).join(' '))
  return `${describeType(type)} ${name}(${list.join(', ')})`
}

/** Finds the controllers and their routes, as Spring's `RequestMappingHandlerMapping` does. */
export class ControllerReader {
  private readonly parameters: ParameterReader
  private readonly globalBinders: readonly Binder[]

  constructor(
    private readonly context: Context,
    values: ValueReader
  ) {
    this.parameters = new ParameterReader(context, values)
    this.globalBinders = globalBinders(context)
  }

  read(file: ClassFile): Controller | undefined {
    const { classes, components, todos } = this.context
    const { name: javaName } = file
    if (has(file, 'abstract') || has(file, 'interface')) return undefined
    const annotations = inheritedAnnotations(javaName, classes)
    // Before Spring 6, a component with a mapping on its class was a controller too.
    const isComponent = find(annotations, /^org\.springframework\.stereotype\./) !== undefined
    const isOldStyle = this.context.boot.major < 3 && isComponent && mappingIn(annotations) !== undefined
    if (!find(annotations, CONTROLLER) && !isOldStyle) return undefined

    const binders = [...this.globalBinders, ...bindersOf(javaName, this.context)]
    const routes = classes.methods(javaName).flatMap((method) => this.routesOf(method, javaName, annotations, binders))
    if (routes.length === 0) return undefined
    const condition = find(annotations, CONDITIONAL)
    if (condition !== undefined || !components.isScanned(javaName)) {
      const cause = condition ? `It has ${code(describeAnnotation(condition))}` : 'It is outside the component scan'
      todos.add('route', { javaName }, `${cause}, so Spring may not serve it. Here its routes are always there.`)
    }
    this.reportGuards(annotations, { javaName })
    for (const { type } of classes
      .hierarchy(javaName)
      .filter((one) => !one.file && !/^(?:java|jakarta|javax|kotlin|org\.springframework)\./.test(one.type.name))) {
      todos.add(
        'route',
        { javaName },
        `Its supertype ${code(type.name)} was not found, so routes may be missing. Import the whole jar.`
      )
    }
    return { javaName, isValidated: find(annotations, VALIDATED) !== undefined, routes }
  }

  private routesOf(
    overrides: Overrides,
    javaName: string,
    onClass: readonly Annotation[],
    binders: readonly Binder[]
  ): Route[] {
    const { classes, todos } = this.context
    const annotations = overrides.flatMap((one) => withMeta(one.annotations, classes))
    const [outer, inner] = [mappingIn(onClass), mappingIn(annotations)]
    if (inner === undefined) return []
    const [{ name: handler, type: returned }] = overrides
    const site = { javaName, member: handler }
    this.reportGuards(annotations, site)
    const isView = /^java\.lang\.String$|\.(?:ModelAndView|\w*View)$/.test(returned.name)
    if (isView && !find([...annotations, ...onClass], `${WEB}ResponseBody`))
      todos.add('route', site, 'It renders a view or redirects.')
    const version = textOf(inner, 'version') ?? textOf(outer, 'version')
    if (version !== undefined)
      todos.add('route', site, `It is for the API version ${code(version)}. Give the route a constraint.`)

    const both = (key: string): string[] => [...textsOf(outer, key), ...textsOf(inner, key)]
    const mediaTypes = (header: string, ...keys: string[]): string[] => {
      const [own, inherited] = [inner, outer].map((mapping) => [
        ...textsOf(mapping, ...keys),
        ...textsOf(mapping, 'headers').flatMap((one) =>
          one.toLowerCase().startsWith(`${header}=`) ? one.slice(header.length + 1).split(/\s*,\s*/) : []
        )
      ])
      return own!.length > 0 ? own! : inherited!
    }
    const named = METHODS.filter((method) => both('method').includes(method))
    const route = {
      ...{ handler, signature: signatureOf(overrides), methods: named.length > 0 ? named : ANY_METHOD },
      ...this.parameters.read({ overrides, site, binders, validated: find(onClass, VALIDATED) }),
      description: descriptionIn(annotations),
      consumes: mediaTypes('content-type', 'consumes', 'contentType'),
      produces: mediaTypes('accept', 'produces', 'accept'),
      conditions: {
        params: both('params'),
        headers: both('headers').filter((one) => !/^(?:content-type|accept)=/i.test(one))
      },
      status: statusOf(find([...annotations, ...onClass], `${WEB}ResponseStatus`))
    }
    const paths = this.pathsOf(outer, site).flatMap((start) =>
      this.pathsOf(inner, site).map((end) => joinPaths(start, end))
    )
    return [...new Set(paths)].map((path) => ({ ...route, path }))
  }

  private pathsOf(mapping: Annotation | undefined, site: Site): string[] {
    const written = textsOf(mapping, 'value', 'path', 'url')
    return (written.length > 0 ? written : ['']).map((path) => {
      const filled = this.context.configuration.fill(path)
      if (filled !== undefined) return filled
      this.context.todos.add(
        'route',
        site,
        'A part of its path comes from outside the jar. Replace `:unknown` in the URL.'
      )
      return path.replace(/\$\{[^{}]*(?:\{[^{}]*\}[^{}]*)*\}/g, '{unknown}')
    })
  }

  private reportGuards(annotations: readonly Annotation[], site: Site): void {
    for (const guard of annotations.filter(({ name }) => GUARD.test(name))) {
      const target = guard.name.endsWith('.CrossOrigin') ? '`@fastify/cors`' : 'an `onRequest` hook'
      this.context.todos.add('security', site, `Port ${code(describeAnnotation(guard))} to ${target}.`)
    }
  }
}
