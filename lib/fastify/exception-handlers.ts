import type { FastifyReply, FastifyRequest } from 'fastify'
import { setup } from '../base/errors.js'
import { isContainer } from '../base/values.js'
import { isOnlySprings, lineageOf } from '../formats/spring-exceptions.js'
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

export function addExceptionHandler(
  { exceptionHandlers, registration: { engine } }: Scope,
  target: unknown,
  handler: unknown
): void {
  const where = 'addExceptionHandler'
  const key: unknown = typeof target === 'function' ? target.prototype : typeof target === 'string' && target
  if (!key || typeof handler !== 'function') {
    throw new setup.InvalidOption(where, 'pass an error class or an error code, and then a function')
  }
  if (exceptionHandlers.has(key)) {
    const name = typeof target === 'function' ? target.name : String(target)
    throw new setup.InvalidOption(where, `this scope has a handler for ${name} already; merge the two`)
  }
  if (typeof key === 'string' && isOnlySprings(key) && !engine.style.throwsSpringExceptions)
    engine.warn('FST_SPRING_WARN_NO_EFFECT', where, `no error is a ${key}. Set errors.like to 'spring-boot'`)
  exceptionHandlers.set(key, handler)
}

function hasHandlers(scope: Scope | undefined): boolean {
  return scope !== undefined && (scope.exceptionHandlers.size > 0 || hasHandlers(scope.parent))
}

function handlerFor(scope: Scope | undefined, key: unknown): Match['handler'] | undefined {
  return scope && ((scope.exceptionHandlers.get(key) as Match['handler'] | undefined) ?? handlerFor(scope.parent, key))
}

/** What a handler may be added for, from the nearest. `Error` itself comes after Spring's `Exception`. */
function keysOf(error: object, isLikeSpring: boolean, withError: boolean): unknown[] {
  const { code, springException } = error as { code?: unknown; springException?: unknown }
  const names = isLikeSpring ? lineageOf(springException) : []
  const keys: unknown[] = [springException && names[0], typeof code === 'string' && code]
  for (let type: unknown = Object.getPrototypeOf(error); type; type = Object.getPrototypeOf(type))
    if (type !== Error.prototype && type !== Object.prototype) keys.push(type)
  return [...keys, ...names, withError && error instanceof Error && Error.prototype, Object.prototype]
}

/** For the error, then for each cause. `withError` admits the handler for `Error` itself. */
export function matchHandler(scope: Scope | undefined, thrown: unknown, withError: boolean): Match | undefined {
  if (!hasHandlers(scope)) return undefined
  const isLikeSpring = scope!.registration.engine.style.throwsSpringExceptions
  let error = thrown
  for (let level = 0; level < MAX_CAUSES && isContainer(error); level++) {
    for (const key of keysOf(error, isLikeSpring, withError)) {
      const handler = handlerFor(scope, key)
      if (handler !== undefined) return { handler, error }
    }
    error = (error as { cause?: unknown }).cause
  }
  return undefined
}
