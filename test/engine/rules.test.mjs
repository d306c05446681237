import Fastify from 'fastify'
import t from 'tap'
import springValidation, { defineArgument, defineValidator, ValidationError } from 'fastify-spring-validation'
import { bodyRoute, build, constrained, faults, integer, object, ok, post, string } from '../support/app.mjs'

const always = (code) => defineValidator({ validate: (_, errors) => errors.reject(code) })

t.test('one reply holds the errors of all sources, in order', async (t) => {
  const app = await build(t)
  const user = defineArgument({ name: 'user', schema: object({ id: integer }, ['id']), resolve: async () => ({}) })
  const schema = {
    body: object({ b: integer }, ['b'], { $id: 'https://example.com/schemas/Order.json' }),
    query: object({ q: integer }),
    params: object({ p: integer }),
    headers: object({ h: integer }, ['h'])
  }
  app.post('/:p', { schema, config: { validate: { arguments: [user], querystring: { name: 'filter' } } } }, ok)
  const response = await post(app, '/x?q=y', {})
  t.strictSame(faults(response), ['h:NotNull', 'p:typeMismatch', 'q:typeMismatch', 'b:NotNull', 'id:NotNull'])
  t.match(response.json(), {
    message: "Validation failed for objects='headers', 'params', 'filter', 'order', 'user'. Error count: 5",
    path: /^\/x$/
  })
})

t.test('a source that is false reaches the handler as it came', async (t) => {
  const app = await build(t)
  const schema = {
    headers: object({ n: integer }),
    querystring: object({ n: integer }),
    body: object({ n: { ...integer, default: 1 } }, ['m'])
  }
  const echo = async ({ headerObject, query, body }) => [headerObject, query, body]
  app.post('/none', { schema, config: { validate: false } }, echo)
  app.post('/query', { schema, config: { validate: { headers: false, body: false } } }, echo)
  t.strictSame((await post(app, '/none?n=x', {}, { n: 'y' })).json(), [{ n: 'y' }, { n: 'x' }, {}])
  t.strictSame((await post(app, '/query?n=2', {}, { n: '3' })).json(), [{ n: '3' }, { n: 2 }, {}])
  t.equal((await app.inject({ method: 'POST', url: '/query' })).statusCode, 200)
})

t.test('defaults lie under each rule', async (t) => {
  const app = await build(t, { defaults: { trim: true, coerce: true } })
  const schema = { body: object({ s: string, n: integer }) }
  app.post('/', { schema, config: { validate: { body: { coerce: false } } } }, async ({ body }) => body)
  t.strictSame((await post(app, '/', { s: ' a ' })).json(), { s: 'a' })
  t.strictSame(faults(await post(app, '/', { n: '1' })), ['n:typeMismatch'])
})

t.test('a body is required unless the rule says otherwise', async (t) => {
  const app = await build(t)
  const schema = { body: object({ a: string }, ['a']) }
  app.post('/required', { schema }, ok)
  app.post('/optional', { schema, config: { validate: { body: { required: false } } } }, ok)
  t.match((await app.inject({ method: 'POST', url: '/required' })).json(), {
    status: 400,
    message: 'Required request body is missing'
  })
  t.equal((await post(app, '/required', '')).statusCode, 400)
  t.equal((await app.inject({ method: 'POST', url: '/optional' })).statusCode, 200)
  t.equal((await post(app, '/optional', '')).statusCode, 200, 'even with a content type')
  t.strictSame(faults(await post(app, '/optional', {})), ['a:NotNull'])
  t.strictSame(faults(await post(app, '/optional', null)), [':NotNull'])
})

t.test('each content type has its own schema', async (t) => {
  const content = {
    'application/json': { schema: object({}, ['a']) },
    'text/*': { schema: { ...string, maxLength: 2 } }
  }
  const send = await bodyRoute(t, { content })
  t.strictSame(faults(await send({}, { 'content-type': 'Application/JSON; charset=UTF-8' })), ['a:NotNull'])
  t.strictSame(faults(await send('abc', { 'content-type': 'text/plain' })), [':Size'])
})

t.test('attachValidation lets the handler run', async (t) => {
  const app = await build(t)
  for (const hook of ['preValidation', 'preHandler']) {
    app.post(
      `/${hook}`,
      { schema: { body: object({}, ['a']) }, attachValidation: true, config: { validate: { hook } } },
      async (request) => {
        const { code, statusCode, validation, validationContext, errors } = request.validationError
        t.type(request.validationError, ValidationError)
        return {
          code,
          statusCode,
          validation,
          validationContext,
          count: errors.length,
          bound: request.bindingResult('body').hasErrors()
        }
      }
    )
  }
  for (const hook of ['preValidation', 'preHandler']) {
    t.strictSame((await post(app, `/${hook}`, {})).json(), {
      code: 'FST_ERR_VALIDATION',
      statusCode: 400,
      validation: [
        {
          keyword: 'required',
          instancePath: '',
          schemaPath: '#/required',
          params: { missingProperty: 'a' },
          message: 'must not be null'
        }
      ],
      validationContext: 'body',
      count: 1,
      bound: true
    })
  }
})

for (const hook of ['preValidation', 'preHandler']) {
  t.test(`ours runs after the app's ${hook} hooks, and once`, async (t) => {
    const app = await build(t, { hook })
    const calls = []
    const note = (name) => async () => void calls.push(name)
    app.addHook('onRoute', (route) => void (route[hook] = [...[route[hook] ?? []].flat(), note('plugin')]))
    const shared = Object.freeze([note('route')])
    const validate = { querystring: { validators: [defineValidator({ validate: note('ours') })] } }
    app.get('/', { [hook]: shared, schema: { querystring: object({}) }, config: { validate } }, ok)
    app.addHook(hook, note('scope'))
    for (const method of ['GET', 'HEAD']) {
      await app.inject({ method, url: '/' })
      t.strictSame(calls.splice(0), ['scope', 'route', 'plugin', 'ours'])
    }
  })
}

