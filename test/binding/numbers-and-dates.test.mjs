import { json } from 'node:stream/consumers'
import { Readable } from 'node:stream'
import multipartPlugin from '@fastify/multipart'
import { BigDecimal, constraints, Digits, Long, Max, Past, Patch } from 'fastify-spring-validation'
import { UniqueElements } from 'fastify-spring-validation/hibernate'
import Fastify from 'fastify'
import t from 'tap'
import { z } from 'zod'
import { bodyRoute, build, echo, faults, list, messages, object, post, queryRoute } from '../support/app.mjs'
import { startupError, string, valueRoute, warningsDuring, warningsOf } from '../support/app.mjs'
import { multipart } from '../support/form.mjs'

const PRESETS = [undefined, 'fastify', 'spring-boot']
const bodyOf = (reply) => reply.json().body
const withBody = (body) => (app) => app.post('/', { schema: { body } }, echo)
const dated = (format, pattern, more) => ({ ...string, format, 'x-dateFormat': pattern, ...more })

for (const preset of PRESETS) {
  t.test(`exact numbers keep their digits under ${preset ?? 'no preset'}`, async (t) => {
    const price = BigDecimal({ 'x-aliases': ['cost'] })
    const send = await bodyRoute(t, object({ ids: list(Long()), lines: list(object({ price })) }), {
      options: { preset }
    })
    const sent = '{"ids":[9007199254740992,9007199254740993,"+07",1e3],"lines":[{"price":1.10},{"cost":1.1000}]}'
    const want = {
      ids: ['9007199254740992', '9007199254740993', '7', '1000'],
      lines: [{ price: '1.10' }, { price: '1.1000' }]
    }
    t.strictSame(bodyOf(await send(sent)), want)
    t.strictSame(
      bodyOf(await send(Buffer.from(sent, 'utf16le'), { 'content-type': 'application/json; charset=utf-16le' })),
      want
    )
    t.strictSame(bodyOf(await send('\ufeff{"lines":[{"price":1.0,"price":1.00}]}')), { lines: [{ price: '1.00' }] })
    for (const bad of ['1e1001', '7'.repeat(1001), `"${'7'.repeat(1001)}"`, '"1,5"', '{}'])
      t.equal((await send(`{"lines":[{"price":${bad}}]}`)).statusCode, 400, bad.slice(0, 10))
  })
}

t.test('bounds are exact, and a reply shows the rejected digits', async (t) => {
  const send = await bodyRoute(
    t,
    object({
      id: Long(constraints(Max('9007199254740993'))),
      sum: BigDecimal({ exclusiveMinimum: 0, multipleOf: 0.05, ...constraints(Digits({ integer: 20, fraction: 2 })) })
    })
  )
  t.strictSame(faults(await send('{"id":9007199254740993,"sum":12345678901234567890.05}')), [])
  const reply = await send('{"id":9007199254740995,"sum":12345678901234567890.01}')
  t.strictSame(messages(reply), ['must be less than or equal to 9007199254740993', 'must be a multiple of 0.05'])
  t.match(reply.body, '"rejectedValue":9007199254740995,')
  t.strictSame(faults(await send('{"sum":0.000}')), ['sum:DecimalMin', 'sum:Digits'])
  t.strictSame(messages(await send('{"id":1.5,"sum":"x"}')), ['must be of type integer', 'must be of type number'])
  t.strictSame(faults(await send('{"id":null}')), ['id:NotNull'])
})

t.test('error.errors has a number that a double would round as text', async (t) => {
  const app = await build(t)
  const { errors } = await app.validateValue(list(Long({ maximum: 0 })), ['9007199254740993', 5, 2 ** 53 + 2, 7n])
  t.strictSame(
    errors.map(({ code, rejectedValue }) => [code, rejectedValue]),
    [
      ['Max', '9007199254740993'],
      ['Max', 5],
      ['typeMismatch', 2 ** 53 + 2],
      ['Max', 7]
    ]
  )
})

t.test('a secret number is redacted', async (t) => {
  const send = await bodyRoute(t, object({ pin: Long({ maximum: 9, writeOnly: true }) }))
  t.equal((await send('{"pin":1234}')).json().errors[0].rejectedValue, '[redacted]')
})

