import { createRequire } from 'node:module'
import t from 'tap'
import * as imported from 'fastify-spring-validation'

const require = createRequire(import.meta.url)

t.test('import and require give the same plugin and the same exports', async (t) => {
  const required = require('fastify-spring-validation')
  t.equal(imported.default, required)
  t.strictSame(
    Object.keys(required).filter((name) => imported[name] !== required[name]),
    ['fastifySpringValidation'],
    'but for the alias that fastify-plugin adds'
  )
  t.equal(require('fastify-spring-validation/schemas/error.json').title, 'SpringError')
})
