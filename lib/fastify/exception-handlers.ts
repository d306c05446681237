import type { FastifyReply, FastifyRequest } from 'fastify'
import { setup } from '../base/errors.js'
import { isContainer } from '../base/values.js'
import type { Scope } from './scope.js'

/**
 * Answers an error: by returning the body, or by `reply.send`. The reply's status starts as the error's.
 *
 * @example
 * const onSoldOut: ExceptionHandler<SoldOut> = (error, request, reply) => reply.code(409).send({ sku: error.sku })
 */
export type ExceptionHandler<Thrown = Error> = (error: Thrown, request: FastifyRequest, reply: FastifyReply) => unknown

export interface Match {
  readonly handler: ExceptionHandler<unknown>
  /** The error or the cause that matched. */
  readonly error: unknown
}

const MAX_CAUSES = 16

export function addExceptionHandler({ exceptionHandlers }: Scope, target: unknown, handler: unknown): void {
  const where = 'addExceptionHandler'
  const key: unknown = typeof target === 'function' ? target.prototype : typeof target === 'string' && target
  if (!key || typeof handler !== 'function') {
    throw new setup.InvalidOption(where, 'pass an error class or an error code, and then a function')
  }
  if (exceptionHandlers.has(key)) {
    const name = typeof target === 'function' ? target.name : String(target)
    throw new setup.InvalidOption(where, `this scope has a handler for ${name} already; merge the two`)
  }
  exceptionHandlers.set(key, handler)
}

function hasHandlers(scope: Scope | undefined): boolean {
  return scope !== undefined && (scope.exceptionHandlers.size > 0 || hasHandlers(scope.parent))
}

function handlerFor(scope: Scope | undefined, key: unknown): Match['handler'] | undefined {
  return scope && ((scope.exceptionHandlers.get(key) as Match['handler'] | undefined) ?? handlerFor(scope.parent, key))
}

/** By code, then by nearest class, then the same for each cause. `withError` admits the handler for `Error` itself. */
export function matchHandler(scope: Scope | undefined, thrown: unknown, withError: boolean): Match | undefined {
  if (!hasHandlers(scope)) return undefined
  let error = thrown
  for (let level = 0; level < MAX_CAUSES && isContainer(error); level++) {
    const { code, cause } = error as { code?: unknown; cause?: unknown }
    let handler = typeof code === 'string' ? handlerFor(scope, code) : undefined
    for (let type: unknown = Object.getPrototypeOf(error); type && !handler; type = Object.getPrototypeOf(type)) {
      if (withError || type !== Error.prototype) handler = handlerFor(scope, type)
    }
    if (handler !== undefined) return { handler, error }
    error = cause
  }
  return undefined
}
