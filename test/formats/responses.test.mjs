import { readFileSync } from 'node:fs'
import Ajv from 'ajv'
import addFormats from 'ajv-formats'
import t from 'tap'
import { defineValidator, frameworkErrors, ValidationError } from 'fastify-spring-validation'
import { bodyRoute, build, faults, integer, logging, object, ok, post, string } from '../support/app.mjs'

const clock = () => new Date('2026-04-16T17:34:28.532Z')
const throwing = (error) => async () => {
  throw error
}
const withStatus = (statusCode, more) => Object.assign(new Error(`status ${statusCode}`), { statusCode }, more)

/** One reply for each kind of error. */
async function everyError(t, errors) {
  const app = await build(t, { errors, clock }, { frameworkErrors, bodyLimit: 100 })
  const validators = [defineValidator({ validate: (_, found) => found.reject('whole') })]
  const body = object({ 'a/b é': { ...integer, minimum: 1 } })
  app.post('/', { schema: { body }, config: { validate: { body: { validators } } } }, ok)
  app.get('/teapot', throwing(withStatus(418, { headers: { 'x-tea': 'green' } })))
  app.get('/broken', throwing(new Error('table "users"')))
  app.get('/text', throwing('text'))
  app.get('/coded', (_request, reply) => reply.code(409).send(new Error('clash')))
  return Promise.all([
    post(app, '/?secret=1', { 'a/b é': 0 }),
    post(app, '/', '{'),
    app.inject({ method: 'POST', url: '/' }),
    post(app, '/', `"${'a'.repeat(100)}"`),
    post(app, '/', 'a', { 'content-type': 'text/csv' }),
    ...['/nothing?secret=1', '/%zz', '/teapot', '/broken', '/text', '/coded'].map((url) => app.inject(url))
  ])
}
const STATUSES = [400, 400, 400, 413, 415, 404, 400, 418, 500, 500, 409]

for (const [format, file, type] of [
  ['spring', 'error.json', 'application/json'],
  ['problem', 'problem.json', 'application/problem+json']
]) {
  t.test(`every error fits schemas/${file}`, async (t) => {
    const fits = addFormats(new Ajv()).compile(
      JSON.parse(readFileSync(new URL(`../../schemas/${file}`, import.meta.url)))
    )
    const replies = await everyError(t, { format })
    t.strictSame(
      replies.map((reply) => reply.statusCode),
      STATUSES
    )
    for (const [index, reply] of replies.entries()) {
      t.ok(fits(reply.json()), reply.body, { errors: fits.errors })
      t.equal(reply.json().status, reply.statusCode)
      t.equal(reply.headers['content-type'], `${type}; charset=utf-8`)
      t.equal('errors' in reply.json(), index === 0)
      t.notMatch(reply.body, /secret|users/)
    }
    t.equal(replies[7].headers['x-tea'], 'green')
    t.notOk(fits({ status: 400 }))
  })
}

t.test('the literal bodies', async (t) => {
  const spring = await everyError(t, {})
  t.equal(
    spring[8].body,
    '{"timestamp":"2026-04-16T17:34:28.532+00:00","status":500,"error":"Internal Server Error","message":"Internal Server Error","path":"/broken"}'
  )
  t.strictSame((await everyError(t, { format: 'problem' }))[0].json(), {
    type: 'about:blank',
    title: 'Bad Request',
    status: 400,
    detail: "Validation failed for object='body'. Error count: 2",
    instance: '/',
    errors: [
      { source: 'body', pointer: '#', code: 'whole', detail: 'whole' },
      { source: 'body', pointer: '#/a~1b%20%C3%A9', code: 'Min', detail: 'must be greater than or equal to 1' }
    ]
  })
  t.match((await everyError(t, { timestamp: (date) => date.getTime(), exposeServerErrors: true }))[8].json(), {
    timestamp: clock().getTime(),
    message: 'table "users"'
  })
})

