import { toJsonText } from '../base/values.js'
import type { ErrorBody, ErrorOptions } from '../engine/options.js'
import { ValidationError } from '../engine/validation-error.js'
import { problemBody, problemErrors } from './problem.js'
import { springBody, springJson } from './spring.js'

export const JSON_TYPE = 'application/json; charset=utf-8'

export interface Format {
  readonly contentType: string
  /** The JSON Schema of its body, for OpenAPI. */
  readonly schema: () => unknown
  readonly serialize: (summary: ErrorBody, error: Error, options: ErrorOptions) => string
}

function fastifyJson({ status, error: reason, message }: ErrorBody, error: Error, options: ErrorOptions): string {
  const isHidden = status >= 500 && message === reason
  const code = isHidden ? undefined : (error as { code?: unknown }).code
  if (typeof code !== 'string' || options.include)
    return toJson({ statusCode: status, code, error: reason, message }, options)
  // Twice as fast as `JSON.stringify` of the object.
  return `{"statusCode":${status},"code":${toJsonText(code)},"error":"${reason}","message":${JSON.stringify(message)}}`
}

/** Leaves out what `errors.include` does not list. */
function toJson(body: object, { include }: ErrorOptions): string {
  if (include === undefined) return JSON.stringify(body)
  const excluded = ['message', 'errors'].filter((key) => !include.includes(key as 'errors'))
  return JSON.stringify({ ...body, ...Object.fromEntries(excluded.map((key) => [key, undefined])) })
}

function withProblemErrors(json: string, error: Error, options: ErrorOptions): string {
  if (!(error instanceof ValidationError) || options.include?.includes('errors') === false) return json
  return `${json.slice(0, -1)},"errors":${problemErrors(error)}}`
}

/* eslint-disable @typescript-eslint/no-require-imports -- loaded at first use, by paths that a bundler can see */
export const FORMATS: Readonly<Record<'spring' | 'problem' | 'fastify', Format>> = {
  spring: {
    contentType: JSON_TYPE,
    schema: (): unknown => require('../../schemas/error.json'),
    serialize: (summary, error, options) =>
      options.include ? toJson(springBody(summary, error), options) : springJson(summary, error)
  },
  problem: {
    contentType: 'application/problem+json; charset=utf-8',
    schema: (): unknown => require('../../schemas/problem.json'),
    serialize: (summary, error, options) =>
      withProblemErrors(toJson(problemBody(summary, error), options), error, options)
  },
  fastify: {
    contentType: JSON_TYPE,
    schema: (): unknown => require('../../schemas/fastify-error.json'),
    serialize: (summary, error, options) => withProblemErrors(fastifyJson(summary, error, options), error, options)
  }
}
