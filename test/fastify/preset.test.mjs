import Fastify from 'fastify'
import t from 'tap'
import springValidation, { defineValidator } from 'fastify-spring-validation'
import {
  bodyRoute,
  build,
  constrained,
  echo,
  integer,
  list,
  object,
  ok,
  post,
  string,
  valueRoute
} from '../support/app.mjs'

const options = { preset: 'fastify', strict: true }
const needsBoth = { body: object({ a: {}, b: {} }, ['a', 'b']) }

t.test("the body is Fastify's, with every error of every source", async (t) => {
  const app = await build(t, options)
  const body = object({ name: constrained('string', 'NotBlank'), n: { ...integer, minimum: 1 }, e: { enum: [1] } }, [
    'a'
  ])
  app.post('/:id', { schema: { headers: object({}, ['X-Key']), params: object({ id: integer }), body } }, ok)
  t.match((await post(app, '/x', { name: ' ', n: '0', e: 2 })).json(), {
    statusCode: 400,
    code: 'FST_ERR_VALIDATION',
    error: 'Bad Request',
    message:
      "params/id must be integer, body must have required property 'a', body/name must not be blank, body/n must be >= 1, " +
      "body/e must be equal to one of the allowed values, headers must have required property 'x-key'",
    errors: { length: 6, 0: { source: 'headers', pointer: '#/X-Key', code: 'NotNull', detail: 'must not be null' } }
  })
})

t.test("error.validation has Ajv's wording, also under the format alone", async (t) => {
  for (const own of [options, { errors: { format: 'fastify' } }]) {
    const app = await build(t, own)
    app.setErrorHandler(({ validation }) => validation).post('/', { schema: needsBoth }, ok)
    const missing = (name) => ({
      instancePath: '',
      schemaPath: '#/required',
      keyword: 'required',
      params: { missingProperty: name },
      message: `must have required property '${name}'`
    })
    t.strictSame((await post(app, '/', {})).json(), [missing('a'), missing('b')])
  }
})

t.test('values that Fastify would corrupt are refused, or kept', async (t) => {
  const cases = [
    [integer, null, 400],
    [string, null, 400],
    [integer, [null], 400],
    [{ type: 'number' }, 'Infinity', 400],
    [integer, '9007199254740993', 400],
    [{ anyOf: [string, { type: 'null' }] }, null, null],
    [string, '9007199254740993', '9007199254740993'],
    [integer, '0x10', 16],
    [list(integer), '5', [5]]
  ]
  for (const [schema, sent, expected] of cases) {
    const response = await (await valueRoute(t, schema, { options }))(sent)
    t.strictSame(
      response.statusCode === 200 ? response.json().body.v : response.statusCode,
      expected,
      JSON.stringify([schema, sent])
    )
  }
})

t.test("a schema that Fastify cannot compile still gets Fastify's conversions", async (t) => {
  const schema = object({ n: integer, ids: list(string), on: { type: 'boolean' } }, [], {
    unevaluatedProperties: false
  })
  const send = await bodyRoute(t, schema, { options })
  t.strictSame((await send({ n: ['5'], ids: 1, on: 0, z: 1 })).json().body, { n: 5, ids: ['1'], on: false })
})

t.test('a missing body and an unlisted content type are treated as in Fastify, unless a validator waits', async (t) => {
  const app = await build(t, options)
  const content = { 'application/json': { schema: needsBoth.body } }
  app.post('/null', { schema: { body: { type: ['object', 'null'] } } }, echo).post('/object', { schema: needsBoth }, ok)
  app.post('/listed', { schema: { body: { content } } }, ok)
  const validate = { body: { validators: [defineValidator({ validate() {} })] } }
  app.post('/validated', { schema: { body: { content } }, config: { validate } }, ok)
  t.strictSame((await app.inject({ method: 'POST', url: '/null' })).json(), {})
  t.equal((await app.inject({ method: 'POST', url: '/object' })).json().message, 'body must be object')
  const asText = async (url) => (await post(app, url, 'a', { 'content-type': 'text/plain' })).statusCode
  t.strictSame([await asText('/listed'), await asText('/validated')], [200, 415])
})

t.test('other errors, and the ways in which an app hides details, are left to Fastify', async (t) => {
  const declare = async (app, register) => {
    await register(app)
    app.get('/broken', async () => Promise.reject(new Error('shown')))
    app.post(
      '/formatted',
      { schema: needsBoth, schemaErrorFormatter: (errors, part) => new Error(`${part} ${errors[0].keyword}`) },
      ok
    )
    app.post('/shaped', { schema: { ...needsBoth, response: { '4xx': object({ error: string }) } } }, ok)
    app.register(async (outer) => {
      outer.setErrorHandler(() => ({ hidden: true }))
      outer.register(async (inner) => (await register(inner), void inner.post('/inner', { schema: needsBoth }, ok)))
    })
    const replies = [app.inject('/broken'), app.inject('/nothing'), post(app, '/shaped', '{')]
    for (const url of ['/formatted', '/shaped', '/inner']) replies.push(post(app, url, {}))
    return (await Promise.all(replies)).map(({ statusCode, body }) => [statusCode, body])
  }
  t.strictSame(
    await declare(Fastify(), (app) => app.register(springValidation, options)),
    await declare(Fastify(), () => {})
  )

  const hiding = await build(t, { ...options, errors: { exposeServerErrors: false } })
  hiding.get('/', async () => Promise.reject(Object.assign(new Error('PRIVATE'), { code: 'PRIVATE' })))
  t.strictSame((await hiding.inject('/')).json(), {
    statusCode: 500,
    error: 'Internal Server Error',
    message: 'Internal Server Error'
  })
})

t.test('errors.status sets the status in every format', async (t) => {
  for (const format of ['spring', 'problem', 'fastify']) {
    const send = await bodyRoute(t, needsBoth.body, { options: { errors: { format, status: 422 } } })
    const response = await send({})
    const { status, statusCode } = response.json()
    t.strictSame([response.statusCode, status ?? statusCode, (await send('{')).statusCode], [422, 422, 400])
  }
})

t.test('stripAll removes a key that is only required, as Ajv does, however the JSON is announced', async (t) => {
  const app = Fastify()
  t.teardown(() => app.close())
  await app.register(springValidation, { preset: 'fastify', defaults: { unknownProperties: 'stripAll' } })
  const body = { type: 'object', properties: { c: { type: 'string' } }, required: ['b'] }
  app.post('/', { schema: { body } }, async (request) => request.body)
  for (const type of ['application/json', 'application/json;charset=UTF-8']) {
    const sent = { method: 'POST', url: '/', body: { b: { isAdmin: true }, c: 'x' }, headers: { 'content-type': type } }
    t.strictSame((await app.inject(sent)).json(), { c: 'x' })
  }
})
