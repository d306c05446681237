import formbody from '@fastify/formbody'
import fastifyMultipart from '@fastify/multipart'
import { toStandardJsonSchema } from '@valibot/to-json-schema'
import { type } from 'arktype'
import t from 'tap'
import * as v from 'valibot'
import { z } from 'zod'
import * as mini from 'zod/mini'
import { z as z3 } from 'zod/v3'
import { constraints, NotBlank, Size } from 'fastify-spring-validation'
import { bodyRoute, build, faults, messages, ok, post, startupError, warningsOf } from '../support/app.mjs'
import { multipart } from '../support/form.mjs'

const PRESETS = [undefined, 'fastify', 'spring-boot']
const shown = (value) => JSON.stringify(value, (_, one) => (typeof one === 'bigint' ? `${one}n` : one))

async function queryRoute(t, querystring, options) {
  const app = await build(t, options)
  app.get('/', { schema: { querystring } }, async ({ query }) => shown(query))
  return (query) => app.inject(`/?${query}`)
}

async function uploadRoute(t, body, handler, attachFieldsToBody = true, options = {}) {
  const app = await build(t, options)
  await app.register(fastifyMultipart, { attachFieldsToBody })
  await app.register(formbody)
  app.post('/', { schema: { body, consumes: ['multipart/form-data'] } }, handler)
  return async (...entries) => app.inject({ method: 'POST', url: '/', ...(await multipart(entries)) })
}

for (const preset of PRESETS) {
  t.test(`the app's function gets what was sent (preset ${preset})`, async (t) => {
    const query = z.object({
      on: z.preprocess((text) => text === 'true', z.boolean()).optional(),
      tags: z.preprocess((text) => text.split(','), z.array(z.string())).optional(),
      filter: z.preprocess((text) => JSON.parse(text), z.object({ n: z.int() })).optional(),
      blank: z.preprocess((text) => (text === '' ? -1 : Number(text)), z.number()).optional(),
      flag: z.stringbool().optional(),
      digits: z.custom((text) => typeof text === 'string').optional(),
      each: z.array(z.preprocess((text) => `${typeof text}`, z.string())).optional(),
      n: z.int().optional()
    })
    const send = await queryRoute(t, query, { preset })
    t.strictSame((await send('on=true&tags=a,b&filter={"n":1}&blank=&flag=y&digits=1&each=1&n=2')).json(), {
      on: true,
      tags: ['a', 'b'],
      filter: { n: 1 },
      blank: -1,
      flag: true,
      digits: '1',
      each: ['string'],
      n: 2
    })
    const renamed = z.preprocess(({ user_name }) => ({ userName: user_name }), z.object({ userName: z.string() }))
    for (const [schema, wrap] of [
      [renamed, (one) => one],
      [z.object({ a: renamed.nullable() }), (a) => ({ a })]
    ]) {
      const sendBody = await bodyRoute(t, schema, { options: { preset } })
      t.strictSame((await sendBody(wrap({ user_name: 'ada' }))).json().body, wrap({ userName: 'ada' }))
    }
  })
}

t.test('a function at the root gets all the headers', async (t) => {
  const app = await build(t)
  const headers = z.preprocess((all) => ({ tenant: all['x-org'] }), z.object({ tenant: z.string() }))
  app.get('/', { schema: { headers } }, async ({ headerObject }) => headerObject)
  t.strictSame((await app.inject({ url: '/', headers: { 'x-org': 'a' } })).json(), { tenant: 'a' })
})

t.test('text becomes a bigint, and a blank text is missing', async (t) => {
  const schemas = [z.object({ id: z.coerce.bigint() }), z.object({ id: z.int64() }), mini.object({ id: mini.int64() })]
  schemas.push(z3.object({ id: z3.bigint() }), v.object({ id: v.bigint() }), type({ id: 'bigint' }))
  for (const schema of schemas) {
    const send = await queryRoute(t, schema)
    t.strictSame((await send('id=9007199254740993')).json(), { id: '9007199254740993n' })
    t.strictSame([faults(await send('id=')), faults(await send('id=x'))], [['id:NotNull'], ['id:typeMismatch']])
  }
  const send = await queryRoute(t, z.object({ ids: z.array(z.coerce.number()), at: z.coerce.date().optional() }))
  t.strictSame((await send('ids=1,2&at=')).json(), { ids: [1, 2] })
  t.strictSame(faults(await send('ids=1&at=never')), ['at:typeMismatch'])
})

