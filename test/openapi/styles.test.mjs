import cookie from '@fastify/cookie'
import glue from 'fastify-openapi-glue'
import t from 'tap'
import { z } from 'zod'
import { build, faults, integer, list, object, ok, post, startupError, string, warningsOf } from '../support/app.mjs'

// round-trip.test.mjs has the requests that swagger-client can write. These are the rest, and the bad ones.

const strings = list(string)
const who = object({ role: string, level: integer }, ['role'])
const admin = { role: 'admin', level: 2 }
const responses = { 200: { description: 'Done' } }
const openapi = (paths) => ({ openapi: '3.0.3', info: { title: 'Test', version: '1' }, paths })
const errors = { format: 'spring' }
const answer = (response) => (response.statusCode === 200 ? response.json().v : faults(response).join())

const CASES = [
  ['querystring', { ...strings, explode: false, maxItems: 2 }, 'v=a,b,c', 'v:Size'],
  ['querystring', { ...strings, explode: false }, 'v=a%2Cb,c', ['a,b', 'c']],
  ['querystring', { ...strings, explode: false }, 'v=a%2Cb', ['a', 'b']],
  ['querystring', { ...strings, explode: false }, 'v=a,b&v=c', ['a', 'b', 'c']],
  ['querystring', { ...strings, explode: false }, 'v=', []],
  ['querystring', { ...strings, explode: true }, 'v=a,b', ['a,b']],
  ['querystring', { ...strings, style: 'spaceDelimited' }, 'v=a+b%20c', ['a', 'b', 'c']],
  ['querystring', { ...list(integer), style: 'pipeDelimited' }, 'v=1%7C2', [1, 2]],
  ['querystring', { ...list(integer, { maxItems: 1 }), style: 'pipeDelimited', explode: true }, 'v=1&v=2', 'v:Size'],
  ['querystring', { ...list(list(integer)), collectionFormat: 'pipes' }, 'v=1,2|3', [[1, 2], [3]]],
  ['querystring', { ...who, style: 'pipeDelimited' }, 'v=role|admin|level|2', admin],
  ['querystring', { ...who, style: 'spaceDelimited' }, 'v=role%20admin%20level%202', admin],
  ['querystring', { ...who, explode: false }, 'v=level,2', 'v.role:NotNull'],
  ['querystring', { ...who, explode: false }, 'v=role,admin,level', 'v:typeMismatch'],
  ['querystring', { ...who, explode: false }, 'v=role,admin,__proto__,x', 'v:typeMismatch'],
  ['querystring', { ...who, explode: true }, 'role=admin&level=x', 'v.level:typeMismatch'],
  ['querystring', { type: 'object', additionalProperties: integer, explode: true }, 'a=1&b=2', { a: 1, b: 2 }],
  ['querystring', { ...who, style: 'deepObject' }, 'v[role]=admin&v[level]=x', 'v.level:typeMismatch'],
  ['querystring', { ...who, 'x-consume': 'application/json' }, 'v={"role":"admin"', 'v:typeMismatch'],
  ['querystring', { ...strings, 'x-consume': 'application/json' }, 'v=["a,b"]', ['a,b']],
  ['params', { ...strings, style: 'simple' }, 'a%2Cb,c', ['a,b', 'c']],
  ['params', { ...list({ type: 'number' }), style: 'label' }, '.1.5,2', [1.5, 2]],
  ['params', { ...who, style: 'label' }, '.role,admin,level,2', admin],
  ['params', { ...who, style: 'label', explode: true }, '.role=a.b.level=2', { role: 'a.b', level: 2 }],
  ['params', { ...integer, style: 'matrix' }, ';other=1', 'v:typeMismatch'],
  ['params', { ...strings, collectionFormat: 'ssv' }, 'a,b%20c', ['a,b', 'c']],
  ['headers', { ...list(integer), collectionFormat: 'pipes' }, '1|2', [1, 2]],
  ['headers', { ...strings, style: 'simple', maxItems: 2 }, 'a, b, c', 'v:Size'],
  ['cookies', { ...list(integer), explode: true }, 'v=3; v=4', [3, 4]],
  ['cookies', { ...list(integer), explode: true }, 'v=3&v=4', [3, 4]],
  ['cookies', { ...who, explode: true }, 'role=admin&level=2', admin],
  ['cookies', { ...who, style: 'cookie' }, 'role=admin; other=1; level=2', admin]
]

