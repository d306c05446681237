import multipartPlugin from '@fastify/multipart'
import {
  constraints,
  defineValidator,
  Long,
  Min,
  NotNull,
  Pageable,
  Patch,
  Size,
  Unchecked,
  Upload,
  ValidationError
} from 'fastify-spring-validation'
import t from 'tap'
import { z } from 'zod'
import {
  bodyRoute,
  build,
  constrained,
  echo,
  faults,
  integer,
  list,
  logging,
  object,
  ok,
  post
} from '../support/app.mjs'
import { startupError, string, warningsOf } from '../support/app.mjs'
import { multipart } from '../support/form.mjs'

// What the recordings cannot show: use without the preset, advice, secrets and mistakes.

const options = { preset: 'spring-boot' }

t.test('Unchecked keeps the types, and leaves the same schema whole elsewhere', async (t) => {
  const Node = object(
    { name: constrained('string', 'NotBlank'), rank: { ...integer, minimum: 1 }, next: { $ref: 'Node' } },
    ['rank'],
    { $id: 'Node' }
  )
  const validators = [
    defineValidator({ supports: 'Node', validate: ({ name }, errors) => void (name === 'no' && errors.reject('No')) })
  ]
  const schema = object({
    loose: Unchecked({ $ref: 'Node' }, constraints(NotNull())),
    inFile: { $ref: 'Node', 'x-valid': false },
    strict: { $ref: 'Node' }
  })
  const send = await bodyRoute(t, schema, { options: { schemas: [Node], validators, strict: true } })
  t.strictSame(faults(await send({ loose: { name: 'no', next: { rank: 0 } }, inFile: {} })), [])
  t.strictSame(faults(await send({ loose: { next: { rank: 'x' } } })), ['loose.next.rank:typeMismatch'])
  t.strictSame(faults(await send({ strict: { name: 'no', rank: 0 } })), [
    'loose:NotNull',
    'strict.rank:Min',
    'strict:No'
  ])
  t.throws(() => Unchecked('Node'), /pass a schema/)
})

t.test('a bean may hold itself unchecked', async (t) => {
  const Tree = object(
    { name: constrained('string', 'NotBlank'), parent: Unchecked({ $ref: 'Tree' }), children: list({ $ref: 'Tree' }) },
    [],
    { $id: 'Tree' }
  )
  const send = await bodyRoute(t, Tree)
  t.strictSame(faults(await send({ name: 'a', parent: { children: [{}] }, children: [{ parent: {} }] })), [
    'children[0].name:NotBlank'
  ])
})

t.test('x-initial is checked, a patch gets none, and a null for a primitive is zero', async (t) => {
  const Seat = object({
    row: { ...integer, minimum: 1, 'x-initial': 0 },
    paid: { type: ['boolean', 'null'], 'x-javaType': 'boolean' }
  })
  t.strictSame(faults(await (await bodyRoute(t, Seat, { options: { strict: true } }))({})), ['row:Min'])
  t.strictSame((await (await bodyRoute(t, Patch(Seat)))({})).json().body, {})
  t.strictSame((await (await bodyRoute(t, Seat, { options }))({ row: 1, paid: null })).json().body, {
    row: 1,
    paid: false
  })
})

t.test('keywordGroups ties the standard keywords to groups', async (t) => {
  const User = object({ name: { ...string, minLength: 2 } }, ['name'])
  const settings = (groups) => ({
    options: { groups: { Draft: {} }, defaults: { keywordGroups: ['Default'] } },
    rule: { groups }
  })
  const draft = await bodyRoute(t, User, settings(['Draft']))
  t.strictSame([faults(await draft({})), faults(await draft({ name: 1 }))], [[], ['name:typeMismatch']])
  t.strictSame(faults(await (await bodyRoute(t, User, settings(['Draft', 'Default'])))({})), ['name:NotNull'])
})

t.test('subtypes are chosen by their names', async (t) => {
  const Pet = object({ type: string }, ['type'], { $id: 'Pet', discriminator: { propertyName: 'type' } })
  const Cat = {
    $id: 'Cat',
    'x-discriminator-value': 'cat',
    allOf: [{ $ref: 'Pet' }, object({ lives: { ...integer, maximum: 9 } })]
  }
  const send = await bodyRoute(t, { $ref: 'Pet' }, { options: { ...options, schemas: [Pet, Cat] } })
  t.strictSame(faults(await send({ type: 'cat', lives: 10 })), ['lives:Max'])
  for (const body of [{ type: 'Cat' }, {}]) t.match((await send(body)).json().message, /^JSON parse error/)
})