t.test('under coerce, a string gets the digits as they were sent', async (t) => {
  const send = await bodyRoute(t, list(string), { rule: { coerce: true } })
  t.strictSame(bodyOf(await send('[10.50,1234567890123.456789,1e999,-0,3]')), [
    '10.50',
    '1234567890123.456789',
    '1e999',
    '-0',
    '3'
  ])
})

t.test('digits come from a body in chunks, behind a root name, in a patch, and in the JSON of a part', async (t) => {
  const Price = object({ price: BigDecimal() })
  const app = await build(t)
  await app.register(multipartPlugin, { attachFieldsToBody: true })
  app.post('/', { schema: { body: Price }, config: { validate: { body: { rootName: 'offer' } } } }, echo)
  app.post('/patch', { schema: { body: Patch(Price) } }, echo)
  app.post('/parts', { schema: { body: object({ offer: Price }) } }, echo)
  const payload = Readable.from(['{"offer":{"price":1.', '50}}'].map((text) => Buffer.from(text)))
  const headers = { 'content-type': 'application/json' }
  t.strictSame(bodyOf(await app.inject({ method: 'POST', url: '/', headers, payload })), { price: '1.50' })
  t.match((await post(app, '/', { price: 1 })).json(), { status: 400, message: /only key is 'offer'/ })
  const asPatch = { 'content-type': 'application/merge-patch+json' }
  t.strictSame(bodyOf(await post(app, '/patch', '{"price":1.50}', asPatch)), { price: '1.50' })
  for (const offer of ['{"price":1.50}', new Blob(['{"price":1.50}'], { type: 'application/json' })]) {
    const reply = await app.inject({ method: 'POST', url: '/parts', ...(await multipart([['offer', offer]])) })
    t.strictSame(bodyOf(reply), { offer: { price: '1.50' } })
  }
})

t.test("the app's own parser and hooks are kept", async (t) => {
  const app = await build(t)
  app.addContentTypeParser('application/json', { parseAs: 'buffer' }, async (_request, bytes) => JSON.parse(bytes))
  app.addContentTypeParser('application/stream+json', (_request, stream) => json(stream))
  const preValidation = async ({ body }) => void (body.doubled &&= body.doubled * 2)
  app.post('/', { schema: { body: object({ price: BigDecimal(), doubled: BigDecimal() }) }, preValidation }, echo)
  t.strictSame(bodyOf(await post(app, '/', '{"price":1.50,"doubled":1.50}')), { price: '1.50', doubled: '3' })
  const headers = { 'content-type': 'application/stream+json' }
  const warnings = await warningsDuring(async () => {
    t.strictSame(bodyOf(await post(app, '/', '{"price":1.50}', headers)), { price: '1.5' })
    t.strictSame(faults(await post(app, '/', '{"price":9007199254740993}', headers)), ['price:typeMismatch'])
  })
  t.match(warnings, [/digits may be lost/])
})

t.test('exact numbers and dates in a query', async (t) => {
  const send = await queryRoute(t, {
    ids: list(Long()),
    min: BigDecimal({ default: 1.5 }),
    day: dated('date', 'dd.MM.yyyy')
  })
  t.strictSame((await send('ids=9007199254740993,2&day=31.01.2020')).json(), {
    ids: ['9007199254740993', '2'],
    day: '2020-01-31',
    min: '1.5'
  })
  t.strictSame((await send('min=&day=')).json(), { min: '1.5' })
  t.strictSame(faults(await send('min=x&day=2020-01-31')), ['min:typeMismatch', 'day:typeMismatch'])
})

