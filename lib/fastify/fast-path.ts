import type { FastifyRequest } from 'fastify'
import { type Fields, isRecord, isStream } from '../base/values.js'
import { compileFlatBinding } from '../binding/flat-text.js'
import { writeHeaders } from '../binding/headers.js'
import { type Input, judgeFor } from '../engine/checker.js'
import type { Part } from '../engine/declaration.js'
import type { RoutePlan } from '../engine/route-plan.js'
import type { Encoding } from '../engine/source-plan.js'
import { FORM } from './charset.js'
import { bodyPlanFor } from './sources.js'
import { kHeaderObject, stateOf } from './state.js'

/** How far the fast path has got with each source: two bits for each. */
export type Progress = number

const [BOUND, VALID, DONE] = [1, 2, 3]
const SHIFT: Readonly<Record<Part, number>> = { headers: 0, params: 2, querystring: 4, cookies: 6, body: 8 }

export function stageOf(progress: Progress, part: Part): Input['stage'] | 'done' {
  return ([undefined, 'bound', 'valid', 'done'] as const)[(progress >> SHIFT[part]) & 3]
}

/** The progress of a request that needs nothing more. */
export function completeProgress({ declared, arguments: others }: RoutePlan): Progress {
  return others.size > 0 ? -1 : declared.reduce((bits, { part }) => bits | (DONE << SHIFT[part]), 0)
}

type Keep = (request: FastifyRequest, value: unknown) => void
type Attempt = (request: FastifyRequest, given: unknown) => Progress

const givesUp: Attempt = () => 0

function planAttempt(route: RoutePlan, part: Part, encoding: Encoding, keep: Keep): Attempt | undefined {
  const declared = route.declared.filter((one) => one.part === part)
  const mediaType = encoding === 'json' ? 'application/json' : FORM
  const plan = part === 'body' && declared[0] ? bodyPlanFor(route, declared, mediaType) : declared[0]?.plan
  const fastPath = plan?.checker.fastPath(encoding)
  if (plan === undefined || fastPath === undefined) return undefined
  if (encoding === 'text' ? plan.readStyles : plan.rule.rootName) return undefined
  const { step, prove } = fastPath
  const mapping = part === 'headers' ? route.headers : undefined
  const bind = encoding === 'text' && compileFlatBinding(step, judgeFor(plan, undefined, encoding), mapping)
  if (bind === undefined) return undefined
  const [ifValid, ifRefused] = [(fastPath.isComplete ? DONE : VALID) << SHIFT[part], bind ? BOUND << SHIFT[part] : 0]
  const isBody = part === 'body'
  return (request, given) => {
    if (isBody && isStream(given)) return 0
    const bound = bind ? isRecord(given) && bind(given) : given
    if (bind && !bound) return 0
    let value: unknown
    try {
      value = prove(bound)
    } catch {
      // The full check meets the same fault, and knows what to make of it.
    }
    const kept = value === undefined ? bound : value
    if (kept !== given) keep(request, kept)
    // A library's output may differ from what was bound.
    if (mapping && value !== bound && isRecord(value)) writeHeaders(mapping, value, given as Fields)
    return value === undefined ? ifRefused : ifValid
  }
}

/** Takes each source of a request as far as its fast path can. */
export function planFastPaths(route: RoutePlan): (request: FastifyRequest) => Progress {
  const keepBody: Keep = (request, value) => void (request.body = value)
  const headers = planAttempt(route, 'headers', 'text', (request, value) => {
    stateOf(request)[kHeaderObject] = value as Fields
  })
  const params = planAttempt(route, 'params', 'text', (request, value) => void (request.params = value))
  const query = planAttempt(route, 'querystring', 'text', (request, value) => void (request.query = value))
  const json = planAttempt(route, 'body', 'json', keepBody)
  let form: Attempt | undefined
  return (request) => {
    const sent = request.headers
    // Once a hook has assigned `request.headers`, the getter hands out copies, which cannot be converted in place.
    let progress = headers !== undefined && sent === request.raw.headers ? headers(request, sent) : 0
    if (params !== undefined) progress |= params(request, request.params)
    if (query !== undefined) progress |= query(request, request.query)
    if (request.body === undefined) return progress
    const type = sent['content-type']
    if (type === 'application/json' || type === 'application/json; charset=utf-8')
      return json === undefined ? progress : progress | json(request, request.body)
    if (type !== FORM) return progress
    form ??= planAttempt(route, 'body', 'text', keepBody) ?? givesUp
    return progress | form(request, request.body)
  }
}
