import swagger from '@fastify/swagger'
import { Validator } from '@seriousme/openapi-schema-validator'
import { toStandardJsonSchema } from '@valibot/to-json-schema'
import { type } from 'arktype'
import Fastify from 'fastify'
import * as provider from 'fastify-type-provider-zod'
import t from 'tap'
import * as v from 'valibot'
import { z } from 'zod'
import * as mini from 'zod/mini'
import { z as z3 } from 'zod/v3'
import springValidation, { Patch } from 'fastify-spring-validation'
import { build, logging, object, ok, string, warningsOf } from '../support/app.mjs'

const USERS = {
  zod: z.array(z.object({ name: z.string(), home: z.object({ city: z.string() }) })),
  mini: mini.array(mini.object({ name: mini.string(), home: mini.object({ city: mini.string() }) })),
  zod3: z3.array(z3.object({ name: z3.string(), home: z3.object({ city: z3.string() }) })),
  valibot: v.array(v.object({ name: v.string(), home: v.object({ city: v.string() }) })),
  arktype: type({ name: 'string', home: { city: 'string' } }).array()
}
USERS.converted = toStandardJsonSchema(USERS.valibot)
const stored = [{ name: 'Ada', hash: 'SECRET', home: { city: 'Bonn', code: 'SECRET' } }]
const sent = [{ name: 'Ada', home: { city: 'Bonn' } }]

async function documentOf(t, declare, settings = { openapi: { openapi: '3.1.0' } }) {
  const app = await build(t, { strict: true })
  await app.register(swagger, settings)
  await declare(app)
  await app.ready()
  const document = app.swagger()
  t.strictSame(await new Validator().validate(structuredClone(document)), { valid: true })
  t.notMatch(JSON.stringify(document), /x-standard|x-spring|_zod/)
  return document
}
const replyOf = ({ responses }, status = 200) => responses[status].content['application/json'].schema

for (const [name, Users] of Object.entries(USERS)) {
  t.test(`${name}: a reply loses its undeclared fields, and a wrong one is a 500`, async (t) => {
    const lines = []
    const app = await build(t, { strict: true }, logging(lines))
    const schema = { response: { 200: Users } }
    app
      .get('/', { schema }, async () => stored)
      .get('/wrong', { schema }, async () => [{ ...stored[0], name: ['SECRET'] }])
    t.strictSame((await app.inject('/')).json(), sent)
    const wrong = await app.inject('/wrong')
    t.match([wrong.statusCode, lines.join()], [500, 'GET /wrong does not match its schema at /0/name'])
    t.notMatch(wrong.body + lines.join(), 'SECRET')
    const { paths } = await documentOf(t, (other) => other.get('/', { schema }, ok))
    t.match(replyOf(paths['/'].get), {
      type: 'array',
      items: { properties: { name: string }, required: { length: 2 } }
    })
  })
}

t.test('a route may mix statuses, content types and JSON Schema', async (t) => {
  const app = await build(t)
  app.addSchema(object({ why: string }, [], { $id: 'Why' }))
  const content = { 'application/json': { schema: USERS.zod }, 'application/x+json': { schema: z.array(z.object({})) } }
  const response = {
    200: { content },
    201: { description: 'As the provider takes it', properties: USERS.zod },
    202: z.toJSONSchema(z.object({ n: z.int() })),
    204: z.undefined(),
    '4xx': { $ref: 'Why#' }
  }
  const replies = { 200: stored, 201: stored, 202: { n: '1', hash: 1 }, 404: { why: 'no', hash: 1 } }
  app.get('/:status', { schema: { response } }, async ({ params: { status }, query }, reply) =>
    reply
      .code(Number(status))
      .type(query.type ?? 'application/json')
      .send(replies[status])
  )
  const bodies = []
  for (const url of ['200', '200?type=application/x%2Bjson', '201', '202', '204', '404'])
    bodies.push((await app.inject(`/${url}`)).body)
  t.strictSame(bodies, [JSON.stringify(sent), '[{}]', JSON.stringify(sent), '{"n":1}', '', '{"why":"no"}'])
})

t.test('Zod encodes a codec, and the document shows what is sent', async (t) => {
  const Day = z.codec(z.iso.date(), z.date(), {
    decode: (text) => new Date(text),
    encode: (day) => day.toISOString().slice(0, 10)
  })
  const schema = { response: { 200: z.object({ day: Day, at: z.date() }), 204: z.undefined().describe('Nothing') } }
  const handler = async () => ({ day: new Date(0), at: new Date(0) })
  const app = (await build(t)).get('/', { schema }, handler)
  t.strictSame((await app.inject('/')).json(), { day: '1970-01-01', at: '1970-01-01T00:00:00.000Z' })
  const { get } = (await documentOf(t, (other) => other.get('/', { schema }, handler))).paths['/']
  t.match(replyOf(get).properties, { day: { ...string, format: /^date$/ }, at: { ...string, format: 'date-time' } })
  t.strictSame(get.responses[204], { description: 'Nothing' })
})