for (const preset of [undefined, 'fastify', 'spring-boot']) {
  t.test(`declared styles, with the preset ${preset}`, async (t) => {
    // The errors are listed one by one only without `errors.like`.
    const defaults = { cookies: true, ...(preset === 'spring-boot' && { coerce: preset }) }
    const app = await build(t, { preset: defaults.coerce ? undefined : preset, errors, defaults, strict: true })
    await app.register(cookie)
    for (const [index, [part, v]] of CASES.entries()) {
      const key = { querystring: 'query', headers: 'headerObject', cookies: 'cookieObject' }[part] ?? part
      app.get(
        `/${index}${part === 'params' ? '/:v' : ''}`,
        { schema: { [part]: object({ v }) } },
        async (request) => request[key]
      )
    }
    for (const [index, [part, , text, expected]] of CASES.entries()) {
      const url = `/${index}${{ querystring: `?${text}`, params: `/${text}` }[part] ?? ''}`
      const headers = { headers: { v: text }, cookies: { cookie: text } }[part]
      t.strictSame(answer(await app.inject({ url, headers })), expected, `${part} ${text}`)
    }
  })
}

t.test('JSON in a parameter is checked as JSON', async (t) => {
  const app = await build(t)
  const json = (schema) => ({ ...schema, 'x-consume': 'application/json' })
  const querystring = object({ v: json(object({ n: integer, s: { ...string, minLength: 1 } })), names: json(strings) })
  app.get('/', { schema: { querystring } }, ok)
  t.strictSame(faults(await app.inject('/?v={"n":"1","s":""}')), ['v.n:typeMismatch', 'v.s:Size'])
  t.match((await app.inject('/?names=a')).json(), {
    status: 400,
    message: "The key 'names' must have JSON as its value"
  })
})

t.test('styles with Zod, from its meta or from a document', async (t) => {
  const parameters = [{ name: 'v', in: 'query', style: 'pipeDelimited', schema: list(integer) }]
  const app = await build(t, { schemas: openapi({ '/loaded': { get: { parameters, responses } } }), strict: true })
  const route = (url, querystring) => app.get(url, { schema: { querystring } }, async ({ query }) => query)
  route('/own', z.object({ v: z.array(z.string()).max(2).meta({ explode: false }).optional() }))
  route('/all', z.object({ v: z.object({ level: z.number() }) }).meta({ explode: false }))
  route('/loaded', z.object({ v: z.array(z.number()) }))
  const urls = ['/own?v=a,b', '/own?v=a,b,c', '/all?v=level,2', '/loaded?v=1|2']
  t.strictSame(await Promise.all(urls.map(async (url) => answer(await app.inject(url)))), [
    ['a', 'b'],
    'v:Size',
    { level: 2 },
    [1, 2]
  ])
})

t.test('a style that cannot be read is a warning', async (t) => {
  const warnings = (schema, options = {}) => warningsOf(options, (app) => app.get('/', { schema }, ok))
  const of = (part, keywords) => warnings({ [part]: object({ v: { ...strings, ...keywords } }) })
  t.match(await of('querystring', { style: 'matrix' }), [/^NO_EFFECT: GET \/, querystring, "v": the style "matrix"/])
  t.match(await of('headers', { collectionFormat: 'multi' }), [/collectionFormat "multi"/])
  t.match(await of('querystring', { 'x-consume': 'application/xml' }), [/media type "application\/xml"/])
  t.match(await of('querystring', { explode: 'no' }), [/"explode" must be true or false/])
  const parameters = [{ name: 'v', in: 'query', explode: false, schema: strings }]
  const opaque = { '~standard': { version: 1, vendor: 'own', validate: (value) => ({ value }) } }
  const schemas = openapi({ '/': { get: { parameters, responses } } })
  t.match(await warnings({ querystring: opaque }, { schemas }), [/its style needs a schema/])
})

