import type { FastifyInstance } from 'fastify'
import springValidation, { defineValidator } from 'fastify-spring-validation'

// The steps of docs/from-spring.md. openapi.json is what springdoc wrote for an `Order` bean, plus `x-constraints`.

interface Order {
  customer: string
  quantity: number
  coupon?: string
}

class SoldOut extends Error {}

// Was a Spring `Validator`, added in an `@InitBinder` method.
const couponValidator = defineValidator<Order>({
  supports: 'Order',
  validate({ coupon }, errors) {
    if (coupon === 'EXPIRED') errors.rejectValue('coupon', 'coupon.expired', 'has expired')
  }
})

export default async function fromSpring(app: FastifyInstance): Promise<void> {
  await app.register(springValidation, {
    strict: true,
    preset: 'spring-boot',
    schemas: new URL('openapi.json', import.meta.url),
    messages: new URL('messages', import.meta.url),
    groups: { Create: { extends: ['Default'] } },
    validators: [couponValidator]
  })

  // Was a `@ControllerAdvice` with two `@ExceptionHandler` methods.
  app.addExceptionHandler(SoldOut, (_error, _request, reply) => reply.code(409).send({ reason: 'sold out' }))
  app.addExceptionHandler('FST_SPRING_UNREADABLE_BODY', () => ({ reason: 'unreadable' }))

  app.post<{ Body: Order }>(
    '/orders',
    {
      schema: {
        tags: ['From Spring Boot'],
        summary: 'Place an order, with the replies of Spring Boot',
        body: { $ref: 'Order' }
      },
      config: { validate: { groups: ['Create'] } }
    },
    async ({ body }) => {
      if (body.quantity > 50) throw new SoldOut()
      return { ...body, id: 1 }
    }
  )
}
