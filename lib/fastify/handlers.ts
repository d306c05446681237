import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { messageOf, setup } from '../base/errors.js'
import { freeErrorHandlerSlot, freeNotFoundSlot, notFoundOwner } from './internals.js'
import { scopeOf } from './scope.js'
import { handleError, sendLastError, sendNotFound } from './send.js'

// The app's own handlers win over ours, whether it sets them before or after it registers the plugin.

type NotFoundHandler = (this: FastifyInstance, request: FastifyRequest, reply: FastifyReply) => unknown

/** Fastify binds every error handler but its default one. */
export function isAppsHandler({ errorHandler: { name } }: FastifyInstance): boolean {
  return name.startsWith('bound ') && name !== `bound ${handleError.name}`
}

export function hasOuterErrorHandler(app: FastifyInstance): boolean {
  return isAppsHandler(app) || scopeOf(app)?.registration.hasOuterErrorHandler === true
}

export function takeErrorHandler(app: FastifyInstance, hidesServerErrors: boolean): void {
  const inherited = (Object.getPrototypeOf(app) as Partial<FastifyInstance>).errorHandler
  if (app.errorHandler !== inherited && isAppsHandler(app)) return
  if (hidesServerErrors && freeErrorHandlerSlot(app)) freeErrorHandlerSlot(app.setErrorHandler(sendLastError))
  freeErrorHandlerSlot(app.setErrorHandler(handleError))
}

const withOurNotFound = new WeakSet<FastifyInstance>()

export function takeNotFoundHandler(app: FastifyInstance): void {
  const owner = notFoundOwner(app)
  if (withOurNotFound.has(owner)) return
  let handler: NotFoundHandler = sendNotFound
  try {
    app.setNotFoundHandler(function notFound(request, reply) {
      return handler.call(this, request, reply)
    })
  } catch (error) {
    // There is one for each prefix, and Fastify has no way to ask whether the app has set it.
    if (messageOf(error).startsWith('Not found handler already set')) return
    throw error
  }
  withOurNotFound.add(owner)
  if (freeNotFoundSlot(app)) return

  // Fastify cannot replace the handler of a prefix, so ours calls the app's.
  const setHandler = Reflect.get(owner, 'setNotFoundHandler') as (...args: unknown[]) => FastifyInstance
  Reflect.set(owner, 'setNotFoundHandler', function (this: FastifyInstance, ...args: unknown[]) {
    if (notFoundOwner(this) !== owner || handler !== sendNotFound) return setHandler.apply(this, args)
    if (typeof args[0] !== 'function') {
      const problem = 'the plugin has set the handler of this prefix. Register it with errors: { notFound: false }'
      throw new setup.InvalidOption('setNotFoundHandler', problem)
    }
    handler = (args[0] as NotFoundHandler).bind(this)
    return this
  })
}
