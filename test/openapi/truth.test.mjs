import swagger from '@fastify/swagger'
import { Validator } from '@seriousme/openapi-schema-validator'
import Fastify from 'fastify'
import t from 'tap'
import { z } from 'zod'
import springValidation, {
  BigDecimal,
  Long,
  Pageable,
  Patch,
  Unchecked,
  ValidationError
} from 'fastify-spring-validation'
import { constrained, integer, list, object, ok, string, warningsDuring } from '../support/app.mjs'

// The document says what the route does, and nothing else.

async function documentOf(t, options, declare, settings = { openapi: {} }, server = {}) {
  const app = Fastify(server)
  t.teardown(() => app.close())
  const refResolver = { buildLocalReference: ({ $id }) => $id }
  await app.register(swagger, { refResolver, ...settings })
  await app.register(springValidation, options)
  await declare(app)
  await app.ready()
  const document = app.swagger()
  if (settings.convertConstToEnum !== false)
    t.strictSame(await new Validator().validate(structuredClone(document)), { valid: true })
  return document
}

const modern = { openapi: { openapi: '3.1.0' } }
const posting = (body, validate) => (app) => app.post('/', { schema: { body }, config: { validate } }, ok)
const bodyOf = ({ paths }) => paths['/'].post.requestBody.content['application/json'].schema
const ref = (name) => ({ $ref: `#/components/schemas/${name}` })

t.test('a header has a name that works, and a credential is no parameter', async (t) => {
  const securitySchemes = { key: { type: 'apiKey', in: 'header', name: 'apiKey' } }
  const settings = { openapi: { components: { securitySchemes }, security: [{ key: [] }] } }
  const declare = (app) => app.get('/', { schema: { headers: object({ tenantId: string, apiKey: string }) } }, ok)
  for (const [preset, name] of [
    ['fastify', 'tenantId'],
    [undefined, 'Tenant-Id']
  ]) {
    const { paths } = await documentOf(t, { preset }, declare, settings)
    t.strictSame(
      paths['/'].get.parameters.map(({ name }) => name),
      [name]
    )
  }
})

t.test('the error response is ours only where we send it', async (t) => {
  const schema = { body: object({}) }
  const own = { description: 'The request is not valid' }
  const setups = {
    'an error handler': (app) => app.setErrorHandler(ok).post('/', { schema }, ok),
    "a child's": (app) => app.register(async (child) => child.setErrorHandler(ok).post('/', { schema }, ok)),
    "the route's": (app) => app.post('/', { schema, errorHandler: ok }, ok),
    attachValidation: (app) => app.post('/', { schema, attachValidation: true }, ok),
    'an exception handler': (app) => app.addExceptionHandler(ValidationError, ok).post('/', { schema }, ok)
  }
  for (const [name, declare] of Object.entries(setups)) {
    const { paths, components } = await documentOf(t, { preset: 'fastify' }, declare)
    t.strictSame([paths['/'].post.responses[400], components.schemas], [own, {}], name)
  }
  const { paths, components } = await documentOf(t, { openapi: { errors: false } }, posting(schema.body))
  t.strictSame([Object.keys(paths['/'].post.responses), components.schemas], [['200'], {}])
  const shaped = (app) => app.post('/', { schema: { ...schema, response: { '4xx': object({ message: string }) } } }, ok)
  t.strictSame(Object.keys((await documentOf(t, { preset: 'fastify' }, shaped)).paths['/'].post.responses), ['4XX'])
})

t.test('a parameter that the route cannot read as documented is a warning', async (t) => {
  const declare = (app) => app.get('/', { schema: { querystring: object({ filter: object({ a: string }) }) } }, ok)
  const warnings = (server) => warningsDuring(() => documentOf(t, { preset: 'fastify' }, declare, undefined, server))
  t.match(await warnings(), [/GET \/, querystring, "filter": the route does not read this object/])
  t.strictSame(await warnings({ routerOptions: { querystringParser: () => ({}) } }), [])
})

t.test('a style for a whole source is left off a parameter that is JSON', async (t) => {
  const querystring = object({ a: { ...object({}), 'x-consume': 'application/json' }, b: list(string) }, [], {
    explode: false
  })
  const { paths } = await documentOf(t, {}, (app) => app.get('/', { schema: { querystring } }, ok))
  t.strictSame(
    paths['/'].get.parameters.map(({ explode }) => explode),
    [undefined, false]
  )
})

