import { PGlite } from '@electric-sql/pglite'
import { Validator } from '@seriousme/openapi-schema-validator'
import t from 'tap'
import { faults } from '../../test/support/app.mjs'
import { buildExamples } from '../app.mts'

const app = await buildExamples()
let handled = 0
app.addHook('onError', async (_request, _reply, error) => void (error.code === '23505' && handled++))
const password = 'correct horse battery'
const send = (method, url, email, more) =>
  app.inject({ method, url, payload: { email, password, passwordAgain: password, ...more } })

t.strictSame((await send('POST', '/accounts', 'ada@example.com')).json(), { id: 2, email: 'ada@example.com' })
t.equal((await send('POST', '/accounts', 'bob@example.com')).statusCode, 201)

const refused = await send('POST', '/accounts', 'ADA@example.com', { password: 'hunter2' })
t.strictSame(faults(refused), ['password:Size', 'email:email.taken', 'passwordAgain:password.differs'])
t.notMatch(refused.body, /hunter2|horse/)
t.strictSame(faults(await send('POST', '/accounts', 'ada\0@example.com')), ['email:Email'], 'never reaches Postgres')

t.strictSame(faults(await send('PUT', '/accounts/2', 'ada@example.com')), [], 'an account may keep its address')
t.strictSame(faults(await send('PUT', '/accounts/3', 'ada@example.com')), ['email:email.taken'])
t.equal((await send('PUT', '/accounts/9', 'eve@example.com')).statusCode, 404)

const patch = (payload) => app.inject({ method: 'PATCH', url: '/accounts/3', payload })
t.strictSame((await patch({ name: 'Bob' })).json(), { id: 3, email: 'bob@example.com', name: 'Bob' })
t.strictSame(faults(await patch({ email: 'ada@example.com', name: '' })), ['name:Size', 'email:email.taken'])
t.strictSame((await patch({ email: 'BOB@example.com', name: null })).json(), { id: 3, email: 'BOB@example.com' })

const importing = (payload) => app.inject({ method: 'POST', url: '/accounts/import', payload })
const rows = (from) => Array.from({ length: 500 }, (_, index) => ({ email: `user${from + index}@example.com` }))
t.strictSame((await importing(rows(0))).json(), { created: 500 })
// The first 300 are stored by now.
const mixed = rows(200).with(400, { email: 'nope' }).with(450, {}).with(499, { email: 'USER698@example.com', name: 1 })
const queries = t.capture(PGlite.prototype, 'query', PGlite.prototype.query)
const taken = [...Array(300).keys(), 499].map((index) => `[${index}].email:email.taken`)
t.strictSame(faults(await importing(mixed)), [
  '[400].email:Email',
  '[450].email:NotBlank',
  '[499].name:typeMismatch',
  ...taken
])
t.equal(queries().length, 1, 'after one query')
t.strictSame([faults(await importing([...mixed, {}]))[0], queries().length], [':Size', 0], 'and none for too many rows')

const race = await Promise.all([1, 2, 3, 4].map(() => send('POST', '/accounts', 'eve@example.com')))
const losers = race.filter(({ statusCode }) => statusCode !== 201)
t.strictSame(losers.map(faults), Array(3).fill(['email:email.taken']))
t.ok(handled > 0, 'the database, and not the validator, stopped a loser')

t.equal((await app.inject('/docs')).statusCode, 200)
const document = (await app.inject('/docs/json')).json()
t.strictSame(await new Validator().validate(document), { valid: true })
const operations = Object.values(document.paths).flatMap(Object.values)
t.strictSame(
  operations.filter(({ tags, summary }) => !tags?.length || !summary),
  [],
  'each route has a tag and a summary'
)
t.notMatch(Object.keys(document.components.schemas).join(), /def-/, 'each component has a name')

const html = (await app.inject('/')).body
const statuses = []
for (const [, url, payload] of html.matchAll(/^curl HOST(\S+) .* -d '(.+)'/gm)) {
  const body = JSON.parse(payload.replace('ada@', 'new@'))
  statuses.push((await app.inject({ method: 'POST', url, payload: body })).statusCode)
}
t.strictSame(statuses, [201, 400], "the page's curl lines do what their labels say")
await app.close()
