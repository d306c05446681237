import t from 'tap'
import { bodyRoute, build, faults, logging, object, ok, post, string } from '../support/app.mjs'

t.test('a short password is in neither reply nor log', async (t) => {
  const lines = []
  const response = await (
    await bodyRoute(t, object({ password: { minLength: 12 } }), { server: logging(lines) })
  )({ password: 'hunter2' })
  t.strictSame(faults(response), ['password:Size'])
  t.notMatch(response.body + lines.join(), 'hunter2')
})

t.test('a response schema does not strip the error body', async (t) => {
  const app = await build(t)
  app.addHook('preSerialization', async (_, __, data) => ({ data }))
  app.post(
    '/',
    { schema: { body: object({}, ['a']), response: { 400: object({ message: string }, ['message', 'other']) } } },
    ok
  )
  t.strictSame(Object.keys((await post(app, '/', {})).json()), [
    'timestamp',
    'status',
    'error',
    'errors',
    'message',
    'path'
  ])
})

t.test("a handler's error is hidden and logged", async (t) => {
  const lines = []
  const app = await build(t, {}, logging(lines))
  app.get('/', () => Promise.reject(new Error('no table payroll')))
  t.notMatch((await app.inject('/')).body, 'payroll')
  t.match(lines.join(), /"level":50.*payroll/)
})
