import { setTimeout } from 'node:timers/promises'
import t from 'tap'
import { createValidation, defineValidator } from 'fastify-spring-validation'
import { bodyRoute, faults, integer, list, object, string } from '../support/app.mjs'

const Row = object({ ref: string, n: integer }, ['ref'], { $id: 'Row' })

function counting(calls) {
  return defineValidator({
    supports: Row,
    fields: ['ref'],
    async validateAll(items, { signal }) {
      calls.push(items.map(({ target }) => target.ref))
      await setTimeout(items[0].target.ref === 'slow' ? 60_000 : 0, undefined, { signal })
      for (const { target, errors } of items) if (target.ref === 'a') errors.rejectValue('ref', 'taken')
    }
  })
}

t.test('validateAll gets, in one call, all the targets that validate would have got', async (t) => {
  const calls = []
  const send = await bodyRoute(t, object({ first: Row, rows: list(Row) }), {
    options: { validators: [counting(calls)] }
  })
  const response = await send({ first: { ref: 'a' }, rows: [{ ref: 1 }, { ref: 'a', n: 'x' }, { ref: 'b' }] })
  t.strictSame(faults(response), [
    'rows[0].ref:typeMismatch',
    'rows[1].n:typeMismatch',
    'first.ref:taken',
    'rows[1].ref:taken'
  ])
  t.strictSame(faults(await send({ rows: [] })), [])
  t.strictSame(calls, [['a', 'a', 'b']])
  t.throws(() => defineValidator({ validate() {}, validateAll() {} }), /not both/)
})

t.test('it keeps the limits on errors and time', async (t) => {
  const send = await bodyRoute(t, list(Row), {
    options: { validators: [counting([])], limits: { errors: 3, validationMs: 200 } }
  })
  t.match((await send(Array(50).fill({ ref: 'a' }))).json(), { errors: { length: 3 }, message: /more not shown/ })
  t.equal((await send([{ ref: 'slow' }])).statusCode, 503)
})

t.test('item validators do not run on a list that is too long', async (t) => {
  for (const limit of [{ minItems: 2, maxItems: 2 }, { 'x-constraints': [{ name: 'Size', min: 2, max: 2 }] }]) {
    const calls = []
    const validators = [counting(calls), defineValidator({ supports: Row, validate: () => void calls.push('one') })]
    const send = await bodyRoute(t, object({ rows: list(object({ row: Row }), limit) }), { options: { validators } })
    t.strictSame(faults(await send({ rows: Array(3).fill({ row: { ref: 'a' } }) })), ['rows:Size'])
    t.strictSame(calls, [])
    t.strictSame(
      faults(await send({ rows: [{ row: { ref: 'a' } }] })),
      ['rows:Size', 'rows[0].row.ref:taken'],
      'but on one that is too short'
    )
  }
})

t.test('supports takes a list', async (t) => {
  const Other = object({ ref: string }, [], { $id: 'Other' })
  const validators = [
    defineValidator({ supports: [Row, 'Other'], validate: (_, errors) => errors.rejectValue('ref', 'no') })
  ]
  const send = await bodyRoute(t, object({ a: Row, b: Other, c: object({}) }), { options: { validators } })
  t.strictSame(faults(await send({ a: { ref: 'a' }, b: {}, c: {} })), ['a.ref:no', 'b.ref:no'])
})

t.test('validateValue hands a request to the validators', async (t) => {
  const validate = (_, errors, { request }) => errors.reject(request.user.name)
  const validation = await createValidation({ validators: [defineValidator({ supports: Row, validate })] })
  t.match(await validation.validateValue(Row, { ref: 'a' }, { request: { user: { name: 'ada' } } }), {
    errors: [{ code: 'ada' }]
  })
})
