import type { Fields } from '../base/values.js'
import type { RoutePlan } from '../engine/route-plan.js'
import type { Version } from './conform.js'

export interface DescribedRoute {
  readonly where: string
  readonly plan: RoutePlan
  readonly hasOtherCompiler: boolean
  /** The app's own code writes the reply to a failed validation. */
  readonly answersErrorsItself: boolean
  /** The server has a `querystringParser`, which may read forms that the plugin does not. */
  readonly hasOwnQueryParser: boolean
}

/** An operation that @fastify/swagger has written, in its document. */
export interface Generated {
  readonly operation: Fields
  readonly document: Fields
  readonly version: Version
}

/** What @fastify/swagger is given of a route, and the corrections that it cannot be told through a schema. */
export interface Description {
  readonly schema: Fields
  readonly finish: (generated: Generated) => void
}
