import { join } from 'node:path'
import { Type } from '@sinclair/typebox'
import t from 'tap'
import { stringify } from 'yaml'
import { createValidation, defineValidator } from 'fastify-spring-validation'
import {
  bodyRoute,
  build,
  constrained,
  echo,
  faults,
  folder,
  integer,
  list,
  messages,
  object,
  ok,
  post
} from '../support/app.mjs'
import { startupError, string, valueRoute, warningsOf } from '../support/app.mjs'

// Schemas as springdoc, OpenAPI editors, TypeBox and old folders have them.

const ref = (name) => ({ $ref: `#/components/schemas/${name}` })
const openapi = (schemas, version = '3.0.3') => ({ openapi: version, info: {}, paths: {}, components: { schemas } })
const discriminator = { propertyName: 'type' }
const children = { oneOf: [ref('Cat'), ref('Dog')] }
const pets = (Pet, Any) => ({
  Pet: { ...object({ type: string, name: constrained('string', 'NotBlank') }, ['type']), ...Pet },
  Cat: { allOf: [ref('Pet'), object({ lives: integer })] },
  Dog: { allOf: [ref('Pet'), object({ tricks: integer })] },
  Any
})

for (const [name, schemas] of Object.entries({
  'on the parent': pets({ discriminator }, children),
  'on the union': pets({}, { ...children, discriminator }),
  'on a parent that lists its children': pets({ discriminator, ...children }, ref('Pet')),
  'with a mapping': pets(
    { discriminator: { ...discriminator, mapping: { Cat: ref('Cat').$ref, Dog: 'Dog' } } },
    children
  )
})) {
  t.test(`a discriminator ${name} chooses the branch`, async (t) => {
    const validators = [
      defineValidator({ supports: 'Pet', validate: ({ name }, errors) => name === 'x' && errors.reject('taken') })
    ]
    const send = await bodyRoute(
      t,
      { $ref: 'Any' },
      { options: { schemas: openapi(schemas), validators, strict: true } }
    )
    const cases = [
      [{ type: 'Cat', lives: 9 }, []],
      [{ type: 'Dog', lives: 'many' }, []],
      [{ type: 'Cat', lives: 'many' }, ['lives:typeMismatch']],
      [{ type: 'Eel' }, ['type:Enum']],
      [{ type: 'Eel', lives: 'many' }, ['type:Enum']],
      [{}, ['type:NotNull']],
      [{ type: 'Cat', name: ' ' }, ['name:NotBlank']],
      [{ type: 'Cat', name: 'x' }, [':taken']]
    ]
    for (const [body, expected] of cases)
      t.strictSame(faults(await send({ name: 'Tom', ...body })), expected, JSON.stringify(body))
  })
}

t.test('keywords as tools write them', async (t) => {
  const options = { schemas: object({ zip: string }, ['zip'], { $id: 'Address' }) }
  const address = { $ref: 'Address' }
  const payment = {
    oneOf: [object({ card: object({ cvc: { minLength: 3 } }) }, ['card']), object({ iban: string }, ['iban'])]
  }
  const cases = [
    ...[address, { allOf: [address] }, { type: 'object', oneOf: [address] }].flatMap((schema) => [
      [{ ...schema, nullable: true }, null, []],
      [{ ...schema, nullable: true }, {}, ['v.zip:NotNull']]
    ]),
    [object({ id: { ...integer, readOnly: true }, name: string }, ['id', 'name']), { name: 'x' }, []],
    [{ allOf: [object({ id: { readOnly: true } }), { required: ['id', 'name'] }] }, {}, ['v.name:NotNull']],
    [{ maximum: 5, exclusiveMaximum: true }, 5, ['v:DecimalMax']],
    [{ minimum: 5, exclusiveMinimum: false }, 5, []],
    [payment, { card: { cvc: '1' } }, ['v.card.cvc:Size']],
    [{ anyOf: [object({ a: string }), object({ a: list(string), b: {} })] }, { a: 1, b: 1 }, ['v.a:typeMismatch']],
    [{ anyOf: [list(string), list(object({ a: string }))] }, [{ a: 1 }], ['v[0].a:typeMismatch']],
    [{ anyOf: [{ const: 'none' }, { format: 'uri' }] }, 'some', ['v:Format']],
    [{ anyOf: [string, list(string)] }, 1, ['v:typeMismatch']],
    ...[4.35, 0.07, 1e21].map((price) => [{ multipleOf: 0.01 }, price, []]),
    [{ multipleOf: 0.01 }, 4.351, ['v:MultipleOf']],
    [{ format: 'date-time' }, '2025-03-04T05:06:07+02', ['v:Format']],
    [{ format: 'date-time' }, '2025-03-04T05:06:07+02:00', []],
    [{ format: 'time-local' }, '10:30', []],
    [{ format: 'time-local' }, '24:00', ['v:Format']],
    [{ format: 'uri' }, `data:image/png;base64,${'A'.repeat(5000)}`, []],
    [{ format: 'uri' }, `https://example.com/${'a/'.repeat(5000)}%zz`, ['v:Format']],
    [{ pattern: '^\\_\\-$' }, '_-', []],
    [Type.Record(Type.String(), Type.Integer()), { 'a\nb': 'x' }, ['v[a\nb]:typeMismatch']]
  ]
  for (const [schema, value, expected] of cases) {
    t.strictSame(
      faults(await (await valueRoute(t, schema, { options }))(value)),
      expected,
      JSON.stringify([schema, value]).slice(0, 150)
    )
  }
  t.strictSame(messages(await (await bodyRoute(t, payment))({})), [
    'must match exactly one of the allowed forms: card; iban'
  ])
})

