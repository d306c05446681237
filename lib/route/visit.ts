import type { FastifyRequest } from 'fastify'
import type { Route } from './route.js'
import type { Scope } from './scope.js'
import { Session } from './session.js'

export const kVisit = Symbol('fastify-spring-validation.visit')

/** The validation of one request by one route. */
export class Visit extends Session {
  constructor(
    readonly route: Route | undefined,
    scope: Scope,
    request: FastifyRequest
  ) {
    super(scope.registration.engine, request)
    ;(request as { [kVisit]?: Visit })[kVisit] = this
  }
}

export function visitOf(request: FastifyRequest): Visit | undefined {
  return (request as { [kVisit]?: Visit | null })[kVisit] ?? undefined
}