t.test("the app's own serializer keeps its routes", async (t) => {
  const serializerCompiler = () => () => '"own"'
  const schema = { response: { 200: z.object({}).transform(String) } }
  const before = Fastify().setSerializerCompiler(serializerCompiler)
  const byFactory = Fastify({ schemaController: { compilersFactory: { buildSerializer: () => serializerCompiler } } })
  for (const app of [before, byFactory]) await app.register(springValidation, { strict: true })
  const apps = [
    before.get('/', { schema }, ok),
    byFactory.get('/', { schema }, ok),
    (await build(t, { strict: true })).get('/', { schema }, ok).setSerializerCompiler(serializerCompiler),
    (await build(t, { strict: true })).get('/', { schema, serializerCompiler }, ok)
  ]
  for (const app of apps) t.equal((await app.inject('/')).body, '"own"')
})

t.test('a schema that cannot write a reply gets a warning', async (t) => {
  const other = { '~standard': { version: 1, vendor: 'other', validate: async () => Promise.reject(new Error('x')) } }
  const cases = [
    [z.object({ n: z.string().transform(Number) }), /z\.codec/],
    [z.object({}).refine(async () => true), /async/],
    [v.objectAsync({}), /async/],
    [other, /undeclared fields/]
  ]
  for (const [schema, message] of cases) {
    let status
    const declare = async (app) => {
      status = (await app.get('/', { schema: { response: { 200: schema } } }, async () => ({ n: 1 })).inject('/'))
        .statusCode
    }
    t.match([await warningsOf({}, declare), status], [{ length: 1, 0: message }, 500])
  }
})

t.test('a plain object around Zod schemas gets a warning', async (t) => {
  const declare = (app) => app.get('/', { schema: { response: { 200: { name: z.string() } } } }, ok)
  t.match(await warningsOf({}, declare), { length: 1, 0: /^RESPONSE.*z\.object/ })
})

const Tag = z.string().min(1).meta({ id: 'Tag' })
const Team = z
  .object({ id: z.int().meta({ readOnly: true }), tags: z.array(Tag).readonly(), size: z.int().default(1) })
  .meta({ id: 'Team' })
const Page = z.object({ teams: z.array(Team) }).meta({ id: 'Page' })
const declareTeams = (app) =>
  app
    .post('/a', { schema: { body: Team, response: { 201: Team } } }, ok)
    .put('/b', { schema: { body: z.array(Team), querystring: z.object({ n: z.int().default(1) }) } }, ok)
    .get('/c', { schema: { response: { 200: Page } } }, ok)
    .patch('/d', { schema: { body: Patch(Team) } }, ok)
    .post('/e', { schema: { body: z.object({ photo: z.file() }) } }, ok)
    .post('/json', { schema: { body: object({ a: string }), response: { 200: object({ b: string }) } } }, ok)

t.test('a named schema is one component for requests, and one for replies', async (t) => {
  const { paths, components } = await documentOf(t, declareTeams)
  const names = Object.keys(components.schemas).filter((name) => /Tag|Team|Page/.test(name))
  t.strictSame(names.sort(), ['Page', 'Tag', 'TagOutput', 'Team', 'TeamOutput', 'TeamPatch'])
  const { Team: input, TeamOutput: output, TeamPatch: patch } = components.schemas
  t.strictSame([input.required, output.required, patch.required], [['id', 'tags'], ['id', 'tags', 'size'], undefined])
  t.strictSame([input.properties.id.readOnly, input.properties.tags.readOnly], [true, undefined])
  t.strictSame([input.properties.size.default, patch.properties.size.default], [1, undefined])
  t.strictSame(replyOf(paths['/a'].post, 201), { $ref: '#/components/schemas/TeamOutput' })
  t.equal(paths['/b'].put.parameters[0].required, false)
  t.strictSame(Object.keys(paths['/e'].post.requestBody.content), ['multipart/form-data'])
  await documentOf(t, declareTeams, { openapi: { openapi: '3.0.3' } })
  await documentOf(t, declareTeams, { swagger: {} })
})

t.test("the provider's transform changes nothing in the document", async (t) => {
  for (const version of ['3.0.3', '3.1.0']) {
    const openapi = { openapi: version }
    const transformed = await documentOf(t, declareTeams, { openapi, transform: provider.jsonSchemaTransform })
    t.strictSame(transformed, await documentOf(t, declareTeams, { openapi }))
  }
  const declare = async (app) => {
    await app.register(async (scope) => {
      scope.setValidatorCompiler(provider.validatorCompiler).setSerializerCompiler(provider.serializerCompiler)
      scope.post('/theirs', { schema: { body: Team, response: { 200: Team } } }, ok)
    })
    declareTeams(app)
  }
  const settings = { transform: provider.jsonSchemaTransform, transformObject: provider.jsonSchemaTransformObject }
  const { paths } = await documentOf(t, declare, { openapi: { openapi: '3.1.0' }, ...settings })
  t.strictSame(replyOf(paths['/theirs'].post), { $ref: '#/components/schemas/Team' })
})
