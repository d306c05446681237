import multipart from '@fastify/multipart'
import { defineValidator, Upload } from 'fastify-spring-validation'
import t from 'tap'
import { z } from 'zod'
import { bodyRoute, build, constrained, list, messages, object, ok, post, string } from '../support/app.mjs'
import { queryRoute, startupError, valueRoute } from '../support/app.mjs'

const options = { wording: 'plain' }
const having = (type, name, attributes) => constrained(type, { name, ...attributes })
const formatted = (format) => ({ ...string, format })

/** A schema, then each value with its text. The values of one schema take turns, which tries the cache too. */
const CASES = [
  [
    { ...string, minLength: 2, maxLength: 3 },
    ['a', 'must be at least 2 characters'],
    ['abcd', 'must be at most 3 characters']
  ],
  [{ ...string, minLength: 4, maxLength: 5 }, ['😀😀😀', 'must be at least 4 characters']],
  [{ ...string, minLength: 5, maxLength: 5 }, ['a', 'must be exactly 5 characters']],
  [
    having('string', 'Size', { min: 1, max: 2 }),
    ['', 'must be at least 1 character'],
    ['abc', 'must be at most 2 characters']
  ],
  [having('string', 'Length', { min: 2 }), ['a', 'must be at least 2 characters']],
  [
    having('string', 'CodePointLength', { min: 4, max: 5 }),
    ['😀😀😀', 'must be at least 4 characters'],
    ['abcdef', 'must be at most 5 characters']
  ],
  [
    having(['string', 'array', 'object'], 'Size', { max: 1 }),
    ['ab', 'must be at most 1 character'],
    [[1, 2], 'must have at most 1 item'],
    [{ a: 1, b: 2 }, 'must have at most 1 property']
  ],
  [
    list({}, { minItems: 2, uniqueItems: true }),
    [[], 'must have at least 2 items'],
    [[1, 1], 'must not contain duplicates']
  ],
  [{ type: 'object', minProperties: 2 }, [{}, 'must have at least 2 properties']],
  [having('array', 'NotEmpty'), [[], 'must have at least 1 item'], [undefined, 'is required']],
  [having('string', 'NotBlank'), [' ', 'is required'], [null, 'is required']],
  [
    { type: 'integer', minimum: 1900, maximum: 2100 },
    [1, 'must be at least 1900'],
    [3000, 'must be at most 2100'],
    ['x', 'must be a whole number'],
    [null, 'is required']
  ],
  [{ type: 'number', exclusiveMinimum: 0.5 }, [0.5, 'must be greater than 0.5'], ['x', 'must be a number']],
  [having('number', 'PositiveOrZero'), [-1, 'must be at least 0']],
  [
    having('string', 'Range', { min: 2, max: 4 }),
    ['1', 'must be at least 2'],
    ['5', 'must be at most 4'],
    ['x', 'must be a number']
  ],
  [
    having('number', 'Digits', { integer: 2, fraction: 1 }),
    [100, 'must have at most 2 digits before the decimal point'],
    [1.25, 'must have at most 1 decimal place']
  ],
  [having('number', 'Digits', { integer: 2, fraction: 0 }), [1.5, 'must be a whole number']],
  [having('boolean', 'AssertTrue'), [false, 'must be selected'], [5, 'must be true or false']],
  [having('string', 'ISBN'), ['1', 'must be a valid ISBN']],
  [having('string', 'LuhnCheck'), ['11', 'is not valid']],
  [{ ...string, pattern: '^a' }, ['b', 'is not in the right format'], [5, 'must be text']],
  [formatted('email'), ['x', 'must be a valid email address']],
  [formatted('date'), ['x', 'must be a valid date'], [5, 'must be a valid date']],
  [formatted('date-time'), ['x', 'must be a valid date and time']],
  [{ type: 'integer', format: 'int32' }, [3e9, 'is too large'], [1.5, 'must be a whole number']],
  [formatted('uri'), ['x', 'must be a valid URL']],
  [formatted('ipv4'), ['x', 'is not in the right format']],
  [{ enum: ['a', 'b'] }, ['x', 'must be one of: a, b']],
  [object({}, [], { additionalProperties: false }), [{ a: 1 }, 'is not allowed']]
]

t.test('a plain text names only the bound that was broken, and nothing else in the error changes', async (t) => {
  const routes = async (settings) => {
    const app = await build(t, settings)
    for (const [index, [v]] of CASES.entries()) app.post(`/${index}`, { schema: { body: object({ v }) } }, ok)
    return app
  }
  const [plain, spring] = [await routes(options), await routes({})]
  const withoutTexts = (response) => response.json().errors.map((error) => ({ ...error, defaultMessage: '' }))
  for (const [index, [, ...values]] of CASES.entries()) {
    for (const [v, text] of [...values, ...values]) {
      const response = await post(plain, `/${index}`, { v })
      t.strictSame(messages(response), [text])
      t.strictSame(withoutTexts(response), withoutTexts(await post(spring, `/${index}`, { v })))
    }
  }
})

