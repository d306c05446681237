import Ajv from 'ajv'
import ajvKeywords from 'ajv-keywords'
import mergePatch from 'ajv-merge-patch'
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import { validatorCompiler } from 'fastify-type-provider-zod'
import t from 'tap'
import springValidation, { defineValidator, NotNull } from 'fastify-spring-validation'
import { bodyRoute, build, constrained, echo, faults, integer, list, object, ok, post } from '../support/app.mjs'
import { startupError, string, valueRoute, warningsOf } from '../support/app.mjs'

// What an app has told Fastify and Ajv still holds, or start-up says that it does not.

const customOptions = (options) => ({ ajv: { customOptions: options } })
const route = (schema, more) => (app) => app.post('/', { schema, ...more }, ok)

t.test("the server's removeAdditional: 'all' strips, with and without the preset", async (t) => {
  for (const options of [{}, { preset: 'fastify' }]) {
    const send = await bodyRoute(t, object({ title: string }), {
      options,
      server: customOptions({ removeAdditional: 'all' })
    })
    t.strictSame((await send({ title: 'x', author_id: 3 })).json().body, { title: 'x' })
  }
})

t.test('stripAll keeps what any part of the schema declares', async (t) => {
  const cases = [
    [object({ a: list(object({ b: {} })) }), { a: [{ b: 1, z: 1 }], z: 1 }, { a: [{ b: 1 }] }],
    [object({ a: {} }, [], { additionalProperties: true }), { a: { z: 1 }, z: 1 }, { a: { z: 1 } }],
    [{ type: 'object' }, { z: 1 }, { z: 1 }],
    [{ additionalProperties: object({ a: {} }) }, { k: { a: 1, z: 1 } }, { k: { a: 1 } }],
    [object({}, [], { patternProperties: { '^x': {} } }), { x1: 1, z: 1 }, { x1: 1 }],
    [{ allOf: [object({ a: {} }), object({ b: {} })] }, { a: 1, b: 1, z: 1 }, { a: 1, b: 1 }],
    [{ anyOf: [object({ a: {} }), object({ b: {} }), object({ c: string })] }, { a: 1, b: 1, c: 1 }, { a: 1, b: 1 }],
    [
      object({ d: object({ a: {} }) }, [], { if: { required: ['k'] }, then: object({ d: object({ b: {} }) }) }),
      { k: 1, d: { a: 1, b: 1, z: 1 } },
      { k: 1, d: { a: 1, b: 1 } }
    ]
  ]
  for (const [schema, sent, kept] of cases) {
    const send = await valueRoute(t, schema, { rule: { unknownProperties: 'stripAll' } })
    t.strictSame((await send(sent)).json().body?.v, kept, JSON.stringify(schema))
  }
})

t.test("the server's formats, keywords, plugins and useDefaults apply", async (t) => {
  const even = { keyword: 'x-even', validate: (_, value) => value % 2 === 0 }
  const server = {
    ajv: {
      customOptions: { formats: { email: /@acme\.com$/ }, keywords: [even], useDefaults: false },
      plugins: [[ajvKeywords, ['range']]],
      onCreate: (ajv) => ajv.addFormat('uuid', /^0+$/)
    }
  }
  const schema = object(
    { a: { format: 'email' }, b: { 'x-even': true }, c: { range: [1, 2] }, d: { format: 'uuid' }, e: { default: 1 } },
    ['e']
  )
  const body = { a: 'a@example.com', b: 1, c: 3, d: '123e4567-e89b-12d3-a456-426614174000' }
  // Also where the app has copied them to the plugin's option.
  for (const options of [{}, { ajv: { keywords: [even], plugins: [[ajvKeywords, ['range']]] } }]) {
    const found = faults(await (await bodyRoute(t, schema, { options, server }))(body))
    t.strictSame([...new Set(found.map((fault) => fault[0]))], [...'abcde'])
  }
})

t.test('a compiler that a later onRoute hook sets keeps the route', async (t) => {
  const app = await build(t)
  app.addHook('onRoute', (options) => void (options.validatorCompiler ??= () => () => ({ error: new Error('no') })))
  app.post('/', { schema: { body: object({}) } }, ok)
  t.equal((await post(app, '/', {})).statusCode, 400)
})

t.test('an onRoute hook that overwrites preValidation does not switch validation off', async (t) => {
  const app = await build(t)
  app.addHook('onRoute', (options) => void (options.preValidation = async () => {}))
  app.post('/', { schema: { body: object({}, ['a']) } }, ok)
  t.strictSame(faults(await post(app, '/', {})), ['a:NotNull'])
})

