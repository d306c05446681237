import t from 'tap'
import { bodyRoute, build, faults, integer, object, ok, post, queryRoute, string } from '../support/app.mjs'

// Inputs that people have reported against Fastify, Ajv and their peers. The multipart one is in forms.test.mjs.

const list = (items) => ({ type: 'array', items })

const closed = { additionalProperties: false }

t.test('numbers in text are finite, decimal and exact', async (t) => {
  const get = await queryRoute(t, { n: { ...integer, maximum: 100 }, id: list(integer) })
  for (const text of ['Infinity', '1e999', '0x10']) t.strictSame(faults(await get(`n=${text}`)), ['n:typeMismatch'])
  t.strictSame((await get('id=4,5')).json(), { id: [4, 5] })
  const app = await build(t)
  app.get('/:id', { schema: { params: object({ id: { ...integer, format: 'int64' } }) } }, ok)
  t.strictSame(faults(await app.inject('/9007199254740993')), ['id:typeMismatch'])
  t.match((await (await bodyRoute(t, object({ n: { type: 'number' } })))('{"n":1e999}')).json().errors, [
    { code: 'typeMismatch', rejectedValue: 'Infinity' }
  ])
})

t.test('header schemas hold through $ref, and remove nothing', async (t) => {
  const app = await build(t, { schemas: object({ 'X-Tenant': { maxLength: 3 } }, [], { $id: 'Tenant' }) })
  app.get('/ref', { schema: { headers: { $ref: 'Tenant' } } }, ok)
  app.get(
    '/closed',
    { schema: { headers: object({ 'x-tenant': string }, [], closed) } },
    async ({ headers }) => headers.authorization
  )
  t.strictSame(faults(await app.inject({ url: '/ref', headers: { 'x-tenant': 'toolong' } })), ['X-Tenant:Size'])
  t.equal((await app.inject({ url: '/closed', headers: { 'x-tenant': 't', authorization: 'kept' } })).body, 'kept')
})

t.test('an unlisted content type is a 415, and no body a 400', async (t) => {
  const app = await build(t)
  app.post('/', { schema: { body: { content: { 'application/json': { schema: object({}) } } } } }, ok)
  t.match((await post(app, '/', 'a', { 'content-type': 'text/plain' })).json(), {
    status: 415,
    message: /'text\/plain'.*application\/json/
  })
  t.equal((await app.inject({ method: 'POST', url: '/' })).statusCode, 400)
})

t.test('a charset is decoded, or refused by name', async (t) => {
  const send = await bodyRoute(t, object({ a: string }), { server: { bodyLimit: 100 } })
  const as = (charset, bytes) => send(bytes, { 'content-type': `application/json; charset=${charset}` })
  const text = '{"a":"não"}'
  const marked = Buffer.from(`\ufeff${text}`, 'utf16le')
  for (const [charset, bytes] of [
    ['iso-8859-1', Buffer.from(text, 'latin1')],
    ['"UTF-8"', Buffer.from(text)],
    ['utf-16', marked],
    ['UTF-16', Buffer.from(marked).swap16()]
  ]) {
    t.strictSame((await as(charset, bytes)).json(), { body: { a: 'não' } }, charset)
  }
  t.strictSame((await as('windows-1252', Buffer.from('{"a":"\x80"}', 'latin1'))).json(), { body: { a: '€' } })
  t.match((await as('klingon', text)).json(), { status: 415, message: /klingon/ })
  t.match((await as('utf-16le', Buffer.from('abc'))).json(), { status: 400, message: /utf-16le/ })
  t.equal((await as('latin1', `"${'a'.repeat(200)}"`)).statusCode, 413)
})
