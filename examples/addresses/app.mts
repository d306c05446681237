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
    strict: true,
    schemas: new URL('schemas', import.meta.url),
    validators: new URL('validators', import.meta.url)
  })

  const tags = ['Schemas from folders']
  app.post(
    '/',
    { schema: { tags, summary: 'Check an address', body: { $ref: 'address.json' } } },
    async (request) => request.body
  )
  app.post(
    '/customers',
    { schema: { tags, summary: 'The same validator finds nested addresses', body: { $ref: 'customer.json' } } },
    async (request) => request.body
  )

  await app.register(async (parcels) => {
    parcels.addValidator(noPostBox)
    parcels.post(
      '/parcels',
      { schema: { tags, summary: 'A child scope adds one more validator', body: { $ref: 'address.json' } } },
      async (request) => request.body
    )
  })
}
