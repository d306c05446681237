import Ajv from 'ajv'
import ajvErrors from 'ajv-errors'
import addFormats from 'ajv-formats'
import { RE2JS } from 're2js'
import t from 'tap'
import { bodyRoute, constrained, faults, integer, messages, object, string, valueRoute } from '../support/app.mjs'

const D2020 = 'https://json-schema.org/draft/2020-12/schema'
const tagged = (k, more) => object({ k: { const: k }, ...more }, ['k', ...Object.keys(more)])
const payment = [tagged('card', { pan: string }), tagged('bank', { iban: string })]

const CASES = [
  [string, null, ['v:NotNull']],
  [{ ...string, nullable: true }, null, []],
  [{ ...string, minLength: 9, enum: ['a'] }, 5, ['v:typeMismatch']],
  [{ minLength: 2 }, '😀', ['v:Size']],
  [{ maxProperties: 0 }, { a: 1 }, ['v:Size']],
  [{ allOf: [{ minLength: 2 }, { minLength: 3 }] }, '', ['v:Size']],
  [{ maximum: 1 }, 2, ['v:Max']],
  [{ maximum: 1.5 }, 2, ['v:DecimalMax']],
  [{ exclusiveMaximum: 2 }, 2, ['v:DecimalMax']],
  [{ multipleOf: 2 }, 3, ['v:MultipleOf']],
  [{ format: 'uuid' }, 'x', ['v:Format']],
  [{ format: 'date-time-local' }, '2024-02-29T23:59', []],
  [{ format: 'date-time-local' }, '2023-02-29T10:00:00', ['v:Format']],
  [{ format: 'date-time-local' }, '2024-01-01T10:00:00Z', ['v:Format']],
  [{ format: 'date', formatMinimum: '2020-01-01' }, '2019-01-01', ['v:FormatMinimum']],
  [{ format: 'url' }, 'https://user:pass@example.com/a', []],
  [{ format: 'url' }, 'https://example.com/a b', ['v:Format']],
  [{ const: 1 }, 2, ['v:Enum']],
  [{ enum: [{ a: 1 }] }, { valueOf: 1, toString: 2 }, ['v:Enum']],
  [
    { uniqueItems: true },
    [
      { a: 1, b: [2] },
      { b: [2], a: 1 }
    ],
    ['v:UniqueElements']
  ],
  [{ uniqueItems: true }, [1, '1', [1], { 0: 1 }, true, null, [], {}], []],
  [{ additionalProperties: false }, { z: 1 }, ['v.z:UnknownProperty']],
  [
    { allOf: [object({ a: integer })], unevaluatedProperties: false },
    { a: 'x', z: 1 },
    ['v.a:typeMismatch', 'v.z:UnknownProperty']
  ],
  [{ items: [integer], additionalItems: false }, ['x', 2], ['v[0]:typeMismatch', 'v[1]:AdditionalItems']],
  [{ contains: integer }, ['a', 'b'], ['v:Contains']],
  [{ not: string }, 'a', ['v:Not']],
  [{ propertyNames: { maxLength: 1 } }, { long: 1 }, ['v.long:PropertyNames']],
  [{ dependentRequired: { a: ['b'] } }, { a: 1 }, ['v.b:DependentRequired']],
  [{ dependencies: { a: { required: ['b'] } } }, { a: 1 }, ['v.b:NotNull']],
  [{ if: { required: ['a'] }, then: { required: ['b'] }, else: { required: ['c'] } }, {}, ['v.c:NotNull']],
  [
    object({ b: integer, a: integer, c: integer }, ['c', 'b']),
    { a: 'x' },
    ['v.b:NotNull', 'v.a:typeMismatch', 'v.c:NotNull']
  ],
  [object({ a: constrained('string', 'NotBlank') }, ['a']), {}, ['v.a:NotBlank']],
  [object({ a: constrained('string', 'NotNull') }, ['a']), { a: null }, ['v.a:NotNull']],
  [{ oneOf: payment }, { k: 'cash' }, ['v.k:Enum']],
  [{ oneOf: payment }, {}, ['v.k:NotNull']],
  [{ ...object({ k: { enum: ['card', 'bank'] } }, ['k']), oneOf: payment }, { k: 'cash' }, ['v.k:Enum']],
  [{ ...object({ k: string }, ['k']), oneOf: payment }, {}, ['v.k:NotNull']],
  [{ anyOf: [{ anyOf: payment }, tagged('cash', {}), { type: 'null' }] }, { k: 'bank' }, ['v.iban:NotNull']],
  [{ anyOf: payment }, 5, ['v:AnyOf']],
  [{ anyOf: payment }, null, ['v:NotNull']],
  [{ anyOf: [{ ...string, minLength: 3 }, integer] }, 'a', ['v:Size']],
  [{ anyOf: [string, { type: 'null' }] }, 5, ['v:typeMismatch']],
  [{ anyOf: [{ required: ['a'] }, { required: ['b'] }] }, {}, ['v:AnyOf']],
  [{ oneOf: [{ minimum: 1 }, { minimum: 2 }] }, 3, ['v:OneOf']],
  [
    {
      anyOf: [
        { ...string, const: 'a' },
        { ...string, const: 'b' }
      ]
    },
    5,
    ['v:Enum']
  ]
]