t.test('a date pattern gives ISO text, and refuses what is no date', async (t) => {
  for (const [schema, good, bad] of [
    [
      dated('date', 'dd/MM/yyyy'),
      { '29/02/2020': '2020-02-29' },
      ['29/02/2021', '1/2/2020', '2020-02-29', '01/13/2020', '']
    ],
    [dated('date', "EEE, MMMM d ''yy"), { "Fri, January 31 '20": '2020-01-31' }, ["Sat, January 31 '20"]],
    [dated('date', 'MM/yyyy'), { '02/2020': '2020-02-01' }, []],
    [
      dated('time-local', 'hh:mm[:ss] a'),
      { '12:05 AM': '00:05:00', '01:05:09 PM': '13:05:09' },
      ['00:05 AM', '13:05 PM']
    ],
    [
      dated('date-time-local', 'yyyyMMddHHmmssSSS'),
      { 20200131102030450: '2020-01-31T10:20:30.450' },
      ['20200131242030450']
    ],
    [
      dated('date-time', "yyyy-MM-dd'T'HH:mmX"),
      { '2020-01-31T10:20-0330': '2020-01-31T10:20:00-03:30' },
      ['2020-01-31T10:20+19']
    ],
    [
      dated('date-time', 'dd.MM.yyyy HH:mm', { 'x-timeZone': 'Europe/Berlin' }),
      {
        '01.01.2021 12:00': '2021-01-01T12:00:00+01:00',
        '31.10.2021 02:30': '2021-10-31T02:30:00+02:00',
        '31.10.2021 03:30': '2021-10-31T03:30:00+01:00'
      },
      []
    ],
    // As Spring Boot 4.2 answered.
    [
      dated('date-time', 'yyyy/MM/dd HH:mm', { 'x-timeZone': 'Europe/Berlin', 'x-javaType': 'java.util.Date' }),
      { '2021/10/31 02:30': '2021-10-31T01:30:00Z' },
      []
    ]
  ]) {
    const send = await valueRoute(t, schema)
    for (const [sent, iso] of Object.entries(good)) t.strictSame(bodyOf(await send(sent)), { v: iso }, sent)
    for (const sent of bad) t.strictSame(messages(await send(sent)), [`must match "${schema['x-dateFormat']}"`], sent)
  }
  const send = await valueRoute(t, dated('date', 'dd/MM/yyyy', constraints(Past())))
  t.strictSame(faults(await send('01/01/2999')), ['v:Past'])
})

for (const preset of PRESETS) {
  t.test(`a date beside a union is converted once under ${preset ?? 'no preset'}`, async (t) => {
    const day = dated('date', 'yyyy-dd-MM')
    const branch = (kind) => object({ kind: { const: kind }, n: Long() }, ['kind'])
    const fields = {
      day,
      since: { ...day, default: '2020-01-02' },
      days: list(day, { uniqueItems: preset === 'spring-boot' })
    }
    const send = await bodyRoute(t, object(fields, [], { oneOf: [branch('a'), branch('b')] }), { options: { preset } })
    const body = bodyOf(
      await send({ kind: 'b', n: 1, day: '2020-03-04', days: ['2020-05-06', '2020-05-06', '2020-07-08'] })
    )
    t.match(body, { n: '1', day: '2020-04-03', since: '2020-01-02' })
    t.strictSame([...new Set(body.days)], ['2020-06-05', '2020-08-07'])
    t.equal((await send({ kind: 'b', day: '2020-01-31' })).statusCode, 400)
  })
}

t.test('mistakes are reported at start-up', async (t) => {
  for (const [schema, message] of [
    [{ type: 'integer', 'x-number': 'long' }, /needs "type": "string"/],
    [{ ...string, 'x-number': 'float' }, /"x-number" must be/],
    [{ ...string, 'x-dateFormat': 'yyyy' }, /needs a "format"/],
    [dated('date', 'YYYY-MM-DD'), /"YYYY" is not supported/],
    [dated('date', "yyyy'T"), /quote is not closed/],
    [dated('date-time', 'yyyy', { 'x-timeZone': 'Mars/Olympus' }), /Mars/],
    [Long(constraints(Max(2 ** 53 + 2))), /as text/]
  ])
    t.match((await startupError({}, withBody(schema))).message, message)
  for (const [schema, message] of [
    [{ ...string, 'x-timeZone': 'UTC' }, /only read beside/],
    [{ anyOf: [Long(), { type: 'boolean' }] }, /one of several branches/],
    [object({ a: { 'x-aliases': ['b'] }, b: string }), /property of its own/]
  ])
    t.match(await warningsOf({}, withBody(schema)), [message])
  const app = Fastify({ ajv: { plugins: [(ajv) => ajv.addKeyword({ keyword: 'select', validate: () => true })] } })
  await t.rejects(
    warningsOf({ preset: 'fastify' }, withBody(object({ id: Long() }, [], { select: 1 })), app),
    /cannot read x-number/
  )
  const headers = object({ a: { 'x-aliases': ['b'] } })
  t.match(await warningsOf({}, (app) => app.get('/', { schema: { headers } }, echo)), [/not read for headers/])
})