t.test('registered validators run on the routes of a scope that came before the plugin', async (t) => {
  const User = object({ name: string }, [], { $id: 'User' })
  const validate = ({ name }, errors) => name === 'root' && errors.rejectValue('name', 'taken')
  const app = Fastify()
  app.register(async (scope) => {
    scope.post('/', { schema: { body: object({ user: User }), querystring: object({ n: integer }) } }, echo)
    scope.post('/other', { schema: { body: object({ name: string }) } }, echo)
  })
  await app.register(springValidation, { validators: [defineValidator({ supports: User, validate })] })
  t.match((await post(app, '/?n=1', { user: { name: 'root' } })).json(), { statusCode: 400, message: /count: 1$/ })
  t.strictSame((await post(app, '/', { user: { name: 5 } })).json().body, { user: { name: '5' } })
  t.strictSame(faults(await post(app, '/other', { name: 'root' })), [])
})

t.test('keywords about header names judge all the headers that were sent', async (t) => {
  const cases = [
    [{ propertyNames: { not: { enum: ['X-Debug'] } } }, 'x-debug:PropertyNames'],
    [{ allOf: [{ propertyNames: { not: { pattern: '^x-d' } } }] }, 'x-debug:PropertyNames'],
    [{ maxProperties: 3 }, ':Size'],
    [{ not: { minProperties: 4 } }, ':Not']
  ]
  for (const [keywords, fault] of cases) {
    const app = await build(t)
    app.get(
      '/',
      { schema: { headers: object({ n: integer }, [], keywords) } },
      async ({ headerObject }) => headerObject
    )
    t.strictSame((await app.inject({ url: '/', headers: { n: 1 } })).json(), { n: 1 })
    t.strictSame(faults(await app.inject({ url: '/', headers: { n: 1, 'x-debug': 1 } })), [fault])
  }
})

t.test("keywords see the schema as it was written, and ajv-keywords' work", async (t) => {
  const keywords = [
    { keyword: 'exact', validate: (_, value, { minLength }) => value.length === minLength },
    {
      keyword: 'listed',
      compile:
        (_, { properties }) =>
        (value) =>
          Object.keys(value).every((key) => properties[key]?.title)
    }
  ]
  const options = {
    ajv: { $data: true, keywords, plugins: [ajvKeywords, mergePatch] },
    schemas: object({ a: integer }, [], { $id: 'Base' })
  }
  const cases = [
    [{ minLength: 2, exact: true }, 'ab', 'abc', ['v:Exact']],
    [{ ...object({ a: { title: 'A' }, b: {} }), listed: true }, { a: 1 }, { b: 1 }, ['v:Listed']],
    [{ type: 'object', properties: { a: {} }, allRequired: true }, { a: 1 }, {}, ['v.a:NotNull', 'v:AllRequired']],
    [{ ...string, transform: ['toEnumCase'], enum: ['Up'] }, 'UP', 'down', ['v:Enum'], 'Up'],
    [
      { type: 'object', select: { $data: '0/k' }, selectCases: { a: { required: ['x'] } } },
      { k: 'a', x: 1 },
      { k: 'a' },
      ['v.x:NotNull']
    ],
    [
      { ...object({ n: integer }), dynamicDefaults: { n: { func: 'randomint', args: { max: 1 } } } },
      {},
      { n: 'x' },
      ['v.n:typeMismatch'],
      { n: 0 }
    ],
    [{ $merge: { source: { $ref: 'Base' }, with: { required: ['a'] } } }, { a: 1 }, {}, ['v.a:NotNull', 'v:$merge']]
  ]
  for (const [schema, good, bad, expected, bound = good] of cases) {
    const send = await valueRoute(t, schema, { options })
    t.strictSame(
      [(await send(good)).json().body?.v, faults(await send(bad))],
      [bound, expected],
      JSON.stringify(schema)
    )
  }
})

t.test('a keyword that changes a value causes no false error', async (t) => {
  const toDate = {
    keyword: 'toDate',
    type: 'string',
    modifying: true,
    validate: (_, text, __, { parentData, parentDataProperty }) =>
      Boolean((parentData[parentDataProperty] = new Date(text)))
  }
  const schema = object({
    day: { ...string, toDate: true },
    name: { ...constrained('string', { name: 'Size', max: 1 }), transform: ['trim'], enum: ['a'] },
    n: integer
  })
  const send = await bodyRoute(t, schema, { options: { ajv: { keywords: [toDate], plugins: [ajvKeywords] } } })
  const body = { day: '2024-02-29', name: ' a ' }
  t.strictSame((await send(body)).json().body, { day: '2024-02-29T00:00:00.000Z', name: 'a' })
  t.strictSame(faults(await send({ ...body, n: 'x' })), ['n:typeMismatch'])
})