t.test('a readOnly property that is sent is kept, stripped or rejected', async (t) => {
  const schema = list(object({ id: { ...integer, readOnly: true }, name: string }, ['id']))
  const answer = async (readOnly) => (await bodyRoute(t, schema, { rule: { readOnly } }))([{ id: 1, name: 'a' }, {}])
  t.strictSame((await answer('keep')).json().body, [{ id: 1, name: 'a' }, {}])
  t.strictSame((await answer('strip')).json().body, [{ name: 'a' }, {}])
  t.strictSame(faults(await answer('reject')), ['[0].id:Null'])
})

t.test('an integer that JSON.parse has rounded is refused', async (t) => {
  const send = await bodyRoute(t, object({ id: integer, text: string, ratio: { type: 'number' } }), {
    rule: { coerce: true }
  })
  t.strictSame(faults(await send('{"id":9007199254740991,"ratio":1e30}')), [])
  t.strictSame(messages(await send('{"id":9007199254740993}')), [
    'is too large to be exact as a number; send it as text'
  ])
  t.strictSame((await send('{"text":9007199254740993}')).json().body, { text: '9007199254740993' })
})

t.test('strip keeps the fields of both closed parts of an intersection', async (t) => {
  const closed = (properties) => Type.Object(properties, { additionalProperties: false })
  const schema = Type.Intersect([closed({ a: Type.Integer() }), closed({ b: Type.Integer() })])
  const send = await bodyRoute(t, schema, { rule: { unknownProperties: 'strip' } })
  t.strictSame((await send({ a: 1, b: 2, z: 3 })).json().body, { a: 1, b: 2 })
})

t.test("Java's atomic groups and possessive quantifiers", async (t) => {
  const cases = [
    ['^(?>[a-z]+@[a-z]+(?:\\.[a-z]+)*)|(?>[_.@a-z-]+)$', ['ada@example.com', 'a_b'], ['a b']],
    ['(?>a|ab)c', ['ac'], ['abc']],
    ['a++a', [], ['aaa']],
    ['[ab]{1,2}+(c)\\1\\+?+', ['abcc', 'acc+'], ['abcd']]
  ]
  for (const [regexp, good, bad] of cases) {
    const send = await valueRoute(t, constrained('string', { name: 'Pattern', regexp }))
    for (const text of [...good, ...bad])
      t.equal((await send(text)).statusCode, good.includes(text) ? 200 : 400, `${regexp} ${text}`)
  }
  const broken = (app) =>
    app.post('/', { schema: { body: constrained('string', { name: 'Pattern', regexp: '.(?>' }) } }, ok)
  t.match((await startupError({}, broken)).message, 'Invalid regular expression: .(?>:')
})

t.test('one message lists all unknown formats', async (t) => {
  const schemas = { $id: 'Unused', format: 'iban' }
  const declare = (app) =>
    app
      .post('/a', { schema: { body: { format: 'sku' } } }, ok)
      .post('/b', { schema: { body: list({ format: 'phone' }) } }, ok)
  t.match((await startupError({ schemas }, declare)).message, /POST \/a.*"sku".*POST \/b.*"phone".*"iban"/)
  t.match(await warningsOf({ schemas: openapi({ A: { format: 'phone' } }) }), [/^NO_EFFECT: .*"phone"/])
})

