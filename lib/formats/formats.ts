import type { ErrorBody } from '../engine/options.js'
import { problemBody, problemErrors } from './problem.js'
import { springJson } from './spring.js'

export const JSON_TYPE = 'application/json; charset=utf-8'

export interface Format {
  readonly contentType: string
  /** The JSON Schema of its body, for OpenAPI. */
  readonly schema: () => unknown
  readonly serialize: (summary: ErrorBody, error: Error) => string
}

function fastifyBody({ status, error: reason, message }: ErrorBody, error: Error): object {
  const { code } = error as { code?: unknown }
  const isHidden = status >= 500 && message === reason
  return { statusCode: status, code: isHidden ? undefined : code, error: reason, message, errors: problemErrors(error) }
}

/* eslint-disable @typescript-eslint/no-require-imports -- loaded at first use, by paths that a bundler can see */
export const FORMATS: Readonly<Record<'spring' | 'problem' | 'fastify', Format>> = {
  spring: { contentType: JSON_TYPE, schema: (): unknown => require('../../schemas/error.json'), serialize: springJson },
  problem: {
    contentType: 'application/problem+json; charset=utf-8',
    schema: (): unknown => require('../../schemas/problem.json'),
    serialize: (summary, error) => JSON.stringify(problemBody(summary, error))
  },
  fastify: {
    contentType: JSON_TYPE,
    schema: (): unknown => require('../../schemas/fastify-error.json'),
    serialize: (summary, error) => JSON.stringify(fastifyBody(summary, error))
  }
}
