import type { FastifyInstance, FastifyPluginAsync, FastifyReply, FastifyRequest } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import { setup } from '../base/errors.js'
import { toList } from '../base/values.js'
import { expectRegistrable } from '../engine/registry.js'
import { Engine } from '../engine/engine.js'
import type { SpringValidationOptions } from '../engine/options.js'
import { validateValue, type ValueOptions } from '../engine/validate-value.js'
import { loadValidators, type Registered } from '../validators/load.js'
import type { Validator } from '../validators/types.js'
import { isOurCompiler, scopeCompiler } from './compilers.js'
import { addExceptionHandler } from './exception-handlers.js'
import { takeErrorHandler, takeNotFoundHandler } from './handlers.js'
import { serverAjv } from './internals.js'
import { parsePlusJson } from './like-spring-boot.js'
import { catchUp, collectRoutes, createRegistration, start } from './registration.js'
import { decorateRequest } from './request.js'
import { type Compiler, kScope, type Registration, Scope, scopeOf } from './scope.js'
import { sendError } from './send.js'
import { documentRoutes } from './swagger.js'

/** Fastify, @fastify/autoload and fastify-cli pass these in the same object as our options. */
const REGISTER_KEYS = ['prefix', 'logLevel', 'logSerializers', 'skipOverride']

async function register(app: FastifyInstance, given: SpringValidationOptions): Promise<void> {
  const options = Object.fromEntries(Object.entries(given).filter(([key]) => !REGISTER_KEYS.includes(key)))
  const engine = new Engine(options, serverAjv(app))
  if (scopeOf(app)?.registration.app === app) throw new setup.AlreadyRegistered()
  const isNested = scopeOf(app) !== undefined
  const registration = createRegistration(app, engine)
  const scope = ownScope(app, registration)
  for (const registered of await loadValidators(toList(engine.options.validators))) addValidator(scope, registered)

  if (!isNested) {
    decorate(app)
    decorateRequest(app)
    // Now and not at first use, so that a child's scope always hangs below its parent's.
    app.addHook('onRegister', (child) => {
      const own = ownScope(child, scopeOf(child)!.registration)
      if (isOurCompiler(child.validatorCompiler as Compiler)) child.setValidatorCompiler(scopeCompiler(own))
    })
  }
  app.setValidatorCompiler(scopeCompiler(scope))
  app.addHook('onRoute', collectRoutes(registration))
  if (app.printRoutes().includes('/')) app.addHook('preHandler', catchUp(registration))
  app.addHook('onReady', function planRoutes(done) {
    start(registration)
    engine.misspelledKeys.report(engine.warn)
    documentRoutes(registration)
    done()
  })
  const { handler, notFound, exposeServerErrors } = engine.errors
  if (engine.style.takesOnlyJson) parsePlusJson(app)
  if (handler !== false) takeErrorHandler(app, exposeServerErrors !== true)
  if (notFound !== false) takeNotFoundHandler(app)
}

function ownScope(instance: FastifyInstance, registration: Registration): Scope {
  if (!Object.hasOwn(instance, kScope)) instance.decorate(kScope, new Scope(instance, registration, scopeOf(instance)))
  const scope = scopeOf(instance)!
  scope.registration = registration
  registration.scopes.push(scope)
  return scope
}

function openScope(instance: FastifyInstance, method: string): Scope {
  const scope = scopeOf(instance)!
  if (scope.registration.started) throw new setup.AlreadyStarted(method)
  // A scope that was created before the plugin loaded has none of its own yet.
  return scope.instance === instance ? scope : ownScope(instance, scope.registration)
}

function addValidator(scope: Scope, registered: Registered): void {
  expectRegistrable(scope.registration.engine, registered)
  scope.addValidator(registered)
}

function decorate(app: FastifyInstance): void {
  app.decorate('addValidator', function (this: FastifyInstance, validator: Validator) {
    addValidator(openScope(this, 'addValidator'), { validator, where: 'addValidator' })
    return this
  })
  app.decorate('addExceptionHandler', function (this: FastifyInstance, target: unknown, handler: unknown) {
    addExceptionHandler(openScope(this, 'addExceptionHandler'), target, handler)
    return this
  })
  app.decorate('sendError', (error: unknown, request: FastifyRequest, reply: FastifyReply) => {
    sendError(error, request, reply)
    return reply
  })
  app.decorate('validateValue', function (
    this: FastifyInstance | undefined,
    schema: unknown,
    data: unknown,
    options?: ValueOptions
  ) {
    return validateValue(scopeOf(this ?? app)!.registry, schema, data, options ?? {})
  } as FastifyInstance['validateValue'])
}

/**
 * Validates the routes that are declared after it, and answers their errors as Spring does.
 *
 * @example
 * await app.register(springValidation, { validators: [freeEmail] })
 */
export const springValidation: FastifyPluginAsync<SpringValidationOptions> = fastifyPlugin(register, {
  name: 'fastify-spring-validation',
  fastify: '5.x'
})
