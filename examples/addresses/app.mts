import type { FastifyInstance } from 'fastify'
import springValidation, { defineValidator } from 'fastify-spring-validation'
import type { Address } from './address.mjs'

const noPostBox = defineValidator<Address>({
  supports: 'address.json',
  validate({ street }, errors) {
    if (/^(p\.?o\.? box|postfach)/i.test(street)) errors.rejectValue('street', 'street.postBox', 'cannot take parcels')
  }
})

/** Schemas and validators from folders. No route names a validator: each is found by the schema that it supports. */
export default async function addresses(app: FastifyInstance): Promise<void> {
  await app.register(springValidation, {
    schemas: new URL('schemas', import.meta.url),
    validators: new URL('validators', import.meta.url)
  })

  app.post('/', { schema: { body: { $ref: 'address.json' } } }, async (request) => request.body)
  app.post('/customers', { schema: { body: { $ref: 'customer.json' } } }, async (request) => request.body)

  await app.register(async (parcels) => {
    parcels.addValidator(noPostBox)
    parcels.post('/parcels', { schema: { body: { $ref: 'address.json' } } }, async (request) => request.body)
  })
}