t.test('single files, YAML, comments, draft-04 and whole documents', async (t) => {
  const Owner = object({ age: { maximum: 5, exclusiveMaximum: true } })
  const draft4 = { $schema: 'http://json-schema.org/draft-04/schema#', id: 'http://example.com/owner.json', ...Owner }
  const files = {
    'api.yaml': [stringify(openapi({ Owner: ref('com.acme.Owner'), 'com.acme.Owner': Owner })), 'Owner'],
    'api.json': [
      openapi({ Owner: object({ age: { exclusiveMaximum: 5 }, pair: { prefixItems: [string] } }) }, '3.1.0'),
      'Owner'
    ],
    'swagger.yml': [
      stringify({ swagger: '2.0', definitions: { Owner: { $ref: '#/definitions/Other' }, Other: Owner } }),
      'Owner'
    ],
    'owner.yaml': ['x-limit: &limit { exclusiveMaximum: 5 }\nproperties: { age: *limit }\ntype: object', 'owner.yaml'],
    'owner.json': [`// An owner\n{ "title": "a // b", /* "x": */ ${JSON.stringify(Owner).slice(1)}`, 'owner.json'],
    'old.json': [draft4, 'old.json']
  }
  for (const [name, [content, $ref]] of Object.entries(files)) {
    const root = folder(t, { [name]: content })
    for (const schemas of [root, join(root, name)]) {
      const app = await build(t, { schemas, strict: true })
      const response = /^(?:old|owner)\.json$/.test(name) ? {} : { 200: object({ body: { $ref } }) }
      app.post('/', { schema: { body: { $ref }, response } }, echo)
      t.strictSame(
        [(await post(app, '/', { age: 4 })).json().body, faults(await post(app, '/', { age: 5 }))],
        [{ age: 4 }, ['age:DecimalMax']],
        name
      )
    }
  }
  t.strictSame(faults(await (await bodyRoute(t, draft4))({ age: 5 })), ['age:DecimalMax'])
})

t.test('YAML in a folder does not stop an app that starts without reading it', async (t) => {
  const laughs = [...'bcdefghi'].map((name, at) => `${name}: &${name} [${Array(9).fill(`*${'abcdefghi'[at]}`)}]`)
  const schemas = folder(t, {
    'user.json': { $id: 'User', ...string },
    'user.yaml': '$id: User\ntype: integer',
    'added.yaml': '$id: Added\ntype: integer',
    'compose.yml': 'services: {}',
    'broken.yaml': 'a: [',
    'laughs.yaml': ['a: &a [1]', ...laughs].join('\n'),
    'loop.yaml': '&a { not: *a }'
  })
  const declare = async (app) => {
    app
      .addSchema({ $id: 'Added', ...string })
      .post('/', { schema: { body: { allOf: [{ $ref: 'User' }, { $ref: 'Added' }] } } }, ok)
    t.strictSame(faults(await post(app, '/', '"a"')), [])
  }
  t.match(await warningsOf({ schemas }, declare), {
    length: 3,
    ...['broken', 'laughs', 'loop'].map((name) => new RegExp(`^FILE_SKIPPED.*${name}`))
  })
  await t.rejects(createValidation({ schemas: join(schemas, 'laughs.yaml') }), { code: 'FST_SPRING_UNREADABLE_FILE' })
})

t.test('a copy of a component is known as that component, unless another is the same', async (t) => {
  const Node = object({ name: string, next: ref('Node') })
  const schemas = openapi({ Node, Home: object({ zip: string }), Work: object({ zip: string }) })
  const reject = (supports) => defineValidator({ supports, validate: (_, errors) => errors.reject(supports) })
  const copy = { $id: 'http://example.com/fastifySchema', ...list(object({ name: string, next: { $ref: '#/items' } })) }
  const send = await bodyRoute(t, copy, { options: { schemas, validators: [reject('Node')] } })
  t.strictSame(faults(await send([{ next: {} }])), ['[0]:Node', '[0].next:Node'])
  const declare = (app) => app.post('/', { schema: { body: object({ zip: string }) } }, ok)
  t.match(await warningsOf({ schemas, validators: [reject('Home')] }, declare), [/^VALIDATOR_SKIPPED: .*"Home"/])
})
