import { once } from 'node:events'
import { connect } from 'node:http2'
import { Readable } from 'node:stream'
import formbody from '@fastify/formbody'
import Fastify from 'fastify'
import t from 'tap'
import springValidation, { defineValidator } from 'fastify-spring-validation'
import { build, echo, faults, object, ok, post, string } from '../support/app.mjs'

const schema = { body: object({ a: string }, ['a']) }

const optional = { validate: { body: { required: false } } }

t.test('a body that its parser passes on as a stream shows nothing of it', async (t) => {
  const app = await build(t)
  app.addContentTypeParser('text/csv', (_request, payload, done) => done(null, payload))
  app.post('/', { schema: { body: object({}, [], { additionalProperties: false }) } }, ok)
  app.post('/any', { schema: { body: { type: 'object', description: 'CSV' } } }, ok)
  const headers = { 'content-type': 'text/csv', authorization: 'PRIVATE' }
  const response = await post(app, '/', 'a', headers)
  t.strictSame(faults(response), [':typeMismatch'])
  t.notMatch(response.body, /PRIVATE|rawHeaders/)
  t.strictSame(faults(await post(app, '/any', 'a', headers)), [])
})

t.test('parsers keep their bytes and their limits', async (t) => {
  const app = await build(t, {}, { bodyLimit: 12 })
  const hex = (_request, bytes, done) => done(null, { a: bytes.toString('hex') })
  app.addContentTypeParser(['application/hook+json', 'application/x-www-form-urlencoded'], { parseAs: 'buffer' }, hex)
  app.addContentTypeParser(
    'application/big+json',
    { parseAs: 'string', bodyLimit: 100 },
    app.getDefaultJsonParser('error', 'error')
  )
  app.post('/', { schema }, async ({ body }) => body.a)
  const as = async (type, text) =>
    (await post(app, '/', Buffer.from(text, 'latin1'), { 'content-type': `application/${type}; charset=latin1` })).body
  t.equal(await as('hook+json', 'ã'), 'e3')
  t.equal(await as('x-www-form-urlencoded', 'a=%E3'), '613d254533')
  t.equal(await as('big+json', `{"a":"${'ã'.repeat(40)}"}`), 'ã'.repeat(40))
  t.equal(await as('json', '{"a":"ãããã"}'), 'ãããã', 'the limit counts the bytes that were sent')
  const profile = { 'content-type': 'application/big+json; profile="x;charset=latin1"; charset=utf-8' }
  t.equal((await post(app, '/', { a: 'ã' }, profile)).body, 'ã')
})

t.test('the validation function of each content type gives real answers', async (t) => {
  const app = await build(t)
  const content = { 'application/json': { schema: schema.body }, '*/*': { schema: {} } }
  app.post('/', { schema: { body: { content } } }, (request) => [
    request.getValidationFunction('body')['application/json']({})
  ])
  t.strictSame((await post(app, '/', 'a', { 'content-type': 'text/plain' })).json(), [false])
})

t.test('an optional body without a length', async (t) => {
  const app = await build(t)
  await app.register(formbody)
  app.post('/', { schema, config: optional }, echo)
  const send = (chunks, type = 'application/json') =>
    app.inject({ method: 'POST', url: '/', payload: Readable.from(chunks), headers: { 'content-type': type } })
  t.strictSame((await send(['{"a":', '"b"}'])).json(), { body: { a: 'b' } })
  t.strictSame((await send([])).json(), {})
  t.strictSame((await send([], 'application/x-www-form-urlencoded')).json(), {})
})

t.test('HTTP/2', async (t) => {
  const app = Fastify({ http2: true })
  await app.register(springValidation)
  let handled = 0
  let onLeft
  app.post('/', { schema, config: optional }, echo)
  const preValidation = (_request, reply) => once(reply.raw, 'close', onLeft.started())
  const validators = [defineValidator({ validate: async () => {} })]
  const onError = async (_request, _reply, error) => onLeft.ended(error.code)
  app.post('/slow', { schema, preValidation, onError, config: { validate: { body: { validators } } } }, async () =>
    onLeft.ended(++handled)
  )
  const client = connect(await app.listen({ host: '127.0.0.1', port: 0 }))
  t.teardown(() => client.close(() => app.close()))
  const open = (path, options) =>
    client.request({ ':method': 'POST', ':path': path, 'content-type': 'application/json' }, options)
  const answer = async (stream) => JSON.parse(Buffer.concat(await stream.toArray()))
  t.strictSame(await answer(open('/', { endStream: true })), {})
  t.strictSame(await answer(open('/').end()), {})
  t.strictSame(await answer(open('/').end('{"a":"b"}')), { body: { a: 'b' } })
  t.match(await answer(open('/').end('{}')), { errors: [{ code: 'NotNull' }] })

  const stream = open('/slow').end('{"a":"b"}')
  const outcome = await new Promise((ended) => (onLeft = { started: () => void stream.destroy(), ended }))
  t.strictSame([outcome, handled], ['FST_SPRING_CALLER_LEFT', 0])
})
