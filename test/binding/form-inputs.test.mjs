import cookie from '@fastify/cookie'
import formbody from '@fastify/formbody'
import multipartPlugin from '@fastify/multipart'
import { Type } from '@sinclair/typebox'
import fc from 'fast-check'
import t from 'tap'
import { Upload } from 'fastify-spring-validation'
import {
  build,
  constrained,
  echo,
  faults,
  integer,
  list,
  messages,
  object,
  ok,
  post,
  queryRoute
} from '../support/app.mjs'
import { startupError, string } from '../support/app.mjs'
import { FORM, multipart } from '../support/form.mjs'

// Queries, forms, uploads and cookies as browsers send them.

t.test('a blank optional input is absent, unless its schema accepts empty text', async (t) => {
  const formatted = (format) => ({ ...string, format })
  const fields = {
    day: formatted('date'),
    id: formatted('uuid'),
    size: { enum: ['S'], default: 'S' },
    sizes: list({ enum: ['S'] }),
    note: string
  }
  t.strictSame((await (await queryRoute(t, fields))('day=&id=&size=&sizes=&note=')).json(), { note: '', size: 'S' })
  t.strictSame(faults(await (await queryRoute(t, fields, { required: ['day'] }))('day=')), ['day:Format'])
})

const nested = {
  filter: object({ min: integer, tags: list(string) }),
  ids: list(integer),
  lines: list(object({ sku: string, n: integer })),
  scores: { type: 'object', additionalProperties: integer },
  free: { type: 'object' },
  'filter.max': integer
}

t.test('nested keys bind to declared objects and lists', async (t) => {
  const get = await queryRoute(t, nested)
  const bound = {
    'filter[min]=1&filter.tags[]=a&filter.tags[]=b': { filter: { min: 1, tags: ['a', 'b'] } },
    'filter={"min":3}': { filter: { min: 3 } },
    'ids[]=1&ids[]=2&ids=3': { ids: [1, 2, 3] },
    'ids[1]=2&ids[0]=1': { ids: [1, 2] },
    'lines[0].sku=a&lines[0][n]=1&lines[1].n=': { lines: [{ sku: 'a', n: 1 }, {}] },
    'scores[a.b]=1&scores[7]=2': { scores: { 7: 2, 'a.b': 1 } },
    'filter.max=1&other.a=1&ids[x]=1&ids[=1': { 'filter.max': 1, 'other.a': '1', 'ids[x]': '1', 'ids[': '1' },
    'free[__proto__][a]=1&free.constructor.prototype=1': {
      'free[__proto__][a]': '1',
      'free.constructor.prototype': '1'
    }
  }
  for (const [query, expected] of Object.entries(bound)) t.strictSame((await get(query)).json(), expected, query)
  const refused = {
    'filter[min]=x': 'filter.min:typeMismatch',
    'filter={"min":"x"}': 'filter.min:typeMismatch',
    'filter={"__proto__":{}}': 'filter:typeMismatch',
    'filter.min=1&filter[min]=2': 'filter.min:typeMismatch',
    'filter=1&filter.min=2': 'filter:typeMismatch',
    'ids[1]=1': 'ids[0]:NotNull'
  }
  for (const [query, fault] of Object.entries(refused)) t.strictSame(faults(await get(query)), [fault], query)
  t.match((await get('ids[256]=1')).json(), { status: 400, message: "The key 'ids[256]' has a list index above 255" })
  t.match((await get(`free${'.a'.repeat(70)}=1`)).json(), { status: 400, message: /more than 64 levels/ })
  t.strictSame(messages(await get('ids=1&ids=y')), ['must be a list of integer values'])
})

t.test('no nested key reaches a prototype or causes a 500', async (t) => {
  const app = await build(t)
  await app.register(formbody)
  const isPlain = (value) =>
    typeof value !== 'object' ||
    value === null ||
    (Object.keys(Object.getPrototypeOf(value)).length === 0 && Object.values(value).every(isPlain))
  app.post('/', { schema: { body: object(nested) } }, async ({ body }) => isPlain(body))
  const name = fc.constantFrom(
    'min',
    'tags',
    'n',
    '0',
    '3',
    '',
    '__proto__',
    'constructor',
    'prototype',
    'length',
    'toString'
  )
  const segment = fc.tuple(name, fc.boolean()).map(([text, isDotted]) => (isDotted ? `.${text}` : `[${text}]`))
  const pair = fc.tuple(
    fc.constantFrom(...Object.keys(nested)),
    fc.array(segment, { maxLength: 3 }),
    fc.constantFrom('1', 'x', '')
  )
  let accepted = 0
  const property = fc.asyncProperty(fc.array(pair, { minLength: 1, maxLength: 4 }), async (pairs) => {
    const { statusCode, body } = await post(
      app,
      '/',
      pairs.map(([root, rest, value]) => `${root}${rest.join('')}=${value}`).join('&'),
      FORM
    )
    return statusCode === 400 || (++accepted > 0 && body === 'true')
  })
  await fc.assert(property, {
    seed: Number(process.env.SEED ?? 20261220),
    numRuns: 10 * Number(process.env.RUNS ?? 40)
  })
  t.ok(accepted > 20, `${accepted} accepted`)
  t.strictSame([Object.keys(Object.prototype), Object.keys(Array.prototype), Object.keys(Object)], [[], [], []])
})

