import t from 'tap'
import { defineValidator } from 'fastify-spring-validation'
import { build, object, ok, post } from '../support/app.mjs'

t.test('with hook preHandler an anonymous caller gets a 401, and no validator runs', async (t) => {
  let runs = 0
  const app = await build(t, {
    hook: 'preHandler',
    validators: defineValidator({ supports: () => true, validate: () => runs++ })
  })
  const preHandler = async ({ headers }, reply) => (headers.authorization ? undefined : reply.code(401).send())
  app.post('/', { preHandler, schema: { body: object({ a: { maximum: 1 } }) } }, ok)
  t.strictSame([(await post(app, '/', { a: 2 })).statusCode, runs], [401, 0])
  t.strictSame([(await post(app, '/', { a: 2 }, { authorization: 'yes' })).statusCode, runs], [400, 1])
})