t.test('what 3.0 cannot say never makes its schema stricter', async (t) => {
  const HasAdmin = { $id: 'HasAdmin', contains: { const: 'admin' } }
  const body = object({
    direct: list(string, { not: { contains: { const: 'admin' } } }),
    named: list(string, { not: { $ref: 'HasAdmin' } }),
    either: { oneOf: [{ $ref: 'HasAdmin' }, { maxItems: 0 }] },
    kept: { not: { enum: ['a'] } }
  })
  t.strictSame(bodyOf(await documentOf(t, { schemas: HasAdmin }, posting(body))).properties, {
    direct: list(string),
    named: list(string),
    either: { anyOf: [ref('HasAdmin'), { maxItems: 0 }] },
    kept: { not: { enum: ['a'] } }
  })
})

t.test('convertConstToEnum decides, in routes and components', async (t) => {
  const schemas = { $id: 'Kind', const: 'cat' }
  for (const convertConstToEnum of [true, false]) {
    const document = await documentOf(t, { schemas }, posting(object({ a: { const: 'cat' } })), {
      ...modern,
      convertConstToEnum
    })
    const expected = convertConstToEnum ? { enum: ['cat'] } : { const: 'cat' }
    t.strictSame([bodyOf(document).properties.a, document.components.schemas.Kind], [expected, expected])
  }
})

t.test('a Java pattern is anchored, and a default makes a property optional', async (t) => {
  const schemas = object({ zip: { ...string, pattern: '\\d{2}|x' }, n: { ...integer, default: 1 } }, ['zip', 'n'], {
    $id: 'A'
  })
  const { A } = (await documentOf(t, { preset: 'spring-boot', schemas }, posting({ $ref: 'A' }))).components.schemas
  t.strictSame(
    ['12', 'x', '123', 'ax'].map((text) => new RegExp(A.properties.zip.pattern, 'u').test(text)),
    [true, true, false, false]
  )
  t.strictSame(A.required, ['zip'])
  const document = await documentOf(t, { schemas }, posting({ $ref: 'A' }, { body: { useDefaults: false } }))
  t.strictSame([bodyOf(document), document.components.schemas.AInput.required], [ref('AInput'), ['zip', 'n']])
})

t.test("a shared schema's definitions are listed once", async (t) => {
  const schemas = { $id: 'Common', definitions: { name: constrained('string', 'NotEmpty') } }
  const document = await documentOf(
    t,
    { schemas, openapi: { errors: false } },
    posting({ $ref: 'Common#/definitions/name' })
  )
  t.strictSame(
    [bodyOf(document), document.components.schemas],
    [ref('Common-name'), { Common: {}, 'Common-name': { ...string, minLength: 1 } }]
  )
})

t.test('a Patch requires nothing, has no defaults and takes a merge patch', async (t) => {
  const Role = { $id: 'Role', ...string, default: 'user' }
  const Home = object({ zip: string }, ['zip'], { $id: 'Home' })
  const properties = { name: constrained('string', 'NotEmpty'), role: { $ref: 'Role' }, home: { $ref: 'Home' } }
  const User = object(properties, ['home'], { $id: 'User' })
  const schemas = [Role, Home, User]
  const patched = { type: 'object', properties: { name: { ...string, minLength: 1 }, role: string, home: ref('Home') } }
  const document = await documentOf(t, { schemas }, posting(Patch({ $ref: 'User' })))
  const media = { schema: ref('UserPatch') }
  t.strictSame(document.paths['/'].post.requestBody.content, {
    'application/json': media,
    'application/merge-patch+json': media
  })
  t.strictSame(document.components.schemas.UserPatch, patched)
  t.strictSame(document.components.schemas.User.required, ['home', 'name'])

  const content = { 'application/json': { schema: Patch(object(properties, ['home'])) } }
  const inline = await documentOf(t, { schemas }, posting({ content }))
  t.strictSame(inline.paths['/'].post.requestBody.content['application/merge-patch+json'].schema, patched)
  const zod = await documentOf(t, {}, posting(Patch(z.object({ n: z.string().default('a'), s: z.string() }))))
  t.strictSame(bodyOf(zod), { type: 'object', properties: { n: string, s: string } })
  const java = await documentOf(t, { schemas, preset: 'spring-boot' }, posting(Patch({ $ref: 'User' })))
  t.strictSame(java.components.schemas.UserPatch.properties, {
    ...patched.properties,
    role: { ...string, nullable: true }
  })
  const old = await documentOf(t, { schemas }, posting({ content }), {})
  t.match(old.paths['/'].post, {
    consumes: ['application/json', 'application/merge-patch+json'],
    parameters: [{ schema: { type: 'object' } }]
  })
})

