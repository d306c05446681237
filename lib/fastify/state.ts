import type { FastifyRequest } from 'fastify'
import type { Fields } from '../base/values.js'
import type { BindingResult } from '../check/binding-result.js'
import type { Run } from '../engine/run.js'
import type { SourcePlan } from '../engine/source-plan.js'
import type { Route } from './scope.js'

export const kRoute = Symbol('fastify-spring-validation.route')
export const kHeaderObject = Symbol('fastify-spring-validation.headerObject')
export const kCookieObject = Symbol('fastify-spring-validation.cookieObject')
export const kRun = Symbol('fastify-spring-validation.run')
export const kArguments = Symbol('fastify-spring-validation.arguments')
export const kBodyNote = Symbol('fastify-spring-validation.bodyNote')
export const kBodyChunks = Symbol('fastify-spring-validation.bodyChunks')

/** What the plugin keeps on a request. */
export interface State {
  /** Set by the first of our hooks that runs. */
  [kRoute]?: Route
  [kHeaderObject]?: Fields
  [kCookieObject]?: unknown
  [kRun]?: Run
  [kArguments]?: Map<SourcePlan, BindingResult>
  [kBodyChunks]?: (Buffer | string)[]
  [kBodyNote]?: {
    /** The content type that was sent, where the parser was shown another. Null if none was sent. */
    sentAs?: string | null
    isEmpty?: boolean
    isNotUtf8?: boolean
  }
}

export function stateOf(request: FastifyRequest): State {
  return request as State
}
