import t from 'tap'
import { defineValidator } from 'fastify-spring-validation'
import {
  bodyRoute,
  build,
  faults,
  integer,
  logging,
  messages,
  object,
  ok,
  post,
  queryRoute,
  string,
  valueRoute
} from './support/app.mjs'

// Inputs that people have reported against Fastify, Ajv and their peers. The multipart one is in forms.test.mjs.

const list = (items) => ({ type: 'array', items })
const closed = { additionalProperties: false }

t.test('every error of every source', async (t) => {
  const app = await build(t)
  app.post('/:id', { schema: { params: object({ id: integer }), body: object({ a: {}, b: {} }, ['a', 'b']) } }, ok)
  t.strictSame(faults(await post(app, '/x', {})), ['id:typeMismatch', 'a:NotNull', 'b:NotNull'])
})

t.test('a missing property is blamed, not its parent', async (t) => {
  t.strictSame(faults(await (await valueRoute(t, object({ zip: string }, ['zip'])))({})), ['v.zip:NotNull'])
})

t.test('null does not become 0, nor 0 null', async (t) => {
  t.strictSame(faults(await (await bodyRoute(t, object({ qty: integer, note: string })))({ qty: null, note: null })), [
    'qty:NotNull',
    'note:NotNull'
  ])
  t.strictSame((await (await valueRoute(t, { anyOf: [{ type: 'null' }, { type: 'number' }] }))(0)).json().body, {
    v: 0
  })
})

t.test('a union of literals gives one Enum', async (t) => {
  const response = await (
    await valueRoute(t, { anyOf: ['r', 'g', 'b'].map((colour) => ({ ...string, const: colour })) })
  )('z')
  t.strictSame([faults(response), messages(response)], [['v:Enum'], ['must be one of: r, g, b']])
})

t.test('a tagged union reports and strips by the branch that was meant', async (t) => {
  const card = (more) => object({ k: { const: 'card' }, pan: string }, ['k', 'pan'], more)
  const bank = (required, more) => object({ k: { const: 'bank' }, iban: string }, required, more)
  t.strictSame(faults(await (await bodyRoute(t, { anyOf: [card(), bank(['k', 'iban'])] }))({ k: 'bank' })), [
    'iban:NotNull'
  ])
  const send = await bodyRoute(
    t,
    { anyOf: [card(closed), bank(['k'], closed)] },
    { rule: { unknownProperties: 'strip' } }
  )
  t.strictSame((await send({ k: 'bank', iban: 'X', z: 1 })).json().body, { k: 'bank', iban: 'X' })
})

t.test("a losing branch's errors do not count against the limit", async (t) => {
  for (const errors of [1, 100]) {
    const send = await bodyRoute(t, { anyOf: [list(integer), list(string)] }, { options: { limits: { errors } } })
    t.strictSame(faults(await send(Array(500).fill('a'))), [])
  }
})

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

t.test('a short password is in neither reply nor log', async (t) => {
  const lines = []
  const response = await (
    await bodyRoute(t, object({ password: { minLength: 12 } }), { server: logging(lines) })
  )({ password: 'hunter2' })
  t.strictSame(faults(response), ['password:Size'])
  t.notMatch(response.body + lines.join(), 'hunter2')
})

t.test('a response schema does not strip the error body', async (t) => {
  const app = await build(t)
  app.addHook('preSerialization', async (_, __, data) => ({ data }))
  app.post(
    '/',
    { schema: { body: object({}, ['a']), response: { 400: object({ message: string }, ['message', 'other']) } } },
    ok
  )
  t.strictSame(Object.keys((await post(app, '/', {})).json()), [
    'timestamp',
    'status',
    'error',
    'errors',
    'message',
    'path'
  ])
})

t.test('one $id used twice, and an example, start', async (t) => {
  const A = object({ zip: { ...string, example: '10115' } }, ['zip'], { $id: 'A' })
  t.strictSame(faults(await (await bodyRoute(t, object({ home: A, work: A })))({ home: {}, work: {} })), [
    'home.zip:NotNull',
    'work.zip:NotNull'
  ])
})

t.test("a handler's error is hidden and logged", async (t) => {
  const lines = []
  const app = await build(t, {}, logging(lines))
  app.get('/', () => Promise.reject(new Error('no table payroll')))
  t.notMatch((await app.inject('/')).body, 'payroll')
  t.match(lines.join(), /"level":50.*payroll/)
})

t.test('with hook preHandler an anonymous caller gets a 401, and no validator runs', async (t) => {
  let runs = 0
  const app = await build(t, {
    hook: 'preHandler',
    validators: defineValidator({ supports: () => true, validate: () => runs++ })
  })
  const preHandler = async ({ headers }, reply) => (headers.authorization ? undefined : reply.code(401).send())
  app.post('/', { preHandler, schema: { body: object({ a: { maximum: 1 } }) } }, ok)
  t.strictSame([(await post(app, '/', { a: 2 })).statusCode, runs], [401, 0])
  t.strictSame([(await post(app, '/', { a: 2 }, { authorization: 'yes' })).statusCode, runs], [400, 1])
})
