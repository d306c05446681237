import assert from 'node:assert'
import swagger from '@fastify/swagger'
import { Validator } from '@seriousme/openapi-schema-validator'
import { Type } from '@sinclair/typebox'
import { type } from 'arktype'
import Fastify from 'fastify'
import { validatorCompiler } from 'fastify-type-provider-zod'
import t from 'tap'
import Type1 from 'typebox'
import * as v from 'valibot'
import { z } from 'zod'
import { createValidation, defineArgument, defineValidator, NotBlank } from 'fastify-spring-validation'
import {
  bodyRoute,
  build,
  faults,
  integer,
  messages,
  object,
  ok,
  post,
  startupError,
  warningsOf
} from '../support/app.mjs'

const isNice = (text) => text !== 'rude'
const USERS = {
  zod: z.strictObject({
    name: z.string().min(2),
    email: z.email(),
    age: z.number().min(18),
    role: z.enum(['a', 'b']),
    password: z.string().min(9, 'choose a longer one'),
    motto: z.string().refine(isNice, 'must be nice'),
    tags: z.array(z.string()).default([])
  }),
  valibot: v.strictObject({
    name: v.pipe(v.string(), v.minLength(2)),
    email: v.pipe(v.string(), v.email()),
    age: v.pipe(v.number(), v.minValue(18)),
    role: v.picklist(['a', 'b']),
    password: v.pipe(v.string(), v.minLength(9, 'choose a longer one')),
    motto: v.pipe(v.string(), v.check(isNice, 'must be nice')),
    tags: v.optional(v.array(v.string()), [])
  }),
  arktype: type({
    '+': 'reject',
    name: 'string >= 2',
    email: 'string.email',
    age: 'number >= 18',
    role: "'a' | 'b'",
    password: type('string >= 9').configure({ message: 'choose a longer one' }),
    motto: type('string').narrow((text, context) => isNice(text) || context.mustBe('nice')),
    tags: type('string[]').default(() => [])
  })
}
const ada = { name: 'Ada', email: 'ada@example.com', age: 36, role: 'a', password: 'correct horse', motto: 'hi' }

