import autoload from '@fastify/autoload'
import rateLimit from '@fastify/rate-limit'
import sensible from '@fastify/sensible'
import t from 'tap'
import { build, folder, object, ok, post } from '../support/app.mjs'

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
