import type { FastifyReply, FastifyRequest } from 'fastify'
import { asServerError } from '../base/errors.js'
import type { Input } from '../engine/check-source.js'
import { PARTS } from '../engine/declaration.js'
import type { Declared, RoutePlan } from '../engine/route-plan.js'
import { type CallerWatch, Run } from '../engine/run.js'
import { type LateInput, validate } from '../engine/validate.js'
import { ValidationError } from '../engine/validation-error.js'
import { springException } from '../formats/spring-boot.js'
import { toFastifyErrors } from '../messages/ajv-errors.js'
import { schemaErrorFormatter } from './internals.js'
import { restoreContentType } from './payload.js'
import type { Route } from './scope.js'
import { BIT, planShortcut, type Shortcut } from './fast-path.js'
import { SOURCES } from './sources.js'
import { kArguments, kEmptyBody, kRoute, kRun, stateOf } from './state.js'

type Done = (error?: Error) => void

/** The hook that hands a request's sources to the engine, and puts the bound values back. */
export function validationHook(route: Route): (request: FastifyRequest, reply: FastifyReply, done: Done) => void {
  let prepared: Prepared | undefined
  return function springValidation(request, reply, done) {
    const { shortcut, all } = (prepared ??= prepare(route))
    const state = stateOf(request)
    state[kRoute] = route
    if (state[kEmptyBody] !== undefined) restoreContentType(request)
    const valid = shortcut(request)
    if (valid === all) done()
    else
      validateRest(
        route,
        prepared.parts.filter(([declared]) => !(valid & BIT[declared!.part])),
        request,
        reply,
        done
      )
  }
}

interface Prepared {
  /** The schemas of each source. */
  readonly parts: readonly (readonly Declared[])[]
  readonly shortcut: Shortcut
  /** What the shortcut returns if it leaves nothing to do. */
  readonly all: number
}

function prepare({ plan }: Route): Prepared {
  const parts = PARTS.map((part) => plan.declared.filter((one) => one.part === part)).filter((list) => list.length > 0)
  const all = plan.arguments.size > 0 ? -1 : parts.reduce((bits, [declared]) => bits | BIT[declared!.part], 0)
  return { parts, shortcut: planShortcut(plan), all }
}

function validateRest(
  route: Route,
  parts: Prepared['parts'],
  request: FastifyRequest,
  reply: FastifyReply,
  done: Done
): void {
  const { plan } = route
  const state = stateOf(request)
  const run = (state[kRun] = new Run(plan.engine, request))
  const work = validate(run, inputsOf(request, plan, parts), (result, sourcePlan) => {
    if (result.source !== 'arguments') SOURCES[result.source].set(request, result.value, plan)
    else (state[kArguments] ??= new Map()).set(sourcePlan, result)
  })
  run.execute(
    work,
    (thrown, report) => {
      if (report === undefined) return done(thrown)
      let error: Error
      try {
        error = plan.engine.errors.like ? likeSpringBoot(run, route, request) : ValidationError.of(run, report)
        // As in Spring, a handler that takes the errors is still not called for a request that cannot be read.
        if (!(error instanceof ValidationError)) return done(error)
        error = formatted(error, route)
      } catch (failure) {
        return done(asServerError(failure))
      }
      if (!route.options.attachValidation) return done(error)
      request.validationError = error as FastifyRequest['validationError']
      done()
    },
    watchCaller(reply)
  )
}

function inputsOf(
  request: FastifyRequest,
  plan: RoutePlan,
  parts: readonly (readonly Declared[])[]
): (Input | LateInput)[] {
  const inputs: (Input | LateInput)[] = []
  for (const declared of parts) {
    const input = SOURCES[declared[0]!.part].input(request, declared, plan)
    if (input !== undefined) inputs.push(input)
  }
  for (const [argument, one] of plan.arguments) inputs.push({ plan: one, resolve: () => argument.resolve(request) })
  return inputs
}

/** The request's own `close` comes as soon as its body is read; the response's comes when the caller leaves. */
function watchCaller({ raw }: FastifyReply): CallerWatch {
  return (onLeave) => {
    // An HTTP/2 response has no `destroyed` of its own.
    if (raw.destroyed || (raw as { stream?: { destroyed: boolean } }).stream?.destroyed) onLeave()
    else raw.on('close', onLeave)
    return () => raw.off('close', onLeave)
  }
}

function likeSpringBoot(run: Run, { plan, options, where }: Route, request: FastifyRequest): Error {
  const isJsonBody = !/^(?:multipart\/|application\/x-www-form)/i.test(request.headers['content-type'] ?? '')
  const { operationId } = (options.schema ?? {}) as { operationId?: string }
  return springException(run, plan, isJsonBody, operationId ?? where)
}

export function formatterOf({ options, scope }: Route): Route['options']['schemaErrorFormatter'] {
  return options.schemaErrorFormatter ?? schemaErrorFormatter(scope.instance)
}

/** Under Fastify's format, the app's `schemaErrorFormatter` makes the error, from the first source that failed. */
function formatted(error: ValidationError, route: Route): Error {
  const formatter = route.plan.engine.errors.format === 'fastify' ? formatterOf(route) : undefined
  if (formatter === undefined) return error
  const { source, errors } = toFastifyErrors(error.report)[0]!
  const own: Error & { statusCode?: number; code?: string } = formatter(errors, source as 'body')
  own.statusCode ||= error.statusCode
  own.code ||= error.code
  return Object.assign(own, { validation: errors, validationContext: source })
}