for (const [vendor, User] of Object.entries(USERS)) {
  t.test(`${vendor}: its issues get our codes, and the handler its output`, async (t) => {
    const send = await bodyRoute(t, User, { options: { strict: true } })
    t.strictSame((await send(ada)).json().body, { ...ada, tags: [] })
    const cases = [
      [{ name: 'A' }, 'name:Size', 'size must be at least 2'],
      [{ name: undefined }, 'name:NotNull', 'must not be null'],
      [{ name: 5 }, 'name:typeMismatch', 'must be of type string'],
      [{ email: 'x' }, 'email:Email', 'must be a well-formed email address'],
      [{ age: 1 }, 'age:Min', 'must be greater than or equal to 18'],
      [{ role: 'c' }, 'role:Enum', /^must be one of: "?a/],
      [{ password: 'hunter2' }, 'password:Size', 'choose a longer one'],
      [{ motto: 'rude' }, 'motto:Invalid', 'must be nice'],
      [{ tags: ['a', 1] }, 'tags[1]:typeMismatch', 'must be of type string'],
      [{ other: 1 }, 'other:UnknownProperty', 'is not a known property']
    ]
    for (const [change, fault, message] of cases) {
      const response = await send({ ...ada, ...change })
      t.strictSame(faults(response), [fault])
      t.match(messages(response), [message])
      t.notMatch(response.body, 'hunter2')
    }
    const [german] = (await send({ ...ada, name: 'A' }, { 'accept-language': 'de' })).json().errors
    t.match(german, { defaultMessage: /mindestens 2/, rejectedValue: vendor === 'valibot' ? '[redacted]' : 'A' })
  })

  t.test(`${vendor}: validators are found by the schema, and arguments and validateValue take it`, async (t) => {
    const taken = defineValidator({
      supports: User,
      fields: ['name'],
      validate: ({ name }, errors) => name === 'Ada' && errors.rejectValue('name', 'taken')
    })
    const app = await build(t, { validators: [taken] })
    const user = defineArgument({ name: 'user', schema: User, resolve: ({ body }) => body })
    app.post('/', { schema: { querystring: object({ n: integer }), body: User } }, ok)
    app
      .post('/other', { schema: { body: object({}) } }, ok)
      .post('/argument', { config: { validate: { arguments: [user] } } }, ok)
    t.strictSame(faults(await post(app, '/?n=x', ada)), ['n:typeMismatch', 'name:taken'])
    t.strictSame(
      faults(await post(app, '/', { ...ada, age: 1 })),
      vendor === 'valibot' ? ['age:Min'] : ['age:Min', 'name:taken']
    )
    t.strictSame(
      [faults(await post(app, '/other', ada)), faults(await post(app, '/argument', ada))],
      [[], ['name:taken']]
    )
    t.strictSame((await app.validateValue(User, { ...ada, name: 'Bob' })).value.tags, [])
  })
}

t.test('text is converted by the JSON Schema, and OpenAPI shows it', async (t) => {
  const app = await build(t)
  await app.register(swagger, { openapi: { openapi: '3.1.0' } })
  const schema = {
    headers: z.object({ deviceId: z.int().meta({ 'x-header': 'X-Device' }) }),
    params: type({ id: 'number.integer' }),
    querystring: z.object({
      ids: z.array(z.int()),
      day: z.iso.date().transform((text) => new Date(text)),
      id: z.cuid2().optional()
    }),
    body: z.object({ name: z.string().min(2) }).meta({ id: 'Pet' })
  }
  app.post('/:id', { schema }, async ({ headerObject, params, query }) => [headerObject, params, query])
  app.get(
    '/valibot',
    { schema: { headers: v.object({ 'x-a': v.string() }) } },
    async ({ headerObject }) => headerObject
  )
  const send = (body) => post(app, '/1?ids=2,3&day=2024-02-29', body, { 'x-device': '4' })
  t.strictSame((await send({ name: 'Rex' })).json(), [
    { deviceId: 4 },
    { id: 1 },
    { ids: [2, 3], day: '2024-02-29T00:00:00.000Z' }
  ])
  t.equal((await send({})).json().errors[0].objectName, 'pet')
  t.strictSame((await app.inject({ url: '/valibot', headers: { 'x-a': 'a' } })).json(), { 'x-a': 'a' })
  const document = app.swagger()
  t.strictSame(await new Validator().validate(document), { valid: true })
  t.match(document.components.schemas.Pet, { properties: { name: { minLength: 2 } } })
  t.notMatch(JSON.stringify(document), 'x-standard')
})

t.test('async refinements run once and under validationMs, and the limits hold', async (t) => {
  let calls = 0
  const Name = z
    .string()
    .refine(async (name) => (name === 'slow' ? new Promise(() => {}) : ++calls < 0), { params: { code: 'taken' } })
  const options = { limits: { validationMs: 20, errors: 3 }, messages: { en: { taken: 'is taken' } } }
  const send = await bodyRoute(t, z.object({ name: Name }), { options })
  t.strictSame([messages(await send({ name: 'ada' })), calls], [['is taken'], 1])
  t.equal((await send({ name: 'slow' })).statusCode, 503)
  t.match(
    (await (await bodyRoute(t, z.array(z.string()), { options }))(Array(50).fill(1))).json().message,
    /3 \(more not shown\)/
  )
  const Tree = z.lazy(() => z.array(Tree))
  const Branches = v.lazy(() => v.array(Branches))
  for (const schema of [Tree, Branches]) {
    t.strictSame(faults(await (await bodyRoute(t, schema))(`${'['.repeat(50_000)}${']'.repeat(50_000)}`)), [
      ':MaxDepth'
    ])
  }
  t.equal(
    (
      await (
        await bodyRoute(
          t,
          z.any().refine(() => null.x)
        )
      )({})
    ).statusCode,
    500
  )
})

t.test("a validator runs on a nested Zod schema, and never on a value that is not of its output's type", async (t) => {
  const Line = z.object({ n: z.int() })
  const Day = z.object({ day: z.string().transform((text) => new Date(text)), n: z.int() })
  const validators = [
    defineValidator({ supports: Line, validate: (_, errors) => errors.reject('line') }),
    defineValidator({
      supports: Day,
      fields: ['day'],
      validate: ({ day }, errors) => errors.reject(`in${day.getUTCFullYear()}`)
    })
  ]
  const { validateValue } = await createValidation({ validators })
  const codes = async (...all) => (await validateValue(...all)).errors.map(({ field = '', code }) => `${field}:${code}`)
  t.strictSame(await codes(z.object({ lines: z.array(Line.optional()) }), { lines: [{ n: 1 }] }), ['lines[0]:line'])
  t.strictSame(
    [await codes(Day, { day: '2024', n: 1 }), await codes(Day, { day: '2024' })],
    [[':in2024'], ['n:NotNull']]
  )
})

t.test('under fastify-type-provider-zod, a validator that cannot run gets a warning', async (t) => {
  const options = { validators: [defineValidator({ supports: USERS.zod, validate() {} })] }
  const declare = (app) =>
    app.post('/', { schema: { body: z.array(USERS.zod) } }, ok).post('/other', { schema: { body: z.string() } }, ok)
  t.match(await warningsOf(options, declare, Fastify().setValidatorCompiler(validatorCompiler)), {
    length: 1,
    0: /^VALIDATOR_SKIPPED: POST \/:/
  })
})

t.test("decode runs TypeBox's decoders once everything has passed", async (t) => {
  const toDate = (text) => new Date(new Date(text).toISOString())
  const schemas = [
    Type.Object({
      days: Type.Array(Type.Union([Type.Transform(Type.String()).Decode(toDate).Encode(String), Type.Null()]))
    }),
    Type1.Object({
      days: Type1.Array(Type1.Union([Type1.Codec(Type1.String()).Decode(toDate).Encode(String), Type1.Null()]))
    })
  ]
  for (const body of schemas) {
    const validators = [defineValidator({ validate: ({ days }) => t.type(days[0], 'string') })]
    const app = await build(t, { strict: true, defaults: { decode: true, validators } })
    app.post('/', { schema: { body } }, async ({ body }) => body.days.map((day) => day?.getUTCFullYear() ?? null))
    app.post('/same', { schema: { body: JSON.parse(JSON.stringify(body)) } }, async ({ body }) => body.days)
    t.strictSame((await post(app, '/', { days: ['2024-02-29', null] })).json(), [2024, null])
    t.strictSame(faults(await post(app, '/', { days: ['never'] })), ['days[0]:typeMismatch'])
    t.strictSame((await post(app, '/same', { days: ['never'] })).json(), ['never'])
  }
})

t.test('start-up shows the form that works', async (t) => {
  const messageFor = async (body) => (await startupError({}, (app) => app.post('/', { schema: { body } }, ok))).message
  t.match(await messageFor(Type.Date()), /Type\.Transform\(Type\.String\({ format: 'date-time' }\)\).*decode: true/)
  t.match(await messageFor(Type.BigInt()), /Decode\(BigInt\)/)
  t.match(await messageFor(Type.String(NotBlank())), 'Type.String(constraints(NotBlank()))')
})

t.test('a plain Zod schema gives the same answers with and without a validator', async (t) => {
  const fields = {
    page: z.int().min(1).default(1),
    q: z.string().trim().min(2).optional(),
    on: z.boolean().catch(false)
  }
  const broken = z.string().default(() => (app.isReady ? assert.fail('secret') : ''))
  const app = await build(t)
  const schema = { headers: z.object(fields), querystring: z.object(fields), body: z.object(fields).strict() }
  const handler = async ({ headerObject, headers: { page, q, on }, query, body }) => [
    headerObject,
    { page, q, on },
    query,
    body
  ]
  // A validator keeps a source off the quick path.
  const rule = { validators: [defineValidator({ validate() {} })] }
  app.post('/quick', { schema }, handler)
  app.post('/whole', { schema, config: { validate: { headers: rule, querystring: rule, body: rule } } }, handler)
  app.get('/broken', { schema: { querystring: z.object({ broken }) } }, ok)
  await app.ready()
  const samples = [
    {},
    { page: 2, q: ' ab ', on: true },
    { page: 0 },
    { page: 'x' },
    { q: ' a' },
    { on: 'x' },
    { more: 1 }
  ]
  for (const sample of samples) {
    const text = new URLSearchParams(sample)
    const [quick, whole] = await Promise.all(
      ['quick', 'whole'].map(async (path) =>
        (await post(app, `/${path}?${text}`, sample, Object.fromEntries(text))).json()
      )
    )
    t.strictSame(quick.errors ?? quick, whole.errors ?? whole, String(text))
  }
  app.isReady = true
  t.match((await app.inject('/broken')).json(), { status: 500, message: 'Internal Server Error' })
})