t.test('every library gets its numbers, lists and headers from text', async (t) => {
  for (const library of [z, mini, z3, v]) {
    const { object, string, number, array, boolean } = library
    const app = await build(t, { strict: true })
    const schema = {
      headers: object({ 'X-Tenant': string() }),
      querystring: object({ n: number(), on: boolean(), tags: array(string()) })
    }
    app.get('/', { schema }, async ({ headerObject, query }) => ({ ...headerObject, ...query }))
    const response = await app.inject({ url: '/?n=1&on=false&tags=a', headers: { 'x-tenant': 'b' } })
    t.strictSame(response.json(), { 'X-Tenant': 'b', n: 1, on: false, tags: ['a'] })
  }
})

t.test('a file schema gets a File', async (t) => {
  const Photo = v.pipe(v.file(), v.maxSize(3), v.mimeType(['image/png']))
  const schemas = [
    z.object({ photo: z.file().max(3).mime('image/png'), n: z.int() }),
    mini.object({ photo: mini.file().check(mini.maxSize(3), mini.mime(['image/png', 'image/gif'])), n: mini.int() }),
    v.object({ photo: Photo, n: v.number() }),
    toStandardJsonSchema(v.object({ photo: Photo, n: v.number() }))
  ]
  const file = (text, type = 'image/png') => ['photo', new File([text], 'a.png', { type })]
  const echo = async ({ body: { photo, n } }) => [photo instanceof File, photo.name, photo.type, await photo.text(), n]
  for (const schema of schemas) {
    const send = await uploadRoute(t, schema, echo)
    t.strictSame((await send(file('abc'), ['n', '1'])).json(), [true, 'a.png', 'image/png', 'abc', 1])
    t.strictSame(faults(await send(file('abcd'), ['n', '1'])), ['photo:Size'])
    t.strictSame(faults(await send(file('abc', 'text/html'), ['n', '1'])), ['photo:ContentMediaType'])
    t.strictSame(faults(await send(['photo', 'text'], ['n', '1'])), ['photo:typeMismatch'])
    t.strictSame(faults(await send(['n', '1'])), ['photo:NotNull'])
  }
  for (const schema of [type({ photo: 'File' }), z.object({ photo: z.instanceof(File) })])
    t.match((await (await uploadRoute(t, schema, echo))(file('abc'))).json(), [true, 'a.png'])
  const texts = ({ body }) => Promise.all(body.photo.map((one) => one.text()))
  for (const mode of [true, 'keyValues']) {
    const send = await uploadRoute(t, z.object({ photo: z.array(z.file()) }), texts, mode)
    t.strictSame([(await send(file('a'))).json(), (await send(file('a'), file('b'))).json()], [['a'], ['a', 'b']])
  }
  const forged = { photo: { type: 'file', _buf: { type: 'Buffer', data: [1] }, filename: 'a' }, n: 1 }
  t.strictSame(faults(await (await bodyRoute(t, schemas[0]))(forged)), ['photo:typeMismatch'])
})

for (const preset of PRESETS) {
  t.test(`in a multipart form, a bigint and a coerced date get the text (preset ${preset})`, async (t) => {
    const body = z.object({ id: z.int64(), on: z.coerce.date(), ids: z.array(z.int64()) })
    const handler = async ({ body: { id, on, ids } }) => [String(id + 1n), on, ids.map((one) => typeof one)]
    const send = await uploadRoute(t, body, handler, true, { preset })
    const response = await send(['id', '9007199254740993'], ['on', '2024-05-17'], ['ids', '1'], ['ids', '2'])
    t.strictSame(response.json(), ['9007199254740994', '2024-05-17T00:00:00.000Z', ['bigint', 'bigint']])
  })
}

t.test('in a multipart form, a function gets the part', async (t) => {
  const body = z.object({
    name: z.preprocess((part) => part.value, z.string()),
    doc: z.custom((part) => part.type === 'file').transform((part) => part.filename),
    n: z.coerce.number()
  })
  const send = await uploadRoute(t, body, async (request) => request.body)
  const response = await send(['name', 'Ada'], ['doc', new File(['x'], 'a.txt')], ['n', '2'])
  t.strictSame(response.json(), { name: 'Ada', doc: 'a.txt', n: 2 })
})

t.test('a constraint judges the value that its JSON Schema describes', async (t) => {
  const blank = constraints(NotBlank())
  const send = await bodyRoute(
    t,
    z.object({
      a: z.string().meta(blank).transform(Number),
      b: z
        .string()
        .trim()
        .meta(constraints(Size({ max: 1 }))),
      c: z.union([z.object({ url: z.url(), note: z.string().meta(blank) }), z.object({ text: z.string() })]).optional()
    })
  )
  t.strictSame((await send({ a: '1', b: ' x ' })).json().body, { a: 1, b: 'x' })
  t.strictSame(faults(await send({ a: ' ', b: 'xy' })), ['a:NotBlank', 'b:Size'])
  t.strictSame(faults(await send({ a: '1', b: '', c: { url: 'https://example.com/ü', note: '' } })), [
    'c.note:NotBlank'
  ])
})

