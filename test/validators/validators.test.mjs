import { once } from 'node:events'
import { request as httpRequest } from 'node:http'
import { setImmediate as tick } from 'node:timers/promises'
import t from 'tap'
import { defineValidator, ValidationError } from 'fastify-spring-validation'
import {
  bodyRoute,
  build,
  constrained,
  faults,
  folder,
  integer,
  messages,
  object,
  ok,
  post,
  string
} from '../support/app.mjs'

const Address = object({ zip: { ...string, maxLength: 5 }, kind: { enum: ['home', 'work'] } }, ['zip'], {
  $id: 'Address'
})
const rejecting = (code, more = {}) =>
  defineValidator({ supports: Address, validate: (_, errors) => errors.rejectValue('zip', code), ...more })
const address = { zip: '1' }

t.test('lookup cascades through lists, maps, references and extensions', async (t) => {
  const schema = object({
    one: Address,
    list: { type: 'array', items: { $ref: 'Address' } },
    map: { type: 'object', additionalProperties: Address },
    extended: { allOf: [Address, { $ref: 'Address' }, object({ floor: integer })] },
    maybe: { anyOf: [Address, { type: 'null' }] },
    lookalike: object({ zip: string })
  })
  const send = await bodyRoute(t, schema, { options: { validators: rejecting('bad') } })
  const body = {
    one: address,
    list: [address, address],
    map: { 'a.b': address },
    extended: address,
    maybe: null,
    lookalike: address
  }
  t.strictSame(faults(await send(body)), [
    'one.zip:bad',
    'list[0].zip:bad',
    'list[1].zip:bad',
    'map[a.b].zip:bad',
    'extended.zip:bad'
  ])
})

t.test("a union's losing branch does not count", async (t) => {
  const send = await bodyRoute(
    t,
    { anyOf: [object({ box: integer }, ['box']), Address] },
    { options: { validators: [rejecting('bad')] } }
  )
  t.strictSame(faults(await send({ box: 1, zip: '1' })), [])
  t.strictSame(faults(await send(address)), ['zip:bad'])
})

t.test('a predicate is asked about whole sources only', async (t) => {
  const options = {
    validators: [rejecting('bad', { supports: (schema) => schema.$id === 'Address' })],
    schemas: Address
  }
  t.strictSame(faults(await (await bodyRoute(t, { $ref: 'Address' }, { options }))(address)), ['zip:bad'])
  t.strictSame(faults(await (await bodyRoute(t, object({ at: Address }), { options }))({ at: address })), [])
})

t.test('they run one after another by order, each once; named ones are listed first', async (t) => {
  const calls = []
  const noting = (code, order) =>
    rejecting(code, {
      order,
      async validate(_, errors) {
        calls.push(code)
        await tick()
        calls.push('end')
        errors.reject(code)
      }
    })
  const [late, first, second, named] = [noting('late', 5), noting('first'), noting('second'), noting('named', 9)]
  const options = { validators: [late, first, second, named, first] }
  const send = await bodyRoute(t, Address, { options, rule: { validators: [named] } })
  t.strictSame(faults(await send({ zip: '123456' })), [':named', 'zip:Size', ':first', ':second', ':late'])
  t.equal(calls.join(' '), 'first end second end late end named end')
  const alone = await bodyRoute(t, Address, { options, rule: { validators: [late], lookup: false } })
  t.strictSame(faults(await alone(address)), [':late'])
})

t.test('a target never lies about its type', async (t) => {
  const schema = object({ a: Address, b: Address })
  const send = await bodyRoute(t, schema, { options: { validators: [rejecting('ran')] } })
  t.strictSame(faults(await send({ a: {}, b: address })), ['a.zip:NotNull', 'b.zip:ran'])
  t.strictSame(faults(await send({ a: { zip: 1 }, b: { zip: '1', kind: 'cave' } })), [
    'a.zip:typeMismatch',
    'b.kind:Enum'
  ])
  t.strictSame(faults(await send({ a: null, b: 'text' })), ['a:NotNull', 'b:typeMismatch'])
  t.strictSame(faults(await send({ a: { zip: '123456' } })), ['a.zip:Size', 'a.zip:ran'])
})

