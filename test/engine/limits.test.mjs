import formbody from '@fastify/formbody'
import t from 'tap'
import { defineValidator } from 'fastify-spring-validation'
import { HOSTILE } from '../../bench/hostile-bodies.mjs'
import { bodyRoute, build, faults, integer, object, ok, post, string, valueRoute } from '../support/app.mjs'
import { FORM } from '../support/form.mjs'

const list = (items) => ({ type: 'array', items })

t.test('hostile bodies get the right verdict, and a small reply', async (t) => {
  for (const [name, { schema, rule, options, body, contentType, status = 400 }] of Object.entries(HOSTILE)) {
    const app = await build(t, options)
    await app.register(formbody)
    app.post('/', { schema: { body: schema }, config: { validate: { body: rule } } }, ok)
    const response = await post(app, '/', body(2 ** 20), contentType && FORM)
    t.equal(response.statusCode, status, name)
    t.ok(response.rawPayload.length <= 256_000, `${name}: ${response.rawPayload.length} bytes`)
  }
})

t.test("a text that overflows its format's expression is a 413, even under not", async (t) => {
  const server = { bodyLimit: 2 ** 24 }
  for (const schema of [{ format: 'uri-reference' }, { not: { format: 'uri-reference' } }]) {
    const response = await (await valueRoute(t, schema, { server }))('a'.repeat(2 ** 24 - 16))
    t.match(response.json(), { status: 413, message: "A text of format 'uri-reference' is too large" })
  }
})

t.test('a recursive union judges and binds each value a fixed number of times, however deep', async (t) => {
  let calls = 0
  const ajv = { keywords: [{ keyword: 'counted', validate: () => ++calls > 0 }] }
  const branch = (k) =>
    object({ n: { counted: true }, c: list({ $ref: '#' }), k: { minimum: k, maximum: k } }, [], {
      additionalProperties: false
    })
  const settings = { rule: { unknownProperties: 'strip' }, options: { ajv } }
  const send = await bodyRoute(t, { oneOf: [0, 1, 2, 3].map(branch) }, settings)
  const chain = (levels, extra) => ({ n: 0, k: 3, ...extra, c: levels > 1 ? [chain(levels - 1, extra)] : [] })
  t.strictSame((await send(chain(30, { z: 0 }))).json(), { body: chain(30) })
  t.ok(calls <= 30 * 12, `${calls} calls`)
})

t.test('at most limits.errors are listed, and the work stops there', async (t) => {
  let runs = 0
  const Item = { $id: 'Item', ...integer, maximum: 0 }
  const validators = [defineValidator({ supports: Item, validate: (_, errors) => errors.reject(`run${++runs}`) })]
  const send = await bodyRoute(t, list(Item), { options: { limits: { errors: 3 }, validators } })
  t.match((await send([0, 0, 0])).json(), { errors: { length: 3 }, message: /Error count: 3$/ })
  runs = 0
  t.match((await send(Array(1000).fill(0))).json(), {
    errors: { length: 3 },
    message: /Error count: 3 \(more not shown\)$/
  })
  t.equal(runs, 4)
  t.strictSame([faults(await send(Array(1000).fill(1))), runs], [['[0]:Max', '[1]:Max', '[2]:Max'], 4])
  t.match((await (await bodyRoute(t, list(string)))(Array(101).fill(1))).json(), {
    errors: { length: 100 },
    message: /100 \(more not shown\)/
  })
})

