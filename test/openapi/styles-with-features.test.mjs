import formbody from '@fastify/formbody'
import multipart from '@fastify/multipart'
import swagger from '@fastify/swagger'
import t from 'tap'
import { BigDecimal, Long } from 'fastify-spring-validation'
import { build, faults, integer, list, object, ok, queryRoute, string, warningsOf } from '../support/app.mjs'

const FORM = 'application/x-www-form-urlencoded'
const MULTIPART = 'multipart/form-data'
const asJson = { 'x-consume': 'application/json' }
const errors = { format: 'spring' }
const answer = (response) => (response.statusCode === 200 ? response.json() : faults(response).join())

for (const preset of [undefined, 'fastify', 'spring-boot']) {
  const options = { preset, errors }

  t.test(`a JSON parameter keeps its digits, with the preset ${preset}`, async (t) => {
    const properties = { where: object({ id: Long(), total: BigDecimal() }, [], asJson), ids: list(Long(), asJson) }
    const send = await queryRoute(t, properties, { options })
    t.strictSame(answer(await send('where={"id":9007199254740993,"total":10.50}&ids=[9007199254740995]')), {
      where: { id: '9007199254740993', total: '10.50' },
      ids: ['9007199254740995']
    })
  })

  t.test(`an alias has the style of its property, with the preset ${preset}`, async (t) => {
    const properties = {
      tags: list(string, { explode: false, maxItems: 2, 'x-aliases': ['t'] }),
      where: object({ n: integer }, [], { ...asJson, 'x-aliases': ['w'] }),
      deep: object({ n: integer }, [], { style: 'deepObject', 'x-aliases': ['d'] }),
      who: object({ role: { ...string, 'x-aliases': ['r'] } }, [], { explode: true })
    }
    const send = await queryRoute(t, properties, { options })
    t.equal(answer(await send('t=a,b,c')), 'tags:Size')
    t.strictSame(answer(await send('t=a,b&w={"n":1}&d[n]=2&r=admin')), {
      tags: ['a', 'b'],
      where: { n: 1 },
      deep: { n: 2 },
      who: { role: 'admin' }
    })
  })

  t.test(`a form is read by its operation's encoding, with the preset ${preset}`, async (t) => {
    const row = object({ n: integer })
    const body = object({ meta: row, rows: list(row), names: list(string, { maxItems: 2 }), tags: list(string) })
    const json = { contentType: 'application/json' }
    const form = { schema: body, encoding: { meta: json, rows: json, names: json, tags: { explode: false } } }
    const content = { 'application/json': { schema: body }, [FORM]: form, [MULTIPART]: form }
    const schemas = { openapi: '3.0.3', paths: { '/': { post: { requestBody: { content } } } } }
    const app = await build(t, { ...options, schemas })
    await app.register(formbody).register(multipart, { attachFieldsToBody: true })
    app.post('/', { schema: { body, consumes: Object.keys(content) } }, async ({ body }) => body)

    const cases = [
      ['tags=a,b', { tags: ['a', 'b'] }],
      ['meta={"n":1}', { meta: { n: 1 } }],
      ['rows=[{"n":1}]', { rows: [{ n: 1 }] }],
      ['rows={"n":1}', { rows: [{ n: 1 }] }],
      ['rows={"n":1}&rows={"n":2}', { rows: [{ n: 1 }, { n: 2 }] }],
      ['names=a', { names: ['a'] }],
      ['names=["a","b"]', { names: ['a', 'b'] }],
      ['names=["a","b","c"]', 400],
      ['meta={"n":"x"}', 400],
      ['rows=[{"n":"x"}]', 400]
    ]
    for (const [text, expected] of cases) {
      const [fields, parts] = [new URLSearchParams(text), new FormData()]
      for (const [name, value] of fields) parts.append(name, value)
      for (const sent of [new Response(fields), new Response(parts)]) {
        const headers = Object.fromEntries(sent.headers)
        const response = await app.inject({ method: 'POST', url: '/', headers, payload: await sent.text() })
        t.strictSame(response.statusCode === 200 ? response.json() : response.statusCode, expected, text)
      }
    }
  })
}

t.test('a repeated key is not decoded again for each of its values', async (t) => {
  const send = await queryRoute(t, { v: list(string, { explode: false }) })
  await send('')
  const decodings = t.capture(globalThis, 'decodeURIComponent', decodeURIComponent)
  const response = await send('v=a,b%2Cc&'.repeat(200))
  t.equal(response.json().v.length, 400)
  t.ok(decodings().length < 2000)
})

t.test('the document shows the date pattern that a JSON parameter takes', async (t) => {
  const day = { ...string, format: 'date', 'x-dateFormat': { json: 'dd.MM.yyyy', text: 'yyyyMMdd' } }
  const app = await build(t)
  await app.register(swagger, { openapi: {} })
  const source = object({ where: object({ day }, [], asJson) })
  app.post('/', { schema: { querystring: source, body: source, consumes: [FORM] } }, ok)
  await app.ready()
  const { parameters, requestBody } = app.swagger().paths['/'].post
  const shown = [parameters[0].content['application/json'].schema, requestBody.content[FORM].schema.properties.where]
  for (const { properties } of shown) t.equal(properties.day.description, 'Written as dd.MM.yyyy.')
})

t.test('a style gets a warning if the branches of a source disagree on its type', async (t) => {
  const tags = list(string, { explode: false })
  const warningsFor = (other) =>
    warningsOf({}, (app) => app.get('/', { schema: { querystring: { anyOf: [object({ tags }), object(other)] } } }, ok))
  t.match(await warningsFor({ tags: string }), [/^NO_EFFECT.*"tags".*every branch/])
  t.strictSame(await warningsFor({ tags }), [])
  t.strictSame(await warningsFor({ name: string }), [])
})
