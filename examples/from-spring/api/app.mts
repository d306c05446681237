import type { FastifyInstance } from 'fastify'
import springValidation from 'fastify-spring-validation'
import { CouponCode } from './constraints.mjs'
import { orderRoutes } from './routes/order.mjs'

/** The routes of `shop`, with Spring's validation and its settings. */
export default async function api(app: FastifyInstance): Promise<void> {
  await app.register(springValidation, {
    strict: true,
    preset: 'spring-boot',
    defaults: { nullForPrimitives: 'reject' },
    errors: { exposeServerErrors: true, timestamp: (date) => date.toISOString() },
    messages: new URL('messages', import.meta.url),
    groups: { Create: { extends: ['Default'] } },
    constraints: [CouponCode]
  })

  await app.register(orderRoutes)
}