t.test('with fields it runs whenever just those are sound', async (t) => {
  const validators = [rejecting('first', { fields: ['zip'] }), rejecting('second', { fields: ['zip'] })]
  const send = await bodyRoute(t, Address, { options: { validators } })
  t.strictSame(faults(await send({ zip: '1', kind: 7 })), ['kind:Enum', 'zip:first'])
  t.strictSame(faults(await send({ zip: '123456' })), ['zip:Size'])
  t.strictSame(faults(await send({})), ['zip:NotNull'])
  t.strictSame(faults(await send([])), [':typeMismatch'])
})

t.test('with the schema off the validators alone judge', async (t) => {
  const send = await bodyRoute(t, Address, { rule: { schema: false, validators: [rejecting('ran')] } })
  t.strictSame(faults(await send({ kind: 7 })), ['zip:ran'])
  t.strictSame(faults(await send(null)), [':NotNull'])
  const app = await build(t)
  const validate = { querystring: { schema: false } }
  app.get(
    '/',
    { schema: { querystring: object({ n: { ...integer, minimum: 5 } }, ['m']) }, config: { validate } },
    async ({ query }) => query
  )
  t.strictSame((await app.inject('/?n=1')).json(), { n: 1 })
  t.strictSame(faults(await app.inject('/?n=x')), ['n:typeMismatch'], 'binding still counts')
})

t.test('one that throws is a 500', async (t) => {
  const thrown = [new Error('db'), Object.assign(new Error('gone'), { statusCode: 404 }), 'text', undefined]
  for (const error of thrown) {
    const fail = () => {
      throw error
    }
    for (const validate of [fail, async () => fail()]) {
      const send = await bodyRoute(t, Address, {
        options: { validators: [defineValidator({ supports: Address, validate })] }
      })
      t.match((await send(address)).json(), { status: 500, message: 'Internal Server Error' })
    }
  }
})

t.test("Errors is Spring's", async (t) => {
  const seen = []
  const Order = object({
    name: string,
    note: string,
    'a.b': integer,
    to: Address,
    lines: { type: 'array', items: object({ sku: string }) }
  })
  const validate = (_, errors) => {
    seen.push(errors.hasErrors(), errors.hasFieldErrors())
    errors.reject('whole', [1, 'x'], 'the {1} order')
    seen.push(errors.hasErrors(), errors.hasFieldErrors())
    errors.rejectIfEmpty('name', 'empty')
    errors.rejectIfEmpty('note', 'empty')
    errors.rejectIfEmptyOrWhitespace('note', 'blank', 'say something')
    errors.rejectValue('a.b', 'dotted')
    errors.pushNestedPath('lines[0]')
    errors.rejectValue('sku', 'gone')
    seen.push(errors.hasFieldErrors('sku'))
    errors.popNestedPath()
    seen.push(errors.hasFieldErrors('lines'), errors.hasFieldErrors('lines*'), errors.hasFieldErrors('to.*'))
  }
  const nested = defineValidator({ supports: Address, order: 1, validate: (_, errors) => errors.reject('nested') })
  const send = await bodyRoute(t, Order, {
    options: { validators: nested },
    rule: { validators: [defineValidator({ validate })] }
  })
  const response = await send({ note: ' ', 'a.b': 4, to: address, lines: [{ sku: 'S' }] })
  t.strictSame(faults(response), [':whole', 'name:empty', 'note:blank', 'a.b:dotted', 'lines[0].sku:gone', 'to:nested'])
  t.strictSame(messages(response), ['the x order', null, 'say something', null, null, null])
  t.strictSame(
    response.json().errors.map((error) => error.rejectedValue),
    [undefined, null, ' ', 4, 'S', address]
  )
  t.strictSame(seen, [false, false, true, false, true, false, true, false])
})

t.test('a handler can reject', async (t) => {
  const app = await build(t, { messages: { en: { 'taken.address.zip': 'is taken' } } })
  const handler = async (request) => {
    request.bindingResult('body').rejectValue('zip', 'taken')
    throw new ValidationError(request.bindingResult('body'))
  }
  app.post('/', { schema: { body: Address } }, handler)
  app.post('/bare', handler)
  t.match((await post(app, '/', address)).json().errors, [{ defaultMessage: 'is taken', rejectedValue: '1' }])
  t.match((await post(app, '/bare', address)).json().errors, [{ objectName: 'body', field: 'zip' }])
})

