import { createRequire } from 'node:module'
import { Readable } from 'node:stream'
import { inspect } from 'node:util'
import { gzipSync } from 'node:zlib'
import compress from '@fastify/compress'
import proxy from '@fastify/http-proxy'
import Otel from '@fastify/otel'
import Fastify from 'fastify'
import rawBody from 'fastify-raw-body'
import t from 'tap'
import springValidation, { defineValidator } from 'fastify-spring-validation'
import { bodyRoute, build, echo, faults, logging, object, ok, post, string, warningsOf } from '../support/app.mjs'

// Hooks, parsers and plugins around ours see what they would see without it.

const LATIN1 = { 'content-type': 'application/json; charset=latin1' }

const latin1 = Buffer.from('{"a":"não"}', 'latin1')

const schema = { body: object({ a: string }, ['a']) }

const optional = { validate: { body: { required: false } } }

/** Runs a test with another plugin registered before ours, and again after. */
function inBothOrders(name, register, test, options = {}) {
  for (const order of ['before', 'after']) {
    t.test(`${name}, registered ${order} ours`, async (t) => {
      const app = Fastify()
      t.teardown(() => app.close())
      if (order === 'before') await register(app)
      await app.register(springValidation, options)
      if (order === 'after') await register(app)
      await test(t, app)
    })
  }
}

for (const hook of ['preValidation', 'preHandler']) {
  inBothOrders(
    `@fastify/otel and ${hook}`,
    (app) => app.register(new Otel.FastifyOtelInstrumentation().plugin()),
    async (t, app) => {
      const calls = []
      const note = (name) => async () => void calls.push(name)
      app.addHook('onRoute', (route) => void (route[hook] = [...[route[hook] ?? []].flat(), note('authentication')]))
      const validators = [defineValidator({ validate: note('validator') })]
      app.post('/', { schema, config: { validate: { body: { validators } } } }, ok)
      t.strictSame([faults(await post(app, '/', { a: '' })), calls], [[], ['authentication', 'validator']])
      t.strictSame(faults(await post(app, '/', {})), ['a:NotNull'])
    },
    { hook }
  )
}

inBothOrders(
  'fastify-raw-body',
  (app) => app.register(rawBody, { encoding: 'latin1' }),
  async (t, app) => {
    app.post('/', { schema }, async ({ body, rawBody }) => [body.a, rawBody])
    const payload = Readable.from([latin1.subarray(0, 4), latin1.subarray(4)])
    t.strictSame((await app.inject({ method: 'POST', url: '/', payload, headers: LATIN1 })).json(), [
      'não',
      '{"a":"não"}'
    ])
  }
)

inBothOrders(
  '@fastify/compress',
  (app) => app.register(compress, { threshold: 0 }),
  async (t, app) => {
    app.post('/', { schema }, echo)
    t.strictSame((await post(app, '/', gzipSync(latin1), { ...LATIN1, 'content-encoding': 'gzip' })).json().body, {
      a: 'não'
    })
    const refused = await post(app, '/', {}, { 'accept-encoding': 'gzip' })
    t.strictSame([refused.statusCode, refused.headers['content-encoding']], [400, 'gzip'])
  }
)

const upstream = Fastify()

const reached = []

upstream.post('/', async ({ body }) => reached.push(body))

const address = await upstream.listen({ host: '127.0.0.1', port: 0 })

t.teardown(() => upstream.close())

const noRoot = defineValidator({ validate: ({ a }, errors) => a === 'root' && errors.reject('no') })

const guarded = { upstream: address, httpMethods: ['POST'], config: { validate: { body: { validators: [noRoot] } } } }

inBothOrders(
  '@fastify/http-proxy',
  (app) =>
    app
      .register(proxy, { ...guarded, prefix: '/stream' })
      .register(proxy, { ...guarded, prefix: '/parsed', proxyPayloads: false }),
  async (t, app) => {
    const status = async (url, a) => (await post(app, url, { a })).statusCode
    t.strictSame(
      [await status('/stream/', 'root'), await status('/parsed/', 'root'), await status('/parsed/', 'ada')],
      [400, 400, 200]
    )
    t.strictSame(reached.splice(0), [{ a: 'ada' }])
  }
)

t.test("a hook's change to a header reaches the handler", async (t) => {
  const app = await build(t)
  const preHandler = async ({ headers }) => void (headers['x-user'] = 'guest')
  app.post('/', { schema, config: optional, preHandler }, async ({ headers }) => [
    headers['x-user'],
    headers['content-type']
  ])
  for (const body of [latin1, '']) {
    t.strictSame((await post(app, '/', body, { ...LATIN1, 'x-user': 'root' })).json(), [
      'guest',
      LATIN1['content-type']
    ])
  }
})

t.test('what an onSend hook throws stays hidden, as JSON', async (t) => {
  const app = Fastify().setErrorHandler((error) => ({ message: error.message }))
  app.register(async (scope) => {
    await scope.register(springValidation)
    scope.post('/', { schema, onSend: async () => Promise.reject(new Error('PRIVATE')) }, ok)
  })
  for (const body of [{}, { a: '' }]) {
    t.match((await post(app, '/', body)).json(), { status: 500, message: /^Internal Server Error$/ })
  }
})

t.test('an async exception handler may redirect while an onSend hook waits', async (t) => {
  const app = await build(t)
  app.addHook('onSend', () => new Promise((resolve) => setImmediate(resolve)))
  app.addExceptionHandler(Error, async (_error, _request, reply) => void reply.redirect('/login', 302))
  app.addExceptionHandler('E_LOGIN', async (_error, _request, reply) => void reply.redirect('/login'))
  app.get('/', async () => null.x)
  app.get('/plain', async () => Promise.reject(Object.assign(new Error(), { code: 'E_LOGIN' })))
  for (const url of ['/', '/plain'])
    t.match(await app.inject(url), { statusCode: 302, headers: { location: '/login' } }, url)
})

t.test("the app's handlers win when it sets them after the plugin", async (t) => {
  for (const allowErrorHandlerOverride of [true, false]) {
    const answers = []
    const app = Fastify({ allowErrorHandlerOverride })
    const declare = async (app) => {
      await app.register(async (child) => child.register(springValidation))
      await app.register(
        async (child) => {
          await child.register(springValidation)
          t.throws(() => child.setNotFoundHandler({ preHandler: ok }, ok), /notFound: false/)
          child.setNotFoundHandler(async () => 'prefixed')
        },
        { prefix: '/child' }
      )
      app.setErrorHandler(async () => 'error').post('/', { schema }, ok)
      app.setNotFoundHandler(
        { preHandler: async (request) => void (request.seen = 'missing') },
        async ({ seen }) => seen
      )
      for (const url of ['/', '/nothing', '/child/nothing']) answers.push((await post(app, url, {})).body)
    }
    t.strictSame([await warningsOf({}, declare, app), answers], [[], ['error', 'missing', 'prefixed']])
  }
})

t.test('disableRequestLogging silences 4xx errors, and inspect shows no value', async (t) => {
  const lines = []
  const { LogController } = createRequire(import.meta.url)('fastify')
  const server = { ...logging(lines), logController: new LogController({ disableRequestLogging: true }) }
  const send = await bodyRoute(t, schema.body, { server })
  await send({})
  t.strictSame(lines, [])

  const app = await build(t)
  app.post('/', { schema, attachValidation: true }, async ({ validationError }) =>
    inspect(validationError, { depth: 9 })
  )
  const { body } = await post(app, '/', { a: ['PRIVATE'] })
  t.match(body, /a: typeMismatch/)
  t.notMatch(body, /PRIVATE/)
})
