import { execFileSync } from 'node:child_process'
import t from 'tap'
import * as plugin from 'fastify-spring-validation'
import * as core from 'fastify-spring-validation/core'
import {
  bodyRoute,
  build,
  constrained,
  faults,
  folder,
  integer,
  list,
  object,
  ok,
  post,
  string
} from '../support/app.mjs'

const { createValidation, defineConstraint, defineValidator } = core
const codes = ({ errors }) => errors.map(({ field = '', code }) => `${field}:${code}`)

t.test('createValidation takes schemas, validators, groups and messages', async (t) => {
  const validation = await createValidation({
    schemas: folder(t, {
      'order.json': object(
        { id: constrained('integer', { name: 'Null', groups: ['Create'] }), n: { default: 1 } },
        [],
        { $id: 'Order' }
      )
    }),
    validators: [
      defineValidator({
        supports: 'Order',
        validate: async ({ n }, errors) => n > 1 && errors.rejectValue('n', 'soldOut')
      })
    ],
    groups: { Create: {} },
    messages: { de: { soldOut: 'ausverkauft' } }
  })
  const valid = await validation.validateValue({ $ref: 'Order' }, { id: 1 })
  t.strictSame([valid.valid, valid.value], [true, { id: 1, n: 1 }])
  const refused = await validation.validateValue(
    { $ref: 'Order' },
    { id: 1, n: 2 },
    { groups: ['Create'], locale: 'de' }
  )
  t.strictSame(
    [refused.valid, codes(refused), refused.errors[1].defaultMessage],
    [false, ['id:Null', 'n:soldOut'], 'ausverkauft']
  )
  await t.rejects(createValidation({ hook: 'preHandler' }), { code: 'FST_SPRING_UNKNOWN_OPTION' })
  await t.rejects(createValidation({ validators: [defineValidator({ supports: 'Nothing', validate() {} })] }), {
    code: 'FST_SPRING_UNKNOWN_REF'
  })
})

t.test("Fastify's conversions leave the caller's value as it is", async (t) => {
  const data = { n: '5' }
  const { value } = await (await createValidation({ preset: 'fastify' })).validateValue(object({ n: integer }), data)
  t.strictSame([value, data], [{ n: 5 }, { n: '5' }])
})

t.test('the core entry loads no Fastify, and shares its exports with the plugin', async (t) => {
  const script = `require('fastify-spring-validation/core').createValidation().then(async (validation) => {
    await validation.validateValue({ type: 'string' }, 1)
    console.log(Object.keys(require.cache).filter((path) => /[/\\\\](fastify|fastify-plugin)[/\\\\]/.test(path.slice(process.cwd().length))).length)
  })`
  t.equal(
    String(execFileSync(process.execPath, ['--eval', script], { cwd: new URL('../..', import.meta.url) })).trim(),
    '0'
  )
  t.strictSame(
    Object.keys(core.default).filter((name) => core[name] !== plugin[name]),
    []
  )
})

t.test("Errors has Spring's readers", async (t) => {
  const seen = {}
  const validate = (_, errors) => {
    errors.reject('whole')
    const fields = (found) => found.map(({ field }) => field)
    Object.assign(seen, {
      count: errors.getErrorCount(),
      all: errors.getAllErrors().length,
      global: errors.getGlobalErrors().map(({ code }) => code),
      fields: fields(errors.getFieldErrors()),
      items: fields(errors.getFieldErrors('tags*')),
      first: errors.getFieldError('name').defaultMessage,
      none: errors.getFieldError('tags'),
      nested: errors.pushNestedPath('tags').getFieldError('[0]').code
    })
  }
  const short = { ...string, minLength: 2 }
  const validation = await createValidation()
  await validation.validateValue(
    object({ name: short, tags: list(short) }),
    { name: '', tags: [''] },
    { validators: [defineValidator({ validate })] }
  )
  t.strictSame(seen, {
    count: 3,
    all: 3,
    global: ['whole'],
    fields: ['name', 'tags[0]'],
    items: ['tags[0]'],
    first: 'size must be at least 2',
    none: undefined,
    nested: 'Size'
  })
})

t.test('an async constraint runs with the validators, on values that have no other error', async (t) => {
  const asked = []
  const Unique = defineConstraint({
    name: 'Unique',
    message: 'is taken in {table}',
    async isValidAsync(value, { table }, { request, signal }) {
      asked.push(`${request.method} ${table} ${value} ${signal.aborted}`)
      if (value === 'broken') throw Object.assign(new Error('down'), { statusCode: 404 })
      return value === 'slow' ? new Promise(() => {}) : value !== 'ada'
    }
  })
  const name = { ...constrained('string', Unique({ table: 'users' })), minLength: 2 }
  const options = { constraints: [Unique], limits: { validationMs: 20 } }
  const send = await bodyRoute(t, list(object({ name })), { options })
  const response = await send([{ name: 'ada' }, { name: 'a' }, { name: 'bob' }, {}])
  t.strictSame(faults(response), ['[1].name:Size', '[0].name:Unique'])
  t.strictSame(
    [response.json().errors[1].defaultMessage, asked],
    ['is taken in users', ['POST users ada false', 'POST users bob false']]
  )
  t.strictSame([(await send([{ name: 'broken' }])).statusCode, (await send([{ name: 'slow' }])).statusCode], [500, 503])

  const app = await build(t, options)
  app.post('/', { preHandler: ok }, (request) => [request.validateInput('ada', name), request.validateInput('a', name)])
  t.strictSame((await post(app, '/', {})).json(), [true, false], 'validateInput cannot wait for it')
  t.throws(() => defineConstraint({ name: 'Both', isValid: () => true, isValidAsync: ok }), /not both/)
})