t.test('a byte-order mark does not hide the first field of a form', async (t) => {
  const app = await build(t)
  await app.register(formbody)
  app.post('/', { schema: { body: object({ n: integer }, ['n']) } }, echo)
  t.strictSame((await post(app, '/', '\ufeffn=1', FORM)).json().body, { n: 1 })
})

const file = (content, type, name = 'a.bin') => new File([content], name, { type })
const EMPTY_INPUT = {
  headers: { 'content-type': 'multipart/form-data; boundary=B' },
  payload:
    '--B\r\nContent-Disposition: form-data; name="doc"; filename=""\r\nContent-Type: application/octet-stream\r\n\r\n\r\n--B--\r\n'
}

for (const attachFieldsToBody of [true, 'keyValues']) {
  t.test(`uploads with attachFieldsToBody ${attachFieldsToBody}`, async (t) => {
    const app = await build(t)
    await app.register(multipartPlugin, { attachFieldsToBody })
    const schema = Type.Object({
      doc: Upload({ maxBytes: 3 }),
      meta: Type.Optional(Type.Object({ n: Type.Integer() }))
    })
    app.post('/', { schema: { body: schema } }, async ({ body }) => ({ meta: body.meta }))
    const send = async (...entries) => app.inject({ method: 'POST', url: '/', ...(await multipart(entries)) })
    const doc = ['doc', file('abc')]
    t.strictSame(faults(await app.inject({ method: 'POST', url: '/', ...EMPTY_INPUT })), ['doc:NotNull'])
    t.strictSame(messages(await send(['doc', 'undefined'])), ['must be a file'])
    t.strictSame(faults(await send(['doc', file('abcd')])), ['doc:Size'])
    t.strictSame((await send(doc, ['meta', file('{"n":1}', 'application/json', 'blob')])).json(), { meta: { n: 1 } })
    t.strictSame(faults(await send(doc, ['meta', file('{"n":"bad"}', 'application/json', 'blob')])), [
      'meta.n:typeMismatch'
    ])
    t.strictSame(faults(await send(doc, ['meta', file('{', 'application/json')])), ['meta:typeMismatch'])
  })
}

t.test("an upload's media type", async (t) => {
  const images = Upload({ mediaTypes: ['image/*', 'application/pdf'] })
  t.strictSame(images, {
    type: 'string',
    format: 'binary',
    'x-upload': true,
    contentMediaType: 'image/*, application/pdf'
  })
  const body = object({
    a: images,
    b: object({ mimetype: { enum: ['image/png'] } }),
    c: object({ mimetype: constrained('string', { name: 'Pattern', regexp: 'image/.*' }) })
  })
  const send = async (attachFieldsToBody, type, options) => {
    const app = await build(t, options)
    await app.register(multipartPlugin, { attachFieldsToBody })
    app.post('/', { schema: { body } }, ok)
    return app.inject({
      method: 'POST',
      url: '/',
      ...(await multipart([...'abc'].map((name) => [name, file('x', type)])))
    })
  }
  t.strictSame(faults(await send(true, 'image/png')), [])
  t.strictSame(faults(await send(true, 'text/html')), ['a:ContentMediaType', 'b.mimetype:Enum', 'c.mimetype:Pattern'])
  t.equal((await send('keyValues', 'text/html', { strict: true })).statusCode, 500, 'a Buffer cannot be checked')
})

t.test('cookies are validated on request, and never echoed', async (t) => {
  const route = {
    schema: {
      cookies: object({ page: integer, theme: { default: 'dark' } }, ['page'], { additionalProperties: false })
    },
    config: { validate: { cookies: true } }
  }
  const app = await build(t, { strict: true })
  await app.register(cookie)
  app.get('/', route, async ({ cookieObject, cookies }) => [cookieObject, cookies])
  const send = (cookies) => app.inject({ url: '/', cookies })
  t.strictSame((await send({ page: '2', other: 'a' })).json(), [
    { page: 2, theme: 'dark' },
    { page: '2', other: 'a' }
  ])
  t.match((await send({ page: 'PRIVATE' })).json().errors, [
    { objectName: 'cookies', code: 'typeMismatch', rejectedValue: '[redacted]' }
  ])
  t.match((await startupError({}, (app) => app.get('/', route, ok))).message, /@fastify\/cookie/)
})