t.test("under Spring Boot's preset too", async (t) => {
  const schema = { ...string, minLength: 2, maxLength: 3 }
  const send = await valueRoute(t, schema, { options: { ...options, preset: 'spring-boot' } })
  t.strictSame(messages(await send('abcd')), ['must be at most 3 characters'])
  t.strictSame(messages(await send('a')), ['must be at least 2 characters'])
})

t.test('text that cannot be converted', async (t) => {
  const send = await queryRoute(t, { a: { type: 'integer' } }, { options })
  t.strictSame(messages(await send('a=x')), ['must be a whole number'])
  t.strictSame(messages(await send('a=99999999999999999999')), ['is too large'])
})

t.test("Zod's issues", async (t) => {
  const schema = z.object({
    name: z.string().trim().min(2).max(9),
    tags: z.array(z.string()).min(1),
    age: z.int().min(18),
    email: z.email(),
    day: z.iso.date(),
    city: z.string(),
    own: z.string().min(2, '{label} is short')
  })
  const send = await bodyRoute(t, schema, { options })
  t.strictSame(messages(await send({ name: ' a ', tags: [], age: 3, email: 'x', day: 'x', own: '' })), [
    'must be at least 2 characters',
    'must have at least 1 item',
    'must be at least 18',
    'must be a valid email address',
    'must be a valid date',
    'is required',
    'own is short'
  ])
})

t.test("a file's size has a unit, and is never rounded past its bound", async (t) => {
  const app = await build(t, options)
  await app.register(multipart, { attachFieldsToBody: true })
  const atLeast = (minLength) => ({ type: 'string', format: 'binary', minLength })
  const cases = [
    [Upload({ maxBytes: 1 }), 'must be at most 1 byte'],
    [Upload({ maxBytes: 500 }), 'must be at most 500 bytes'],
    [Upload({ maxBytes: 1024 }), 'must be at most 1 KB'],
    [Upload({ maxBytes: 1999 }), 'must be at most 1.99 KB'],
    [atLeast(2001), 'must be at least 2.01 KB'],
    [atLeast(2_000_000), 'must be at least 2 MB'],
    [atLeast(5 * 1024 * 1024), 'must be at least 5 MB'],
    [atLeast(1_500_000), 'muss mindestens 1,5 MB groß sein', 'de']
  ]
  for (const [index, [file]] of cases.entries()) app.post(`/${index}`, { schema: { body: object({ file }) } }, ok)
  for (const [index, [, text, language = 'en']] of cases.entries()) {
    const payload = new FormData()
    payload.set('file', new File(['x'.repeat(2000)], 'a.txt'))
    const response = await app.inject({
      method: 'POST',
      url: `/${index}`,
      payload,
      headers: { 'accept-language': language }
    })
    t.strictSame(
      messages(response).map((message) => message.replaceAll('\u00a0', ' ')),
      [text]
    )
  }
})

t.test('plurals follow the language of the text', async (t) => {
  const counts = [1, 2, 5, 21]
  const schema = object(Object.fromEntries(counts.map((count) => [`v${count}`, { minLength: count }])))
  const send = await bodyRoute(t, schema, { options: { ...options, messages: { th: {} } } })
  const body = Object.fromEntries(counts.map((count) => [`v${count}`, '']))
  const lastWords = async (language) =>
    messages(await send(body, { 'accept-language': language })).map((text) => text.split(' ').at(-1))
  t.strictSame(await lastWords('ru'), ['символ', 'символа', 'символов', 'символ'])
  t.strictSame(await lastWords('pl'), ['znak', 'znaki', 'znaków', 'znaków'])
  t.strictSame(await lastWords('th'), ['character', 'characters', 'characters', 'characters'], 'Thai has no singular')
  t.match(messages(await send(body, { 'accept-language': 'ar' })), [/حرف واحد/, /حرفين/, /5 أحرف/, /21 حرفًا/])
})

t.test("the app's own texts take plurals and the broken bound", async (t) => {
  const validate = (_, errors) => errors.rejectValue('v', 'seats', [0])
  const en = {
    Size: '{limit}, of {min, plural, one {# letter} other {# letters}} to {max}',
    seats: '{0, plural, =0 {no seat} one {# seat} other {# seats}} left'
  }
  const send = await valueRoute(
    t,
    { minLength: 1, maxLength: 2 },
    { options: { ...options, messages: { en } }, rule: { validators: [defineValidator({ validate })] } }
  )
  t.strictSame(messages(await send('abc')), ['no seat left', '2, of 1 letter to 2'])
  t.strictSame(messages(await send('')), ['no seat left', '1, of 1 letter to 2'])
  const malformed = await startupError({ strict: true, messages: { en: { Size: '{min, plural, one {a}}' } } })
  t.equal(malformed.code, 'FST_SPRING_WARN_MESSAGE')
})

t.test('another wording stops start-up', async (t) => {
  t.match((await startupError({ wording: 'simple' })).message, /wording.*plain/)
})