for (const preset of [undefined, 'fastify']) {
  t.test(`Pageable under ${preset ?? 'no preset'}`, async (t) => {
    const app = await build(t, { preset, strict: true })
    const querystring = Pageable({ maxSize: 10, oneIndexed: true, sortable: ['id'] })
    app.get('/', { schema: { querystring } }, async ({ query }) => query)
    const sort = [{ property: 'id', direction: 'DESC', ignoreCase: false }]
    t.strictSame((await app.inject('/?page=2&size=99&sort=id,desc')).json(), { page: 1, size: 10, sort })
    t.strictSame((await app.inject('/?page=0')).json(), { page: 0, size: 10, sort: [] })
    t.equal((await app.inject('/?sort=password')).statusCode, 400)
    t.throws(() => Pageable({ size: 20, maxSize: 10 }), /greater than "maxSize"/)
    t.throws(() => Pageable({ sort: ['name'], sortable: ['id'] }), /add "name" to "sortable"/)
  })
}

t.test("the nearest of Spring's names gets an error", async (t) => {
  const app = await build(t, options)
  class SoldOut extends Error {}
  for (const target of [
    'Exception',
    'RuntimeException',
    'BindException',
    'ServletRequestBindingException',
    SoldOut,
    Error
  ])
    app.addExceptionHandler(target, () => ({ by: target.name ?? target }))
  app.post(
    '/',
    { schema: { body: object({ a: string }, ['a']), querystring: object({ n: integer }, ['n']) } },
    ({ body }) => {
      throw body.a === 'sold' ? new SoldOut() : Object.assign(new Error('gone'), { statusCode: 410 })
    }
  )
  const by = async (url, body) => (await post(app, url, body)).json().by
  t.equal(await by('/?n=1', {}), 'BindException')
  t.equal(await by('/', {}), 'ServletRequestBindingException')
  t.equal(await by('/?n=x', {}), 'RuntimeException')
  t.equal(await by('/?n=1', '{'), 'RuntimeException')
  t.equal(await by('/?n=1', { a: 'sold' }), 'SoldOut')
  t.equal(await by('/?n=1', { a: 'other' }), 'RuntimeException')
  t.equal(await by('/nowhere', {}), 'Exception')
})

t.test('an error about a parameter names it, and hides a secret', async (t) => {
  const app = await build(t, options)
  app.addExceptionHandler('Exception', ({ parameter, requiredType, value }) => ({ parameter, requiredType, value }))
  app.get('/', { schema: { querystring: object({ id: Long(), token: Long() }, ['id']) } }, ok)
  const requiredType = 'java.lang.Long'
  t.strictSame((await app.inject('/?id=x')).json(), { parameter: 'id', requiredType, value: 'x' })
  t.strictSame((await app.inject('/')).json(), { parameter: 'id', requiredType })
  t.strictSame((await app.inject('/?id=1&token=x')).json(), { parameter: 'token', requiredType, value: '[redacted]' })
})

t.test('a ConstraintViolationException is a 500 until a handler takes it, and its values are not logged', async (t) => {
  const lines = []
  const app = await build(t, options, logging(lines))
  const headers = object({
    nick: { ...string, ...constraints(Size({ max: 2, message: '${validatedValue} is long' })) },
    token: Long(constraints(Min(9)))
  })
  const route = () => ({
    schema: { headers },
    attachValidation: true,
    config: { validate: { java: { method: 'find', validated: true } } }
  })
  app.get('/', route(), ok)
  app.register(async (child) => {
    child.addExceptionHandler('ConstraintViolationException', (error, _request, reply) =>
      reply.code(400).send({ list: error.constraintViolations, isOurs: error instanceof ValidationError })
    )
    child.get('/advised', route(), ok)
  })
  const send = (url) => app.inject({ url, headers: { nick: 'PRIVATE', token: '1' } })
  const { timestamp, ...body } = (await send('/')).json()
  t.type(timestamp, 'string')
  t.strictSame(body, { status: 500, error: 'Internal Server Error', message: 'Internal Server Error', path: '/' })
  t.strictSame((await send('/advised')).json(), {
    isOurs: true,
    list: [
      { propertyPath: 'find.nick', message: 'PRIVATE is long', invalidValue: 'PRIVATE' },
      { propertyPath: 'find.token', message: 'must be greater than or equal to 9', invalidValue: '[redacted]' }
    ]
  })
  t.notMatch(lines.join(), 'PRIVATE')
})

