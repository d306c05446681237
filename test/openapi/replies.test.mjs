import swagger from '@fastify/swagger'
import { Validator } from '@seriousme/openapi-schema-validator'
import glue from 'fastify-openapi-glue'
import t from 'tap'
import { build, integer, list, object, ok, string } from '../support/app.mjs'

// The components that requests and responses share, under the names that @fastify/swagger gives them.

async function documentOf(t, options, declare, settings = { openapi: {} }) {
  const app = await build(t, { openapi: { errors: false }, ...options })
  await app.register(swagger, settings)
  await declare(app)
  await app.ready()
  const document = app.swagger()
  t.strictSame(await new Validator().validate(structuredClone(document)), { valid: true })
  return document
}

const schemaIn = ({ content }) => content['application/json'].schema
const follow = ({ components }, { $ref }) => components.schemas[$ref.split('/').at(-1)]
const ref = (name) => ({ $ref: `#/components/schemas/${name}` })

t.test('a required property with a default is optional in a request, and required in a response', async (t) => {
  const withRole = ($id) => object({ role: { ...string, default: 'user' } }, ['role'], { $id })
  const schemas = [withRole('User'), withRole('Report'), object({ users: list({ $ref: 'User' }) }, [], { $id: 'Team' })]
  for (const isAdded of [false, true]) {
    const document = await documentOf(t, isAdded ? {} : { schemas }, (app) => {
      if (isAdded) for (const schema of schemas) app.addSchema(schema)
      const response = { 200: list({ $ref: 'Team#' }), 201: { $ref: 'Report' } }
      app.post('/', { schema: { body: { $ref: 'Team' }, response } }, ok)
    })
    const { requestBody, responses } = document.paths['/'].post
    const userIn = (team) => follow(document, follow(document, team).properties.users.items)
    t.equal(userIn(schemaIn(requestBody)).required, undefined)
    t.strictSame(userIn(schemaIn(responses[200]).items).required, ['role'])
    t.strictSame(follow(document, schemaIn(responses[201])).required, ['role'])
    t.strictSame(Object.keys(document.components.schemas).slice(3), ['TeamInput', 'UserInput'])
  }
})

const pets = {
  Pet: object({ kind: string }, ['kind'], { discriminator: { propertyName: 'kind' } }),
  Cat: { allOf: [ref('Pet'), object({ lives: integer }, ['lives'])] },
  Lion: { allOf: [ref('Cat'), object({ mane: integer }, ['mane'])] },
  Fish: object({ kind: string }, ['kind']),
  Any: {
    oneOf: [ref('Cat'), ref('Fish')],
    discriminator: { propertyName: 'kind', mapping: { Cat: ref('Cat').$ref, Fish: 'Fish' } }
  }
}
const responses = { 200: { description: 'Done', content: { 'application/json': { schema: ref('Any') } } } }
const specification = {
  openapi: '3.0.3',
  info: { title: 'Pets', version: '1' },
  paths: { '/': { get: { responses } } },
  components: { schemas: pets }
}

t.test("a mapping in a response that was copied from a document leads to the document's components", async (t) => {
  const document = await documentOf(t, { schemas: specification }, (app) =>
    app.register(glue, { specification: structuredClone(specification), serviceHandlers: {} })
  )
  const { mapping } = schemaIn(document.paths['/'].get.responses[200]).discriminator
  t.strictSame(
    Object.values(mapping).map(($ref) => follow(document, { $ref }).title),
    ['Cat', 'Fish']
  )
})

t.test('in Swagger 2, a subtype says its tag if its name does not', async (t) => {
  const tagsOf = async (settings) => {
    const declare = (app) => app.post('/', { schema: { body: { $ref: 'Pet' } } }, ok)
    const { definitions } = await documentOf(t, { schemas: specification }, declare, settings)
    return Object.values(definitions).flatMap((schema) => schema['x-discriminator-value'] ?? [])
  }
  t.strictSame(await tagsOf({}), ['Pet', 'Cat', 'Lion', 'Fish'])
  t.strictSame(await tagsOf({ refResolver: { buildLocalReference: ({ $id }) => $id } }), [])
})

const named = { openapi: {}, refResolver: { buildLocalReference: ({ $id }) => $id } }
const family = (lives) => [
  { $id: 'Pet', ...pets.Pet },
  { $id: 'Cat', allOf: [{ $ref: 'Pet' }, object({ lives }, ['lives'])] },
  { $id: 'Lion', allOf: [{ $ref: 'Cat' }, object({ mane: integer }, ['mane'])] },
  { $id: 'Dog', allOf: [{ $ref: 'Pet' }] }
]

t.test("a route that takes only a subtype still shows that subtype's own subtypes", async (t) => {
  const declare = (app) => {
    for (const schema of family(integer)) app.addSchema(schema)
    app.post('/', { schema: { body: { $ref: 'Cat' } } }, ok)
  }
  const { Pet, Dog } = (await documentOf(t, {}, declare, named)).components.schemas
  t.equal(Pet.discriminator.mapping.Lion, ref('Lion').$ref)
  t.strictSame(Dog.allOf, [ref('Pet')])
})

t.test("a parent's mapping leads to the subtypes as the route's groups check them", async (t) => {
  const schemas = family({ ...integer, 'x-constraints': [{ name: 'Min', value: 1, groups: ['Create'] }] })
  const declare = (app) => {
    app.post('/', { schema: { body: { $ref: 'Pet' } }, config: { validate: { groups: ['Create'] } } }, ok)
    app.put('/', { schema: { body: { $ref: 'Pet' } } }, ok)
  }
  const document = await documentOf(t, { schemas, groups: { Create: {} } }, declare, named)
  const minimumFor = (method) => {
    const { mapping } = follow(document, schemaIn(document.paths['/'][method].requestBody)).discriminator
    return follow(document, { $ref: mapping.Cat }).allOf[1].properties.lives.minimum
  }
  t.strictSame(['post', 'put'].map(minimumFor), [1, undefined])
})
