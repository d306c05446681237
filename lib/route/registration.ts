import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { setup } from '../base/errors.js'
import { didYouMean } from '../base/expect.js'
import { cached, isRecord, toList } from '../base/values.js'
import { isForeignSchema, serialOf } from '../schema/fingerprint.js'
import type { SchemaNode } from '../schema/node.js'
import { Resolver } from '../schema/resolver.js'
import { sameSchema } from '../schema/resources.js'
import type { SharedSchema } from '../schema/shared.js'
import type { Engine } from './engine.js'
import { type Compiler, Route, type RouteDeclaration } from './route.js'
import { type Scope, scopeOf } from './scope.js'
import { syncCheck } from './standalone.js'
import { visitOf } from './visit.js'

const ourCompilers = new WeakSet<Compiler>()

/** One `register` of the plugin: it collects the routes below it, and plans them all at start-up. */
export class Registration {
  started = false
  readonly routes: Route[] = []
  readonly scopes: Scope[] = []
  /** The `schemas` option, resolved at start-up. */
  readonly sharedNodes: SchemaNode[] = []
  private readonly shared = new Map<string, SharedSchema>()
  private readonly resolvers = new Map<string, Resolver>()
  private readonly earlierCompiler: Compiler | undefined
  private readonly missed: string[] = []
  private unsettled: Route[] = []

  constructor(
    readonly app: FastifyInstance,
    readonly engine: Engine
  ) {
    const earlier = app.validatorCompiler as Compiler | undefined
    this.earlierCompiler = earlier && ourCompilers.has(earlier) ? scopeOf(app)?.registration.earlierCompiler : earlier
    ourCompilers.add(this.compileMissed)
  }

  addSchemas(schemas: readonly SharedSchema[]): void {
    for (const shared of schemas) {
      const { id, schema, file = 'schemas' } = shared
      const known = this.app.getSchema(id)
      if (known === undefined) this.app.addSchema(schema)
      else if (!sameSchema(known, schema))
        throw new setup.DuplicateId(file, id, this.shared.get(id)?.file ?? 'added earlier')
      if (!this.shared.has(id)) this.shared.set(id, shared)
    }
  }

  /** Scopes that see the same shared schemas get one resolver, and so compile each schema once. */
  resolverFor(schemas: Record<string, unknown>): Resolver {
    const key = Object.values(schemas).map((schema) => serialOf(schema as object))
    return cached(this.resolvers, key.join(), () => {
      const resolver = new Resolver(this.engine.ajv)
      for (const [id, schema] of Object.entries(schemas)) {
        // Fastify keeps a clone, which has lost a property named `__proto__` and any RegExp.
        const shared = this.shared.get(id)
        resolver.add(shared?.schema ?? schema, `schema "${id}"`, shared?.file)
      }
      return resolver
    })
  }

  /** A compiler set after ours takes all of a scope's routes; one set before keeps those that we cannot read. */
  foreignCompiler(instance: FastifyInstance, schemas: readonly unknown[]): Compiler | undefined {
    const current = instance.validatorCompiler as Compiler | undefined
    if (current !== undefined && !ourCompilers.has(current)) return current
    return schemas.some(isForeignSchema) ? this.earlierCompiler : undefined
  }

  addRoute(options: RouteDeclaration, instance: FastifyInstance): void {
    const scope = scopeOf(instance)!
    // An inner registration has the last word.
    if (scope.registration !== this) return
    const route = new Route(options, scope)
    this.routes.push(route)
    route.attach()
    // Later plugins' onRoute hooks may add hooks of their own, such as authentication; ours must still come last.
    if (this.unsettled.push(route) > 1) return
    instance.after(() => {
      for (const pending of this.unsettled) pending.attach()
      this.unsettled = []
    })
  }

  /** The scope's compiler, which Fastify only asks about routes that our onRoute hook never saw. */
  readonly compileMissed: Compiler = (definition) => {
    if (this.earlierCompiler && isForeignSchema(definition.schema)) return this.earlierCompiler(definition)
    if (this.started) return syncCheck(scopeOf(this.app)!, definition.schema, {}, false)
    this.missed.push(`${toList(definition.method).join(',')} ${definition.url}`)
    return () => ({ error: new setup.RouteMissed(definition.url) })
  }

  /** A missed route that has `config.validate` but no schema shows itself only when it is called. */
  catchUp(): (request: FastifyRequest, reply: FastifyReply, done: (error?: Error) => void) => void {
    const routes = new WeakMap<object, Route>()
    return function validateMissedRoute(request, reply, done) {
      const options = visitOf(request) ? undefined : request.routeOptions
      if (!options?.config.validate) return done()
      const declaration = options as unknown as RouteDeclaration
      const route = cached(routes, options.config, () => new Route(declaration, scopeOf(request.server)!))
      route.validate(request, reply, done)
    }
  }

  start(): void {
    this.started = true
    if (this.missed[0] !== undefined) throw new setup.RouteMissed(this.missed[0])
    // Every `$id` first, so that the order of routes decides nothing.
    for (const route of this.routes) {
      if (route.foreignCompiler !== undefined) continue
      for (const schema of route.schemas) route.scope.view.resolver.add(schema, route.where)
    }
    for (const route of this.routes) void route.plan
    this.verifyUnusedSchemas()
    this.verifySupportedIds()
  }

  private verifyUnusedSchemas(): void {
    const { resolver } = scopeOf(this.app)!.view
    for (const { id, schema, file } of this.shared.values()) {
      // One that a route has used may refer to schemas that only that route's scope has.
      const users = [...this.resolvers.values()].filter((other) => other.hasResolved(id))
      const owner = users[0] ?? resolver
      const root = owner.add(schema, 'schemas', file)
      const definitions = ['definitions', '$defs'].flatMap((keyword) =>
        Object.keys(isRecord(schema[keyword]) ? schema[keyword] : {}).map((key) =>
          owner.resources.descend(root, keyword, key)
        )
      )
      this.sharedNodes.push(owner.resolve(root, 'schemas'))
      for (const location of [root, ...definitions])
        this.engine.constraints.verify(owner.resolve(location, 'schemas'), 'schemas')
    }
  }

  /** A mistyped `$id` would be a validator that never runs. */
  private verifySupportedIds(): void {
    let ids: Set<string> | undefined
    for (const { validator, where } of this.scopes.flatMap((scope) => scope.own)) {
      const { supports } = validator
      if (typeof supports !== 'string') continue
      ids ??= new Set(
        [...new Set(this.scopes.map(({ view }) => view.resolver))].flatMap(({ resources }) => resources.ids)
      )
      if (!ids.has(supports)) throw new setup.UnknownRef(`${where}, supports`, supports, didYouMean(supports, ids))
    }
  }
}
