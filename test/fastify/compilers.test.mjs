import Ajv from 'ajv'
import Fastify from 'fastify'
import { validatorCompiler } from 'fastify-type-provider-zod'
import t from 'tap'
import { z } from 'zod'
import springValidation from 'fastify-spring-validation'
import { build, faults, object, ok, post } from '../support/app.mjs'

const needsA = { schema: { body: object({}, ['a']) } }

t.test("fastify-type-provider-zod's compiler keeps its routes, and its failures get our body", async (t) => {
  const schema = {
    body: z.object({ name: z.string().min(2).toUpperCase(), lines: z.array(z.object({ password: z.string().min(9) })) })
  }
  const echo = async ({ body }) => body
  const onRoute = (await build(t)).post('/', { schema, validatorCompiler }, echo).post('/ours', needsA, ok)
  const onScope = (await build(t))
    .post('/ours', needsA, ok)
    .register(async (scope) => scope.setValidatorCompiler(validatorCompiler).post('/', { schema }, echo))
  const before = Fastify().setValidatorCompiler(validatorCompiler)
  await before.register(springValidation)
  before.post('/', { schema }, echo).post('/ours', needsA, ok)
  for (const app of [onRoute, onScope, before]) {
    t.strictSame((await post(app, '/', { name: 'ada', lines: [] })).json(), { name: 'ADA', lines: [] })
    t.match((await post(app, '/', { name: 'a', lines: [{ password: 'short' }] })).json(), {
      message: "Validation failed for object='body'. Error count: 2",
      errors: [
        { field: 'name', code: 'Too_small', rejectedValue: 'a', defaultMessage: /Too small/ },
        { field: 'lines[0].password', rejectedValue: '[redacted]' }
      ]
    })
    t.strictSame(faults(await post(app, '/ours', {})), ['a:NotNull'])
  }
})

t.test("a route's own Ajv gets our codes, and echoes nothing", async (t) => {
  const ajv = new Ajv({ allErrors: true })
  const app = await build(t)
  const body = object({ pin: { type: 'string', writeOnly: true, minLength: 4 } }, ['a'])
  app.post('/', { schema: { body }, validatorCompiler: ({ schema }) => ajv.compile(schema) }, ok)
  t.match((await post(app, '/', { pin: '1' })).json().errors, [
    { field: 'a', code: 'NotNull' },
    { code: 'Size', rejectedValue: '[redacted]' }
  ])
})
