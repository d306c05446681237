import formbody from '@fastify/formbody'
import t from 'tap'
import {
  bodyRoute,
  build,
  constrained,
  faults,
  integer,
  list,
  logging,
  messages,
  object,
  ok,
  post,
  queryRoute,
  string
} from '../support/app.mjs'
import { FORM } from '../support/form.mjs'

const pin = { ...string, writeOnly: true }
const hidden = '[redacted]'
const shown = (response) => response.json().errors.map(({ field, rejectedValue }) => [field, rejectedValue])

t.test('a value that does not fit its place is hidden, if the schema has a secret', async (t) => {
  const properties = { cards: list(object({ pin })), card: object({ pin }), age: integer }
  const send = await bodyRoute(t, object(properties, [], { additionalProperties: false }))
  t.strictSame(shown(await send({ cards: { pin: 'S1' }, card: [{ pin: 'S2' }], age: 'old', pni: 'S3' })), [
    ['cards', hidden],
    ['card', hidden],
    ['age', 'old'],
    ['pni', hidden]
  ])
  const get = await queryRoute(t, { login: object({ password: string }) })
  t.strictSame(shown(await get('login={"password":"S4",}')), [['login', hidden]])

  const open = await bodyRoute(t, object({ cards: list(string) }, [], { additionalProperties: false }))
  t.strictSame(
    shown(await open({ cards: { a: 1 }, b: 2 })),
    [
      ['cards', { a: 1 }],
      ['b', 2]
    ],
    'and shown if it has none'
  )
})

t.test('JSON that is sent as a form does not come back as a key', async (t) => {
  const fastify = { preset: 'fastify', defaults: { unknownProperties: 'reject' } }
  for (const options of [{}, { errors: { format: 'problem' } }, fastify]) {
    const lines = []
    const app = await build(t, options, logging(lines))
    await app.register(formbody)
    app.post('/', { schema: { body: object({ password: string }, [], { additionalProperties: false }) } }, ok)
    const response = await post(app, '/', '{"password":"SECRET1&SECRET2=SECRET3"}', FORM)
    t.equal(response.statusCode, 400)
    t.notMatch(response.body + lines.join(), /SECRET/)
  }
})

t.test('a refused readOnly property shows none of its secrets', async (t) => {
  const properties = { a: object({ pin }, [], { readOnly: true }), b: { $ref: '#/$defs/b', readOnly: true } }
  const schema = object(properties, [], { $defs: { b: { ...string, format: 'password' } } })
  const send = await bodyRoute(t, schema, { rule: { readOnly: 'reject' } })
  t.strictSame(shown(await send({ a: { pin: 'S1' }, b: 'S2' })), [
    ['a', hidden],
    ['b', hidden]
  ])
})

t.test('$data does not quote a secret', async (t) => {
  const above = (name) => ({ ...integer, minimum: { $data: `1/${name}` } })
  const schema = object({ pin: { ...integer, writeOnly: true }, from: integer, a: above('pin'), b: above('from') })
  for (const preset of [undefined, 'fastify']) {
    const send = await bodyRoute(t, schema, { options: { preset, ajv: { $data: true } } })
    const response = await send({ pin: 987654, from: 7, a: 1, b: 1 })
    t.notMatch(response.body, /987654/)
    t.strictSame(
      response.json().errors.map(({ code }) => code),
      ['Min', 'Min']
    )
    if (!preset) t.strictSame(messages(response), ['is not valid', 'must be greater than or equal to 7'])
  }
})

t.test("a message that quotes a value is sent in Fastify's format, but not logged", async (t) => {
  const lines = []
  const app = await build(t, { preset: 'fastify' }, logging(lines))
  const body = object({ a: constrained('string', { name: 'Size', max: 1, message: 'not ${validatedValue}' }) })
  app.post('/', { schema: { body } }, ok)
  app.post('/shaped', { schema: { body, response: { 400: object({ message: string }) } } }, ok)
  t.equal((await post(app, '/', { a: 'PRIVATE' })).json().message, 'body/a not PRIVATE')
  t.equal((await post(app, '/shaped', { a: 'PRIVATE' })).statusCode, 400)
  t.match(lines.join(), /Validation failed/)
  t.notMatch(lines.join(), /PRIVATE/)
})

t.test('trim leaves a secret alone that only a branch declares', async (t) => {
  const then = object({ code: { format: 'password' }, login: object({ pin }) })
  const schema = object({ name: string, code: string, login: object({ pin: string }) }, [], {
    if: { required: ['name'] },
    then
  })
  const send = await bodyRoute(t, schema, { rule: { trim: true } })
  t.strictSame((await send({ name: ' a ', code: ' b ', login: { pin: ' c ' } })).json().body, {
    name: 'a',
    code: ' b ',
    login: { pin: ' c ' }
  })
  t.strictSame(faults(await send({ name: 1 })), ['name:typeMismatch'])
})

t.test('text that may be an object, or the tail of a password, is hidden', async (t) => {
  const get = await queryRoute(t, { login: { anyOf: [object({ password: string }), integer] } })
  t.strictSame(shown(await get('login={"password":"S1",}')), [['login', hidden]])
  const closed = await queryRoute(t, { password: string }, { additionalProperties: false })
  t.strictSame(shown(await closed('password=a&S2')), [[hidden, hidden]])
})
