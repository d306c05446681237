import type { FastifyRequest } from 'fastify'
import { failure } from '../base/errors.js'
import { Findings, Origin } from '../check/findings.js'
import { Shape } from '../schema/shape.js'
import { BindingResult } from '../validators/binding-result.js'
import type { Argument } from './argument.js'
import { type Part, PARTS } from './declaration.js'
import { scopeOf } from './scope.js'
import { objectNameOf } from './source-plan.js'
import { Visit, visitOf } from './visit.js'

export function headerObject(this: FastifyRequest): unknown {
  const visit = visitOf(this)
  // Another compiler leaves its result in `request.headers`.
  return visit?.headerObject ?? (visit?.route?.foreignCompiler && this.routeOptions.schema?.headers ? this.headers : {})
}

function findingsOfArgument(request: FastifyRequest, definition: Argument): Findings {
  const findings = visitOf(request)?.arguments?.get(definition)
  if (findings !== undefined) return findings
  const name = (definition as Partial<Argument> | undefined)?.name
  throw new failure.Misuse(
    `The argument "${name}" has no value here. List it in config.validate.arguments, and read it after validation`
  )
}

export function argument(this: FastifyRequest, definition: Argument): unknown {
  return findingsOfArgument(this, definition).value
}

export function valueOfPart(request: FastifyRequest, part: Part): unknown {
  return part === 'headers' ? headerObject.call(request) : part === 'querystring' ? request.query : request[part]
}

/** A source that was not validated gets its findings now, so that a handler can reject in any. */
function findingsOfPart(request: FastifyRequest, part: Part): Findings {
  const visit = visitOf(request) ?? new Visit(undefined, scopeOf(request.server)!, request)
  let findings = visit.sources.find(({ source }) => source === part)
  if (findings === undefined) {
    const { node, plan } = visit.route?.plan.declared.find((one) => one.part === part) ?? {}
    const name = plan?.objectName ?? objectNameOf(node, part)
    findings = new Findings(part, name, Shape.of(node ? [node] : []), valueOfPart(request, part), visit)
    visit.sources.push(findings)
  }
  return findings
}

export function bindingResult(this: FastifyRequest, source: Part | 'query' | Argument): BindingResult {
  const part = source === 'query' ? 'querystring' : source
  if (typeof part === 'string' && !PARTS.includes(part)) {
    throw new failure.Misuse(`bindingResult takes ${PARTS.join(', ')} or an argument, not "${part}"`)
  }
  const findings = typeof part === 'string' ? findingsOfPart(this, part) : findingsOfArgument(this, part)
  return new BindingResult(findings, findings.root, Origin.FoundValidator)
}
