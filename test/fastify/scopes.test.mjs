import Fastify from 'fastify'
import t from 'tap'
import springValidation, { ValidationError } from 'fastify-spring-validation'
import { build, faults, object, ok, post } from '../support/app.mjs'

const needsA = { schema: { body: object({}, ['a']) } }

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
