import { join } from 'node:path'
import glue from 'fastify-openapi-glue'
import t from 'tap'
import { stringify } from 'yaml'
import { defineValidator } from 'fastify-spring-validation'
import { bodyRoute, build, echo, faults, folder, integer, list, object, ok, post } from '../support/app.mjs'
import { string, warningsOf } from '../support/app.mjs'

const ref = (name) => ({ $ref: `#/components/schemas/${name}` })
const info = { title: 'Test', version: '1' }
const openapi = (components, paths = {}, version = '3.1.0') => ({ openapi: version, info, paths, components })
const responses = { 200: { description: 'Done' } }
const taking = (schema) => ({ requestBody: { required: true, content: { 'application/json': { schema } } }, responses })
const reject = (supports) => defineValidator({ supports, validate: (_, errors) => errors.reject(supports) })

t.test("a reference into another file means that file's schema, not a namesake", async (t) => {
  const Address = object({ zip: { $ref: '#/definitions/Zip' } }, ['zip'])
  const common = { definitions: { Address, Zip: { ...string, minLength: 5 } } }
  const api = (file) =>
    openapi({
      schemas: {
        Address: object({ street: string }, ['street']),
        Order: object({ to: { $ref: `${file}#/definitions/Address` }, from: ref('Address') })
      }
    })
  const inFolder = (files) => ({ schemas: folder(t, files) })
  const alone = (files) => ({ schemas: join(folder(t, files), 'api.json') })
  const swagger = stringify({ swagger: '2.0', ...common })
  const setups = {
    'in a folder': inFolder({ 'api.json': api('common.json'), 'common.json': common }),
    'as YAML, in another folder': inFolder({ 'v1/api.json': api('../all.yaml'), 'all.yaml': stringify(common) }),
    'a second document': inFolder({ 'api.json': api('old.yaml'), 'old.yaml': swagger }),
    'beside a single file': alone({ 'api.json': api('./common.json'), 'common.json': common }),
    'as objects': { schemas: [api('common.json'), { $id: 'common.json', ...common }] }
  }
  for (const [name, options] of Object.entries(setups)) {
    const app = await build(t, { ...options, strict: true })
    const Order = { $ref: 'Order' }
    app.post('/', { schema: { body: Order, response: { 200: object({ body: Order }) } } }, echo)
    const good = { to: { zip: '12345' }, from: { street: 'a' } }
    t.strictSame((await post(app, '/', good)).json(), { body: good }, name)
    t.strictSame(faults(await post(app, '/', { to: { street: 'a' } })), ['to.zip:NotNull'])
    t.strictSame(faults(await post(app, '/', { to: { zip: '1' } })), ['to.zip:Size'])
  }
  t.match(await warningsOf({ schemas: api('common.json') }), [/^FILE_SKIPPED: .*common\.json.*is not loaded/])
})

t.test('references to schemas outside components/schemas', async (t) => {
  const name = '#/components/parameters/name/schema'
  const tree = '#/components/requestBodies/tree/content/application~1json/schema'
  const components = {
    parameters: { name: { name: 'name', in: 'query', schema: { ...string, minLength: 2 } } },
    requestBodies: { tree: taking(object({ n: integer, children: list({ $ref: tree }) })).requestBody },
    schemas: { Thing: object({ name: { $ref: name, maxLength: 3 }, tree: { $ref: tree }, other: { $ref: tree } }) }
  }
  for (const preset of [undefined, 'fastify']) {
    const send = await bodyRoute(
      t,
      { $ref: 'Thing' },
      { options: { preset, errors: { format: 'spring' }, schemas: openapi(components) } }
    )
    t.strictSame(faults(await send({ name: 'abc', tree: { children: [{ n: 1 }] } })), [])
    t.strictSame([faults(await send({ name: 'abcd' })), faults(await send({ name: 'a' }))].flat(), [
      'name:Size',
      'name:Size'
    ])
    t.strictSame(faults(await send({ other: { children: [{ children: [{ n: 'x' }] }] } })), [
      'other.children[0].children[0].n:typeMismatch'
    ])
  }
  const old = await bodyRoute(t, { $ref: 'Thing' }, { options: { schemas: openapi(components, {}, '3.0.3') } })
  t.strictSame(faults(await old({ name: 'abcd' })), [], '3.0 ignores what stands beside a reference')
})