t.test('addValidator serves its scope and the children', async (t) => {
  const app = await build(t)
  const route = (scope, url) => scope.post(url, { schema: { body: Address } }, ok)
  route(app, '/root')
  app.register(async (parent) => {
    parent.register(async (child) => route(child, '/child'))
    parent.addValidator(rejecting('scoped'))
  })
  app.register(async (sibling) => route(sibling, '/sibling'))
  const results = await Promise.all(
    ['/root', '/child', '/sibling'].map(async (url) => faults(await post(app, url, address)))
  )
  t.strictSame(results, [[], ['zip:scoped'], []])
  t.throws(() => app.addValidator(rejecting('late')), { code: 'FST_SPRING_ALREADY_STARTED' })
})

t.test('a folder gives every validator that its modules export', async (t) => {
  const source = (code) => `{ supports: 'Address', validate: (_, errors) => errors.reject('${code}') }`
  const validators = folder(t, {
    'a.mjs': `export default ${source('a')}; export const helper = () => {}`,
    'b.cjs': `exports.b = ${source('b')}`,
    'deeper/c.mjs': `export const all = [${source('c')}]`,
    'c.test.mjs': 'throw new Error()',
    'c.d.ts': '',
    'README.md': ''
  })
  t.strictSame(faults(await (await bodyRoute(t, Address, { options: { validators } }))(address)), [':a', ':b', ':c'])
})

t.test('past limits.validationMs it is a 503, and the signal aborts', async (t) => {
  let aborted
  let laterRan = false
  const slow = defineValidator({
    supports: Address,
    validate: (_, __, { signal }) => (aborted = once(signal, 'abort'))
  })
  const later = defineValidator({ supports: Address, validate: () => (laterRan = true) })
  const send = await bodyRoute(t, Address, { options: { validators: [slow, later], limits: { validationMs: 5 } } })
  t.equal((await send(address)).statusCode, 503)
  await aborted
  await tick()
  t.notOk(laterRan)
})

t.test('the signal aborts when the caller leaves, and not before', async (t) => {
  let started
  const running = new Promise((resolve) => (started = resolve))
  const validate = (_, __, { signal }) => {
    started(signal)
    return once(signal, 'abort')
  }
  const app = await build(t, { validators: [defineValidator({ supports: Address, validate })] })
  let handled = false
  app.post('/', { schema: { body: Address } }, async () => (handled = true))
  const url = await app.listen({ host: '127.0.0.1', port: 0 })
  const call = httpRequest(url, { method: 'POST', headers: { 'content-type': 'application/json' } }).on(
    'error',
    () => {}
  )
  call.end(JSON.stringify(address))
  const signal = await running
  await tick()
  t.notOk(signal.aborted)
  call.destroy()
  await once(signal, 'abort')
  await tick()
  t.equal(signal.reason.code, 'FST_SPRING_CALLER_LEFT')
  t.notOk(handled)
})

t.test("concurrent requests never see each other's errors, language or header object", async (t) => {
  const Body = object({ n: { ...integer, maximum: -1 }, s: constrained('string', 'NotBlank') }, [], { $id: 'Body' })
  const validate = async ({ n }, errors, { request }) => {
    for (let turn = 0; turn < (n * 7) % 11; turn++) await tick()
    errors.rejectValue('n', `caller${request.headerObject.caller}`)
  }
  const app = await build(t, { validators: [defineValidator({ supports: Body, validate })] })
  app.post('/', { schema: { headers: object({ caller: integer }), body: Body } }, ok)
  const language = (n) => ['en', 'de', 'ja'][n % 3]
  const numbers = Array.from({ length: 60 }, (_, n) => n)
  const replies = await Promise.all(
    numbers.map((n) => post(app, '/', { n, s: n % 2 ? 'a' : '' }, { caller: n, 'accept-language': language(n) }))
  )
  t.strictSame(
    replies.map((reply) => [faults(reply), reply.json().errors[0].rejectedValue, reply.headers['content-language']]),
    numbers.map((n) => [['n:Max', ...(n % 2 ? [] : ['s:NotBlank']), `n:caller${n}`], n, language(n)])
  )
})