t.test('a parent with a discriminator is shown as it was written', async (t) => {
  const child = ($id) => ({ $id, allOf: [{ $ref: 'Pet' }, object({ [$id]: integer })] })
  const pet = (more) =>
    object({ kind: string }, ['kind'], { $id: 'Pet', discriminator: { propertyName: 'kind', ...more } })
  const schemas = [child('Cat'), pet({ mapping: { cat: 'Cat', dog: 'Dog' } }), child('Dog')]
  const document = await documentOf(t, { schemas, openapi: { errors: false } }, posting({ $ref: 'Pet' }))
  const { Pet, Cat, ...others } = document.components.schemas
  t.strictSame([bodyOf(document), Cat.allOf[0], Object.keys(others)], [ref('Pet'), ref('Pet'), ['Dog']])
  t.match(Pet, {
    required: ['kind'],
    anyOf: undefined,
    discriminator: { mapping: { cat: ref('Cat').$ref, dog: ref('Dog').$ref } }
  })
  t.equal((await documentOf(t, { schemas }, posting({ $ref: 'Pet' }), {})).definitions.Pet.discriminator, 'kind')

  const union = {
    oneOf: [{ $ref: 'Cat' }, { $ref: 'Dog' }],
    discriminator: { propertyName: 'kind', defaultMapping: 'Dog' }
  }
  const newest = await documentOf(t, { schemas }, posting(union), { openapi: { openapi: '3.2.0' } })
  t.equal(bodyOf(newest).discriminator.defaultMapping, ref('Dog').$ref)
  t.strictSame(bodyOf(await documentOf(t, { schemas }, posting(union), modern)), { anyOf: [ref('Cat'), ref('Dog')] })
})

t.test("Zod's readonly() is not readOnly", async (t) => {
  const document = await documentOf(t, {}, posting(z.object({ tags: z.array(z.string()).readonly() })))
  t.strictSame(bodyOf(document).properties.tags, list(string))
})

t.test("Spring's types are shown as they are sent", async (t) => {
  const Home = object({ zip: { ...constrained('string', 'NotBlank'), maxLength: 5 } }, ['zip'], { $id: 'Home' })
  const day = { ...string, format: 'date', 'x-dateFormat': { json: 'dd/MM/yyyy', text: 'yyyyMMdd' } }
  const age = { ...integer, 'x-initial': 0, 'x-aliases': ['years'] }
  const body = object(
    {
      id: Long(),
      price: BigDecimal(),
      day,
      age,
      count: { ...constrained('integer', { name: 'Min', value: 1 }), 'x-initial': 0 },
      home: Unchecked({ $ref: 'Home' })
    },
    ['age', 'id']
  )
  const querystring = object({ ...Pageable({ sort: ['id,desc'], oneIndexed: true }).properties, day })
  const declare = (app) =>
    app.post('/', { schema: { body, querystring }, config: { validate: { body: { rootName: 'user' } } } }, ok)
  let document
  const write = async () => (document = await documentOf(t, { preset: 'spring-boot', schemas: Home }, declare))
  t.strictSame(await warningsDuring(write), [])
  const { properties, required } = bodyOf(document).properties.user
  t.strictSame([required, properties.count], [['id', 'count'], { ...integer, minimum: 1 }])
  t.match(properties, { id: { ...string, format: 'int64' }, price: { ...string, format: 'decimal' } })
  t.strictSame(
    ['10.50', '1e3', 'x'].map((text) => new RegExp(properties.price.pattern).test(text)),
    [true, true, false]
  )
  t.strictSame(
    [properties.day, properties.age],
    [
      { ...string, description: 'Written as dd/MM/yyyy.' },
      { ...integer, default: 0 }
    ]
  )
  t.strictSame(
    [properties.home, document.components.schemas.HomeUnchecked],
    [ref('HomeUnchecked'), { type: 'object', properties: { zip: string } }]
  )
  t.match(document.paths['/'].post.parameters, [
    { name: 'page', required: false, schema: { minimum: 1, default: 1 } },
    { name: 'size', schema: { default: 20, maximum: 2000 } },
    { name: 'sort', schema: { items: string, default: ['id,desc'] } },
    { name: 'day', description: 'Written as yyyyMMdd.' }
  ])

  const options = { schemas: Home, groups: { Draft: {} }, defaults: { keywordGroups: ['Default'] } }
  const { schemas } = (await documentOf(t, options, posting({ $ref: 'Home' }, { groups: ['Draft'] }))).components
  t.strictSame([schemas.HomeDraft, schemas.Home.required], [{ type: 'object', properties: { zip: string } }, ['zip']])
})
