import type { FastifyInstance, FastifySchemaCompiler, RouteOptions } from 'fastify'
import { cached, type Fields } from '../base/values.js'
import { type Registry, createRegistry } from '../engine/registry.js'
import type { Engine } from '../engine/engine.js'
import type { RoutePlan } from '../engine/route-plan.js'
import { serialOf } from '../schema/fingerprint.js'
import type { SchemaNode } from '../schema/node.js'
import type { Operation } from '../schema/operations.js'
import { Resolver } from '../schema/resolver.js'
import { sameSchema } from '../schema/resources.js'
import type { SharedSchema } from '../schema/shared.js'
import type { Registered } from '../validators/load.js'

export type Compiler = FastifySchemaCompiler<unknown>

export type RouteDeclaration = Partial<Omit<RouteOptions, 'handler'>>

/** One route of the app. */
export interface Route {
  readonly where: string
  readonly options: RouteDeclaration
  readonly scope: Scope
  /** Its request schemas. */
  readonly schemas: readonly unknown[]
  /** Another validator compiler has its schemas. */
  readonly hasOtherCompiler: boolean
  /** Made at start-up, when the scope has all its schemas and validators. */
  readonly plan: RoutePlan
}

/** One `register` of the plugin. */
export interface Registration {
  readonly app: FastifyInstance
  readonly engine: Engine
  /** The `schemas` option, by `$id`. */
  readonly shared: ReadonlyMap<string, SharedSchema>
  /** The same, resolved at start-up. */
  readonly sharedNodes: SchemaNode[]
  /** Of the documents in that option. */
  readonly operations: readonly Operation[]
  readonly resolvers: Map<string, Resolver>
  readonly scopes: Scope[]
  readonly routes: Route[]
  /** The compiler that the app had set before the plugin. */
  readonly earlierCompiler: Compiler | undefined
  /** The routes with a request schema that were declared before the plugin had loaded. */
  readonly missed: string[]
  /** The app has an error handler in a scope around the plugin's. */
  readonly hasOuterErrorHandler: boolean
  started: boolean
}

export const kScope = Symbol('fastify-spring-validation.scope')

let serial = 0

/** What one encapsulated scope adds to those around it. */
export class Scope {
  /** By error code, or by the prototype of an error class. */
  readonly exceptionHandlers = new Map<unknown, unknown>()
  readonly validators: (Registered & { readonly serial: number })[] = []
  private finalRegistry?: Registry

  constructor(
    readonly instance: FastifyInstance,
    public registration: Registration,
    readonly parent: Scope | undefined
  ) {}

  addValidator(registered: Registered): void {
    this.validators.push({ ...registered, serial: serial++ })
  }

  /** Its own and those of the scopes around it, in the order of registration. */
  get allValidators(): Scope['validators'] {
    return [...(this.parent?.allValidators ?? []), ...this.validators].sort((one, other) => one.serial - other.serial)
  }

  /** Schemas and validators can be added until start-up, so it is kept only from then on. */
  get registry(): Registry {
    const { engine, started } = this.registration
    const registry = this.finalRegistry ?? createRegistry(engine, this.resolver(), this.allValidators)
    if (started) this.finalRegistry = registry
    return registry
  }

  /** Scopes that see the same shared schemas get one resolver, and so compile each schema once. */
  private resolver(): Resolver {
    const { engine, shared, resolvers } = this.registration
    const schemas = this.instance.getSchemas()
    const key = Object.values(schemas).map((schema) => serialOf(schema as object))
    return cached(resolvers, key.join(), () => {
      const resolver = new Resolver(engine.ajv)
      for (const [id, schema] of Object.entries(schemas)) {
        // Fastify keeps a clone, which has lost a property named `__proto__` and any RegExp.
        const own = shared.get(id)
        const isOurs = own !== undefined && (!own.isOptional || sameSchema(own.schema, schema))
        resolver.share(isOurs ? { ...own, isOptional: false } : { id, schema: schema as Fields })
      }
      for (const one of shared.values()) if (!Object.hasOwn(schemas, one.id)) resolver.share(one)
      return resolver
    })
  }
}

export function scopeOf(instance: FastifyInstance): Scope | undefined {
  return (instance as { [kScope]?: Scope })[kScope]
}