t.test("standard keywords come under Bean Validation's codes", async (t) => {
  for (const [schema, value, expected] of CASES) {
    t.strictSame(faults(await (await valueRoute(t, schema))(value)), expected, JSON.stringify([schema, value]))
  }
})

t.test('a discriminator picks the branch by mapping or by name', async (t) => {
  const schemas = [
    object({ lives: integer }, ['lives'], { $id: 'Cat' }),
    object({ tricks: integer }, ['tricks'], { $id: 'Dog' })
  ]
  const pet = {
    oneOf: [{ $ref: 'Cat' }, { $ref: 'Dog' }],
    discriminator: { propertyName: 'kind', mapping: { hound: 'Dog' } }
  }
  const send = await bodyRoute(t, pet, { options: { schemas } })
  t.strictSame(faults(await send({ kind: 'hound' })), ['tricks:NotNull'])
  t.strictSame(faults(await send({ kind: 'Cat' })), ['lives:NotNull'])
  t.strictSame(messages(await send({ kind: 'fish' })), ['must be one of: Cat, hound'])
})

t.test('2020-12 applies where $schema says so', async (t) => {
  const send = await bodyRoute(t, { $schema: D2020, prefixItems: [integer], items: string })
  t.strictSame(faults(await send(['a', 1])), ['[0]:typeMismatch', '[1]:typeMismatch'])
})

t.test('codes end in the Java type', async (t) => {
  const types = {
    'java.lang.Long': { ...integer, format: 'int64' },
    'java.lang.Double': { type: 'number' },
    'java.util.UUID': { ...string, format: 'uuid' },
    'java.time.LocalDate': { anyOf: [{ ...string, format: 'date' }, { type: 'null' }] },
    'java.util.Map': { type: 'object', additionalProperties: string },
    'java.lang.String': { enum: ['a'] },
    'com.acme.Money': { ...string, 'x-javaType': 'com.acme.Money' },
    Address: object({}, [], { $id: 'Address' }),
    'java.lang.Object': object({ a: string })
  }
  const names = Object.keys(types)
  const send = await bodyRoute(
    t,
    object(
      Object.fromEntries(names.map((name, at) => [`p${at}`, types[name]])),
      names.map((_, at) => `p${at}`)
    )
  )
  t.strictSame(
    (await send({})).json().errors.map(({ codes }) => codes.at(-2)),
    names.map((name) => `NotNull.${name}`)
  )
})