t.test('nesting is limited only where a recursive schema follows it', async (t) => {
  const nested = (levels, key) => `${`{"${key}":`.repeat(levels - 1)}{}${'}'.repeat(levels - 1)}`
  const tree = object({ child: { $ref: '#' }, free: {} })
  for (const rule of [{}, { trim: true }]) {
    const send = await bodyRoute(t, tree, { rule })
    t.strictSame(faults(await send(nested(64, 'child'))), [])
    t.strictSame(faults(await send(nested(65, 'child'))), [':MaxDepth'])
    t.strictSame(faults(await send(nested(500, 'free'))), [])
  }
  const negated = { not: { $ref: '#/$defs/tree' }, $defs: { tree: object({ child: { $ref: '#/$defs/tree' } }) } }
  t.strictSame(
    faults(await (await bodyRoute(t, negated))(nested(65, 'child'))),
    [':MaxDepth'],
    'not cannot make it a pass'
  )
  const union = {
    anyOf: [object({ child: { $ref: '#' }, a: { default: 1 } }, ['b']), object({ child: { $ref: '#' } })]
  }
  const deepest = await bodyRoute(t, union, { options: { limits: { depth: 500 } } })
  t.strictSame(
    [faults(await deepest(nested(500, 'child'))), faults(await deepest(nested(501, 'child')))],
    [[], [':MaxDepth']]
  )
})

t.test("an app's value that holds itself is refused, not followed for ever", async (t) => {
  const app = await build(t)
  const loop = { list: [] }
  loop.list.push(loop, 1)
  const { errors } = await app.validateValue(
    object({ list: { uniqueItems: true, maxItems: 0, items: { $ref: '#' } } }),
    loop
  )
  t.ok(errors.some(({ code }) => code === 'MaxDepth'))
  t.type(JSON.stringify(errors), 'string')
})

t.test('echoed values and names are cut', async (t) => {
  const send = await valueRoute(t, { type: 'null' })
  const echo = async (value) => (await send(value)).json().errors[0].rejectedValue
  t.equal(await echo('a'.repeat(256)), 'a'.repeat(256))
  t.equal(await echo('a'.repeat(257)), `${'a'.repeat(255)}…`)
  t.equal(await echo('😀'.repeat(200)), `${'😀'.repeat(127)}…`)
  const wide = Object.fromEntries(Array.from({ length: 5000 }, (_, key) => [`k${key}`, {}]))
  for (const value of [
    Array(5000).fill(1),
    Array(5000).fill([]),
    Array(50).fill('\u0001'.repeat(300)),
    wide,
    { a: { b: wide } }
  ]) {
    const shown = JSON.stringify(await echo(value))
    t.ok(Buffer.byteLength(shown) <= 1024 && shown.includes('…'), shown.slice(-30))
  }
  const closed = await bodyRoute(t, { additionalProperties: false })
  t.equal((await closed({ ['k'.repeat(5000)]: 1 })).json().errors[0].field.length, 256)
})

t.test('odd keys are just keys in every source', async (t) => {
  const keys = ['__proto__', 'constructor', 'toString', 'hasOwnProperty', 'a.b', 'a/b~', 'a[0]']
  const all = (value, names = keys) => Object.fromEntries(names.map((key) => [key, value]))
  const schema = object(all(integer), keys, { additionalProperties: false })
  const app = await build(t, {}, { onProtoPoisoning: 'ignore', onConstructorPoisoning: 'ignore' })
  await app.register(formbody)
  const entries = (part) => async (request) => Object.entries(request[part])
  app.post('/body', { schema: { body: schema } }, entries('body'))
  app.get('/query', { schema: { querystring: schema } }, entries('query'))
  app.get(
    '/headers',
    {
      schema: { headers: object(Object.fromEntries(keys.map((key) => [key, { ...integer, 'x-header': 'n' }])), keys) }
    },
    entries('headerObject')
  )
  app.get('/own-name', { schema: { headers: object(all(string, keys.slice(0, 3)), keys.slice(0, 3)) } }, ok)
  app.get(
    '/params/:constructor',
    { schema: { params: object({ constructor: integer, toString: integer }) } },
    entries('params')
  )
  app.post('/optional', { schema: { body: object(all(integer), [], { dependencies: { valueOf: ['x'] } }) } }, ok)
  app.post('/defaults', { schema: { body: object(all({ default: { polluted: true } })) } }, entries('body'))
  app.post('/closed', { schema: { body: { anyOf: [object({ a: {} })], unevaluatedProperties: false } } }, ok)

  const text = (value) => keys.map((key) => `${encodeURIComponent(key)}=${value}`).join('&')
  // inject() parses a query before Fastify does, so that one goes over a socket.
  const url = await app.listen({ host: '127.0.0.1', port: 0 })
  const senders = [
    (value) => post(app, '/body', value === undefined ? {} : all(value)),
    (value) => post(app, '/body', value === undefined ? '&' : text(value), FORM),
    (value) => app.inject({ url: '/headers', headers: value === undefined ? {} : { n: value } }),
    async (value) => {
      const response = await fetch(`${url}/query?${value === undefined ? '' : text(value)}`)
      const body = await response.json()
      return { statusCode: response.status, json: () => body }
    }
  ]
  for (const send of senders) {
    t.strictSame((await send(1)).json(), Object.entries(all(1)))
    t.strictSame(
      faults(await send('x')),
      keys.map((key) => `${key}:typeMismatch`)
    )
    t.strictSame(
      faults(await send()),
      keys.map((key) => `${key}:NotNull`)
    )
  }
  t.strictSame(faults(await app.inject('/own-name')), ['__proto__:NotNull', 'constructor:NotNull', 'toString:NotNull'])
  t.strictSame((await app.inject('/params/1')).json(), [['constructor', 1]])
  t.strictSame(faults(await post(app, '/optional', {})), [])
  t.strictSame((await post(app, '/defaults', {})).json(), Object.entries(all({ polluted: true })))
  t.strictSame(
    faults(await post(app, '/closed', all(1))),
    keys.map((key) => `${key}:UnknownProperty`)
  )
  t.match(
    (await post(app, '/body', { ...all(1), 'a.b': JSON.parse('{"__proto__":{"polluted":true}}') })).body,
    '"rejectedValue":{"__proto__":{"polluted":true}}'
  )
  t.equal({}.polluted, undefined)
})
