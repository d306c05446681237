import type { FastifyRequest, FastifySchemaValidationError } from 'fastify'
import { type Fields, isList } from '../base/values.js'
import { Findings, Origin } from '../check/findings.js'
import { memberOf, valueAt } from '../check/pointer.js'
import { complaintFor, MISSING } from '../check/standard.js'
import { type Complaint, ownComplaint } from '../constraints/complaint.js'
import { Sites } from '../messages/sites.js'
import type { Engine } from '../route/engine.js'
import { valueOfPart } from '../route/request.js'
import { type Part, PARTS, schemasOf } from '../route/declaration.js'
import { Session } from '../route/session.js'
import { isForeignSchema } from '../schema/fingerprint.js'
import { Shape } from '../schema/shape.js'
import { ValidationError } from './validation-error.js'

function complaintOf({ keyword, params = {}, message }: FastifySchemaValidationError): Complaint {
  const own =
    keyword === 'required'
      ? MISSING
      : keyword === 'type'
        ? ownComplaint('typeMismatch', keyword, {}, 'Invalid')
        : keyword === 'additionalProperties'
          ? ownComplaint('UnknownProperty', keyword)
          : complaintFor({ keyword: String(keyword ?? 'invalid'), params, message }, Shape.ANY)
  return { ...own, literal: message }
}

/** The failure of another validator compiler, as a `ValidationError` whose cause it is. Any other error is returned as it is. */
export function adopt(error: Error, request: FastifyRequest, engine: Engine): Error {
  if (error instanceof ValidationError) return error
  const { validation, validationContext: part, statusCode } = error as Error & Fields
  if (statusCode !== 400 || !isList(validation) || validation.length === 0 || !PARTS.includes(part as Part))
    return error
  const source = part as Part
  const session = new Session(engine, request)
  const value = source === 'headers' ? request.headers : valueOfPart(request, source)
  const findings = new Findings(source, source, Shape.ANY, value, session)
  for (const issue of validation.slice(0, engine.limits.errors + 1) as FastifySchemaValidationError[]) {
    // Zod's provider writes the root as "/".
    const owner =
      valueAt(findings.root, issue.instancePath === '/' ? '' : String(issue.instancePath ?? '')) ?? findings.root
    const key = issue.params?.missingProperty ?? issue.params?.additionalProperty
    const place = typeof key === 'string' ? memberOf(owner, key) : owner
    findings.add({ complaint: complaintOf(issue), place, owner, origin: Origin.Schema, groups: undefined })
  }
  // A JSON Schema that we have not read may mark any field as secret.
  const schemas = schemasOf(request.routeOptions.schema as Fields | undefined, source)
  const secrets = schemas.every(([, schema]) => isForeignSchema(schema)) ? engine.secrets : { covers: () => true }
  return Object.defineProperty(ValidationError.of(session.report([findings], new Sites(secrets))), 'cause', {
    value: error
  })
}
