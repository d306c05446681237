import swagger from '@fastify/swagger'
import { Validator } from '@seriousme/openapi-schema-validator'
import { Type } from '@sinclair/typebox'
import Ajv2020 from 'ajv/dist/2020.js'
import Fastify from 'fastify'
import t from 'tap'
import { parse } from 'yaml'
import springValidation, * as api from 'fastify-spring-validation'
import { constrained, faults, folder, integer, object, ok, post, string } from '../support/app.mjs'

const schemas = folder(t, {
  'common/zip.json': {
    ...constrained('string', { name: 'Pattern', regexp: '\\d{5}' }),
    errorMessage: 'no zip',
    'x-javaType': 'Zip'
  },
  'common/address.json': object({ zip: { $ref: 'zip.json', 'x-constraints': ['NotNull'] }, errorMessage: string }),
  'unused.json': object({ at: { $ref: 'common/address.json' }, n: { exclusiveMinimum: 0 } }),
  'account.json': object({
    id: constrained(['integer', 'null'], api.NotNull({ groups: ['Update'] })),
    login: {
      ...constrained(['string', 'null'], api.Size({ min: 2, max: 12 }), api.NotBlank()),
      maxLength: 10,
      pattern: '^[a-z ]*$'
    },
    price: constrained('number', api.DecimalMin({ value: '0', inclusive: false }), api.Max(9)),
    terms: constrained(['boolean', 'null'], api.AssertTrue()),
    home: { $ref: 'common/address.json' }
  })
})
const Cat = Type.Object({ kind: Type.Literal('cat') }, { $id: 'Cat' })
const Dog = Type.Object({ kind: Type.Literal('dog') }, { $id: 'Dog' })
const Everything = Type.Object({
  tree: Type.Recursive((Self) => Type.Object({ children: Type.Array(Self) }), { $id: 'Tree' }),
  pair: Type.Tuple([Type.Integer(), Type.String()]),
  map: Type.Record(Type.String(), Type.String(api.constraints(api.NotEmpty()))),
  size: Type.Union([Type.Literal('S'), Type.Literal('M')]),
  maybe: Type.Union([Type.String({ examples: ['a'] }), Type.Null()]),
  mixed: Type.Unsafe({ type: ['string', 'array', 'null'], if: { minLength: 1 }, then: { maxLength: 3 } }),
  pet: Type.Unsafe({ oneOf: [{ $ref: 'Cat' }, { $ref: 'Dog' }], discriminator: { propertyName: 'kind' } })
})

async function documented(swaggerOptions, { swaggerFirst = true, errors } = {}) {
  const app = Fastify()
  if (swaggerFirst) await app.register(swagger, swaggerOptions)
  await app.register(springValidation, {
    schemas: [schemas, Cat, Dog],
    groups: { Update: { extends: ['Default'] } },
    errors
  })
  if (!swaggerFirst) await app.register(swagger, swaggerOptions)
  const body = { $ref: 'account.json' }
  const headers = {
    allOf: [
      object({ deviceId: { ...constrained('string', 'NotBlank'), 'x-header': 'X-Device-Id' } }),
      object({ requestId: string })
    ]
  }
  const query = object({ ids: { type: 'array', items: integer, 'x-separator': ',' }, zip: { $ref: 'common/zip.json' } })
  app.post('/accounts', { schema: { body, headers, query } }, ok)
  app.put(
    '/accounts/:id',
    {
      schema: { body, params: object({ id: integer }), response: { 201: body, 400: object({ own: string }) } },
      config: { validate: { groups: ['Update'] } }
    },
    ok
  )
  app.post(
    '/optional',
    {
      schema: {
        body: { content: { 'application/json': { schema: Everything } } },
        response: { 200: object({ a: constrained('string', 'NotNull') }) }
      },
      config: { validate: { body: { required: false } } }
    },
    ok
  )
  app.get('/plain', ok)
  await app.ready()
  return app
}

const json = (holder) => holder.content['application/json'].schema
const follow = (document, { $ref }) => document.components.schemas[$ref.split('/').at(-1)]

