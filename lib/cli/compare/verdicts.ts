import { LosslessNumber } from 'lossless-json'
import { isRecord } from '../../base/values.js'
import { contentOf } from './bodies.js'
import { type Exchange, type Reply, VALID } from './exchange.js'

/**
 * What a service did with a request. It `denies` one for who sent it. It `fails` on one that got as far as its handler,
 * with a status such as 404, 409 or 500.
 */
export type Verdict = 'accepts' | 'refuses' | 'denies' | 'fails'

export const NOT_PORTED = 501
const DENIALS = new Set([401, 403, 407, 429])
const REFUSALS = new Set([400, 405, 406, 411, 413, 414, 415, 422, 431])
const CODE_KEY = /code|status|success|^ok$|error|title|type|exception|result/i

/** What tells one kind of reply from another: its status, its keys, and values such as `"code": 1001`. */
function outlineOf(reply: Reply): string {
  const content = contentOf(reply)
  if (!isRecord(content) || content instanceof LosslessNumber)
    return `${reply.status} ${content === '' ? '' : typeof content}`
  const members = Object.entries(content).map(([key, value]) => {
    const text = value instanceof LosslessNumber || typeof value === 'boolean' ? value.toString() : value
    return CODE_KEY.test(key) && typeof text === 'string' && /^[\w.-]+$/.test(text) ? `${key}=${text}` : key
  })
  return `${reply.status} ${members.sort().join()}`
}

/**
 * Advice can refuse with any status, even 200 or 500. So a kind of reply also counts as a refusal if the old service
 * gives it to more invalid requests than valid ones.
 */
export function learnVerdicts(exchanges: readonly Exchange[]): (reply: Reply) => Verdict {
  const usual = new Map<string, string>()
  const evidence = new Map<string, number>()
  for (const { probe, reply } of exchanges) {
    if (probe.isValid === undefined || reply.problem !== undefined) continue
    const outline = outlineOf(reply)
    if (probe.change === VALID) usual.set(probe.route, outline)
    // If the route's valid request got the same reply, the invalid value is not its reason.
    if (probe.isValid || usual.get(probe.route) !== outline)
      evidence.set(outline, (evidence.get(outline) ?? 0) + (probe.isValid ? -1 : 1))
  }
  return (reply) => {
    if (reply.status === NOT_PORTED) return 'accepts'
    if (DENIALS.has(reply.status)) return 'denies'
    if (REFUSALS.has(reply.status) || (evidence.get(outlineOf(reply)) ?? 0) > 0) return 'refuses'
    return reply.status < 400 ? 'accepts' : 'fails'
  }
}