t.test('a route without async validators awaits nothing', async (t) => {
  const app = await build(t)
  let hasYielded
  const preValidation = (_request, _reply, done) => {
    hasYielded = false
    queueMicrotask(() => (hasYielded = true))
    done()
  }
  const validate = { body: { validators: [defineValidator({ validate() {} })] } }
  app.post('/', { preValidation, schema: { body: object({}) }, config: { validate } }, () => ({ hasYielded }))
  t.strictSame((await post(app, '/', {})).json(), { hasYielded: false })
})

t.test('no route goes unvalidated in silence', async (t) => {
  const late = Fastify().register(springValidation)
  late.post('/', { schema: { body: object({}) } }, ok)
  await t.rejects(late.ready(), { code: 'FST_SPRING_ROUTE_MISSED', message: /POST \/ .*await app\.register/ })

  const bare = Fastify().register(springValidation)
  bare.post('/', { config: { validate: { body: { validators: [always('no')] } } } }, ok)
  bare.get('/health', ok)
  t.strictSame(faults(await post(bare, '/', {})), [':no'])
  t.equal((await bare.inject('/health')).statusCode, 200)

  const nested = Fastify().register(springValidation)
  nested.register(
    async (child) => {
      child.addSchema({ $id: 'Name', ...constrained('string', 'NotBlank') })
      child.post('/', { schema: { body: object({ name: { $ref: 'Name' } }) } }, ok)
    },
    { prefix: '/child' }
  )
  for (const url of ['/child', '/child/']) t.strictSame(faults(await post(nested, url, {})), ['name:NotBlank'])
})

t.test('arguments', async (t) => {
  const User = object({ id: integer, role: { ...string, default: 'guest' } }, ['id'], { $id: 'User' })
  const validators = [
    defineValidator({ supports: User, validate: ({ id }, errors) => id === 13 && errors.rejectValue('id', 'banned') })
  ]
  const app = await build(t, { validators })
  const resolve = ({ query }) => {
    if (query.id === 'anonymous') throw Object.assign(new Error('Who are you?'), { statusCode: 401 })
    return query.id === 'nobody' ? undefined : { id: query.id.trim() }
  }
  const user = defineArgument({ name: 'caller', schema: User, coerce: true, resolve })
  const handler = async (request) => request.argument(user)
  app.get(
    '/',
    { schema: { querystring: object({ id: string }, ['id']) }, config: { validate: { arguments: [user] } } },
    handler
  )
  app.get('/unchecked', { config: { validate: { arguments: [user] } } }, handler)
  app.get('/unlisted', handler)
  t.strictSame((await app.inject('/?id=7')).json(), { id: 7, role: 'guest' })
  t.match((await app.inject('/?id=13')).json().errors, [{ objectName: 'caller', code: 'banned' }])
  t.strictSame(faults(await app.inject('/?id=nobody')), [':NotNull'])
  t.equal((await app.inject('/?id=anonymous')).statusCode, 401)
  t.strictSame(faults(await app.inject('/')), ['id:NotNull'], 'tripping over refused input is no 500')
  t.equal((await app.inject('/unchecked')).statusCode, 500)
  t.equal((await app.inject('/unlisted?id=7')).statusCode, 500)
})

t.test("Fastify's validateInput gives real answers", async (t) => {
  const app = await build(t)
  const Name = constrained('string', 'NotBlank')
  app.post('/', { schema: { body: object({}, ['a']) } }, (request) => {
    const own = request.getValidationFunction('body')
    return [
      request.validateInput({}, 'body'),
      own(request.body),
      own({}),
      own.errors[0].keyword,
      request.validateInput(' ', Name)
    ]
  })
  app.get('/', (request) => [request.validateInput(' ', Name), request.compileValidationSchema(Name)('a')])
  t.strictSame((await post(app, '/', { a: 1 })).json(), [false, true, false, 'required', false])
  t.strictSame((await app.inject('/')).json(), [false, true])
})

t.test('validateValue works outside a request', async (t) => {
  const Job = object({ name: constrained('string', 'NotBlank'), tries: { ...integer, default: 3 } }, [], { $id: 'Job' })
  const validators = [
    defineValidator({
      supports: Job,
      validate: async (job, errors, { request }) => job.name === 'x' && errors.reject(`in.${request}`)
    })
  ]
  const app = await build(t, { validators })
  const data = Object.freeze({ name: ' a ' })
  t.strictSame(await app.validateValue(Job, data, { trim: true }), { value: { name: 'a', tries: 3 }, errors: [] })
  await app.ready()
  t.match((await app.validateValue(Job, {}, { locale: 'pt-BR' })).errors, [
    { objectName: 'job', defaultMessage: 'não pode estar em branco' }
  ])
  t.match((await app.validateValue({ $ref: 'Job' }, { name: 'x' })).errors, [{ code: 'in.undefined' }])
  t.match((await app.validateValue(string, undefined)).errors, [{ code: 'NotNull', objectName: 'value' }])
  await t.rejects(app.validateValue(Job, {}, { group: [] }), { code: 'FST_SPRING_UNKNOWN_OPTION' })
  const typo = object({ a: { minLenght: 1 } })
  for (const attempt of ['first', 'second'])
    await t.rejects(app.validateValue(typo, {}), { code: 'FST_SPRING_UNKNOWN_KEYWORD' }, attempt)
})