t.test("the app's own format wraps every kind of error", async (t) => {
  const format = ({ status }, error, request) => ({
    wrapped: status,
    isError: error instanceof Error,
    method: typeof request.method
  })
  for (const own of [format, async (...all) => format(...all)]) {
    t.strictSame(
      (await everyError(t, { format: own })).map((reply) => reply.json()),
      STATUSES.map((wrapped) => ({ wrapped, isError: true, method: 'string' }))
    )
  }
  for (const broken of [() => undefined, () => null.x, throwing(new Error('format'))]) {
    t.match((await everyError(t, { format: broken }))[0].json(), { status: 500, message: 'Internal Server Error' })
  }
})

t.test('the most specific exception handler wins', async (t) => {
  class Base extends Error {}
  class Derived extends Base {}
  class Further extends Derived {}
  const thrown = {
    base: new Base(),
    further: new Further(),
    coded: Object.assign(new Further(), { code: 'E_CODE' }),
    plain: new Error(),
    client: withStatus(403),
    wrapped: withStatus(409, { cause: new Error('middle', { cause: new Derived() }) })
  }
  const handlers = [
    [Error, 'Error'],
    [Base, 'Base'],
    [Derived, 'Derived'],
    ['E_CODE', 'code']
  ]
  for (const order of [handlers, handlers.toReversed()]) {
    const app = await build(t)
    for (const [target, by] of order) app.addExceptionHandler(target, () => ({ by }))
    const routes = async (scope) =>
      scope.get(
        '/:name',
        { schema: { querystring: object({ n: integer }), response: { default: object({}) } } },
        async ({ params }) => throwing(thrown[params.name])()
      )
    await routes(app)
    app.register(async (inner) => routes(inner.addExceptionHandler(Base, async () => ({ by: 'inner' }))), {
      prefix: '/inner'
    })
    const answers = await Promise.all(
      ['base', 'further', 'coded', 'plain', 'client', 'wrapped', 'base?n=x', 'inner/base', 'inner/further'].map((url) =>
        app.inject(`/${url}`)
      )
    )
    t.strictSame(
      answers.map((reply) => `${reply.statusCode} ${reply.json().by ?? 'built-in'}`),
      [
        ...[
          '500 Base',
          '500 Derived',
          '500 code',
          '500 Error',
          '403 built-in',
          '409 Derived',
          '400 built-in',
          '500 inner',
          '500 Derived'
        ]
      ]
    )
  }
})

t.test('what an exception handler may do', async (t) => {
  const lines = []
  const app = await build(t, {}, logging(lines))
  const handlers = {
    sends: (_, __, reply) => void reply.code(402).send({ own: true }),
    text: () => 'plain',
    throws: () => null.x,
    rejects: throwing(withStatus(404)),
    silent: async () => {},
    returnsError: () => withStatus(410),
    delegates: (error, request, reply) => app.sendError(error, request, reply),
    rejectsField(_, request) {
      const errors = request.bindingResult('params')
      errors.rejectValue('code', 'taken')
      throw new ValidationError(errors)
    }
  }
  for (const [code, handler] of Object.entries(handlers)) app.addExceptionHandler(code, handler)
  app.addExceptionHandler(ValidationError, ({ errors }, _, reply) => reply.code(422).send({ count: errors.length }))
  app.get('/:code', { schema: { querystring: object({ n: integer }) } }, async ({ params }) =>
    throwing(withStatus(409, params))()
  )
  const expected = {
    sends: [402, /^{"own":true}$/],
    text: [409, /^plain$/],
    throws: [500, /"message":"Internal Server Error"/],
    rejects: [500, /"status":500/],
    silent: [409, /"message":"status 409"/],
    returnsError: [410, /"status":410/],
    delegates: [409, /"status":409/],
    rejectsField: [400, /"code":"taken"/],
    'x?n=x': [422, /^{"count":1}$/]
  }
  for (const [url, answer] of Object.entries(expected)) {
    const { statusCode, body } = await app.inject(`/${url}`)
    t.match([statusCode, body], answer, url)
  }
  t.match(lines.join(), /Cannot read properties of null/)
})

t.test("a handler sees what a validator threw, though the status is the plugin's", async (t) => {
  class Gone extends Error {
    statusCode = 404
  }
  const app = await build(t)
  app.addExceptionHandler(Error, () => ({ by: 'Error' })).addExceptionHandler(Gone, () => ({ by: 'Gone' }))
  app.post(
    '/',
    { config: { validate: { body: { validators: [defineValidator({ validate: throwing(new Gone()) })] } } } },
    ok
  )
  const response = await post(app, '/', {})
  t.strictSame([response.statusCode, response.json()], [500, { by: 'Gone' }])
})

