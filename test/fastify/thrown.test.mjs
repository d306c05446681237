import { runInNewContext } from 'node:vm'
import rateLimit from '@fastify/rate-limit'
import Fastify from 'fastify'
import t from 'tap'
import springValidation from 'fastify-spring-validation'
import { logging, ok } from '../support/app.mjs'

const THROWN = [
  { statusCode: 401, message: 'who?', headers: { 'www-authenticate': 'Bearer' } },
  { status: 403 },
  { message: 'no status' },
  'a text',
  runInNewContext("Object.assign(new Error('another realm'), { statusCode: 409 })")
]

async function replies(options, { parent, own } = {}) {
  const lines = []
  const root = Fastify(logging(lines))
  if (parent) root.setErrorHandler((_error, _request, reply) => reply.code(418).send({ by: 'parent' }))
  root.register(async (app) => {
    if (options) await app.register(springValidation, options)
    if (own) app.setErrorHandler((error, request, reply) => app.sendError(error, request, reply))
    await app.register(rateLimit, { global: false, errorResponseBuilder: () => ({ statusCode: 429, wait: true }) })
    app.get('/limited', { config: { rateLimit: { max: 0 } } }, ok)
    app.get('/:index', { onRequest: async ({ params }) => Promise.reject(THROWN[params.index]) }, ok)
  })
  const all = []
  for (const path of [...THROWN.keys(), 'limited']) {
    const { statusCode, body, headers } = await root.inject(`/${path}`)
    all.push([statusCode, body, headers['www-authenticate']])
  }
  await root.close()
  return { all, statuses: all.map(([status]) => status), logged: lines.filter((line) => line.includes('"err"')).length }
}

t.test('under the fastify preset, what is not an Error is answered and logged as without the plugin', async (t) => {
  t.strictSame(await replies({ preset: 'fastify' }), await replies())
  t.strictSame(await replies({ preset: 'fastify' }, { parent: true }), await replies(undefined, { parent: true }))
})

t.test('it keeps its status in every other set-up', async (t) => {
  const statuses = [401, 403, 500, 500, 409, 429]
  for (const options of [{}, { preset: 'spring-boot' }, { preset: 'fastify' }, { errors: { format: 'fastify' } }]) {
    t.strictSame((await replies(options)).statuses, statuses, JSON.stringify(options))
    t.strictSame((await replies(options, { own: true })).statuses, statuses, 'through app.sendError')
  }
})