t.test('Zod follows useDefaults and readOnly', async (t) => {
  const schema = z.object({
    id: z.int().meta({ readOnly: true }),
    page: z.int().default(1),
    inner: z.object({ size: z.string().prefault('9').transform(Number) }),
    tags: z.array(z.string()).readonly()
  })
  const sent = { id: 7, inner: {}, tags: ['a'] }
  const sendBy = async (rule, body) => (await bodyRoute(t, schema, { rule, options: { strict: true } }))(body)
  const filled = { page: 1, inner: { size: 9 }, tags: ['a'] }
  t.strictSame((await sendBy({}, sent)).json().body, { id: 7, ...filled })
  t.strictSame((await sendBy({ useDefaults: false }, sent)).json().body, sent)
  t.strictSame((await sendBy({ readOnly: 'strip' }, sent)).json().body, filled)
  t.strictSame(faults(await sendBy({ readOnly: 'reject' }, sent)), ['id:Null'])
  t.strictSame((await sendBy({ readOnly: 'reject' }, { ...sent, id: undefined })).json().body, filled)
  t.strictSame(schema.parse(sent), { id: 7, ...filled }, 'the schema itself is not changed')
})

t.test('a rule key that a library cannot follow gets a warning', async (t) => {
  const warningsFor = (body, rule) =>
    warningsOf({}, (app) => app.post('/', { schema: { body }, config: { validate: { body: rule } } }, ok))
  const withDefaults = [v.object({ n: v.optional(v.number(), 1) }), z3.object({ n: z3.number().default(1) })]
  for (const body of [...withDefaults, type({ n: 'number = 1' })])
    t.match(await warningsFor(body, { useDefaults: false }), [/^NO_EFFECT.*useDefaults/])
  t.strictSame(await warningsFor(v.object({ n: v.number() }), { useDefaults: false, trim: true }), [])
  const other = { '~standard': { version: 1, vendor: 'other', validate: (value) => ({ value }) } }
  t.match(await warningsFor(other, { trim: true, unknownProperties: 'stripAll' }), [/trim/, /unknownProperties/])
  const json = () => ({ type: 'object', properties: { id: { readOnly: true } }, required: ['id'] })
  const described = { '~standard': { ...other['~standard'], jsonSchema: { input: json, output: json } } }
  for (const readOnly of ['strip', 'reject'])
    t.match(await warningsFor(described, { readOnly }), [`readOnly: '${readOnly}'`])
  const twice = z.object({ a: z.int().meta({ id: 'Twice' }), b: z.string().meta({ id: 'Twice' }) })
  t.match(await warningsFor(twice, {}), [/z\.toJSONSchema/])
})

t.test('limits.depth holds behind a catch, a transform and in every library', async (t) => {
  const Tree = z.object({ n: z.int().catch(0), next: z.lazy(() => Tree.optional()) })
  const Tree3 = z3.object({ next: z3.lazy(() => Tree3.optional()) })
  const Branch = v.object({ next: v.optional(v.lazy(() => Branch)) })
  const nest = (depth) => ({ n: 'x', next: depth > 0 ? nest(depth - 1) : undefined })
  for (const schema of [Tree, z.unknown().pipe(Tree), Tree3, Branch]) {
    const send = await bodyRoute(t, schema, { options: { limits: { depth: 10 } } })
    t.strictSame([faults(await send(nest(5))), faults(await send(nest(20)))], [[], [':MaxDepth']])
  }
})

t.test("the app's code runs once, and what it throws is a 500", async (t) => {
  let calls = 0
  const down = async () => Promise.reject(new Error(`down ${++calls}`))
  const slow = () => new Promise((resolve) => setImmediate(resolve, true))
  const schemas = [
    mini.object({ a: mini.string().check(mini.refine(down)) }),
    z3.object({ a: z3.string().refine(down) }),
    v.objectAsync({ a: v.pipeAsync(v.string(), v.checkAsync(down)) }),
    z.object({ a: z.string().refine(slow).refine(down) }),
    z.object({ a: z.string().transform(down), b: z.any().refine(() => null.x) }),
    z.object({ a: z.union([z.string().refine(down), z.never()]).catch('') })
  ]
  for (const schema of schemas) {
    calls = 0
    t.strictSame([(await (await bodyRoute(t, schema))({ a: 'x', b: 1 })).statusCode, calls], [500, 1])
  }
})

