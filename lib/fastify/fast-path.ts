import type { FastifyRequest } from 'fastify'
import type { Fields } from '../base/values.js'
import type { Part } from '../engine/declaration.js'
import { planQuickCheck, type QuickCheck } from '../engine/fast-path.js'
import type { RoutePlan } from '../engine/route-plan.js'
import type { Encoding } from '../engine/source-plan.js'
import { FORM } from './charset.js'
import { kHeaderObject, stateOf } from './state.js'

/** Binds what it can of a request, and returns the sources that it has found valid, as bits. */
export type Shortcut = (request: FastifyRequest) => number

export const BIT: Readonly<Record<Part, number>> = { headers: 1, params: 2, querystring: 4, cookies: 8, body: 16 }

/** Most sources are valid and plain. For those it spares the engine's bookkeeping, which costs more than the check. */
export function planShortcut(route: RoutePlan): Shortcut {
  const quick = (part: Part, encoding: Encoding): QuickCheck | undefined => {
    const { plan, mediaType } = route.declared.find((one) => one.part === part) ?? {}
    return plan && mediaType === undefined
      ? planQuickCheck(plan, encoding, part === 'headers' ? route.headers : undefined)
      : undefined
  }
  const [headers, params, query, json] = [
    quick('headers', 'text'),
    quick('params', 'text'),
    quick('querystring', 'text'),
    quick('body', 'json')
  ]
  const form = route.engine.errors.like ? undefined : quick('body', 'text')
  return (request) => {
    let valid = 0
    const sent = request.headers
    // Once a hook has assigned `request.headers`, the getter hands out copies, which cannot be converted in place.
    const headerObject = sent === request.raw.headers ? headers?.(sent) : undefined
    if (headerObject !== undefined) {
      stateOf(request)[kHeaderObject] = headerObject as Fields
      valid |= BIT.headers
    }
    const boundParams = params?.(request.params)
    if (boundParams !== undefined) {
      request.params = boundParams
      valid |= BIT.params
    }
    const boundQuery = query?.(request.query)
    if (boundQuery !== undefined) {
      request.query = boundQuery
      valid |= BIT.querystring
    }
    if (request.body === undefined) return valid
    const type = sent['content-type']
    const isJson = type === 'application/json' || type === 'application/json; charset=utf-8'
    const body = isJson ? json?.(request.body) : type === FORM ? form?.(request.body) : undefined
    if (body === undefined) return valid
    request.body = body
    return valid | BIT.body
  }
}
