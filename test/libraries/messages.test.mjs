import cookie from '@fastify/cookie'
import { toStandardJsonSchema } from '@valibot/to-json-schema'
import { type } from 'arktype'
import Fastify from 'fastify'
import { validatorCompiler } from 'fastify-type-provider-zod'
import t from 'tap'
import * as v from 'valibot'
import { z } from 'zod'
import * as mini from 'zod/mini'
import { z as z3 } from 'zod/v3'
import springValidation, { createValidation, defineValidator } from 'fastify-spring-validation'
import { bodyRoute, build, faults, messages, ok, post } from '../support/app.mjs'

/** `field:code message` for each error of the property `a`. */
async function errorsOf(schema, value, options) {
  const { errors } = await (await createValidation(options)).validateValue(schema, value)
  return errors.map(({ field = '', code, defaultMessage }) => `${field}:${code} ${defaultMessage}`)
}

t.test("the app's message is kept, however it begins and whatever the bundles say", async (t) => {
  const options = { messages: { en: { Size: 'from the bundle', Invalid: 'from the bundle', taken: 'is taken' } } }
  const Zip = z.string().regex(/^\d+$/, 'Invalid ZIP code')
  const cases = [
    [Zip, 'x', ':Pattern Invalid ZIP code'],
    [z.string().min(2, 'Too small: expected more'), 'x', ':Size Too small: expected more'],
    [z.string().min(2), 'x', ':Size from the bundle'],
    [z.string().refine(() => false, 'no ${validatedValue}'), 'x', ':Invalid no ${validatedValue}'],
    [z.string().refine(() => false, { error: 'own', params: { code: 'taken' } }), 'x', ':taken is taken'],
    [z.union([z.object({ zip: Zip, n: z.int() }), z.null()]), { zip: 'x', n: 1 }, 'zip:Pattern Invalid ZIP code'],
    [
      z.union([z.object({ a: z.int('a number') }), z.object({ b: z.int(), c: z.int() })]),
      { a: '' },
      'a:typeMismatch a number'
    ],
    [z.union([z.email('an address'), z.url()]), 'x', /an address$/],
    [z.union([z.int(), z.boolean()], 'one or the other'), 'x', ':typeMismatch one or the other'],
    [z.record(z.string().max(1, 'a short key'), z.int()), { ab: 1 }, '[ab]:PropertyNames a short key'],
    [mini.string().check(mini.minLength(2, 'Invalid input!')), 'x', ':Size Invalid input!'],
    [z3.string().regex(/^\d+$/, 'Invalid'), 'x', ':Invalid Invalid'],
    [z3.object({ a: z3.string({ required_error: 'say a' }) }), {}, 'a:NotNull say a'],
    [z3.object({ a: z3.string({ required_error: 'say a' }) }), { a: 1 }, 'a:typeMismatch must be of type string'],
    [z3.union([z3.object({ a: z3.number({ message: 'a number' }) }), z3.null()]), { a: '' }, 'a:typeMismatch a number'],
    [v.pipe(v.string(), v.minLength(2, 'Invalid length: Expected more')), 'x', ':Size Invalid length: Expected more'],
    [toStandardJsonSchema(v.pipe(v.string(), v.minLength(2, 'own'))), 'x', ':Size own'],
    [toStandardJsonSchema(v.pipe(v.string(), v.minLength(2))), 'x', ':Size from the bundle'],
    [type('string >= 2').configure({ message: 'must be at least 2 characters, please' }), 'x', /please$/]
  ]
  for (const [schema, value, error] of cases) t.match(await errorsOf(schema, value, options), { length: 1, 0: error })
  const send = await bodyRoute(t, z.object({ zip: Zip }), { options: { errors: { format: 'fastify' } } })
  t.equal((await send({ zip: 'x' })).json().message, 'body/zip Invalid ZIP code')
})

t.test('an error names the bound that the library judged', async (t) => {
  const piped = z.string().max(9).transform(Number).pipe(z.number().min(1).max(100))
  const split = z.preprocess((text) => text.split(','), z.array(z.string().min(2)).max(2))
  const day = '2030-01-02T00:00:00.000Z'
  const cases = [
    [piped, '500', 'Max must be less than or equal to 100', 'must be at most 100'],
    [z.coerce.number().min(5), '1', 'Min must be greater than or equal to 5', 'must be at least 5'],
    [z.coerce.number().gt(1.5), '1', 'DecimalMin must be greater than 1.5', 'must be greater than 1.5'],
    [
      z.coerce.date().min(new Date(day)),
      '2020-01-01',
      `Min must be greater than or equal to ${day}`,
      `must be at least ${day}`
    ],
    [
      z.coerce.bigint().max(2n ** 60n),
      String(2n ** 61n),
      `Max must be less than or equal to ${2n ** 60n}`,
      `must be at most ${2n ** 60n}`
    ],
    [z.coerce.bigint().multipleOf(2n), '3', 'MultipleOf must be a multiple of 2', 'must be a multiple of 2'],
    [split, 'ab,cd,ef', 'Size size must be between 0 and 2', 'must have at most 2 items'],
    [z.string().trim().length(2), 'a ', 'Size size must be between 2 and 2', 'must be exactly 2 characters'],
    [z.coerce.date(), 'never', 'typeMismatch must be of type date', 'must be a valid date'],
    [z.coerce.number(), undefined, 'NotNull must not be null', 'is required'],
    [z.coerce.date(), undefined, 'NotNull must not be null', 'is required'],
    [z.preprocess(() => undefined, z.string()), '', 'NotNull must not be null', 'is required']
  ]
  for (const [a, value, spring, plain] of cases) {
    t.strictSame(await errorsOf(z.object({ a }), { a: value }), [`a:${spring}`])
    t.strictSame(await errorsOf(z.object({ a }), { a: value }, { wording: 'plain' }), [
      `a:${spring.split(' ')[0]} ${plain}`
    ])
  }
  t.match(await errorsOf(z.object({ a: split }), { a: 'ab,c' }), ['a[1]:Size'])
  const others = [
    z3.object({ a: z3.string().transform(Number).pipe(z3.number().max(100)) }),
    v.object({ a: v.pipe(v.string(), v.transform(Number), v.maxValue(100)) }),
    type({ a: type('string.numeric.parse').to('number <= 100') })
  ]
  for (const schema of others) t.strictSame(await errorsOf(schema, { a: '500' }), [`a:${cases[0][2]}`])
})