t.test('validateInput takes a schema with a sync refinement or transform', async (t) => {
  const isA = (text) => text === 'a'
  const app = await build(t)
  const piped = mini.pipe(mini.string().check(mini.refine(isA)), mini.transform(String))
  const schemas = [z.string().refine(isA), piped, z3.string().refine(isA)]
  app.get('/', async (request) => schemas.map((schema) => ['a', 'b'].map((one) => request.validateInput(one, schema))))
  t.strictSame((await app.inject('/')).json(), Array(3).fill([true, false]))
})

t.test('start-up says to use z.object, and takes schemas that share an id', async (t) => {
  const declare = (app) => app.post('/', { schema: { body: { email: z.email() } } }, ok)
  t.match((await startupError({}, declare)).message, 'z.object(')
  const Pet = z.object({ name: z.string() }).meta({ id: 'Pet' })
  const app = await build(t)
  app.post('/a', { schema: { body: Pet } }, ok).post('/b', { schema: { body: Pet.describe('A pet') } }, ok)
  const response = await post(app, '/b', {})
  t.strictSame([response.json().errors[0].objectName, messages(response)], ['pet', ['must not be null']])
})

t.test('one file is a list of one, under every preset', async (t) => {
  const names = async ({ body }) => body.photos.map(({ name }) => name)
  for (const preset of PRESETS) {
    const send = await uploadRoute(t, z.object({ photos: z.array(z.file()) }), names, true, { preset })
    t.strictSame((await send(['photos', new File(['x'], 'a.png')])).json(), ['a.png'])
  }
})

t.test('the text "false" is false for z.coerce.boolean()', async (t) => {
  for (const { object, coerce } of [z, mini, z3]) {
    const send = await queryRoute(t, object({ a: coerce.boolean(), b: coerce.boolean(), c: coerce.boolean() }))
    t.strictSame((await send('a=false&b=0&c=other')).json(), { a: false, b: false, c: true })
  }
})

t.test("the app's functions run once for a value that the fast path cannot accept", async (t) => {
  const calls = []
  const noting = (name, value) => () => (calls.push(name), value)
  const schema = z.object({
    id: z.string().default(noting('default', 'a')),
    n: z.int().min(1, { error: noting('error', 'own') })
  })
  const [asJson, asText] = [await bodyRoute(t, schema), await queryRoute(t, schema)]
  for (const send of [() => asJson({ n: 0 }), () => asText('n=0')]) {
    await send()
    calls.length = 0
    t.strictSame([faults(await send()), calls], [['n:Min'], ['default', 'error']])
  }
})

t.test("keywords: 'java' gets a warning where a route asks it of a library", async (t) => {
  const route = (body) => (app) => app.post('/', { schema: { body: z.string() }, config: { validate: { body } } }, ok)
  t.match(await warningsOf({}, route({ keywords: 'java' })), { length: 1, 0: /^NO_EFFECT: .*keywords: 'java'/ })
  t.strictSame(await warningsOf({ preset: 'spring-boot' }, route({})), [])
})

t.test('a secret stays hidden where the schema has no converter of its own, as before Zod 4.2', async (t) => {
  const registry = globalThis.__zod_globalRegistry
  t.teardown(() => (globalThis.__zod_globalRegistry = registry))
  const pin = Object.defineProperty(z.string().min(9), 'meta', { value: () => ({ writeOnly: true }) })
  const schema = z.object({ pin, name: z.string().min(9) })
  Object.defineProperty(schema, '~standard', { value: { ...schema['~standard'], jsonSchema: undefined } })
  delete globalThis.__zod_globalRegistry
  const { errors } = (await (await bodyRoute(t, schema))({ pin: 'SECRET', name: 'Ada' })).json()
  t.strictSame(
    errors.map(({ rejectedValue }) => rejectedValue),
    ['[redacted]', 'Ada']
  )
})

t.test("OpenAPI does not anchor a library's pattern under keywords: 'java'", async (t) => {
  const app = await build(t, { preset: 'spring-boot' })
  await app.register(import('@fastify/swagger'), { openapi: {} })
  app.get('/', { schema: { querystring: z.object({ a: z.string().regex(/a/) }) } }, ok)
  t.equal((await app.inject('/?a=bab')).statusCode, 200)
  t.equal(app.swagger().paths['/'].get.parameters[0].schema.pattern, 'a')
})
