import { cached } from '../../base/values.js'
import { simpleName } from '../model/classes.js'
import { code, type Todos } from '../model/todos.js'
import type { Controller, HttpMethod, Json, Route, Service } from '../model/types.js'
import { valuesIn } from '../model/usage.js'
import { type Url, urlsOf } from './urls.js'

// Spring chooses among overlapping mappings for each request. Fastify wants one route for a method and a URL.

/** One call of `app.route`. */
export interface Endpoint {
  readonly route: Route
  readonly url: Url
  readonly methods: readonly HttpMethod[]
  /** What else a request must have to reach it. */
  readonly conditions: Readonly<Record<string, Json>> | undefined
  /** Another route answers HEAD, so Fastify must not add one. */
  readonly hidesHead: boolean
}

interface Claim {
  readonly controller: Controller
  readonly route: Route
  readonly url: Url
  /** It is the `/files` of `/files/**`. */
  readonly isImplied: boolean
  readonly granted: Map<HttpMethod, Endpoint['conditions']>
}

export function hasBody(method: HttpMethod): boolean {
  return method !== 'GET' && method !== 'HEAD' && method !== 'TRACE'
}

function conditionsOf({ route, url }: Claim, rivals: readonly Claim[]): Endpoint['conditions'] {
  const differs = (key: 'consumes' | 'produces'): boolean =>
    rivals.some((other) => other.route[key].join() !== route[key].join())
  const lists = {
    ...route.conditions,
    consumes: differs('consumes') ? route.consumes : [],
    produces: differs('produces') ? route.produces : []
  }
  const regexpsOf = (one: Url): string => one.url.replace(/:[\p{L}\d_]+/gu, '')
  const entries: [string, Json][] = Object.entries(lists).filter(([, list]) => list.length > 0)
  if (regexpsOf(url) !== regexpsOf(rivals[0]!.url)) entries.push(['path', route.path])
  return entries.length > 0 ? Object.fromEntries(entries) : undefined
}

function isSameHandler(one: Claim, other: Claim): boolean {
  return one.controller === other.controller && one.route.signature === other.route.signature
}

/** Gives one method of one URL to the mappings that can be told apart. */
function settle(method: HttpMethod, claims: readonly Claim[], todos: Todos): void {
  const rank = ({ route, isImplied }: Claim): number => (isImplied ? 100 : 0) + route.methods.length
  const holders = new Map<string, Claim>()
  for (const claim of claims.toSorted((a, b) => rank(a) - rank(b))) {
    const conditions = conditionsOf(claim, claims)
    const holder = cached(holders, JSON.stringify(conditions ?? {}), () => claim)
    if (holder === claim) claim.granted.set(method, conditions)
    else if (rank(holder) === rank(claim) && !claim.isImplied && !isSameHandler(holder, claim)) {
      const other = `${simpleName(holder.controller.javaName)}.${holder.route.handler}`
      const text = `${code(`${method} ${claim.route.path}`)} was left out, because ${code(other)} has the same route. Join the two.`
      todos.add('route', { javaName: claim.controller.javaName, member: claim.route.handler }, text)
    }
  }
}

function needsBody({ parameters }: Route): boolean {
  return parameters.some(
    ({ source, value }) =>
      source === 'body' ||
      source === 'part' ||
      source === 'model' ||
      valuesIn(value).some(({ type }) => type.kind === 'file')
  )
}

/** The routes of each controller. */
export function planEndpoints({ controllers, settings }: Service, todos: Todos): Map<Controller, Endpoint[]> {
  const claims = controllers.flatMap((controller) =>
    controller.routes.flatMap((route) =>
      urlsOf(route.path).map((url, index): Claim => ({
        controller,
        route,
        url,
        isImplied: index > 0,
        granted: new Map()
      }))
    )
  )
  const shapeOf = ({ shape }: Url): string => (settings.ignoresTrailingSlash ? shape.replace(/\/$/, '') : shape)
  const byShape = new Map<string, Map<HttpMethod, Claim[]>>()
  for (const claim of claims) {
    const byMethod = cached(byShape, shapeOf(claim.url), () => new Map<HttpMethod, Claim[]>())
    for (const method of claim.route.methods) cached(byMethod, method, (): Claim[] => []).push(claim)
  }
  for (const byMethod of byShape.values()) for (const [method, rivals] of byMethod) settle(method, rivals, todos)

  const endpoints = new Map(controllers.map((controller) => [controller, [] as Endpoint[]]))
  for (const claim of claims) {
    const { controller, route, url, granted } = claim
    // Fastify refuses a body schema on a route that has GET, so such a mapping becomes two.
    const parts = new Map<string, HttpMethod[]>()
    for (const method of route.methods.filter((one) => granted.has(one))) {
      cached(
        parts,
        JSON.stringify([granted.get(method), needsBody(route) && hasBody(method)]),
        (): HttpMethod[] => []
      ).push(method)
    }
    const hasOtherHead =
      byShape
        .get(shapeOf(url))!
        .get('HEAD')
        ?.some((other) => other !== claim) ?? false
    for (const methods of parts.values()) {
      const hidesHead = hasOtherHead && methods.includes('GET') && !methods.includes('HEAD')
      endpoints.get(controller)!.push({ route, url, methods, conditions: granted.get(methods[0]!), hidesHead })
    }
  }
  // Of two routes whose conditions hold, the router takes the later one. So that must be the more specific.
  const weight = ({ conditions }: Endpoint): number => Object.values(conditions ?? {}).flat().length
  for (const list of endpoints.values()) list.sort((a, b) => Math.max(1, weight(a)) - Math.max(1, weight(b)))
  return endpoints
}
