import type { FastifyReply, FastifyRequest } from 'fastify'
import { setup } from '../base/errors.js'
import { isContainer } from '../base/values.js'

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

/** One scope's handlers, by error code or by the prototype of an error class. */
export class ExceptionHandlers {
  private readonly handlers = new Map<unknown, ExceptionHandler<unknown>>()

  constructor(private readonly parent: ExceptionHandlers | undefined) {}

  add(target: unknown, handler: unknown): void {
    const where = 'addExceptionHandler'
    const key: unknown = typeof target === 'function' ? target.prototype : typeof target === 'string' && target
    if (!key || typeof handler !== 'function') {
      throw new setup.InvalidOption(where, 'pass an error class or an error code, and then a function')
    }
    if (this.handlers.has(key)) {
      const name = typeof target === 'function' ? target.name : String(target)
      throw new setup.InvalidOption(where, `this scope has a handler for ${name} already; merge the two`)
    }
    this.handlers.set(key, handler as ExceptionHandler<unknown>)
  }

  private get isEmpty(): boolean {
    return this.handlers.size === 0 && (this.parent?.isEmpty ?? true)
  }

  private get(key: unknown): ExceptionHandler<unknown> | undefined {
    return this.handlers.get(key) ?? this.parent?.get(key)
  }

  /** By code, then by nearest class, then the same for each cause. `withError` admits the handler for `Error` itself. */
  match(thrown: unknown, withError: boolean): Match | undefined {
    if (this.isEmpty) return undefined
    let error = thrown
    for (let level = 0; level < MAX_CAUSES && isContainer(error); level++) {
      const { code, cause } = error as { code?: unknown; cause?: unknown }
      let handler = typeof code === 'string' ? this.get(code) : undefined
      for (let type: unknown = Object.getPrototypeOf(error); type && !handler; type = Object.getPrototypeOf(type)) {
        if (withError || type !== Error.prototype) handler = this.get(type)
      }
      if (handler !== undefined) return { handler, error }
      error = cause
    }
    return undefined
  }
}
