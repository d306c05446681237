import t from 'tap'
import { bodyRoute, build, faults, integer, object, queryRoute, string, valueRoute } from '../support/app.mjs'

const list = (items, more) => ({ type: 'array', items, ...more })
const MISMATCH = Symbol('typeMismatch')
const closed = { additionalProperties: false }

const CONVERSIONS = [
  [integer, { '+2': 2, '007': 7, ' 3 ': 3, '-0': 0, '': undefined, ' ': undefined, 9007199254740991: 2 ** 53 - 1 }],
  [
    integer,
    Object.fromEntries(
      ['1.5', '1.0', '1e2', '0x10', 'Infinity', '9007199254740993', '1 2', '١', 'null'].map((text) => [text, MISMATCH])
    )
  ],
  [
    { type: 'number' },
    { '.5': 0.5, '1e2': 100, '-5.': -5, '1e999': MISMATCH, NaN: MISMATCH, '1,5': MISMATCH, '.': MISMATCH }
  ],
  [
    { type: 'boolean' },
    {
      TRUE: true,
      on: true,
      Yes: true,
      1: true,
      false: false,
      OFF: false,
      no: false,
      0: false,
      2: MISMATCH,
      '': undefined
    }
  ],
  [string, { '': '', ' 5 ': ' 5 ', 'a,b': 'a,b' }],
  [{}, { 5: '5', '': '' }],
  [{ type: ['integer', 'null'] }, { 5: 5, '': undefined }],
  [{ enum: [1, 2] }, { 2: 2, x: MISMATCH }],
  [{ anyOf: [integer, string] }, { 5: '5' }],
  [{ anyOf: [integer, { const: 'all' }] }, { 5: 5, all: 'all', '': undefined }],
  [{ anyOf: [{ ...integer, minimum: 5 }, { type: 'boolean' }] }, { 7: 7, 1: true, x: MISMATCH }],
  [list(integer), { '4, 5': [4, 5], 4: [4], '': undefined, '4,x': MISMATCH }],
  [list(string), { 'a,b': ['a,b'] }],
  [list({ enum: ['a', 'b', 'c,d'] }), { 'a,b': ['a', 'b'], 'c,d': ['c,d'] }],
  [list(string, { 'x-separator': '|' }), { 'a,b|c': ['a,b', 'c'] }],
  [{ anyOf: [list(integer), { type: 'null' }] }, { '4,5': [4, 5], '4,x': MISMATCH }],
  [{ anyOf: [integer, list(integer)] }, { 4: 4, '4,5': [4, 5] }],
  [list([integer, { type: 'boolean' }]), { '4,on': [4, true] }],
  [{ allOf: [{ minimum: 1 }, integer] }, { 4: 4 }],
  [{ ...integer, default: 20 }, { '': 20 }]
]

for (const [schema, cases] of CONVERSIONS) {
  t.test(`text to ${JSON.stringify(schema)}`, async (t) => {
    const get = await queryRoute(t, { v: schema })
    for (const [text, expected] of Object.entries(cases)) {
      const body = (await get(`v=${encodeURIComponent(text)}`)).json()
      if (expected !== MISMATCH) t.strictSame(body, expected === undefined ? {} : { v: expected }, text)
      else
        t.strictSame(
          body.errors?.map((e) => [e.field, e.code, e.rejectedValue, e.bindingFailure]),
          [['v', 'typeMismatch', text, true]],
          text
        )
    }
  })
}

t.test('repeated keys', async (t) => {
  const get = await queryRoute(t, { ids: list(integer, { maxItems: 3 }), tags: list(string), one: integer })
  t.strictSame((await get('ids=1&ids=2,3&tags=a&tags=&other=1')).json(), {
    ids: [1, 2, 3],
    tags: ['a', ''],
    other: '1'
  })
  t.match((await get('ids=1&ids=x&ids=3&ids=4')).json().errors, {
    length: 1,
    0: { field: /^ids$/, rejectedValue: ['1', 'x', '3', '4'] }
  })
  t.strictSame(faults(await get('one=1&one=2')), ['one:typeMismatch'], 'neither value is dropped in silence')
})

t.test('text is converted by the branch that it takes', async (t) => {
  const get = await queryRoute(
    t,
    { v: integer },
    {
      if: { properties: { v: { const: 2 } }, required: ['v'] },
      then: object({ flag: { type: 'boolean' } }, ['flag']),
      oneOf: [object({ k: { const: 1 }, n: integer }, ['k', 'n']), object({ k: { const: 2 }, n: string }, ['k'])]
    }
  )
  t.strictSame((await get('v=2&flag=on&k=1&n=5')).json(), { v: 2, flag: true, k: 1, n: 5 })
  t.strictSame((await get('k=2&n=5')).json(), { k: 2, n: '5' })
  t.strictSame(faults(await get('k=1')), ['n:NotNull'])
})

