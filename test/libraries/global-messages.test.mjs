import formbody from '@fastify/formbody'
import { toStandardJsonSchema } from '@valibot/to-json-schema'
import t from 'tap'
import * as v from 'valibot'
import { z } from 'zod'
import * as z3 from 'zod/v3'
import { createValidation } from 'fastify-spring-validation'
import { build, ok } from '../support/app.mjs'

async function textsOf(schema, value, options) {
  const { errors } = await (await createValidation(options)).validateValue(schema, value)
  return errors.map(({ defaultMessage }) => defaultMessage)
}

const bundled = { messages: { en: { Min: 'from the bundle', Max: 'from the bundle' } } }

t.afterEach(() => {
  z.config({ ...z.locales.en(), customError: undefined })
  z3.setErrorMap(z3.defaultErrorMap)
  v.deleteGlobalMessage()
  v.deleteGlobalConfig()
})

t.test("Zod's locale and customError are kept, below the bundles", async (t) => {
  z.config({ ...z.locales.de(), customError: ({ code }) => (code === 'too_big' ? 'too much' : undefined) })
  const schema = z.array(z.int().min(1).max(2))
  t.match(await textsOf(schema, [0, 3]), [/^Zu klein/, /^too much$/])
  t.strictSame(await textsOf(schema, [0, 3], bundled), ['from the bundle', 'from the bundle'])
  t.match(await textsOf(z.object({ password: z.string().min(9) }), { password: 'SECRET' }), [/^Zu klein/])
  const either = z.union([z.object({ a: z.int() }), z.null()])
  t.match(await textsOf(either, { a: 'x' }), [/erwartet Zahl/])
})

t.test('they are kept where Zod does not show its config, as in early versions', async (t) => {
  z.config({ customError: ({ code }) => (code === 'too_big' ? 'too much' : undefined) })
  const schema = z.array(z.int().min(1).max(2))
  schema._zod.version = { major: 4, minor: 3, patch: 0 }
  t.strictSame(await textsOf(schema, [0, 3]), ['must be greater than or equal to 1', 'too much'])
})

t.test("Zod 3's error map is kept", async (t) => {
  z3.setErrorMap(({ code }, { data, defaultError }) => ({ message: code === 'too_big' ? `no ${data}` : defaultError }))
  const schema = z3.object({ n: z3.number().min(1), name: z3.string().max(1), token: z3.string().max(1) })
  t.strictSame(await textsOf(schema, { n: 0, name: 'Grace', token: 'SECRET' }), [
    'must be greater than or equal to 1',
    'no Grace',
    'size must be between 0 and 1'
  ])
})

t.test("Valibot's global message and config are kept", async (t) => {
  v.setGlobalConfig({ lang: 'de', abortPipeEarly: true })
  v.setGlobalMessage(({ input }) => `nicht ${input}`, 'de')
  t.teardown(() => v.deleteGlobalMessage('de'))
  const text = v.pipe(v.string(), v.email(), v.minLength(9))
  const email = 'must be a well-formed email address'
  for (const wrap of [(schema) => schema, toStandardJsonSchema]) {
    const texts = await textsOf(wrap(v.object({ name: text, token: text })), { name: 'Grace', token: 'abc' })
    t.strictSame(texts, ['nicht Grace', email])
    const marked = v.object({ pin: v.pipe(text, v.metadata({ writeOnly: true })) })
    t.strictSame(await textsOf(wrap(marked), { pin: 'SECRET' }), [email])
    t.strictSame(await textsOf(wrap(v.pipe(v.number(), v.minValue(1))), 0, bundled), ['from the bundle'])
  }
})

t.test('a message shows no secret of a parent, a stray value or a stray key', async (t) => {
  const error = ({ input }) => `got ${JSON.stringify(input)}`
  const Login = z.object({ name: z.string(), password: z.string() })
  const login = { name: 'a', password: 'SECRET' }
  t.strictSame(
    await textsOf(
      Login.refine(() => false, { error }),
      login
    ),
    ['is not valid']
  )
  z.config({ customError: error })
  for (const [schema, value] of [
    [Login.refine(() => false, { path: ['name'] }), login],
    [Login.strict(), { ...login, other: 1 }],
    [z.object({ logins: z.array(Login) }), { logins: login }],
    [z.object({ login: Login }), { login: JSON.stringify(login) }]
  ])
    t.match(await textsOf(schema, value), { length: 1, 0: /^(?!got)/ })

  z.config({ ...z.locales.de(), customError: undefined })
  const app = await build(t)
  await app.register(formbody)
  app.post('/', { schema: { body: Login.strict() } }, ok)
  const headers = { 'content-type': 'application/x-www-form-urlencoded' }
  const { body } = await app.inject({ method: 'POST', url: '/', headers, payload: JSON.stringify(login) })
  t.strictSame([body.includes('UnknownProperty'), body.includes('SECRET')], [true, false])
})

t.test('a message is kept if a secret only happens to be a word of it', async (t) => {
  const message = 'the password is too short'
  for (const schema of [
    z.object({ password: z.string().min(9, message) }),
    z3.object({ password: z3.string().min(9, message) }),
    v.object({ password: v.pipe(v.string(), v.minLength(9, message)) })
  ])
    t.strictSame(await textsOf(schema, { password: 'short' }), [message])
  const common = z.object({ password: z.string().superRefine((_, context) => context.addIssue(message)) })
  t.strictSame(await textsOf(common, { password: 'password' }), [message])
  t.strictSame(await textsOf(z3.object({ a: z3.string().refine(() => false, message) }), { a: 'short' }), [message])
})
