import autoload from '@fastify/autoload'
import rateLimit from '@fastify/rate-limit'
import sensible from '@fastify/sensible'
import Ajv from 'ajv'
import Fastify from 'fastify'
import { validatorCompiler } from 'fastify-type-provider-zod'
import t from 'tap'
import Type from 'typebox'
import { z } from 'zod'
import springValidation, { constraints, defineValidator, NotBlank, ValidationError } from 'fastify-spring-validation'
import { bodyRoute, build, faults, folder, object, ok, post, startupError } from './support/app.mjs'

const needsA = { schema: { body: object({}, ['a']) } }

t.test('errors of @fastify/sensible and @fastify/rate-limit keep their status and headers', async (t) => {
  const app = await build(t)
  await app.register(sensible)
  await app.register(rateLimit, { global: false, hook: 'preValidation' })
  app.get('/thrown', async () =>
    Promise.reject(app.httpErrors.createError(401, 'Log in', { headers: { 'www-authenticate': 'Bearer' } }))
  )
  app.get('/sent', (_, reply) => reply.conflict('Taken'))
  app.post('/limited', { ...needsA, config: { rateLimit: { max: 1, timeWindow: 60_000 } } }, ok)
  const thrown = await app.inject('/thrown')
  t.match(
    [thrown.json(), thrown.headers],
    [{ status: 401, message: 'Log in', path: '/thrown' }, { 'www-authenticate': 'Bearer' }]
  )
  t.match((await app.inject('/sent')).json(), { status: 409, error: 'Conflict', message: 'Taken' })
  t.equal((await post(app, '/limited', {})).statusCode, 400)
  const limited = await post(app, '/limited', {})
  t.match(
    [limited.json(), limited.headers],
    [
      { status: 429, path: '/limited' },
      { 'retry-after': /^\d+$/, 'x-ratelimit-limit': '1' }
    ]
  )
})

t.test('routes under @fastify/autoload and prefixes', async (t) => {
  const dir = folder(t, {
    'users/index.mjs': `export default async (app) => { app.post('/', ${JSON.stringify(needsA)}, async () => 'ok') }`
  })
  const app = await build(t)
  await app.register(autoload, { dir, options: { prefix: '/v1' } })
  t.match((await post(app, '/v1/users', {})).json(), { errors: [{ code: 'NotNull' }], path: '/v1/users' })
})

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

t.test('schemas written with typebox 1.x', async (t) => {
  const Tag = Type.Object({ name: Type.String(constraints(NotBlank())) }, { $id: 'Tag' })
  const Tree = Type.Cyclic(
    { Tree: Type.Object({ tag: Tag, children: Type.Optional(Type.Array(Type.Ref('Tree'))) }) },
    'Tree'
  )
  const schema = Type.Object({
    tree: Tree,
    pair: Type.Tuple([Type.Integer(), Type.String()]),
    size: Type.Enum(['S', 'M']),
    byName: Type.Record(Type.String(), Tag)
  })
  const validators = [
    defineValidator({
      supports: Tag,
      validate: ({ name }, errors) => name === 'x' && errors.rejectValue('name', 'taken')
    })
  ]
  const send = await bodyRoute(t, schema, { options: { validators } })
  const body = {
    tree: { tag: { name: 'a' }, children: [{ tag: { name: ' ' } }] },
    pair: [1, 2],
    size: 'L',
    byName: { k: { name: 'x' } }
  }
  t.strictSame(faults(await send(body)), [
    'tree.children[0].tag.name:NotBlank',
    'pair[1]:typeMismatch',
    'size:Enum',
    'byName[k].name:taken'
  ])
  const refined = Type.Refine(Type.String(), () => false)
  t.match(await startupError({}, (app) => app.post('/', { schema: { body: refined } }, ok)), {
    message: /Type\.Refine/
  })
})

for (const allowErrorHandlerOverride of [true, false]) {
  t.test(`an app's own handlers, with allowErrorHandlerOverride ${allowErrorHandlerOverride}`, async (t) => {
    const warnings = []
    const listener = (warning) => warnings.push(warning.code)
    process.on('warning', listener)
    t.teardown(() => process.off('warning', listener))
    const own = (name) => (error, _request, reply) => {
      if (!(error instanceof ValidationError)) throw error
      reply.code(422).send(name)
    }
    const fail = async () => null.x

    const app = await build(t, {}, { allowErrorHandlerOverride })
    app.post('/route', { ...needsA, errorHandler: own('route') }, fail)
    app.register(
      async (child) =>
        child
          .setErrorHandler(own('child'))
          .setNotFoundHandler(async () => 'own')
          .post('/', needsA, fail),
      { prefix: '/child' }
    )
    for (const name of ['route', 'child']) {
      t.equal((await post(app, `/${name}`, {})).body, name)
      t.match(
        (await post(app, `/${name}`, { a: 1 })).json(),
        { status: 500, path: `/${name}` },
        'what it rethrows is ours'
      )
    }
    t.equal((await app.inject('/child/nothing')).body, 'own')

    const free = await build(t, { errors: { handler: false, notFound: false } }, { allowErrorHandlerOverride })
    free.setErrorHandler(async (error, request, reply) => free.sendError(error, request, reply.header('by', 'app')))
    free.setNotFoundHandler(async () => 'own').post('/', needsA, ok)
    const response = await post(free, '/', {})
    t.strictSame(
      [faults(response), response.headers.by, (await free.inject('/nothing')).body],
      [['a:NotNull'], 'app', 'own']
    )

    const earlier = Fastify({ allowErrorHandlerOverride })
      .setErrorHandler(own('earlier'))
      .setNotFoundHandler(async () => 'own')
    await earlier.register(springValidation)
    earlier.post('/', needsA, ok)
    t.strictSame([(await post(earlier, '/', {})).body, (await earlier.inject('/nothing')).body], ['earlier', 'own'])
    t.strictSame(warnings, [])
  })
}

t.test('sibling and nested registrations keep their own options', async (t) => {
  const part = (url, options, inner) => async (scope) => {
    await scope.register(springValidation, options)
    scope.post(url, needsA, ok)
    if (inner) scope.register(inner)
  }
  const app = Fastify()
  app.register(part('/one', { defaultLocale: 'de' }, part('/inner', { defaultLocale: 'ja' })))
  app.register(part('/two', { errors: { format: 'problem' } }))
  app.post('/plain', needsA, ok)
  const replies = await Promise.all(['/one', '/inner', '/two', '/plain'].map((url) => post(app, url, {})))
  t.strictSame(
    replies.map(({ headers }) => headers['content-language']),
    ['de', 'ja', 'en', undefined]
  )
  t.match(
    replies.map((reply) => reply.json()),
    [{ errors: { length: 1 } }, { errors: { length: 1 } }, { type: 'about:blank' }, { code: 'FST_ERR_VALIDATION' }]
  )
})
