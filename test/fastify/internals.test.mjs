import Fastify from 'fastify'
import t from 'tap'

// lib/fastify/internals.ts reads these. If this fails after an upgrade of Fastify, that file needs the new names.

t.test("Fastify's internals are where the plugin looks for them", async (t) => {
  const ajv = { customOptions: { removeAdditional: 'all' } }
  const app = Fastify({ ajv, schemaErrorFormatter: () => new Error('own') })
  app.setErrorHandler(() => {}).setNotFoundHandler(() => {})
  const read = (name) =>
    app[Object.getOwnPropertySymbols(app).find(({ description }) => description === `fastify.${name}`)]
  t.match(read('options').ajv, ajv)
  t.equal(read('schemaController').opts.isCustomValidatorCompiler, false)
  t.match(read('schemaController'), { isCustomSerializerCompiler: false, setupSerializer: Function })
  t.equal(read('schemaErrorFormatter')().message, 'own')
  t.equal(read('logController').isLogDisabled({}), false)
  t.match(read('contentTypeParser').getParser('application/json'), { asString: true, bodyLimit: 2 ** 20 })
  t.strictSame([read('errorHandlerAlreadySet'), read('canSetNotFoundHandler')], [true, false])
  t.equal(read('404LogLevelInstance'), app)
})
