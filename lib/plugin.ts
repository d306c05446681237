import type { FastifyInstance, FastifyPluginAsync, FastifyReply, FastifyRequest } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import { messageOf, setup } from './base/errors.js'
import { toList } from './base/values.js'
import { documentRoutes } from './openapi/swagger.js'
import { expectOptions, type SpringValidationOptions } from './options.js'
import { sendError, sendNotFound } from './response/send.js'
import { Engine } from './route/engine.js'
import { Registration } from './route/registration.js'
import { argument, bindingResult, headerObject } from './route/request.js'
import { kScope, Scope, scopeOf } from './route/scope.js'
import { validateValue, type ValueOptions } from './route/standalone.js'
import { kVisit } from './route/visit.js'
import { loadSchemas } from './schema/shared.js'
import { loadValidators } from './validators/load.js'
import type { Validator } from './validators/types.js'

async function register(app: FastifyInstance, options: SpringValidationOptions): Promise<void> {
  expectOptions(options)
  if (scopeOf(app)?.registration.app === app) throw new setup.AlreadyRegistered()
  const isNested = scopeOf(app) !== undefined
  const registration = new Registration(app, new Engine(options))
  const scope = ownScope(app, registration)
  registration.addSchemas(loadSchemas(toList(options.schemas)))
  for (const registered of await loadValidators(toList(options.validators))) scope.addValidator(registered)

  if (!isNested) {
    decorate(app)
    // Now and not at first use, so that a child's scope always hangs below its parent's.
    app.addHook('onRegister', (child) => void ownScope(child, scopeOf(child)!.registration))
  }
  app.setValidatorCompiler(registration.compileMissed)
  app.addHook('onRoute', function collectRoute(route) {
    registration.addRoute(route, this)
  })
  if (app.printRoutes().includes('/')) app.addHook('preHandler', registration.catchUp())
  app.addHook('onReady', function planRoutes(done) {
    registration.start()
    documentRoutes(registration)
    done()
  })
  if (options.errors?.handler !== false) takeErrorHandler(app)
  if (options.errors?.notFound !== false) takeNotFoundHandler(app)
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

function decorate(app: FastifyInstance): void {
  app.decorate('addValidator', function (this: FastifyInstance, validator: Validator) {
    openScope(this, 'addValidator').addValidator({ validator, where: 'addValidator' })
    return this
  })
  app.decorate('addExceptionHandler', function (this: FastifyInstance, target: unknown, handler: unknown) {
    openScope(this, 'addExceptionHandler').exceptionHandlers.add(target, handler)
    return this
  })
  app.decorate('sendError', (error: unknown, request: FastifyRequest, reply: FastifyReply) => {
    sendError(error, request, reply)
    return reply
  })
  app.decorate(
    'validateValue',
    function (this: FastifyInstance | undefined, schema: unknown, data: unknown, options?: ValueOptions) {
      return validateValue(scopeOf(this ?? app)!, schema, data, options ?? {})
    }
  )
  app.decorateRequest(kVisit, null)
  app.decorateRequest('headerObject', { getter: headerObject })
  app.decorateRequest('argument', argument as FastifyRequest['argument'])
  app.decorateRequest('bindingResult', bindingResult as unknown as FastifyRequest['bindingResult'])
}

function takeErrorHandler(app: FastifyInstance): void {
  const inherited = (Object.getPrototypeOf(app) as Partial<FastifyInstance>).errorHandler
  // Fastify binds every handler but its default one.
  const isTaken = app.errorHandler !== inherited && app.errorHandler.name.startsWith('bound ')
  if (!isTaken) app.setErrorHandler(sendError)
  else
    app.log.warn('This scope keeps its own error handler. Set errors.handler to false, and call app.sendError from it.')
}

function takeNotFoundHandler(app: FastifyInstance): void {
  try {
    app.setNotFoundHandler(sendNotFound)
  } catch (error) {
    // There is one for each prefix, and Fastify has no way to ask whether the app or a sibling scope has set it.
    if (!messageOf(error).startsWith('Not found handler already set')) throw error
  }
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
