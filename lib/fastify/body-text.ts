import type { Readable } from 'node:stream'
import type { FastifyRequest } from 'fastify'
import { failure } from '../base/errors.js'
import { isRecord, read } from '../base/values.js'
import { digitsIn } from '../binding/digits.js'
import type { Input } from '../engine/checker.js'
import type { RoutePlan } from '../engine/route-plan.js'
import type { SourcePlan } from '../engine/source-plan.js'
import type { SentDigits } from '../schema/judge.js'
import { reaching } from '../schema/node.js'
import { namedTypes } from '../schema/types.js'
import { kBodyChunks, stateOf } from './state.js'

// What a schema needs of a JSON body apart from its parsed value.

const hasExactNumber = reaching(({ raw }) => raw['x-number'] !== undefined)
const hasString = reaching(({ types }) => types?.has('string') === true)

function mayNeedDigits({ node, conversions }: SourcePlan): boolean {
  if (node === undefined) return false
  return hasExactNumber(node) || (conversions.json !== undefined && !conversions.leavesToAjv && hasString(node))
}

/** Spring gives a `@RequestBody String` the body as it came. */
export function takesRawText({ shape, conversions }: SourcePlan): boolean {
  if (!conversions.keepsBodyText || namedTypes(shape.types).join() !== 'string') return false
  return !shape.widest.parts.some(({ raw, literals }) => literals ?? raw.format ?? raw['x-number'])
}

export interface BodyNeeds {
  readonly digits: boolean
  readonly rawText: boolean
}

export function bodyNeedsOf({ declared }: RoutePlan): BodyNeeds {
  const plans = declared.flatMap(({ part, plan }) => (part === 'body' && plan ? plan : []))
  return { digits: plans.some(mayNeedDigits), rawText: plans.length > 0 && plans.every(takesRawText) }
}

/** Holds on to the chunks that the parser reads. They are not copied or decoded unless a number's digits are needed. */
export function keepChunks(request: FastifyRequest, payload: Readable, limit: number): void {
  const chunks: (Buffer | string)[] = (stateOf(request)[kBodyChunks] = [])
  let room = limit
  payload.on('data', (chunk: Buffer | string) => {
    if ((room -= chunk.length) >= 0) chunks.push(chunk)
  })
}

function lostDigits(request: FastifyRequest, { engine }: SourcePlan, problem: string): SentDigits {
  return () => {
    engine.warnLate('FST_SPRING_WARN_NO_EFFECT', `${request.routeOptions.url}, body`, problem)
    return undefined
  }
}

export function multipartInput(
  request: FastifyRequest,
  plan: SourcePlan,
  value: unknown,
  stage: Input['stage']
): Input {
  const problem =
    "@fastify/multipart parses a JSON part itself, so a number's digits may be lost. Send the part with a file name, or the number as a string"
  return { plan, value, encoding: 'text', stage, digits: lostDigits(request, plan, problem) }
}

function digitsOf(request: FastifyRequest, plan: SourcePlan): SentDigits {
  const chunks = stateOf(request)[kBodyChunks]
  if (chunks !== undefined)
    return digitsIn(() =>
      String(chunks.length === 1 ? chunks[0] : Buffer.concat(chunks.map((one) => Buffer.from(one))))
    )
  const problem =
    "its parser reads the stream itself, so a number's digits may be lost. Add the parser with parseAs: 'string'"
  return lostDigits(request, plan, problem)
}

export function jsonInput(request: FastifyRequest, plan: SourcePlan, stage: Input['stage']): Input {
  const { body } = request
  const { rootName } = plan.rule
  let sent: SentDigits | undefined
  const digits: SentDigits = (path, number) =>
    (sent ??= digitsOf(request, plan))(rootName === undefined ? path : [rootName, ...path], number)
  if (rootName === undefined || takesRawText(plan)) return { plan, value: body, encoding: 'json', stage, digits }
  const value = isRecord(body) && Object.keys(body).length === 1 ? read(body, rootName) : undefined
  if (value === undefined || value === null)
    throw new failure.UnreadableBody(`the body must be an object whose only key is '${rootName}'`)
  return { plan, value, encoding: 'json', digits }
}