t.test('a missing upload is a missing part, and a secret part stays hidden', async (t) => {
  const app = await build(t, options)
  await app.register(multipartPlugin, { attachFieldsToBody: true })
  const schema = object({ file: Upload(), credentials: object({ user: { ...string, maxLength: 2 } }) }, ['file'])
  const body = { content: { 'multipart/form-data': { schema } } }
  app.post('/', { schema: { body } }, echo)
  app.post('/parts', { schema: { body }, config: { validate: { java: { parameters: ['body.credentials'] } } } }, echo)
  const send = async (url, parts) => (await app.inject({ method: 'POST', url, ...(await multipart(parts)) })).json()
  t.equal((await send('/', [['other', 'x']])).message, "Required part 'file' is not present.")
  t.match((await send('/parts', [['credentials', '{"user":"SECRET"}']])).errors, [
    { field: 'user', rejectedValue: '[redacted]' }
  ])
})

t.test('a route without a body takes an empty one, and an empty parameter gets its first value', async (t) => {
  const app = await build(t, options)
  const handler = async ({ headers, query }) => [headers['content-type'], query.page]
  app.post('/bare', handler)
  app.post(
    '/paged',
    { schema: { querystring: object({ page: { ...integer, 'x-javaType': 'int', 'x-initial': 3 } }) } },
    handler
  )
  t.strictSame((await post(app, '/bare', '')).json(), ['application/json', null])
  t.strictSame((await post(app, '/paged?page=', '')).json(), ['application/json', 3])
  t.equal((await post(app, '/bare', '{')).statusCode, 400)
})

t.test("a list's bean has Spring's field, and still the whole pointer", async (t) => {
  const body = list(object({ name: string }, ['name'], { $id: 'User' }))
  t.strictSame(faults(await (await bodyRoute(t, body, { options }))([{ name: 'a' }, {}])), ['name:NotNull'])
  const send = await bodyRoute(t, body, { options: { ...options, errors: { format: 'problem' } } })
  t.match((await send([{ name: 'a' }, {}])).json().errors, [{ pointer: '#/1/name' }])
})

t.test('mistakes are reported at start-up', async (t) => {
  const route = (java) => (app) =>
    app.get('/:id', { schema: { params: object({ id: Long() }) }, config: { validate: { java } } }, ok)
  t.match(
    (await startupError(options, route({ parameters: ['params.idd'] }))).message,
    /no parameter "params.idd".*params.id/
  )
  t.match((await startupError(options, route({ validate: true }))).message, /unknown key "validate"/)
  const draft = { groups: { Draft: {} }, defaults: { groups: ['Draft'], keywordGroups: ['Default'] } }
  t.match(await warningsOf(draft, (app) => app.post('/', { schema: { body: z.object({}) } }, ok)), [
    /keywordGroups cannot/
  ])
  t.match(await warningsOf({}, route({ validated: true })), [/Set errors.like/])
  t.match(await warningsOf({}, (app) => void app.addExceptionHandler('Exception', ok)), [/Set errors.like/])
})

t.test('a JSON null counts as no body where the body is optional', async (t) => {
  const options = { preset: 'spring-boot' }
  const schema = { type: 'object', properties: { name: { type: 'string' } } }
  const optional = await bodyRoute(t, schema, { options, rule: { required: false } })
  t.strictSame((await optional('null')).json(), {})
  t.equal((await (await bodyRoute(t, schema, { options }))('null')).statusCode, 400)
  t.equal((await (await bodyRoute(t, schema, { rule: { required: false } }))('null')).statusCode, 400)
})

t.test("a constraint on a map's values sees a null", async (t) => {
  const map = (...uses) => ({ type: 'object', additionalProperties: constrained('string', ...uses) })
  const schema = { type: 'object', properties: { strict: map('NotNull'), named: map('NotBlank'), loose: map() } }
  const send = await bodyRoute(t, schema, { options: { preset: 'spring-boot' } })
  t.strictSame(faults(await send({ strict: { a: null }, named: { b: null } })), [
    'strict[a]:NotNull',
    'named[b]:NotBlank'
  ])
  t.strictSame((await send({ loose: { a: null, b: 'x' } })).json().body, { loose: { b: 'x' } })
})

t.test("keywords: 'java' holds for the names of properties and headers too", async (t) => {
  const rule = { keywords: 'java' }
  const send = await bodyRoute(t, { type: 'object', propertyNames: { pattern: '[a-z]+' } }, { rule })
  t.strictSame(faults(await send({ abc: 1, abc1: 1 })), ['abc1:PropertyNames'])

  const app = await build(t)
  const headers = { type: 'object', propertyNames: { pattern: '[a-z-]+' } }
  app.get('/', { schema: { headers }, config: { validate: { headers: rule } } }, async () => 'ok')
  t.equal((await app.inject({ url: '/', headers: { 'x-a': '1' } })).statusCode, 200)
  t.equal((await app.inject({ url: '/', headers: { 'x-a1': '1' } })).statusCode, 400)
})
