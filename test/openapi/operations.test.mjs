import { join } from 'node:path'
import t from 'tap'
import { build, faults, folder, integer, list, object, ok, queryRoute, string, warningsOf } from '../support/app.mjs'

// How a route finds its operation, and what happens to the parts of one that cannot be read.

const querystring = object({ tags: list(string) })
const tags = { name: 'tags', in: 'query', explode: false, schema: list(string) }
const get = { parameters: [tags] }
const openapi = (paths, more) => ({ openapi: '3.2.0', paths, ...more })
const served = (server) => openapi({ '/a': { get } }, { servers: [server] })
const whole = { 'application/x-www-form-urlencoded': { schema: querystring, encoding: { tags: { explode: false } } } }

const CASES = [
  ['variables', served({ url: 'https://{host}/{base}', variables: { base: { default: 'api/v1' } } }), '/api/v1/a'],
  ['a variable as a parameter', served({ url: '/{tenant}', variables: { tenant: { default: 'x' } } }), '/:t/a', '/y/a'],
  ['a relative URL', served({ url: './api/' }), '/api/a'],
  ["a path's server", openapi({ '/a': { servers: [{ url: '/api' }], get } }), '/api/a'],
  ["an operation's server", openapi({ '/a': { get: { ...get, servers: [{ url: 'api' }] } } }), '/api/a'],
  ['a colon', openapi({ '/a:run': { get } }), '/a::run', '/a:run'],
  ['a colon after a parameter', openapi({ '/{id}:run': { get } }), '/:id(^\\d+)::run', '/1:run'],
  ['another method', openapi({ '/a': { additionalOperations: { COPY: get } } }), '/a', '/a', 'COPY'],
  [
    'the whole query',
    openapi({ '/a': { get: { parameters: [{ name: 'q', in: 'querystring', content: whole }] } } }),
    '/a'
  ]
]

for (const [name, schemas, url, sent = url, method = 'GET'] of CASES) {
  t.test(`a route gets its operation's style: ${name}`, async (t) => {
    const app = await build(t, { schemas, strict: true })
    if (method !== 'GET') app.addHttpMethod(method)
    app.route({ method, url, schema: { querystring }, handler: async ({ query }) => query })
    t.strictSame((await app.inject({ method, url: `${sent}?tags=a,b` })).json(), { tags: ['a', 'b'] })
  })
}

t.test('a parameter that has no place gets a warning, if a route has its operation', async (t) => {
  const declare = (app) => app.get('/a', { schema: { querystring } }, ok)
  const warningsFor = (one, path = '/a') =>
    warningsOf({ schemas: openapi({ [path]: { get: { parameters: [one] } } }) }, declare)
  t.match(await warningsFor({ ...tags, in: 'Query' }), [/^NO_EFFECT: GET \/a.*"tags" in "Query"/])
  t.match(await warningsFor({ $ref: '#/components/parameters/Tags' }), [/^NO_EFFECT: GET \/a.*leads nowhere/])
  t.strictSame(await warningsFor({ ...tags, in: 'Query' }, '/b'), [])
})

t.test('a broken file that only an operation refers to is a warning', async (t) => {
  const broken = { $ref: 'broken.yaml' }
  for (const item of [
    broken,
    { get: { parameters: [broken] } },
    { get: { parameters: [{ ...tags, schema: broken }] } }
  ]) {
    const root = folder(t, { 'api.json': openapi({ '/a': item }), 'broken.yaml': 'a: [\n' })
    const warnings = await warningsOf({ schemas: join(root, 'api.json') }, (app) =>
      app.get('/a', { schema: { querystring } }, ok)
    )
    t.match(warnings, [/^FILE_SKIPPED: schemas, \/a.*broken\.yaml/])
  }
})

for (const preset of [undefined, 'spring-boot']) {
  t.test(`commas still split a list whose items have none, with the preset ${preset}`, async (t) => {
    const properties = {
      ids: list(integer, { explode: true }),
      piped: list(integer, { style: 'pipeDelimited' }),
      colors: list({ ...string, enum: ['red', 'blue', 'a,b'] }, { explode: true }),
      words: list(string, { explode: true })
    }
    const send = await queryRoute(t, properties, { options: { preset } })
    t.strictSame((await send('ids=1,2&piped=3,4&colors=red,blue&words=a,b')).json(), {
      ids: [1, 2],
      piped: [3, 4],
      colors: ['red', 'blue'],
      words: ['a,b']
    })
    t.strictSame((await send('colors=a,b')).json(), { colors: ['a,b'] })
  })
}

t.test('an exploded map leaves the members of another object alone', async (t) => {
  const properties = { who: object({ role: string }), counts: { type: 'object', additionalProperties: integer } }
  const send = await queryRoute(t, properties, { explode: true })
  t.strictSame((await send('role=admin&a=1')).json(), { who: { role: 'admin' }, counts: { a: 1 } })
  t.strictSame(faults(await send('a=x')), ['counts[a]:typeMismatch'])
})
