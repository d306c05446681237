import { type SchemaOptions, type Static, type TSchema, type TUnsafe, Type } from '@sinclair/typebox'
import type { FastifyReply, FastifyRequest } from 'fastify'

/** The reply of a handler that is not ported yet. It is sent directly, so no exception handler changes it. */
export function notImplemented(request: FastifyRequest, reply: FastifyReply, handler: string): FastifyReply {
  const message = `Not ported: ${handler}`
  request.log.warn(message)
  return reply.code(501).send({ status: 501, error: 'Not Implemented', message })
}

/** A check that is not ported yet throws this, so that it cannot pass unnoticed. */
export function notPorted(check: string): Error {
  return new Error(`Not ported: ${check}`)
}

/** One of these values. */
export function Enum<const Value extends string | number>(values: Value[], keywords?: SchemaOptions): TUnsafe<Value> {
  return Type.Unsafe({ ...keywords, type: typeof values[0] === 'string' ? 'string' : 'number', enum: values })
}

/** A nested bean that is validated, with the keywords of the field that holds it. */
export function Valid<Schema extends TSchema>(schema: Schema, keywords: SchemaOptions): TUnsafe<Static<Schema>> {
  return Type.Unsafe({ ...keywords, allOf: [schema] })
}
