import type { FastifyRequest, FastifySchemaValidationError } from 'fastify'
import { failure } from '../base/errors.js'
import { type Fields, isList } from '../base/values.js'
import { BindingResult } from '../check/binding-result.js'
import { placeOfError } from '../check/pointer.js'
import { rejectionFor } from '../check/keyword-codes.js'
import { type Part, PARTS, schemasOf } from '../engine/declaration.js'
import type { Engine } from '../engine/engine.js'
import { Run } from '../engine/run.js'
import { ValidationError } from '../engine/validation-error.js'
import { isForeignSchema } from '../schema/fingerprint.js'
import { marksSecret } from '../schema/secrets.js'
import { Shape } from '../schema/shape.js'
import { libraryOf } from '../schema/standard-schema.js'
import { SOURCES } from './sources.js'
import { kBodyNote, stateOf } from './state.js'

/**
 * The failure of another validator compiler, as a `ValidationError` whose cause it is, or that of the JSON parser, with
 * its real cause. Any other error is returned as it is.
 */
export function adopt(error: Error, request: FastifyRequest, engine: Engine): Error {
  if (error instanceof ValidationError) return error
  const { validation, validationContext, statusCode, code } = error as Error & Fields
  if (code === 'FST_ERR_CTP_INVALID_JSON_BODY' && stateOf(request)[kBodyNote]?.isNotUtf8)
    return new failure.UndecodableBody('UTF-8')
  const source = validationContext as Part
  if (statusCode !== 400 || !isList(validation) || validation.length === 0 || !PARTS.includes(source)) return error
  const run = new Run(engine, request)
  const value = source === 'headers' ? request.headers : SOURCES[source].get(request)
  // A schema that we have not read may mark any field as secret.
  const schemas = schemasOf(request.routeOptions.schema as Fields | undefined, source)
  const isOpen = (schema: unknown): boolean => isForeignSchema(schema) && !marksSecret(libraryOf(schema)?.json)
  const secrets = schemas.every(([, schema]) => isOpen(schema)) ? 'none' : 'all'
  const result = new BindingResult({ source, objectName: source, shape: Shape.ANY, secrets }, value, run)
  for (const issue of validation.slice(0, engine.limits.errors + 1) as FastifySchemaValidationError[]) {
    const { keyword, params = {}, message } = issue
    const rejection = rejectionFor({ keyword: String(keyword ?? 'invalid'), params, message }, Shape.ANY)
    const { place, owner } = placeOfError(result.root, issue)
    result.reject({ ...rejection, literal: message }, place, owner)
  }
  return Object.defineProperty(ValidationError.of(run, run.report([result])), 'cause', { value: error })
}
