import type { ErrorBody, ErrorOptions } from '../engine/options.js'
import { problemBody, problemErrors } from './problem.js'
import { springBody, springJson } from './spring.js'

export const JSON_TYPE = 'application/json; charset=utf-8'

export interface Format {
  readonly contentType: string
  /** The JSON Schema of its body, for OpenAPI. */
  readonly schema: () => unknown
  readonly serialize: (summary: ErrorBody, error: Error, options: ErrorOptions) => string
}

function fastifyBody({ status, error: reason, message }: ErrorBody, error: Error): object {
  const { code } = error as { code?: unknown }
  const isHidden = status >= 500 && message === reason
  return { statusCode: status, code: isHidden ? undefined : code, error: reason, message, errors: problemErrors(error) }
}

/** Leaves out what `errors.include` does not list. */
function toJson(body: object, { include }: ErrorOptions): string {
  if (include === undefined) return JSON.stringify(body)
  const excluded = ['message', 'errors'].filter((key) => !include.includes(key as 'errors'))
  return JSON.stringify({ ...body, ...Object.fromEntries(excluded.map((key) => [key, undefined])) })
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
    serialize: (summary, error, options) => toJson(problemBody(summary, error), options)
  },
  fastify: {
    contentType: JSON_TYPE,
    schema: (): unknown => require('../../schemas/fastify-error.json'),
    serialize: (summary, error, options) => toJson(fastifyBody(summary, error), options)
  }
}
