import type { FastifyInstance, FastifyRequest } from 'fastify'
import { failure } from '../base/errors.js'
import { BindingResult, Origin } from '../check/binding-result.js'
import type { Argument } from '../engine/argument.js'
import { type Part, PARTS } from '../engine/declaration.js'
import { Run } from '../engine/run.js'
import { objectNameOf, secretsOf } from '../engine/source-plan.js'
import { Shape } from '../schema/shape.js'
import { TargetErrors } from '../validators/target-errors.js'
import { withRealChecks } from './compilers.js'
import { scopeOf } from './scope.js'
import { SOURCES } from './sources.js'
import { kArguments, kHeaderObject, kRoute, kRun, stateOf } from './state.js'

function resultOfArgument(request: FastifyRequest, definition: Argument): BindingResult {
  const state = stateOf(request)
  const plan = state[kRoute]?.plan.arguments.get(definition)
  const result = plan && state[kArguments]?.get(plan)
  if (result !== undefined) return result
  const name = (definition as Partial<Argument> | undefined)?.name
  throw new failure.Misuse(
    `The argument "${name}" has no value here. List it in config.validate.arguments, and read it after validation`
  )
}

/** A source that has no result yet gets one now, so that a handler can reject in any. */
function resultOfPart(request: FastifyRequest, run: Run, part: Part): BindingResult {
  let result = run.results.find(({ source }) => source === part)
  if (result === undefined) {
    const { node, plan } = stateOf(request)[kRoute]?.plan.declared.find((one) => one.part === part) ?? {}
    const subject = plan ?? {
      ...{ source: part, objectName: objectNameOf(node, part), shape: Shape.of(node ? [node] : []) },
      secrets: secretsOf(run.engine, part, node)
    }
    result = new BindingResult(subject, SOURCES[part].get(request), run)
    run.results.push(result)
  }
  return result
}

function bindingResult(this: FastifyRequest, source: Part | 'query' | Argument): TargetErrors {
  const part = source === 'query' ? 'querystring' : source
  if (typeof part === 'string' && !PARTS.includes(part)) {
    throw new failure.Misuse(`bindingResult takes ${PARTS.join(', ')} or an argument, not "${part}"`)
  }
  const run = (stateOf(this)[kRun] ??= new Run(scopeOf(this.server)!.registration.engine, this))
  const result = typeof part === 'string' ? resultOfPart(this, run, part) : resultOfArgument(this, part)
  return new TargetErrors(result, run, result.root, Origin.FoundValidator)
}

/** Calls Fastify's own method, which ours of the same name hides. */
function callFastify(request: FastifyRequest, method: string, args: unknown[]): unknown {
  let base: object = request
  while (method in (Object.getPrototypeOf(base) as object)) base = Object.getPrototypeOf(base) as object
  return Reflect.apply(Reflect.get(base, method) as () => unknown, request, args)
}

function getValidationFunction(this: FastifyRequest, ...args: unknown[]): unknown {
  return withRealChecks(callFastify(this, 'getValidationFunction', args))
}

function validateInput(this: FastifyRequest, input: unknown, schema: unknown, httpPart: unknown): unknown {
  const part = typeof schema === 'string' ? schema : httpPart
  const check = typeof part === 'string' ? getValidationFunction.call(this, part) : undefined
  if (typeof check === 'function') return (check as (input: unknown) => unknown)(input)
  return callFastify(this, 'validateInput', [input, schema, httpPart])
}

export function decorateRequest(app: FastifyInstance): void {
  // Those that every request sets, so that all have one shape.
  for (const key of [kRoute, kHeaderObject]) app.decorateRequest(key, undefined)
  const getters: Record<string, (this: FastifyRequest) => unknown> = {
    headerObject() {
      return SOURCES.headers.get(this)
    },
    cookieObject() {
      return SOURCES.cookies.get(this)
    },
    getValidationFunction: () => getValidationFunction,
    validateInput: () => validateInput
  }
  for (const [name, getter] of Object.entries(getters)) app.decorateRequest(name, { getter })
  app.decorateRequest('argument', function (this: FastifyRequest, definition: Argument) {
    return resultOfArgument(this, definition).value
  } as FastifyRequest['argument'])
  app.decorateRequest('bindingResult', bindingResult as unknown as FastifyRequest['bindingResult'])
}
