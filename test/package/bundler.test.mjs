import { createRequire } from 'node:module'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { buildSync } from 'esbuild'
import Fastify from 'fastify'
import t from 'tap'
import { folder, object, ok, post, string } from '../support/app.mjs'

const schema = { body: object({ a: string }, ['a']) }

t.test('a bundle made by esbuild answers in any language and writes its OpenAPI document', async (t) => {
  const outfile = join(folder(t, {}), 'bundle.cjs')
  const contents = `exports.plugin = require('fastify-spring-validation')`
  buildSync({
    stdin: { contents, resolveDir: fileURLToPath(new URL('../..', import.meta.url)) },
    bundle: true,
    platform: 'node',
    outfile
  })
  const app = Fastify()
  await app.register(createRequire(import.meta.url)(outfile).plugin)
  await app.register(import('@fastify/swagger'), { openapi: {} })
  app.post('/', { schema }, ok)
  t.match((await post(app, '/', {}, { 'accept-language': 'de' })).json().errors, [{ defaultMessage: /^muss/ }])
  t.ok(app.swagger().components.schemas.SpringError)
})
