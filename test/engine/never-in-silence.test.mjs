import { Readable } from 'node:stream'
import { setImmediate } from 'node:timers/promises'
import cookie from '@fastify/cookie'
import formbody from '@fastify/formbody'
import fastifyMultipart from '@fastify/multipart'
import { Type } from '@sinclair/typebox'
import t from 'tap'
import { defineValidator, Upload } from 'fastify-spring-validation'
import {
  bodyRoute,
  build,
  constrained,
  echo,
  faults,
  integer,
  list,
  object,
  ok,
  post,
  queryRoute,
  string,
  warningsDuring,
  warningsOf
} from '../support/app.mjs'
import { FORM, multipart } from '../support/form.mjs'

const small = { ...integer, maximum: 9 }

t.test('the fast path does not pass what the full check refuses', async (t) => {
  const app = await build(t)
  app.addContentTypeParser(FORM['content-type'], (_request, payload, done) => done(null, payload))
  app.post('/', { schema: { body: object({ n: small }) } }, ok)
  t.strictSame(faults(await post(app, '/', 'n=99', FORM)), [':typeMismatch'], 'a form that is left as a stream')

  const get = await queryRoute(t, { a: string, n: small, filter: { properties: { age: small } } })
  t.strictSame(faults(await get('filter.age=99')), ['filter.age:Max'])
  t.strictSame(faults(await get('a=1&%EF%BB%BFn=99')), ['n:Max'])
})

t.test('under the fastify preset, a header that came under its kebab-case name is checked', async (t) => {
  const app = await build(t, { preset: 'fastify', errors: { format: 'spring' } })
  app.get('/', { schema: { headers: object({ tenantId: small }) } }, async ({ headerObject }) => headerObject)
  const get = (value) => app.inject({ url: '/', headers: { 'tenant-id': value } })
  t.strictSame((await get('5')).json(), { tenantId: 5 })
  t.strictSame(faults(await get('99')), ['tenantId:Max'])
})

t.test('text in JSON is no upload', async (t) => {
  const send = await bodyRoute(t, Type.Object({ file: Upload(), more: Type.Optional(Type.Array(Upload())) }))
  t.strictSame(faults(await send({ file: 'text', more: ['text'] })), ['file:typeMismatch', 'more[0]:typeMismatch'])
})

t.test('cookies that only a dependency or `not` names are looked at', async (t) => {
  const app = await build(t)
  await app.register(cookie)
  const cookies = { type: 'object', dependentRequired: { sid: ['csrf'] }, not: { required: ['debug'] } }
  app.get('/', { schema: { cookies }, config: { validate: { cookies: true } } }, ok)
  const get = async (sent) => faults(await app.inject({ url: '/', cookies: sent }))
  t.strictSame(
    [await get({ sid: 'a' }), await get({ debug: '1' }), await get({ sid: 'a', csrf: 'b' })],
    [['csrf:DependentRequired'], [':Not'], []]
  )
})

t.test('a property that both parts of an intersection have is decoded once', async (t) => {
  const price = Type.Transform(Type.Number())
    .Decode((euros) => euros * 100)
    .Encode((cents) => cents / 100)
  const send = await bodyRoute(t, Type.Intersect([Type.Object({ price }), Type.Object({ price })]), {
    rule: { decode: true }
  })
  t.strictSame((await send({ price: 2 })).json().body, { price: 200 })
})

t.test('JSON that is not UTF-8 is refused, and a real U+FFFD is not', async (t) => {
  for (const required of [true, false]) {
    const app = await build(t, { errors: { format: 'problem' }, defaults: { required } })
    app.post('/', { schema: { body: object({ a: string }) } }, echo)
    const bytes = (...inner) => Buffer.concat([Buffer.from('{"a":"'), Buffer.from(inner), Buffer.from('"}')])
    const byByte = (body) =>
      app.inject({
        method: 'POST',
        url: '/',
        payload: Readable.from([...body].map((one) => Buffer.of(one))),
        headers: { 'content-type': 'application/json', 'transfer-encoding': 'chunked' }
      })
    for (const body of [bytes(0xe9), bytes(0xd6, 0xd0, 0xce, 0xc4), bytes(0xf0, 0x9f, 0x98), bytes(0x95, 0x5c)]) {
      const withCharset = await post(app, '/', body, { 'content-type': 'application/json; charset=utf-8' })
      for (const response of [await post(app, '/', body), await byByte(body), withCharset])
        t.match(response.json(), { status: 400, detail: "Request body is not valid 'UTF-8'" })
    }
    t.strictSame((await byByte(Buffer.from('{"a":"\ufffd€😀"}'))).json().body, { a: '\ufffd€😀' })
  }
})

t.test('start-up warns of what would do nothing', async (t) => {
  const route = (url, schema, options) => warningsOf(options ?? {}, (app) => app.post(url, { schema }, ok))
  const body = object({ n: { ...constrained('integer', { name: 'Min', value: 1 }), default: 0 } })
  t.match(await route('/', { body }), [/^INVALID_DEFAULT/])
  t.match(await route('/users/:id', { params: object({ userId: integer }) }), [/no parameter "userId". It has "id"/])
  const shared = object({ id: integer, part: string, '*': string })
  for (const url of ['/a/:id', '/a/:id(^\\d+).:part', '/a::b/:id/:part?', '/a/*'])
    t.strictSame(await route(url, { params: shared }), [], url)

  const Item = object({}, [], { $id: 'Item' })
  const validators = [defineValidator({ supports: Item, validate() {} })]
  t.match(await route('/', { body: list(true, { contains: Item }) }, { validators }), [/^VALIDATOR_SKIPPED.*contains/])
})

t.test('a validator that returns its verdict, or rejects too late, gets a warning', async (t) => {
  const warningsFor = async (validate, key = 'validate') => {
    const send = await bodyRoute(t, object({}), { rule: { validators: [defineValidator({ [key]: validate })] } })
    return warningsDuring(async () => void (await send({}), await setImmediate(), await setImmediate()))
  }
  for (const validate of [() => false, async (_target, _errors, { signal }) => signal && 'taken'])
    t.match(await warningsFor(validate), [/returned false or a text/])
  t.match(await warningsFor((_, errors) => void setImmediate().then(() => errors.reject('late'))), [
    /after it had returned/
  ])
  t.match(await warningsFor(async () => false, 'validateAll'), [/returned false or a text/])
  const isBad = false
  const proper = (_target, errors) => isBad && errors.reject('bad')
  for (const validate of [proper, (...args) => proper(...args), proper.bind(null)])
    t.strictSame(await warningsFor(validate), [])
})

t.test('a multipart form that nothing has read names the missing option', async (t) => {
  const app = await build(t)
  await app.register(fastifyMultipart).register(formbody)
  app.post('/', { schema: { body: object({ file: Upload() }) } }, ok)
  const form = await multipart([['file', new Blob(['a'])]])
  t.match(await warningsDuring(() => app.inject({ method: 'POST', url: '/', ...form })), [/attachFieldsToBody/])
})
