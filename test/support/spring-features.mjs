import { Type } from '@sinclair/typebox'
import * as spring from 'fastify-spring-validation'
import { Range } from 'fastify-spring-validation/hibernate'
import { FORM, PARTS } from './spring-service.mjs'

// The port of test/fixtures/service/Features.java.

const { BigDecimal, constraints: c, Long, Pageable, Unchecked, Upload } = spring
const { AssertTrue, DecimalMin, Digits, Email, Max, Min, NotBlank, NotNull, Past, Positive, Size } = spring

export const java = (name) => ({ 'x-javaType': name })
export const bean = ($id, properties, required = []) => ({
  $id,
  type: 'object',
  properties,
  required,
  ...java(`app.${$id}`)
})
export const object = (properties, required = []) => ({ type: 'object', properties, required })
export const int = (more) => Type.Integer({ format: 'int32', ...more })
export const date = (format, pattern, more) => Type.String({ format, 'x-dateFormat': pattern, ...more })
export const primitive = (name, initial) => ({ 'x-javaType': name, 'x-initial': initial })

const Status = (more) => Type.String({ enum: ['NEW', 'PAID'], ...java('app.Status'), ...more })
const Payment = bean('Payment', {
  id: Long(c(Positive())),
  limit: Long(c(Max('9007199254740993'))),
  ranged: Long(c(Range({ min: 1, max: '9007199254740995' }))),
  amount: BigDecimal(c(DecimalMin('0.01'), Digits({ integer: 15, fraction: 2 }))),
  rate: BigDecimal(),
  big: Type.String({ 'x-number': 'integer' }),
  note: Type.String(),
  ids: Type.Array(Long(c(Min(1)))),
  small: Type.Integer(java('java.lang.Short')),
  tiny: Type.Integer(java('java.lang.Byte')),
  ratio: Type.Number(java('java.lang.Float')),
  grade: Type.String(java('java.lang.Character')),
  count: int()
})
const LEGACY = java('java.util.Date')
const Dates = bean('Dates', {
  day: date('date', 'dd/MM/yyyy', c(Past())),
  at: date('date-time-local', 'yyyy-MM-dd HH:mm:ss'),
  legacy: date(
    'date-time',
    { json: 'yyyy-MM-dd HH:mm:ss', text: 'yyyy-MM-dd' },
    { ...LEGACY, 'x-timeZone': { json: 'GMT+8' } }
  ),
  plain: date('date-time', undefined, LEGACY),
  instant: date('date-time', undefined, java('java.time.Instant')),
  zoned: date('date-time', undefined, java('java.time.ZonedDateTime')),
  time: date('time-local'),
  clock: date('time-local', 'h:mm a'),
  offset: date('date-time', "yyyy-MM-dd'T'HH:mm:ss.SSSZ"),
  named: date('date', 'd MMM yy'),
  packed: date('date', 'yyyyMMdd'),
  legacyDay: date('date-time', { json: 'yyyy-MM-dd' }, LEGACY),
  duration: date('duration')
})
const Address = bean('Address', { city: Type.String(c(NotBlank())), floor: int(c(Min(1))), status: Status() })
const orNull = (schema) => ({ anyOf: [schema, { type: 'null' }] })
const Customer = bean('Customer', {
  home: Unchecked(Address, c(NotNull())),
  work: Address,
  others: { type: 'array', items: orNull(Unchecked(Address)), ...c(Size({ max: 2 })) },
  age: int({ ...primitive('int', 0), ...c(Min(1)) }),
  active: Type.Boolean(primitive('boolean', false)),
  score: Long({ ...primitive('long', '0'), ...c(Positive()) }),
  weight: Type.Number(primitive('double', 0)),
  nick: Type.String({ 'x-initial': '', ...c(NotBlank()) }),
  status: Status({ 'x-initial': 'NEW', ...c(NotNull()) }),
  tags: Type.Array(Type.String(c(NotBlank())), { uniqueItems: true, ...c(Size({ max: 2 })) }),
  places: { type: 'array', items: Address, uniqueItems: true },
  extra: { type: 'object', additionalProperties: { type: 'object' } },
  motto: Type.String({ ...java('java.util.Optional'), ...c(Size({ min: 2 })) })
})
const Named = bean('Named', {
  first_name: Type.String({ 'x-javaName': 'firstName', ...c(NotBlank()) }),
  'e-mail': Type.String({ 'x-javaName': 'emailAddress', 'x-aliases': ['mail', 'email'], ...c(Email()) }),
  home_address: { allOf: [Address], 'x-javaName': 'homeAddress' },
  old_names: { type: 'array', items: { $ref: 'Named' }, 'x-javaName': 'oldNames' }
})
const Point = bean('Point', { x: int({ ...java('int'), ...c(Min(1)) }), y: Long(c(NotNull())) }, ['x'])
// As springdoc writes it, apart from the group's constraint.
const Account = bean(
  'Account',
  {
    name: Type.String({ minLength: 1 }),
    code: Type.String({ minLength: 3 }),
    pin: int(c(NotNull({ groups: ['Create'] })))
  },
  ['name']
)
const pet = (name, tag, more) =>
  bean(name, { type: Type.Literal(tag), name: Type.String(c(NotBlank())), ...more }, ['type'])