t.test('the issues of each library get the same codes', async (t) => {
  const cases = [
    ['Size', 'abc', z3.string().length(2), v.pipe(v.string(), v.length(2)), type('string == 2'), type('string <= 2')],
    ['DecimalMax', 3, z3.number().lt(3), v.pipe(v.number(), v.ltValue(3)), type('number < 3')],
    ['MultipleOf', 3, z3.number().multipleOf(2), v.pipe(v.number(), v.multipleOf(2)), type('number % 2')],
    ['typeMismatch', 1.5, z3.number().int(), v.pipe(v.number(), v.integer()), type('number.integer')],
    ['Format', 'x', z3.string().uuid(), v.pipe(v.string(), v.uuid()), type('string.uuid'), mini.uuid()],
    ['Pattern', 'x', v.pipe(v.string(), v.regex(/a/)), type(/a/), z.string().regex(/a/i)],
    ['Enum', 'x', z3.literal('a'), v.literal('a'), type("'a'"), z3.enum(['a']), mini.enum(['a'])],
    ['Invalid', 'x', z3.string().refine(() => false), v.custom(() => false), type('string').narrow(() => false)],
    ['typeMismatch', 'x', v.variant('a', [v.object({ a: v.literal(1) }), v.object({ a: v.literal(2) })])],
    ['NotEmpty', '', v.pipe(v.string(), v.nonEmpty())],
    ['UnknownProperty', { a: 1 }, z3.object({}).strict(), v.strictObject({}), mini.strictObject({})]
  ]
  for (const [code, value, ...schemas] of cases)
    for (const schema of schemas) t.match(await errorsOf(schema, value), { length: 1, 0: `:${code} ` })
})

t.test('{label} is the title of a Zod schema', async (t) => {
  const schema = z.object({
    age: z.coerce.number().min(18).meta({ title: 'Your age' }),
    zip: z.string().transform(Number).pipe(z.number().max(9, '{label} is too long')).meta({ title: 'ZIP' })
  })
  const options = { wording: 'plain', messages: { en: { Min: '{label} must be {value} or more' } } }
  t.strictSame(messages(await (await bodyRoute(t, schema, { options }))({ age: '1', zip: '10' })), [
    'Your age must be 18 or more',
    'ZIP is too long'
  ])
})

t.test('a secret is not shown, wherever a transform has put it', async (t) => {
  const pin = z.string().meta({ writeOnly: true })
  const Moved = z.object({ pin }).transform((one) => ({ code: one.pin }))
  const validators = [defineValidator({ supports: Moved, validate: (_, errors) => errors.rejectValue('code', 'weak') })]
  const Short = z.object({ code: z.string().max(2) })
  const inText = z
    .string()
    .transform((text) => JSON.parse(text))
    .pipe(z.object({ pin: pin.max(2) }))
  const cases = [
    [Moved, { pin: 'SECRET' }],
    [z.object({ a: Moved }), { a: { pin: 'SECRET' } }],
    [Moved.pipe(Short), { pin: 'SECRET' }],
    [z.object({ a: inText }), { a: '{"pin":"SECRET"}' }],
    [z.object({ pin: pin.max(2, { error: ({ input }) => `${input} is long` }) }), { pin: 'SECRET' }]
  ]
  for (const [schema, body] of cases) {
    const response = await (await bodyRoute(t, schema, { options: { validators } }))(body)
    t.strictSame([faults(response).length, response.body.includes('SECRET')], [1, false])
  }
  const app = Fastify().setValidatorCompiler(validatorCompiler)
  await app.register(springValidation)
  app.post('/', { schema: { body: z.object({ pin: pin.max(2) }) } }, ok)
  t.equal((await post(app, '/', { pin: 'SECRET' })).json().errors[0].rejectedValue, '[redacted]')
})

t.test("a library's message does not show a cookie", async (t) => {
  v.setGlobalMessage(({ received }) => `got ${received}`)
  t.teardown(() => v.deleteGlobalMessage())
  const Session = v.object({ sid: v.picklist(['a']) })
  const hidden = toStandardJsonSchema(v.pipe(Session, v.description('A session')))
  for (const cookies of [z3.object({ sid: z3.enum(['a']) }), Session, hidden, type({ sid: "'a' | 'b'" })]) {
    const app = await build(t)
    await app.register(cookie)
    app.get('/', { schema: { cookies }, config: { validate: { cookies: true } } }, ok)
    const response = await app.inject({ url: '/', cookies: { sid: 'SECRET' } })
    t.strictSame([faults(response), response.body.includes('SECRET')], [['sid:Enum'], false])
  }
})