t.test('a default never turns a valid request into a refused one', async (t) => {
  const options = {
    quiet: ['FST_SPRING_WARN_INVALID_DEFAULT'],
    schemas: object({ k: {} }, ['k'], { $id: 'Opts', default: {} })
  }
  const cases = [
    [object({ opts: { $ref: 'Opts' }, e: { enum: ['a'], default: 'b' }, n: { default: 1 } }), {}, { n: 1 }],
    [object({ a: { default: 1 } }, [], { maxProperties: 1 }), { b: 1 }, { b: 1 }],
    [object({ a: { default: 1 } }, [], { dependencies: { a: ['b'] } }), {}, {}],
    [object({ a: { ...constrained('string', 'Null'), default: 'x' } }), {}, {}],
    [object({ self: { $ref: '#', default: {} } }), { self: { self: {} } }, undefined]
  ]
  for (const [schema, sent, bound] of cases) {
    const response = await (await bodyRoute(t, schema, { options }))(sent)
    t.strictSame(faults(response), [], JSON.stringify(schema))
    if (bound) t.strictSame(response.json().body, bound)
  }
})

t.test("schemas are found by the $ids of Fastify's manuals", async (t) => {
  const app = await build(t)
  app.addSchema({ $id: '#part', ...object({ filename: string }) })
  app.addSchema({ $id: 'http://example.com/', ...object({ hello: string }) })
  app.post(
    '/',
    { schema: { body: object({ a: { $ref: '#part' }, b: { $ref: 'http://example.com#/properties/hello' } }) } },
    ok
  )
  t.strictSame(faults(await post(app, '/', { a: { filename: 1 }, b: 1 })), [
    'a.filename:typeMismatch',
    'b:typeMismatch'
  ])
})

const body = (schema) => route({ body: schema })
const plain = body(object({}))
const ajv = new Ajv()
const WARNINGS = [
  [/^SERVER_OPTION: .*"timestamp"/, plain, () => customOptions({ timestamp: 'date' })],
  [/^SERVER_OPTION: .*broken/, plain, () => ({ ajv: { plugins: [() => assert('broken')] } })],
  [/^COMPILER_REPLACED: POST \/: .*JTD/, plain, () => ({ ajv: { mode: 'JTD' } })],
  [
    /^COMPILER_REPLACED: .*buildValidator/,
    plain,
    () => ({ schemaController: { compilersFactory: { buildValidator: () => ok } } })
  ],
  [
    /^COMPILER_REPLACED: .*setValidatorCompiler/,
    plain,
    () => Fastify().setValidatorCompiler(({ schema }) => ajv.compile(schema))
  ],
  [/^FORMATTER_IGNORED: POST/, plain, () => ({ schemaErrorFormatter: () => new Error('hidden') })],
  [/^HEADERS_KEPT: POST \/, headers/, route({ headers: object({}, [], { additionalProperties: false }) })],
  [/^HEADERS_KEPT/, route({ headers: object({ a: string }) }), () => customOptions({ removeAdditional: 'all' })],
  [/^INVALID_DEFAULT: POST \/, body, at #\/properties\/e/, body(object({ e: { enum: ['a'], default: 'b' } }))],
  [/^NO_EFFECT: .*"x-constraint".*"x-constraints"/, body({ ...string, 'x-constraint': ['NotBlank'] })],
  [/^NO_EFFECT: .*config\.validation/, route({}, { config: { validation: {} } })],
  [/^NO_EFFECT: .*NotNull/, body({ anyOf: [constrained('string', NotNull()), { type: 'null' }] })],
  [/^NO_EFFECT: .*Transform/, body(Type.Object({ a: Type.Transform(Type.String()).Decode(Number).Encode(String) }))],
  [/^NO_EFFECT: .*schema\.cookies/, route({ cookies: object({}) })],
  [/^NO_TYPE: POST \/, body/, body({ properties: { a: string } })]
]

function assert(message) {
  throw new Error(message)
}

t.test('start-up warns once, strict makes it an error, and quiet leaves it out', async (t) => {
  for (const [expected, declare, server = () => ({})] of WARNINGS) {
    const warnings = await warningsOf({}, declare, server())
    t.match(warnings, { length: 1, 0: expected }, String(expected))
    const code = `FST_SPRING_WARN_${warnings[0]?.split(':')[0]}`
    await t.rejects(warningsOf({ strict: true }, declare, server()), { code })
    t.strictSame(await warningsOf({ strict: true, quiet: [code] }, declare, server()), [])
  }
  t.match(await startupError({ quiet: ['NO_TYPE'] }), { code: 'FST_SPRING_INVALID_OPTION' })
})

t.test('a cause that several routes share gets one warning, and a correct app gets none', async (t) => {
  const querystring = object({ e: { enum: ['a'], default: 'b' } })
  const twice = (app) => app.get('/a', { schema: { querystring } }, ok).get('/b', { schema: { querystring } }, ok)
  t.equal((await warningsOf({}, twice)).length, 1)
  t.strictSame(await warningsOf({}, plain, Fastify().setValidatorCompiler(validatorCompiler)), [])
  t.strictSame(
    await warningsOf({ skipOverride: true }, plain, customOptions({ coerceTypes: 'array', allErrors: true })),
    []
  )
})