t.test('a union without a tag converts the numbers and dates of its branches', async (t) => {
  const branch = (key, schema) => ({ ...object({ [key]: schema }), required: [key] })
  const send = await bodyRoute(t, { anyOf: [branch('id', Long()), branch('day', dated('date', 'dd/MM/yyyy'))] })
  t.strictSame(bodyOf(await send('{"id":9007199254740993}')), { id: '9007199254740993' })
  t.strictSame(bodyOf(await send({ day: '31/01/2020' })), { day: '2020-01-31' })
  for (const bad of [{ id: 'x' }, { day: '2020-01-31' }]) t.equal((await send(bad)).statusCode, 400)
})

t.test('digits are found after a hook has moved a number, and text is never taken for them', async (t) => {
  const app = await build(t)
  app.addHook('preValidation', async (request) => {
    request.body = { ...request.body.data, count: Number(request.body.count) }
  })
  withBody(object({ id: Long(), sum: BigDecimal(), count: Long() }))(app)
  const send = (body) => post(app, '/', body)
  const moved = await send('{"data":{"id":9007199254740993,"sum":1234567890123.456789},"count":"0x10"}')
  t.strictSame(bodyOf(moved), { id: '9007199254740993', sum: '1234567890123.456789', count: '16' })
  const unclear = await send('{"data":{"id":9007199254740993},"other":9007199254740992,"count":1}')
  t.equal(unclear.statusCode, 400)
})

t.test('multipleOf is exact at any exponent', async (t) => {
  for (const [multipleOf, good, bad] of [
    [0.01, ['1e1000', '0e-1000', '1000e-5'], ['1e-1000', '100e-5']],
    [8192, ['1e13', '1e1000'], ['1e12']],
    [3, ['3e1000', '0.0'], ['1e1000', '3e-1']]
  ]) {
    const send = await bodyRoute(t, object({ n: BigDecimal({ multipleOf }) }))
    for (const n of [...good, ...bad]) t.equal((await send(`{"n":${n}}`)).statusCode, good.includes(n) ? 200 : 400, n)
  }
})

t.test('a value is secret if its Java name or an alias is', async (t) => {
  const short = { ...string, minLength: 20 }
  const send = await bodyRoute(
    t,
    object({ a: { ...short, 'x-javaName': 'password' }, b: { ...short, 'x-aliases': ['secret'] } })
  )
  const { errors } = (await send({ a: 'hunter2', secret: 'hunter2' })).json()
  t.strictSame(
    errors.map((error) => error.rejectedValue),
    ['[redacted]', '[redacted]']
  )
})

t.test('an alias may start a nested key', async (t) => {
  const tags = { ...list(string), 'x-aliases': ['labels'] }
  const querystring = object({ tags, filter: { ...object({ tags }), 'x-aliases': ['f'] } })
  const app = await build(t)
  app.get('/', { schema: { querystring } }, async ({ query }) => query)
  t.same((await app.inject('/?labels[0]=a&f.labels[0]=b')).json(), { tags: ['a'], filter: { tags: ['b'] } })
})

t.test('SimpleDateFormat reads two digits for "y" as a short year', async (t) => {
  const send = await bodyRoute(t, object({ day: dated('date', 'd/M/y', { 'x-javaType': 'java.util.Date' }) }))
  t.strictSame(bodyOf(await send({ day: '1/2/20' })), { day: '2020-02-01' })
})

t.test('a pattern that would give another date, and one that a library would not check, get a warning', async (t) => {
  const warningsFor = async (body, options = {}) => JSON.stringify(await warningsOf(options, withBody(body)))
  for (const [format, pattern, problem] of [
    ['date', 'yyyy-mm-dd', /has no month/],
    ['date', 'dd/MM', /has no year/],
    ['time-local', 'hh:mm', /12-hour clock/],
    ['time-local', 'HH:MM', /month after the hour/],
    ['date-time', "yyyy-MM-dd 'at' HH:mm:SS", /has no second/],
    ['date', 'MM/yyyy', /^\[\]$/],
    ['time-local', 'h:mm[:ss] a', /^\[\]$/]
  ])
    t.match(await warningsFor(object({ at: dated(format, pattern) })), problem, pattern)
  t.equal(await warningsFor(object({ at: dated('time-local', 'hh:mm') }), { preset: 'spring-boot' }), '[]')
  t.match(await warningsFor(z.object({ id: z.string().meta({ 'x-number': 'long' }) })), /refuse nothing/)
})

