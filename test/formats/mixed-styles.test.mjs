import t from 'tap'
import { bodyRoute, object, string } from '../support/app.mjs'

t.test("under errors.like, Fastify's message has the order of the errors", async (t) => {
  const options = { preset: 'fastify', errors: { like: 'spring-boot' } }
  const send = await bodyRoute(t, object({ name: { ...string, minLength: 3 } }, ['id']), { options })
  t.equal(
    (await send({ name: 'x' })).json().message,
    "body/name must NOT have fewer than 3 characters, body must have required property 'id'"
  )
})
