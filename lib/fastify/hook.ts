import type { FastifyReply, FastifyRequest } from 'fastify'
import { asServerError } from '../base/errors.js'
import type { Input } from '../engine/checker.js'
import { PARTS } from '../engine/declaration.js'
import type { Declared, RoutePlan } from '../engine/route-plan.js'
import { type Caller, Run } from '../engine/run.js'
import { type LateInput, validate } from '../engine/validate.js'
import { ValidationError } from '../engine/validation-error.js'
import { springException } from '../formats/spring-boot.js'
import { schemaErrorFormatter } from './internals.js'
import { settleBody } from './payload.js'
import type { Route } from './scope.js'
import { completeProgress, planFastPaths, type Progress, stageOf } from './fast-path.js'
import { SOURCES } from './sources.js'
import { kArguments, kBodyNote, kRoute, kRun, stateOf } from './state.js'
import { withStylesRead } from './styled-input.js'

type Done = (error?: Error) => void

/** The hook that hands a request's sources to the engine, and puts the bound values back. */
export function validationHook(route: Route): (request: FastifyRequest, reply: FastifyReply, done: Done) => void {
  let prepared: Prepared | undefined
  return function springValidation(request, reply, done) {
    const { fastPaths, complete, parts } = (prepared ??= prepare(route))
    const state = stateOf(request)
    state[kRoute] = route
    if (state[kBodyNote] !== undefined) settleBody(request)
    const progress = fastPaths(request)
    if (progress === complete) done()
    else validateRest(route, inputsOf(request, route.plan, parts, progress), request, reply, done)
  }
}

interface Prepared {
  /** The schemas of each source. */
  readonly parts: readonly (readonly Declared[])[]
  readonly fastPaths: (request: FastifyRequest) => Progress
  readonly complete: Progress
}

function prepare({ plan }: Route): Prepared {
  const parts = PARTS.map((part) => plan.declared.filter((one) => one.part === part)).filter((list) => list.length > 0)
  return { parts, fastPaths: planFastPaths(plan), complete: completeProgress(plan) }
}

function validateRest(
  route: Route,
  inputs: (Input | LateInput)[],
  request: FastifyRequest,
  reply: FastifyReply,
  done: Done
): void {
  const { plan } = route
  const state = stateOf(request)
  const run = (state[kRun] = new Run(plan.engine, request))
  const work = validate(run, inputs, (result, sourcePlan) => {
    if (result.source !== 'arguments') SOURCES[result.source].set(request, result.value, plan)
    else (state[kArguments] ??= new Map()).set(sourcePlan, result)
  })
  run.execute(
    work,
    (thrown) => {
      if (thrown || run.count === 0) return done(thrown)
      let error: Error
      try {
        error = plan.engine.style.throwsSpringExceptions
          ? likeSpringBoot(run, route, request)
          : ValidationError.of(run, run.report())
        // As in Spring, a handler that takes the errors is still not called for a request that cannot be read.
        if (!(error instanceof ValidationError) || error.statusCode >= 500) return done(error)
        error = formatted(error, route)
      } catch (failure) {
        return done(asServerError(failure))
      }
      if (!route.options.attachValidation) return done(error)
      request.validationError = error as FastifyRequest['validationError']
      done()
    },
    new HttpCaller(reply.raw)
  )
}

function inputsOf(
  request: FastifyRequest,
  plan: RoutePlan,
  parts: Prepared['parts'],
  progress: Progress
): (Input | LateInput)[] {
  const inputs: (Input | LateInput)[] = []
  for (const declared of parts) {
    const { part } = declared[0]!
    const stage = stageOf(progress, part)
    const input = stage === 'done' ? undefined : SOURCES[part].input(request, declared, plan, stage)
    if (input !== undefined) inputs.push(withStylesRead(input, request, part))
  }
  for (const [argument, one] of plan.arguments) inputs.push({ plan: one, resolve: () => argument.resolve(request) })
  return inputs
}

/** The request's own `close` comes as soon as its body is read; the response's comes when the caller leaves. */
class HttpCaller implements Caller {
  constructor(private readonly response: FastifyReply['raw'] & { stream?: { destroyed: boolean } }) {}

  get hasLeft(): boolean {
    // An HTTP/2 response has no `destroyed` of its own.
    return this.response.destroyed || this.response.stream?.destroyed === true
  }

  watch(onLeave: () => void): () => void {
    this.response.on('close', onLeave)
    return () => this.response.off('close', onLeave)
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
  const formatter = route.plan.engine.style.usesAjvWords ? formatterOf(route) : undefined
  if (formatter === undefined) return error
  const { source, errors } = error.firstInAjvWords
  const own: Error & { statusCode?: number; code?: string } = formatter(errors, source as 'body')
  own.statusCode ||= error.statusCode
  own.code ||= error.code
  return Object.assign(own, { validation: errors, validationContext: source })
}