const Pet = {
  $id: 'Pet',
  anyOf: [pet('Cat', 'cat', { lives: int(c(Max(9))) }), pet('Dog', 'dog', { trained: Type.Boolean() })],
  discriminator: { propertyName: 'type' }
}
const Signup = bean('Signup', {
  terms: Type.Boolean(c(AssertTrue())),
  news: Type.Boolean(primitive('boolean', true)),
  m: Type.Record(Type.String(), Type.String(c(Size({ max: 2 })))),
  roles: Type.Array(Type.String()),
  nick: Type.String({ 'x-initial': 'x' }),
  age: int({ ...primitive('int', 5), ...c(Min(1)) }),
  picks: Type.Array(int(), { uniqueItems: true })
})
const Filter = bean('Filter', { q: Type.String(c(Size({ min: 2 }))), owner: Long(c(Min(1))) })

const id = object({ id: Long() }, ['id'])
const positiveId = object({ id: Long(c(Min(1))) }, ['id'])
const inOrder = (...parameters) => ({ java: { parameters } })
const validated = (method) => ({ java: { method, validated: true } })
const options = {
  min: BigDecimal(),
  status: Status(),
  top: int(java('java.util.Optional')),
  n: int({ ...java('int'), default: 1 })
}
const paged = object({ year: int(), ...Pageable({ size: 5, sort: ['id,desc'] }).properties }, ['year'])
const user = {
  nick_name: Type.String({ 'x-javaName': 'nickName', ...c(Size({ min: 2 })) }),
  ids: Type.Array(int(c(Positive())))
}

export const groups = { Create: {} }
export const routes = [
  ['POST /payments', { body: Payment }],
  ['GET /payments', { querystring: Payment }],
  ['GET /payments/:id', { params: id, querystring: object(options) }],
  ['POST /dates', { body: Dates }],
  ['GET /dates', { querystring: Dates }],
  ['GET /since', { querystring: object({ from: date('date', 'dd.MM.yyyy') }, ['from']) }],
  ['POST /customers', { body: Customer }],
  ['POST /unchecked', { body: Unchecked(Address) }],
  ['POST /names', { body: Named }],
  ['POST /points', { body: Point }],
  ['POST /accounts', { body: Account }, { body: { groups: ['Create'], keywordGroups: ['Default'] } }],
  ['POST /pets', { body: Pet }],
  ['POST /login', { body: bean('Login', { name: Type.String(c(NotBlank())) }) }, { body: { rootName: 'user' } }],
  ['POST /signup', { body: FORM(Signup) }],
  ['GET /pages', { querystring: Pageable() }],
  ['GET /search', { querystring: { allOf: [Filter, paged] } }, inOrder('Filter', 'querystring.year')],
  ['POST /addresses', { body: { type: 'array', items: { ...orNull(Address) } } }],
  ['POST /text', { body: Type.String() }],
  [
    'POST /upload',
    { body: PARTS(object({ file: Upload(), size: int(), meta: Address }, ['file', 'size', 'meta'])) },
    inOrder('body.file', 'body.size', 'body.meta')
  ],
  ['PUT /body-first/:id', { params: id, body: Address }, inOrder('body', 'params')],
  [
    'PUT /mixed/:id',
    { params: id, querystring: object({ a: int(), z: int() }, ['a', 'z']), body: Address },
    inOrder('querystring.a', 'params.id', 'body', 'querystring.z')
  ],
  ['PUT /method/:id', { params: positiveId, body: Address }],
  ['GET /v/users/:id', { params: positiveId, querystring: object(user) }, validated('getUser')],
  ['PUT /v/users/:id', { params: positiveId, body: Address }, validated('update')],
  [
    'POST /v/addresses',
    { body: { type: 'array', items: Address, 'x-javaName': 'addresses', ...c(Size({ max: 2 })) } },
    validated('saveAll')
  ]
]
