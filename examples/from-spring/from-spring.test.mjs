import { join } from 'node:path'
import Fastify from 'fastify'
import t from 'tap'
import { command, jar } from '../../test/support/command.mjs'
import { imported, textsIn } from '../../test/support/imported.mjs'
import api from './api/app.mts'

// service.jar is built from java/, and replies.json was recorded from it on Spring Boot 4.2.

t.test('api/ is what the command makes of service.jar', async (t) => {
  t.strictSame(textsIn(join(import.meta.dirname, 'api')), (await imported(t, jar)).files)
})

t.test('it answers as the Spring service did, except where a constraint is left to port', async (t) => {
  const app = Fastify().register(api)
  t.teardown(() => app.close())
  const url = await app.listen({ host: '127.0.0.1', port: 0 })
  const replies = join(import.meta.dirname, 'replies.json')
  const compare = (...args) => command('compare', '--old', replies, '--new', url, '--writes', ...args)

  t.match(await compare('--skip', 'coupons'), { stdout: /Different verdicts: 0/ })
  // Spring's `message` quotes its JSON parser. And a `Long` above 2^53 is shown as text here.
  const bodies = await compare('--skip', 'GET', '--skip', 'coupons', '--ignore', 'message', '--ignore', 'rejectedValue')
  t.equal(bodies.code, 0, bodies.stdout)
  t.match(await compare('--only', 'coupons'), { code: 1, stdout: /CouponCode/ })
})