t.test('the header object', async (t) => {
  const app = await build(t, {
    schemas: { $id: 'Tenant', ...object({ tenant: { ...string, 'x-header': 'X-Tenant' } }) }
  })
  const own = object({
    requestId: string,
    'X-Count': integer,
    tags: list(string),
    mode: { ...string, default: 'fast' }
  })
  const handler = async ({ headerObject, headers }) => ({
    headerObject,
    count: headers['x-count'],
    tenant: headers.tenant ?? null,
    other: headers.other
  })
  app.get('/', { schema: { headers: { allOf: [{ $ref: 'Tenant' }, own] } } }, handler)
  app.get('/open', { schema: { headers: { type: 'object', patternProperties: { '^x-n-': integer } } } }, handler)
  app.get('/none', handler)
  const headers = { 'X-Tenant': 't', 'Request-Id': 'r', 'x-count': '3', tags: 'a, b', other: 'o' }
  t.strictSame((await app.inject({ url: '/', headers })).json(), {
    headerObject: { tenant: 't', requestId: 'r', 'X-Count': 3, tags: ['a', 'b'], mode: 'fast' },
    count: 3,
    tenant: null,
    other: 'o'
  })
  t.strictSame(
    (await app.inject({ url: '/', headers: { requestid: 'own', 'request-id': 'kebab', tenant: 'no' } })).json()
      .headerObject,
    { requestId: 'own', mode: 'fast' }
  )
  t.strictSame((await app.inject({ url: '/open', headers: { 'x-n-a': '1', other: 'o' } })).json().headerObject, {
    'x-n-a': 1
  })
  t.strictSame((await app.inject({ url: '/none', headers })).json().headerObject, {})
})

t.test('commas split params', async (t) => {
  const app = await build(t)
  app.get('/:names', { schema: { params: object({ names: list(string) }) } }, async ({ params }) => params)
  t.strictSame((await app.inject('/a,b')).json(), { names: ['a', 'b'] })
})

t.test('only defaults change a JSON body', async (t) => {
  const Options = object({ tags: { ...list(string), default: [] } }, [], { default: {} })
  const schema = object({
    n: integer,
    options: Options,
    maybe: { anyOf: [object({ a: { default: 1 } }), { type: 'null' }] }
  })
  const app = await build(t)
  app.post('/', { schema: { body: schema } }, async ({ body }) => body.options.tags.push('mine') && body)
  for (const turn of ['first', 'second']) {
    const response = await app.inject({ method: 'POST', url: '/', payload: { maybe: {}, extra: '1' } })
    t.strictSame(response.json(), { maybe: { a: 1 }, extra: '1', options: { tags: ['mine'] } }, turn)
  }
  const patch = await bodyRoute(t, schema, { rule: { useDefaults: false } })
  t.strictSame((await patch({})).json(), { body: {} })
  t.match((await patch({ n: '5' })).json().errors, [{ code: 'typeMismatch', bindingFailure: false }])
})

t.test('coerce converts scalars, never null', async (t) => {
  const send = await bodyRoute(
    t,
    object({ n: integer, s: string, b: { type: 'boolean' }, u: { type: ['integer', 'string'] } }),
    { rule: { coerce: true } }
  )
  t.strictSame((await send({ n: '5', s: 5, b: 'true', u: '5' })).json().body, { n: 5, s: '5', b: true, u: '5' })
  t.strictSame(faults(await send({ n: null, s: null, b: [] })), ['n:NotNull', 's:NotNull', 'b:typeMismatch'])
  t.strictSame(faults(await send({ n: '' })), ['n:typeMismatch'])
})

t.test('trim leaves secrets alone', async (t) => {
  const schema = object({
    name: { ...string, minLength: 1 },
    tags: list(string),
    password: string,
    pins: list(string, { writeOnly: true })
  })
  const send = await bodyRoute(t, schema, { rule: { trim: true } })
  const secrets = { password: ' p ', pins: [' 1 '] }
  t.strictSame((await send({ name: ' a ', tags: [' b'], ...secrets })).json().body, {
    name: 'a',
    tags: ['b'],
    ...secrets
  })
  t.strictSame(faults(await send({ name: '  ' })), ['name:Size'])
})

t.test('strip takes the branch that keeps the most', async (t) => {
  const rule = { unknownProperties: 'strip' }
  const send = await valueRoute(
    t,
    { anyOf: [object({ a: integer }, [], closed), object({ a: integer, b: integer }, [], closed)] },
    { rule }
  )
  t.strictSame((await send({ a: 1, b: 2, z: 3 })).json().body.v, { a: 1, b: 2 })
  const open = await valueRoute(t, object({ a: object({}, [], closed) }), { rule })
  t.strictSame(
    (await open({ a: { z: 1 }, z: 2 })).json().body.v,
    { a: {}, z: 2 },
    'and only where the schema is closed'
  )
  const merged = await valueRoute(
    t,
    { allOf: [object({ a: integer }), object({ b: integer })], unevaluatedProperties: false },
    { rule }
  )
  t.strictSame((await merged({ a: 1, b: 2, z: 3 })).json().body.v, { a: 1, b: 2 })
})
