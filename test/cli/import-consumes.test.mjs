import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import t from 'tap'
import springValidation from 'fastify-spring-validation'
import { imported, rulesJar } from '../support/imported.mjs'

t.test('the 415 of a route with consumes names the content type as it was sent, as in Spring', async (t) => {
  const app = Fastify()
  t.teardown(() => app.close())
  await app.register(springValidation, { strict: true, preset: 'spring-boot' })
  const schema = Type.Object({})
  const listing = (type) => ({ body: { content: { [type]: { schema } } } })
  const routes = [
    [{ consumes: ['application/json'], body: schema }, true],
    [listing('application/merge-patch+json'), true],
    [listing('application/json'), false],
    [{ body: schema }, false]
  ]
  for (const [index, [schema]] of routes.entries()) app.post(`/${index}`, { schema }, async () => ({}))
  const types = [
    ['text/plain', 'text/plain', 'text/plain;charset=UTF-8'],
    ['Text/Csv; charset=utf-8', 'text/csv;charset=utf-8', 'text/csv;charset=UTF-8'],
    [undefined, 'null', 'application/octet-stream']
  ]
  for (const [index, [, hasConsumes]] of routes.entries()) {
    for (const [sent, byMapping, byReader] of types) {
      const headers = sent && { 'content-type': sent }
      const reply = await app.inject({ method: 'POST', url: `/${index}`, headers, body: 'x' })
      t.match(reply.json(), { status: 415, message: `'${hasConsumes ? byMapping : byReader}'` }, `${index} ${sent}`)
    }
  }
})

t.test('import keeps a consumes of JSON alone', async (t) => {
  const { files } = await imported(t, rulesJar(3))
  t.match(files['routes/mappings.mts'], /consumes: \['application\/json'\],\s+body: Login\b/)
})
