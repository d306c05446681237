import t from 'tap'
import { bodyRoute, build, faults, integer, messages, object, ok, post, string, valueRoute } from '../support/app.mjs'

// Inputs that people have reported against Fastify, Ajv and their peers. The multipart one is in forms.test.mjs.

const list = (items) => ({ type: 'array', items })

const closed = { additionalProperties: false }

t.test('every error of every source', async (t) => {
  const app = await build(t)
  app.post('/:id', { schema: { params: object({ id: integer }), body: object({ a: {}, b: {} }, ['a', 'b']) } }, ok)
  t.strictSame(faults(await post(app, '/x', {})), ['id:typeMismatch', 'a:NotNull', 'b:NotNull'])
})

t.test('a missing property is blamed, not its parent', async (t) => {
  t.strictSame(faults(await (await valueRoute(t, object({ zip: string }, ['zip'])))({})), ['v.zip:NotNull'])
})

t.test('null does not become 0, nor 0 null', async (t) => {
  t.strictSame(faults(await (await bodyRoute(t, object({ qty: integer, note: string })))({ qty: null, note: null })), [
    'qty:NotNull',
    'note:NotNull'
  ])
  t.strictSame((await (await valueRoute(t, { anyOf: [{ type: 'null' }, { type: 'number' }] }))(0)).json().body, {
    v: 0
  })
})

t.test('a union of literals gives one Enum', async (t) => {
  const response = await (
    await valueRoute(t, { anyOf: ['r', 'g', 'b'].map((colour) => ({ ...string, const: colour })) })
  )('z')
  t.strictSame([faults(response), messages(response)], [['v:Enum'], ['must be one of: r, g, b']])
})

t.test('a tagged union reports and strips by the branch that was meant', async (t) => {
  const card = (more) => object({ k: { const: 'card' }, pan: string }, ['k', 'pan'], more)
  const bank = (required, more) => object({ k: { const: 'bank' }, iban: string }, required, more)
  t.strictSame(faults(await (await bodyRoute(t, { anyOf: [card(), bank(['k', 'iban'])] }))({ k: 'bank' })), [
    'iban:NotNull'
  ])
  const send = await bodyRoute(
    t,
    { anyOf: [card(closed), bank(['k'], closed)] },
    { rule: { unknownProperties: 'strip' } }
  )
  t.strictSame((await send({ k: 'bank', iban: 'X', z: 1 })).json().body, { k: 'bank', iban: 'X' })
})

t.test("a losing branch's errors do not count against the limit", async (t) => {
  for (const errors of [1, 100]) {
    const send = await bodyRoute(t, { anyOf: [list(integer), list(string)] }, { options: { limits: { errors } } })
    t.strictSame(faults(await send(Array(500).fill('a'))), [])
  }
})