t.test('a schema that happens to equal a component is not that component', async (t) => {
  const IdRequest = object({ id: integer }, ['id'])
  const parameters = [{ name: 'id', in: 'path', required: true, schema: integer }]
  const paths = { '/u/{id}': { get: { parameters, responses } }, '/inline': { post: taking(IdRequest) } }
  const schemas = openapi({ schemas: { IdRequest } }, paths)
  const app = await build(t, { schemas, validators: [reject('IdRequest')], strict: true })
  app.get('/u/:id', { schema: { params: IdRequest } }, ok).get('/v/:id', { schema: { params: IdRequest } }, ok)
  app
    .post('/inline', { schema: { body: IdRequest } }, ok)
    .post('/named', { schema: { body: { $ref: 'IdRequest' } } }, ok)
  t.strictSame([faults(await app.inject('/u/1')), faults(await app.inject('/v/1'))], [[], []])
  t.strictSame(faults(await post(app, '/inline', { id: 1 })), [])
  t.strictSame(faults(await post(app, '/named', { id: 1 })), [':IdRequest'])
})

t.test("the operation says which components a route's copies stand for", async (t) => {
  const place = object({ zip: string })
  const schemas = {
    Home: place,
    Work: { ...place },
    Code: string,
    Node: object({ at: ref('Work'), next: ref('Node') })
  }
  const parameters = [{ name: 'code', in: 'query', description: 'A code', schema: ref('Code') }]
  const specification = openapi(
    { schemas },
    {
      '/home': { post: { operationId: 'home', ...taking(ref('Home')) } },
      '/nodes': { post: taking(list(ref('Node'))) },
      '/codes': { get: { parameters, responses } }
    }
  )
  for (const preset of [undefined, 'fastify']) {
    const validators = ['Home', 'Work', 'Code'].map(reject)
    const app = await build(t, {
      preset,
      errors: { format: 'spring' },
      schemas: specification,
      validators,
      strict: true
    })
    await app.register(glue, { specification, prefix: '/api', operationResolver: () => ok })
    t.strictSame(faults(await post(app, '/api/home', {})), [':Home'])
    t.strictSame(faults(await post(app, '/api/nodes', [{ next: { at: {} } }])), ['[0].next.at:Work'])
    t.strictSame(faults(await app.inject('/api/codes?code=a')), ['code:Code'])
  }
  const changed = (app) => app.post('/home', { schema: { body: object({ zip: integer }) } }, ok)
  t.match(await warningsOf({ schemas: specification, validators: [reject('Home')] }, changed), [
    /^VALIDATOR_SKIPPED.*"Home"/
  ])
})

t.test('the keywords beside a 3.1 reference hold although the route has a copy without them', async (t) => {
  const name = { $ref: '#/components/parameters/name/schema', maxLength: 2 }
  const specification = openapi(
    { parameters: { name: { name: 'name', in: 'query', schema: string } }, schemas: { Thing: object({ name }) } },
    { '/': { post: { ...taking(ref('Thing')), parameters: [{ name: 'q', in: 'query', schema: name }] } } }
  )
  for (const preset of [undefined, 'fastify']) {
    const app = await build(t, { preset, errors: { format: 'spring' }, schemas: specification, strict: true })
    await app.register(glue, { specification, operationResolver: () => ok })
    t.strictSame(faults(await post(app, '/?q=abc', { name: 'abc' })), ['q:Size', 'name:Size'])
    t.strictSame(faults(await post(app, '/?q=ab', { name: 'ab' })), [])
  }
})