t.test('Vary is added to, not replaced', async (t) => {
  const app = await build(t)
  app.get(
    '/',
    { schema: { querystring: object({}, ['a']) }, onRequest: async (_, reply) => void reply.header('vary', 'Origin') },
    ok
  )
  t.equal((await app.inject('/')).headers.vary, 'Origin, Accept-Language')
})

t.test('secrets are redacted', async (t) => {
  const never = { ...string, maxLength: 0 }
  const login = object({ user: string, pin: { ...string, writeOnly: true }, code: { ...string, format: 'password' } })
  const schema = object(
    {
      API_KEY: never,
      refreshTokens: { type: 'array', items: never },
      logins: { type: 'array', items: login, maxItems: 0 },
      echoed: { ...never, errorMessage: 'not ${/API_KEY}' },
      pay: {
        anyOf: [
          object({ k: { const: 1 }, pan: { writeOnly: true } }),
          object({ k: { const: 2 } }, [], { additionalProperties: false })
        ]
      },
      password: string
    },
    ['password']
  )
  const validators = [defineValidator({ fields: ['logins'], validate() {} })]
  const send = await bodyRoute(t, schema, { rule: { validators } })
  const response = await send({
    API_KEY: 'S1',
    refreshTokens: ['S2'],
    logins: [{ user: 'u', pin: 'S3', code: 'S4', more: { clientSecret: 'S5' } }],
    echoed: 'x',
    pay: { k: 2, pan: 'S6' }
  })
  const hidden = '[redacted]'
  t.notMatch(response.body, /S\d/)
  t.strictSame(
    response.json().errors.map((error) => error.rejectedValue),
    [hidden, hidden, [{ user: 'u', pin: hidden, code: hidden, more: { clientSecret: hidden } }], 'x', hidden, null]
  )

  const app = await build(t, { errors: { redact: ['iban', /^n$/g] } })
  app.get(
    '/',
    {
      schema: {
        headers: object({
          who: { ...never, 'x-header': 'Authorization' },
          cookie: never,
          myIban: never,
          n: never,
          token: never
        })
      }
    },
    ok
  )
  const headers = { authorization: 'a', cookie: 'b', 'my-iban': 'c', n: 'd', token: 'shown' }
  t.strictSame(
    (await app.inject({ url: '/', headers })).json().errors.map((error) => error.rejectedValue),
    [hidden, hidden, hidden, hidden, 'shown']
  )
})

t.test("a secret among a validator's arguments is redacted", async (t) => {
  const validators = [
    defineValidator({
      validate: ({ password }, errors) => errors.rejectValue('password', 'weak', [password, 3], '{0} scores {1}')
    })
  ]
  const send = await bodyRoute(t, object({ password: string }), { rule: { validators } })
  t.match((await send({ password: 'hunter2' })).json().errors, [
    { arguments: ['[redacted]', 3], defaultMessage: '[redacted] scores 3' }
  ])
})

t.test('no rejected value reaches a log, whoever logs the error', async (t) => {
  for (const handler of [true, false]) {
    const lines = []
    const app = await build(t, { errors: { handler } }, logging(lines))
    const schema = { body: object({ name: { ...string, maxLength: 1, errorMessage: 'not ${0}' } }) }
    app.post('/', { schema }, ok)
    app.post('/own', { schema, attachValidation: true }, async ({ log, validationError }, reply) => {
      log.error(validationError)
      log.warn({ other: validationError })
      return reply.code(400).send({ errors: validationError.errors })
    })
    await post(app, '/', { name: 'PRIVATE' })
    const own = await post(app, '/own', { name: 'PRIVATE' })
    t.strictSame([faults(own), own.json().errors[0].rejectedValue], [['name:Size'], 'PRIVATE'])
    t.match(lines.join(), 'Validation failed')
    t.notMatch(lines.join(), 'PRIVATE')
  }
})