t.test("a loaded document's operation", async (t) => {
  const query = (more) => ({ get: { parameters: [{ name: 'v', in: 'query', ...more }], responses } })
  const content = { 'application/json': { schema: who } }
  const specification = openapi({
    '/deep': query({ style: 'deepObject', explode: true, schema: who }),
    '/json': query({ content }),
    '/optional': { post: { requestBody: { required: false, content }, responses } },
    '/unsaid': { post: { requestBody: { content }, responses } }
  })
  const app = await build(t, { schemas: specification, strict: true })
  await app.register(glue, { specification, operationResolver: () => ok })
  t.strictSame(faults(await app.inject('/deep?v[role]=a&v[level]=x')), ['v.level:typeMismatch'])
  t.strictSame(faults(await app.inject('/json?v={"level":1}')), ['v.role:NotNull'])
  t.strictSame(faults(await app.inject('/deep')), [], 'the parameter itself is optional')
  t.equal((await app.inject({ method: 'POST', url: '/optional' })).statusCode, 200)
  t.strictSame(faults(await post(app, '/optional', {})), ['role:NotNull'])
  t.equal((await app.inject({ method: 'POST', url: '/unsaid' })).statusCode, 400)
})

t.test('an operation is found by its id, or else by method and path', async (t) => {
  const get = (operationId, style) => ({
    operationId,
    parameters: [{ name: 'v', in: 'query', style, schema: strings }],
    responses
  })
  const paths = { '/a/{id}': { get: get('first', 'pipeDelimited') }, '/b': { get: get('second', 'spaceDelimited') } }
  const app = await build(t, { schemas: { ...openapi(paths), servers: [{ url: 'https://example.com/v1' }] } })
  const route = (scope, url, more) =>
    scope.get(url, { schema: { querystring: object({ v: strings }), ...more } }, async ({ query }) => query)
  route(app, '/a/:key(\\d+)')
  route(app, '/v1/b')
  route(app, '/b', { operationId: 'first' })
  route(app, '/c')
  app.register(async (scope) => route(scope, '/b', { querystring: object({ v: strings, w: string }) }), {
    prefix: '/admin'
  })
  const expected = {
    '/a/1': ['a', 'b c'],
    '/v1/b': ['a|b', 'c'],
    '/b': ['a', 'b c'],
    '/c': ['a|b c'],
    '/admin/b': ['a|b c']
  }
  for (const [url, value] of Object.entries(expected))
    t.strictSame(answer(await app.inject(`${url}?v=a|b+c`)), value, url)
})

t.test('defaults.cookies validates cookies wherever they have a schema', async (t) => {
  const options = { defaults: { cookies: true }, strict: true }
  const schema = { cookies: object({ n: integer }) }
  const app = await build(t, options)
  await app.register(cookie)
  app
    .get('/on', { schema }, ok)
    .get('/none', ok)
    .get('/all-off', { schema, config: { validate: false } }, ok)
  app.get('/off', { schema, config: { validate: { cookies: false } } }, ok)
  const send = async (url) => faults(await app.inject({ url, cookies: { n: 'x' } })).join()
  t.strictSame(await Promise.all(['/on', '/none', '/all-off', '/off'].map(send)), ['n:typeMismatch', '', '', ''])
  t.match((await startupError(options, (app) => app.get('/', { schema }, ok))).message, 'register @fastify/cookie')
})
