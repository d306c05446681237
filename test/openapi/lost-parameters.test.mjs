import cookie from '@fastify/cookie'
import multipart from '@fastify/multipart'
import glue from 'fastify-openapi-glue'
import t from 'tap'
import { build, faults, integer, object, string, warningsOf } from '../support/app.mjs'

// fastify-openapi-glue leaves parts of an operation out of its route's schema.

const info = { title: 'Test', version: '1' }
const responses = { 200: { description: 'Done' } }
const parameter = (place, name, more) => ({ in: place, name, schema: integer, ...more })
const answer = (response) => (response.statusCode === 200 ? response.json() : faults(response).join())
const documentOf = (shared, own, path = '/') => ({
  openapi: '3.0.3',
  info,
  paths: { [path]: { parameters: shared, get: { parameters: own, responses } } }
})

async function serve(t, specification, handler, options, uploads) {
  const app = await build(t, { schemas: specification, strict: true, errors: { format: 'spring' }, ...options })
  await app.register(cookie).register(multipart, { attachFieldsToBody: true, ...uploads })
  const copy = structuredClone(specification)
  await app.register(glue, { specification: copy, addCookieSchema: true, operationResolver: () => handler })
  return app
}

for (const preset of [undefined, 'fastify']) {
  t.test(`a path's parameters are checked beside the operation's, with the preset ${preset}`, async (t) => {
    const places = ['header', 'path', 'query', 'cookie']
    const required = { required: true }
    const shared = places.map((place) => parameter(place, 'a', required))
    const own = places.map((place) => parameter(place, 'b', { required: place === 'path' }))
    const ignored = parameter('header', 'Authorization', required)
    const app = await serve(
      t,
      documentOf([...shared, ignored], own, '/{a}/{b}'),
      async ({ headerObject, params, query, cookieObject }) => [headerObject.a, params.a, query.a, cookieObject.a],
      { preset, defaults: { cookies: true } }
    )
    const send = (a) => app.inject({ url: `/${a}/2?a=${a}`, headers: { a, cookie: `a=${a}` } })
    t.strictSame(answer(await send('1')), [1, 1, 1, 1])
    t.strictSame(faults(await send('x')), Array(4).fill('a:typeMismatch'))
    t.strictSame(faults(await app.inject('/1/2')), Array(3).fill('a:NotNull'))
  })

  t.test(`and beside an operation's only object, with the preset ${preset}`, async (t) => {
    const schema = object({ n: integer }, ['n'], { additionalProperties: false })
    const cases = [
      [{ schema }, 'n=N', { n: 1 }, 'n'],
      [{ schema, style: 'deepObject', explode: true }, 'f[n]=N', { f: { n: 1 } }, 'f.n'],
      [{ content: { 'application/json': { schema } } }, 'f={"n":N}', { f: { n: 1 } }, 'f.n']
    ]
    for (const [keywords, text, value, field] of cases) {
      const document = documentOf([parameter('query', 'a')], [{ in: 'query', name: 'f', ...keywords }])
      const app = await serve(t, document, async ({ query }) => query, { preset })
      t.strictSame(answer(await app.inject(`/?a=2&${text.replace('N', 1)}`)), { ...value, a: 2 })
      t.equal(answer(await app.inject(`/?a=x&${text.replace('N', 1.5)}`)), `${field}:typeMismatch,a:typeMismatch`)
    }
  })
}

t.test('a schema that is not a copy of the operation stays as it is', async (t) => {
  const schemas = documentOf([parameter('query', 'a', { required: true })], [parameter('query', 'b')])
  const app = await build(t, { schemas })
  app.get('/', { schema: { querystring: object({ b: string }) } }, async ({ query }) => query)
  t.strictSame(answer(await app.inject('/?b=x')), { b: 'x' })
})

t.test('a component that shares the query with other parameters gets a warning for its validator', async (t) => {
  const own = [parameter('query', 'f', { schema: { $ref: '#/components/schemas/Filter' } })]
  const schemas = {
    ...documentOf([parameter('query', 'a')], own),
    components: { schemas: { Filter: object({ n: integer }, ['n']) } }
  }
  const warnings = await warningsOf({ schemas, validators: [{ supports: 'Filter', validate() {} }] }, (app) =>
    app.register(glue, { specification: structuredClone(schemas), serviceHandlers: {} })
  )
  t.match(warnings, [/^VALIDATOR_SKIPPED.*Filter/])
})

t.test('Swagger 2: a file, our keywords, and the fields of a path', async (t) => {
  const parameters = [
    { in: 'formData', name: 'photo', type: 'file', required: true },
    { in: 'query', name: 'name', type: 'string', 'x-constraints': ['NotBlank'] }
  ]
  const item = {
    parameters: [{ in: 'formData', name: 'count', type: 'integer' }],
    post: { consumes: ['multipart/form-data'], parameters, responses }
  }
  const document = { swagger: '2.0', info, paths: { '/': item } }
  const handler = async ({ body }) => [body.photo.filename ?? body.photo, body.count]
  const send = (app, name, count) => {
    const payload = new FormData()
    payload.append('photo', new File(['pixels'], 'a.png'))
    payload.append('count', count)
    return app.inject({ method: 'POST', url: `/?name=${name}`, payload })
  }
  const app = await serve(t, document, handler)
  t.strictSame(answer(await send(app, 'a', '2')), ['a.png', 2])
  t.equal(answer(await send(app, '%20', 'x')), 'name:NotBlank,count:typeMismatch')

  const onFile = async (part) => void (part.value = String(await part.toBuffer()))
  const asText = await serve(t, document, handler, {}, { attachFieldsToBody: 'keyValues', onFile })
  t.strictSame(answer(await send(asText, 'a', '2')), ['pixels', 2])
})