t.test("a schema can avoid the preset's Set, Map and raw text", async (t) => {
  const options = { preset: 'spring-boot' }
  const map = { type: 'object', additionalProperties: { type: 'object', properties: {} } }
  const send = await bodyRoute(t, object({ tags: { ...list(string), ...constraints(UniqueElements()) }, map }), {
    options
  })
  t.equal((await send({ tags: ['a', 'b'], map: { a: {} } })).statusCode, 200)
  for (const bad of [{ tags: ['a', 'a'] }, { map: { a: 1 } }]) t.equal((await send(bad)).statusCode, 400)
  const route = { schema: { body: string }, config: { validate: { body: { coerce: true } } } }
  const app = await build(t, options)
  app.post('/', route, echo)
  t.equal(bodyOf(await post(app, '/', '"a"')), 'a')
})

for (const preset of PRESETS) {
  t.test(`bounds hold beside a $ref and in an allOf under ${preset ?? 'no preset'}`, async (t) => {
    const properties = {
      ref: { $ref: '#/$defs/Id', maximum: 5 },
      all: { allOf: [Long(), { multipleOf: 5 }] },
      nullable: { anyOf: [Long(), { type: 'null' }], maximum: 5 },
      free: { $ref: '#/$defs/Id' }
    }
    const send = await bodyRoute(t, { ...object(properties), $defs: { Id: Long() } }, { options: { preset } })
    for (const nullable of [5, null]) t.equal((await send({ ref: 5, all: 5, nullable, free: 9 })).statusCode, 200)
    for (const key of ['ref', 'all', 'nullable'])
      for (const value of [9, '9']) t.equal((await send({ [key]: value })).statusCode, 400, key)
  })
}

t.test('digits are found for a parser that takes more than JSON', async (t) => {
  const app = await build(t)
  app.addContentTypeParser('application/json', { parseAs: 'string' }, async (_, text) =>
    JSON.parse(text.split('//')[0])
  )
  withBody(object({ sum: BigDecimal() }))(app)
  t.strictSame(bodyOf(await post(app, '/', '{"sum":1234567890123.456789} // net')), { sum: '1234567890123.456789' })
})

t.test('a JSON part that @fastify/multipart has parsed gets a warning', async (t) => {
  const app = await build(t)
  await app.register(multipartPlugin, { attachFieldsToBody: true })
  withBody(object({ order: object({ sum: BigDecimal() }) }))(app)
  const head = 'Content-Disposition: form-data; name="order"\r\nContent-Type: application/json'
  const send = () =>
    post(app, '/', `--b\r\n${head}\r\n\r\n{"sum":10.50}\r\n--b--`, {
      'content-type': 'multipart/form-data; boundary=b'
    })
  t.match(String(await warningsDuring(send)), /digits may be lost/)
})

t.test('a bound on an exact number from another part of the object holds, or gets a warning', async (t) => {
  const limited = (n) => object({ n: Long() }, [], { if: { required: ['small'] }, then: { properties: { n } } })
  t.match(await warningsOf({}, withBody(limited({ maximum: 9 }))), [/"n" is an exact number/])
  const send = await bodyRoute(t, limited(Long({ maximum: 9 })), { options: { strict: true } })
  t.strictSame(faults(await send({ n: 10 })), [])
  t.strictSame(faults(await send({ n: 10, small: true })), ['n:Max'])
})

t.test('a date must be a day of the calendar', async (t) => {
  const isDay = (day) => new Date(day).toJSON()?.startsWith(day) === true
  const ends = ['00-10', '01-00', '01-31', '01-32', '02-28', '02-29', '02-30', '04-30', '04-31', '12-31', '13-01']
  const days = ['0000', '1900', '2000', '2023', '2024'].flatMap((year) => ends.map((end) => `${year}-${end}`))
  const date = await valueRoute(t, { type: 'string', format: 'date' }, { rule: { coerce: 'spring-boot' } })
  const local = await valueRoute(t, { type: 'string', format: 'date-time-local' })
  for (const day of days) {
    const statuses = [(await date(day)).statusCode, (await local(`${day}T10:00`)).statusCode]
    t.strictSame(statuses, isDay(day) ? [200, 200] : [400, 400], day)
  }
})
