import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { messageOf, setup } from '../base/errors.js'
import { cached, toList } from '../base/values.js'
import { indexById, verifyFormats, verifyShared, verifySupportedIds, warnOfCopies } from '../engine/registry.js'
import { PARTS, schemasOf } from '../engine/declaration.js'
import type { Engine } from '../engine/engine.js'
import { operationsOf } from '../schema/operations.js'
import { sameSchema } from '../schema/resources.js'
import { loadSchemas } from '../schema/shared.js'
import { isOurCompiler } from './compilers.js'
import { hasOuterErrorHandler } from './handlers.js'
import { validationHook } from './hook.js'
import { attach, createRoute } from './route.js'
import { warnOfRoute } from './route-warnings.js'
import { type Compiler, type Registration, type Route, type RouteDeclaration, scopeOf } from './scope.js'
import { kRoute, stateOf } from './state.js'

type Hook = ReturnType<typeof validationHook>

const skip: Hook = (_request, _reply, done) => done()

export function createRegistration(app: FastifyInstance, engine: Engine): Registration {
  const { schemas, documents } = loadSchemas(toList(engine.options.schemas), engine.warn)
  const shared = indexById(schemas)
  for (const { id, schema, file = 'schemas', isOptional } of shared.values()) {
    if (isOptional) continue
    const known = app.getSchema(id)
    if (known === undefined) app.addSchema(schema)
    else if (!sameSchema(known, schema)) throw new setup.DuplicateId(file, id, 'added earlier')
  }
  const current = app.validatorCompiler as Compiler | undefined
  return {
    app,
    engine,
    shared,
    sharedNodes: [],
    operations: operationsOf(documents, engine.warn),
    resolvers: new Map(),
    scopes: [],
    routes: [],
    earlierCompiler: isOurCompiler(current) ? scopeOf(app)?.registration.earlierCompiler : current,
    missed: [],
    hasOuterErrorHandler: hasOuterErrorHandler(app),
    started: false
  }
}

/** The onRoute hook. */
export function collectRoutes(registration: Registration): (this: FastifyInstance, options: RouteDeclaration) => void {
  const unattached: Route[] = []
  return function collectRoute(options) {
    const scope = scopeOf(this)!
    // An inner registration has the last word.
    if (scope.registration !== registration) return
    const route = createRoute(options, scope)
    registration.routes.push(route)
    if (unattached.push(route) === 1) this.after(() => unattached.splice(0).forEach(attach))
  }
}

/** Plans every route, so that a mistake stops start-up and not a request. */
export function start(registration: Registration): void {
  const { engine, routes, scopes, resolvers, missed } = registration
  registration.started = true
  if (missed[0] !== undefined) throw new setup.RouteMissed(missed[0])
  // Every `$id` first, so that the order of routes decides nothing.
  for (const route of routes) {
    if (!route.hasOtherCompiler)
      for (const schema of route.schemas) route.scope.registry.resolver.add(schema, route.where)
  }
  routes.forEach(warnOfRoute)
  const { resolver } = scopeOf(registration.app)!.registry
  const usedIds = new Set(
    [...registration.shared.keys()].filter((id) => [...resolvers.values()].some((one) => one.hasResolved(id)))
  )
  for (const shared of registration.shared.values()) {
    if (shared.isOptional) continue
    // One that a route has used may refer to schemas that only that route's scope has.
    const user = [...resolvers.values()].find((other) => other.hasResolved(shared.id))
    registration.sharedNodes.push(verifyShared(engine, user ?? resolver, shared, usedIds.has(shared.id)))
  }
  const used = routes.flatMap(({ where, plan }) => [
    ...plan.declared.map(({ part, node }) => [`${where}, ${part}`, node] as const),
    ...[...plan.arguments.values()].map(({ node }) => [where, node] as const)
  ])
  verifyFormats(engine, [...used, ...registration.sharedNodes.map((node) => ['schemas', node] as const)])
  for (const { validators, registry } of scopes) warnOfCopies(engine, validators, registry.resolver)
  verifySupportedIds(
    scopes.flatMap((scope) => scope.validators),
    () => [...new Set(scopes.map(({ registry }) => registry.resolver))].flatMap(({ resources }) => resources.ids)
  )
}

/**
 * A preHandler hook for the routes that were declared before the plugin, which show themselves only when they are
 * called. Fastify has checked their schemas, but their validators must still run.
 */
export function catchUp(registration: Registration): Hook {
  const hooks = new WeakMap<object, Hook>()
  return function validateEarlierRoute(request: FastifyRequest, reply: FastifyReply, done) {
    if (stateOf(request)[kRoute] !== undefined || request.validationError || request.is404) return done()
    const hook = cached(hooks, request.routeOptions.config, (): Hook => {
      const { url, method } = request.routeOptions
      const isSeen = ({ options }: Route): boolean =>
        options.url?.replace(/\/$/, '') === url?.replace(/\/$/, '') && String(options.method) === String(method)
      const own = scopeOf(request.server)!.registration
      const isOurs =
        own !== registration || own.routes.some((one) => one.scope.instance === request.server && isSeen(one))
      return isOurs ? skip : hookForEarlierRoute(request)
    })
    hook(request, reply, done)
  }
}

function hookForEarlierRoute(request: FastifyRequest): Hook {
  const scope = scopeOf(request.server)!
  const options = request.routeOptions as unknown as RouteDeclaration
  if (options.config?.validate !== undefined) return validationHook(createRoute(options, scope))
  const parts = PARTS.filter((part) => part !== 'cookies' && schemasOf(options.schema as never, part).length > 0)
  if (parts.length === 0 || scope.registry.validators.length === 0) return skip
  const withRule = (rule: (part: string) => object | false): Route =>
    createRoute(
      { ...options, config: { validate: Object.fromEntries(parts.map((part) => [part, rule(part)])) } },
      scope
    )
  const validatorsOnly = { schema: false, useDefaults: false, trim: false, unknownProperties: 'reject' }
  const trial = withRule(() => validatorsOnly)
  try {
    const found = trial.plan.declared.filter(({ plan }) => plan!.passes.some(({ validators }) => validators.length > 0))
    if (found.length === 0) return skip
    return validationHook(withRule((part) => found.some((one) => one.part === part) && validatorsOnly))
  } catch (error) {
    if (trial.hasOtherCompiler) return skip
    const problem = `no validator runs on it, as its schema cannot be read (${messageOf(error)}). Declare it below the plugin`
    scope.registration.engine.warn('FST_SPRING_WARN_VALIDATOR_SKIPPED', trial.where, problem)
    return skip
  }
}