for (const openapi of ['3.0.3', '3.1.0']) {
  for (const swaggerFirst of [true, false]) {
    t.test(`OpenAPI ${openapi}, with @fastify/swagger ${swaggerFirst ? 'before' : 'after'} us`, async (t) => {
      const app = await documented({ openapi: { openapi } }, { swaggerFirst })
      const document = app.swagger()
      const validator = new Validator()
      t.strictSame(await validator.validate(structuredClone(document)), { valid: true })
      t.doesNotThrow(() => validator.resolveRefs())
      t.notMatch(JSON.stringify(document), /no zip|"x-(?!nullable)|spring-validation-\d/)
      t.strictSame(parse(app.swagger({ yaml: true })), document)

      const { post: create } = document.paths['/accounts']
      const { put: update } = document.paths['/accounts/{id}']
      const { post: optional } = document.paths['/optional']
      t.strictSame(
        create.parameters.map((one) => `${one.in} ${one.name} ${one.required}`),
        ['query ids false', 'query zip false', 'header X-Device-Id true', 'header Request-Id false']
      )
      const account = follow(document, json(create.requestBody))
      t.strictSame(
        [account.required, follow(document, json(update.requestBody)).required],
        [['login'], ['id', 'login']]
      )
      t.match(account.properties.login, { type: 'string', minLength: 2, maxLength: 10 })
      t.match(follow(document, account.properties.home), { required: ['zip'], properties: { errorMessage: string } })
      t.strictSame(json(update.responses[201]), json(create.requestBody), 'a response finds the same component')
      t.strictSame([create.requestBody.required, optional.requestBody.required], [true, false])
      t.strictSame(Object.keys(create.responses), ['200', '400'])
      t.match(follow(document, json(create.responses[400])), { properties: { timestamp: {}, errors: {} } })
      t.strictSame(json(update.responses[400]).anyOf[1], json(create.responses[400]))
      t.strictSame(Object.keys(document.paths['/plain'].get.responses), ['200'])
      const { pet } = json(optional.requestBody).properties
      t.strictSame(pet.discriminator.mapping, { cat: pet.oneOf[0].$ref, dog: pet.oneOf[1].$ref })
      t.strictSame(
        faults(await post(app, '/accounts', {}, { 'x-device-id': 'd' })),
        ['login:NotBlank'],
        'validation is as it was'
      )
    })
  }
}

t.test('the document gives the verdicts that the route gives', async (t) => {
  const app = await documented({ openapi: { openapi: '3.1.0' } })
  const { components, paths } = app.swagger()
  const accepts = new Ajv2020({ strict: false }).compile({
    ...json(paths['/accounts/{id}'].put.requestBody),
    components
  })
  const changes = {
    id: [1, null, undefined],
    login: [null, 'a', '   ', 'ABC', 'abcdefghijk'],
    price: [0, 9, 9.5],
    terms: [true, false, null],
    home: [{}, { zip: '12345' }, { zip: '123456' }]
  }
  for (const [key, values] of Object.entries(changes)) {
    for (const value of values) {
      const payload = JSON.parse(JSON.stringify({ id: 1, login: 'ada', [key]: value }))
      t.equal(
        accepts(payload),
        (await app.inject({ method: 'PUT', url: '/accounts/1', payload })).statusCode === 200,
        JSON.stringify(payload)
      )
    }
  }
})

t.test('the 400 is in the configured format', async (t) => {
  const problem = (await documented({ openapi: {} }, { errors: { format: 'problem' } })).swagger()
  const { content } = problem.paths['/accounts'].post.responses[400]
  t.match(follow(problem, content['application/problem+json'].schema), { title: 'ProblemDetails' })
  const own = (await documented({ openapi: {} }, { errors: { format: () => ({}) } })).swagger()
  t.strictSame(json(own.paths['/accounts'].post.responses[400]), {})
})

t.test("the app's own transform still runs", async (t) => {
  const transform = ({ schema, url }) => ({ url, schema: { ...schema, tags: ['mine'], hide: url === '/optional' } })
  const { paths } = (await documented({ openapi: {}, transform })).swagger()
  t.match(paths['/accounts'].post, { tags: ['mine'], responses: { 400: {} } })
  t.notOk(paths['/optional'])
})

t.test("Swagger 2.0, which is @fastify/swagger's default", async (t) => {
  const document = (await documented({})).swagger()
  t.strictSame(await new Validator().validate(structuredClone(document)), { valid: true })
  t.match(document.paths['/optional'].post.parameters, [{ in: 'body', required: false }])
})

t.test('a static document is left alone', async (t) => {
  const document = { openapi: '3.1.0', paths: {} }
  t.strictSame((await documented({ mode: 'static', specification: { document } })).swagger(), document)
})
