import fastifyMultipart from '@fastify/multipart'
import t from 'tap'
import { bodyRoute, build, echo, faults, integer, object, string } from '../support/app.mjs'
import { multipart } from '../support/form.mjs'

const part = { type: 'field', fieldname: '', fields: {} }

t.test('JSON that looks like a multipart part is stripped like any other', async (t) => {
  for (const options of [{ preset: 'spring-boot' }, { defaults: { unknownProperties: 'stripAll' } }]) {
    const send = await bodyRoute(t, object({ name: string, inner: object({}) }), { options })
    const response = await send({ name: 'a', isAdmin: true, ...part, inner: { isAdmin: true, ...part } })
    t.strictSame(response.json().body, { name: 'a', inner: {} })
  }
})

t.test('its null does not become 0', async (t) => {
  const send = await bodyRoute(t, object({ n: integer }), {
    options: { preset: 'fastify', errors: { format: 'spring' } }
  })
  t.strictSame(faults(await send({ n: null, fieldname: 1, fields: 1 })), ['n:NotNull'])
})

t.test('inside a real form it is not unwrapped', async (t) => {
  const app = await build(t)
  await app.register(fastifyMultipart, { attachFieldsToBody: 'keyValues' })
  app.post('/', { schema: { body: object({ n: integer }) } }, echo)
  const { payload, headers } = await multipart([['n', JSON.stringify({ ...part, value: 1 })]])
  const asJson = String(payload).replace('name="n"', 'name="n"\r\nContent-Type: application/json')
  t.strictSame(faults(await app.inject({ method: 'POST', url: '/', payload: asJson, headers })), ['n:typeMismatch'])
})