t.test('errorMessage picks the texts that ajv-errors picks, and changes no code', async (t) => {
  const schema = object(
    {
      a: { ...string, minLength: 2, pattern: '^x', errorMessage: { minLength: 'a: ${0} is short', _: 'a: other' } },
      b: { ...integer, errorMessage: 'b: anything, beside ${/a}' },
      c: object({ deep: integer }),
      d: { type: 'array', items: [integer, integer], errorMessage: { items: ['d: first', 'd: second'] } },
      e: integer
    },
    ['f', 'g'],
    {
      additionalProperties: false,
      dependencies: { e: ['h'] },
      errorMessage: {
        required: { f: 'f: needed' },
        properties: { c: 'c: below' },
        additionalProperties: 'extra',
        dependencies: { e: 'e needs h' },
        _: 'the rest'
      }
    }
  )
  const body = { a: 'y', b: 'x', c: { deep: 'x' }, d: [1, 'x'], e: 'x', z: 1 }
  const validate = ajvErrors(new Ajv({ allErrors: true, strict: false })).compile(schema)
  validate(body)
  const response = await (await bodyRoute(t, schema))(body)
  t.strictSame(new Set(messages(response)), new Set(validate.errors.map(({ message }) => message)))
  t.strictSame(faults(response), [
    ...['h:Dependencies', 'a:Size', 'a:Pattern', 'b:typeMismatch', 'c.deep:typeMismatch', 'd[1]:typeMismatch'],
    ...['e:typeMismatch', 'f:NotNull', 'g:NotNull', 'z:UnknownProperty']
  ])
})

t.test("the app's own formats, keywords and plugins", async (t) => {
  const slug = (ajv, max) =>
    ajv.addKeyword({ keyword: 'slug', macro: () => ({ maxLength: max, errorMessage: 'not a slug' }) })
  const even = {
    keyword: 'even',
    type: 'number',
    validate: (_, value) => value % 2 === 0,
    error: { message: 'must be even' }
  }
  const ajv = {
    formats: { sku: /^S\d+$/ },
    keywords: [even, 'note'],
    plugins: [ajvErrors, addFormats, [slug, 3]],
    $data: true,
    allErrors: true
  }
  const schema = object({
    a: { format: 'sku', note: 1 },
    b: { even: true },
    c: { slug: true },
    d: { const: { $data: '1/a' } },
    e: { maximum: { $data: '1/b' } }
  })
  const send = await bodyRoute(t, schema, { options: { ajv } })
  t.strictSame(faults(await send({ a: 'S1', b: 2, c: 'abc', d: 'S1', e: 2 })), [])
  const response = await send({ a: 'x', b: 1, c: 'abcd', d: 'y', e: 2 })
  t.strictSame(faults(response), ['a:Format', 'b:Even', 'c:Size', 'c:Slug', 'd:Enum', 'e:Max'])
  t.match(messages(response), { 1: 'must be even', 2: 'not a slug' })
})

t.test('types that exclude each other are blamed on their field', async (t) => {
  t.strictSame(faults(await (await valueRoute(t, { allOf: [string, { type: 'integer' }] }))('a')), ['v:Not'])
})

t.test("Ajv's verdict stands when nothing explains it", async (t) => {
  let calls = 0
  const keywords = [{ keyword: 'flaky', validate: () => calls++ > 0 }]
  t.strictSame(faults(await (await valueRoute(t, { flaky: true }, { options: { ajv: { keywords } } }))(1)), [
    ':Invalid'
  ])
})

t.test('a linear-time engine serves patterns and the Pattern constraint', async (t) => {
  const compiled = []
  const regExp = (source, flags) => {
    compiled.push(source)
    const pattern = RE2JS.compile(RE2JS.translateRegExp(source), flags.includes('i') ? RE2JS.CASE_INSENSITIVE : 0)
    return { test: (text) => pattern.matcher(text).find() }
  }
  const schema = object({
    a: { pattern: '^(a+)+$' },
    b: { pattern: '^b$' },
    c: constrained('string', { name: 'Pattern', regexp: '(c+)+.' })
  })
  const send = await bodyRoute(t, schema, { options: { ajv: { code: { regExp } } } })
  t.strictSame(faults(await send({ a: 'aa', b: 'b', c: 'cc' })), [])
  t.strictSame(faults(await send({ a: `${'a'.repeat(200)}!`, b: 'a', c: `${'c'.repeat(200)}!!` })), [
    'a:Pattern',
    'b:Pattern',
    'c:Pattern'
  ])
  t.ok(compiled.includes('^(a+)+$'))
})
