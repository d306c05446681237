import { isDeepStrictEqual } from 'node:util'
import cookie from '@fastify/cookie'
import t from 'tap'
import { constraints, createValidation, defineConstraint } from 'fastify-spring-validation'
import * as hibernate from 'fastify-spring-validation/hibernate'
import {
  bodyRoute,
  build,
  faults,
  integer,
  list,
  messages,
  object,
  ok,
  post,
  startupError,
  string,
  valueRoute
} from '../support/app.mjs'
import { comparable, normalized, recording, replica } from '../support/spring-boot.mjs'

const SETTINGS = { verbose: {}, plain: { include: [] }, problem: { format: 'problem', include: [] } }

for (const name of ['spring-boot-single.json', 'spring-boot-mixed.json']) {
  const recorded = recording(name)
  for (const [setting, errors] of Object.entries(SETTINGS)) {
    t.test(`${name}: the ${setting} replies of ${recorded.recordedWith}`, async (t) => {
      const app = await replica(t, recorded, errors)
      app.addHook(
        'onError',
        async (_request, reply, error) => void reply.header('x-thrown', error.springException ?? '')
      )
      const different = []
      for (const { request, status, bound, exception, allow, [setting]: body } of recorded.cases) {
        const { json, text, headers, ...rest } = request
        const payload = json === undefined ? text : JSON.stringify(json)
        const response = await app.inject({
          ...rest,
          payload,
          headers: { ...(json !== undefined && { 'content-type': 'application/json' }), ...headers }
        })
        const view = (reply) => (status === 200 ? normalized(reply) : comparable(reply, exception))
        const got = [
          response.statusCode,
          view(response.json()),
          response.headers['x-thrown'] || exception,
          response.headers.allow?.replace(', HEAD', '')
        ]
        const want = [status, view(bound ?? body), exception, allow]
        if (!isDeepStrictEqual(got, want)) different.push({ request, got, want })
      }
      t.ok(recorded.cases.length > 200)
      t.strictSame(different.slice(0, 2), [])
    })
  }
}

t.test('each option of the preset works alone', async (t) => {
  const schema = object({
    n: { ...integer, format: 'int32' },
    day: { ...string, format: 'date' },
    code: { ...string, pattern: '[A-Z]{2}' }
  })
  const send = (options) => bodyRoute(t, schema, { options })
  const converting = await send({ defaults: { coerce: 'spring-boot' } })
  t.strictSame((await converting({ n: null, day: '2024-02-29T10:00:00Z', code: 'xDEx' })).json().body, {
    day: '2024-02-29',
    code: 'xDEx'
  })
  const unchecked = await send({ defaults: { coerce: 'spring-boot', schema: false } })
  t.strictSame(faults(await unchecked({ n: 2 ** 31, day: 'x', code: '' })), ['n:typeMismatch', 'day:typeMismatch'])
  t.strictSame(faults(await (await send({ defaults: { keywords: 'java' } }))({ code: 'xDEx' })), ['code:Pattern'])
  t.match(
    (await (await send({ errors: { like: 'spring-boot' } }))({ n: '1' })).json().message,
    /^JSON parse error: .*Integer.* at 'n'$/
  )
  t.strictSame(faults(await (await valueRoute(t, list(integer), { rule: { coerce: 'spring-boot' } }))([null])), [
    'v[0]:NotNull'
  ])
  t.match(await startupError({ schemas: { $id: 'A', pattern: '(' }, defaults: { keywords: 'java' } }), {
    code: 'FST_SPRING_INVALID_SCHEMA'
  })
})

t.test('errors.include, in every format', async (t) => {
  const keys = async (errors) =>
    Object.keys((await (await bodyRoute(t, object({}, ['a']), { options: { errors } }))({})).json()).join()
  t.equal(await keys({ include: ['message'] }), 'timestamp,status,error,message,path')
  t.equal(await keys({ include: [], format: 'problem' }), 'type,title,status,detail,instance')
  t.equal(await keys({ include: ['errors'], format: 'fastify' }), 'statusCode,code,error,errors')
})

t.test('secrets stay hidden, and springException lets a @ControllerAdvice be ported', async (t) => {
  const app = await build(t, {
    preset: 'spring-boot',
    errors: { format: (body, error) => [error.springException, body.message] }
  })
  await app.register(cookie)
  const Pet = {
    oneOf: [object({}, [], { $id: 'Cat' }), object({}, [], { $id: 'Dog' })],
    discriminator: { propertyName: 'type' }
  }
  app.post(
    '/',
    {
      schema: { cookies: object({ visit: integer }, ['visit']), body: Pet },
      config: { validate: { cookies: true } },
      attachValidation: true
    },
    ok
  )
  t.strictSame((await post(app, '/', {})).json(), [
    'MissingRequestCookieException',
    "Required cookie 'visit' is not present."
  ])
  t.equal((await post(app, '/', { type: 'Eel' }, { cookie: 'visit=1' })).json()[0], 'HttpMessageNotReadableException')
  t.equal((await post(app, '/', '{', { cookie: 'visit=1' })).json()[0], 'HttpMessageNotReadableException')

  const problems = await build(t, { preset: 'spring-boot', errors: { format: 'problem' } })
  problems.get('/', { schema: { querystring: object({ token: integer }) } }, ok)
  t.equal(
    (await problems.inject('/?token=PRIVATE')).json().detail,
    "Failed to convert 'token' with value: '[redacted]'"
  )
})

t.test("Hibernate's constraints need no preset, have helpers, and give way to the app's own", async (t) => {
  const { Length, Range, URL } = hibernate
  const schema = object({
    a: { ...string, ...constraints(Length({ max: 1 }), URL()) },
    b: { ...integer, ...constraints(Range({ min: 1 })) }
  })
  const bundle = { en: { 'org.hibernate.validator.constraints.URL.message': 'no URL' } }
  t.strictSame(messages(await (await bodyRoute(t, schema, { options: { messages: bundle } }))({ a: 'ab', b: 0 })), [
    'length must be between 0 and 1',
    'no URL',
    'must be between 1 and 9223372036854775807'
  ])
  const validation = await createValidation({ constraints: [defineConstraint({ name: 'Range', isValid: () => true })] })
  t.ok((await validation.validateValue(schema, { b: 0 })).valid)
  const names = Object.keys(hibernate.default)
  t.strictSame([names.length, names.map((name) => hibernate[name]().name)], [10, names])
})
