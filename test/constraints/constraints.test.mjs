import { readFileSync } from 'node:fs'
import Ajv from 'ajv'
import t from 'tap'
import * as api from 'fastify-spring-validation'
import {
  bodyRoute,
  build,
  constrained,
  faults,
  messages,
  object,
  ok,
  post,
  startupError,
  string,
  valueRoute
} from '../support/app.mjs'

process.env.TZ = 'America/Sao_Paulo'
// There it is 22:30 on the day before.
const clock = () => new Date('2024-06-15T01:30:00Z')
const [date, dateTime, local] = ['date', 'date-time', 'date-time-local'].map((format) => ({
  type: ['string', 'null'],
  format
}))
const [text, number, boolean, list, map] = ['string', 'number', 'boolean', 'array', 'object'].map((type) => ({
  type: [type, 'null']
}))

/** The schema, the constraint, values that pass, values that fail, and the English text. */
const CASES = [
  [text, api.Null(), [null, undefined], [''], 'must be null'],
  [text, api.NotNull(), [''], [null, undefined], 'must not be null'],
  [text, api.NotEmpty(), [' '], ['', null, undefined], 'must not be empty'],
  [list, api.NotEmpty(), [[null]], [[]]],
  [map, api.NotEmpty(), [{ a: 1 }], [{}]],
  [text, api.NotBlank(), ['a', '\u00a0'], ['', ' \t\n\0', null, undefined], 'must not be blank'],
  [text, api.Size({ min: 2, max: 3 }), ['ab', '😀', null, undefined], ['a', '😀😀'], 'size must be between 2 and 3'],
  [list, api.Size({ min: 1 }), [[1]], [[]], 'size must be at least 1'],
  [number, api.Min(1), [1, null], [0.99], 'must be greater than or equal to 1'],
  [
    text,
    api.Max(10),
    ['10', '1e1', '-1e999999999'],
    ['10.0000000000000000001', '', ' 1', 'x'],
    'must be less than or equal to 10'
  ],
  [number, api.DecimalMin({ value: '0.1', inclusive: false }), [0.11], [0.1], 'must be greater than 0.1'],
  [number, api.DecimalMin('0.10000000000000000001'), [0.2], [0.1]],
  [number, api.DecimalMax('99.50'), [99.5], [99.51], 'must be less than or equal to 99.50'],
  [number, api.Positive(), [0.1], [0], 'must be greater than 0'],
  [number, api.PositiveOrZero(), [0], [-0.1], 'must be greater than or equal to 0'],
  [number, api.Negative(), [-1], [0], 'must be less than 0'],
  [number, api.NegativeOrZero(), [0], [1], 'must be less than or equal to 0'],
  [
    number,
    api.Digits({ integer: 2, fraction: 1 }),
    [-99.9, 0],
    [100, 0.11, 1e-7, 1e21],
    'numeric value out of bounds (<2 digits>.<1 digits> expected)'
  ],
  [text, api.Digits({ integer: 0, fraction: 1 }), ['0.5', '.5'], ['0.50', '0', 'x']],
  [boolean, api.AssertTrue(), [true, null], [false], 'must be true'],
  [boolean, api.AssertFalse(), [false], [true], 'must be false'],
  [date, api.Past(), ['2024-06-13', '0001-01-01', null], ['2024-06-14'], 'must be a past date'],
  [date, api.PastOrPresent(), ['2024-06-14'], ['2024-06-15'], 'must be a date in the past or in the present'],
  [
    dateTime,
    api.Future(),
    ['2024-06-15T01:30:00.000001Z', '2024-06-14T23:00:00-03:00'],
    ['2024-06-15T03:30:00+02:00'],
    'must be a future date'
  ],
  [
    local,
    api.FutureOrPresent(),
    ['2024-06-14T22:30'],
    ['2024-06-14T22:29:59.999'],
    'must be a date in the present or in the future'
  ],
  [text, api.Pattern({ regexp: 'a|b' }), ['a', null], ['ab', 'a\n', ''], 'must match "a|b"'],
  [text, api.Pattern({ regexp: 'a.b', flags: ['CASE_INSENSITIVE', 'DOTALL'] }), ['A\nB'], ['ab']],
  [text, api.Pattern({ regexp: '^a$', flags: ['MULTILINE'] }), ['a'], ['a\na']],
  [text, api.Pattern({ regexp: '(?i)\\p{Alpha}+\\@[\\w-.]+\\Q.*\\E\\z' }), ['Ab@c-d.*'], ['é@c.*', 'a@cc']],
  [text, api.Pattern({ regexp: '\\s\\p{IsCyrillic}\\pL' }), [' жé'], ['\u00a0жé', ' aa']],
  [
    text,
    api.Email(),
    ['', 'a@b', 'é@bücher.de', '"a b"@c.d', "o'x+y@[127.0.0.1]", 'a@[IPv6:::1]'],
    [' ', 'a', 'a@', '@b', 'a..b@c', 'a@b.', 'a@-b', 'a b@c', `${'a'.repeat(65)}@b`, `a@${'b'.repeat(64)}`],
    'must be a well-formed email address'
  ],
  [text, api.Email({ regexp: '.*\\.org' }), ['a@b.org'], ['a@b.com']]
]

t.equal(new Set(CASES.map(([, { name }]) => name)).size, 22)
for (const [schema, use, passing, failing, english] of CASES) {
  t.test(JSON.stringify(use), async (t) => {
    const send = await valueRoute(t, { ...schema, ...api.constraints(use) }, { options: { clock } })
    for (const value of passing) t.strictSame(faults(await send(value)), [], `passes ${value}`)
    for (const value of failing) t.strictSame(faults(await send(value)), [`v:${use.name}`], `fails ${value}`)
    if (english) t.strictSame(messages(await send(failing[0])), [english])
  })
}

t.test('constraints hold on items, map values, references, branches and conditions', async (t) => {
  const name = constrained('string', 'NotBlank')
  const schema = object(
    {
      list: { type: 'array', items: name },
      map: { type: 'object', additionalProperties: name },
      ref: { $ref: '#/$defs/name', 'x-constraints': [{ name: 'Size', min: 2 }] },
      union: { anyOf: [object({ k: { const: 1 }, a: name }), object({ k: { const: 2 }, b: name })] },
      vat: string,
      day: { ...date, 'x-constraints': ['Past'] },
      loose: { 'x-constraints': ['Email'] }
    },
    [],
    { $defs: { name }, if: { required: ['firm'] }, then: { properties: { vat: { 'x-constraints': ['NotEmpty'] } } } }
  )
  const send = await bodyRoute(t, schema)
  t.strictSame(faults(await send({ ref: 'ab' })), [])
  const response = await send({
    list: ['a', ''],
    map: { k: '' },
    ref: '',
    union: { k: 2 },
    firm: 1,
    day: 'soon',
    loose: 5
  })
  t.strictSame(faults(response), [
    'list[1]:NotBlank',
    'map[k]:NotBlank',
    'ref:Size',
    'ref:NotBlank',
    'union.b:NotBlank',
    'vat:NotEmpty',
    'day:Format',
    'loose:Email'
  ])
  t.strictSame(response.json().errors[0].codes, [
    'NotBlank.body.list[1]',
    'NotBlank.body.list',
    'NotBlank.list[1]',
    'NotBlank.list',
    'NotBlank.java.lang.String',
    'NotBlank'
  ])
})

t.test("defineConstraint adds the app's own", async (t) => {
  const Step = api.defineConstraint({
    name: 'Step',
    message: '{0} goes in steps of {by}',
    types: ['number'],
    isValid: (value, { by }) => value % by === 0
  })
  const Lazy = api.defineConstraint({ name: 'Lazy', isValid: () => Promise.resolve(false) })
  const options = { constraints: [Step, Lazy], groups: { Other: {} }, messages: { de: { Step: 'Schritte von {1}' } } }
  const send = await valueRoute(
    t,
    { ...number, ...api.constraints(Step({ by: 5, unit: 'cm' }), Step({ by: 7, groups: ['Other'] })) },
    { options }
  )
  for (const value of [10, null, undefined]) t.strictSame(faults(await send(value)), [])
  t.match((await send(3)).json().errors, [
    { code: 'Step', defaultMessage: 'v goes in steps of 5', arguments: [{ code: 'v' }, 5, { codes: ['cm'] }] }
  ])
  t.strictSame(messages(await send(3, { 'accept-language': 'de' })), ['Schritte von 5'])
  t.equal(
    (await (await valueRoute(t, api.constraints(Lazy()), { options }))(1)).statusCode,
    500,
    'a promise is no pass'
  )
})

t.test("in a list that Ajv accepts, each object is held to its own and its properties' constraints", async (t) => {
  const nullable = ['string', 'null']
  const line = {
    ...object({ sku: constrained(nullable, 'NotBlank'), note: constrained(nullable, { name: 'Size', max: 1 }) }),
    ...constrained('object', { name: 'Size', max: 2 })
  }
  const send = await bodyRoute(t, { type: 'array', items: line })
  const lines = [{ sku: 'a' }, { sku: 'a', note: null }, {}, { sku: null }, { sku: 'a', note: 'ab' }]
  t.strictSame(faults(await send([...lines, { sku: 'a', b: 1, c: 1 }])), [
    '[2].sku:NotBlank',
    '[3].sku:NotBlank',
    '[4].note:Size',
    '[5]:Size'
  ])
})

t.test('groups choose constraints and validators', async (t) => {
  const groups = {
    A: {},
    B: { extends: ['A'] },
    C: { extends: ['B', 'Default'] },
    Costly: {},
    Staged: { sequence: ['Default', 'A', 'Costly'] }
  }
  const needed = (...names) => constrained('string', { name: 'NotNull', groups: names })
  const Form = object(
    { d: needed(), a: needed('A'), b: needed('B'), both: needed('Default', 'A'), n: { maximum: 1 } },
    [],
    { $id: 'Form' }
  )
  const calls = []
  const noting = (name, own) =>
    api.defineValidator({
      supports: Form,
      groups: own,
      validate: (_, __, context) => calls.push(`${name} in ${context.groups}`)
    })
  const app = await build(t, { groups, validators: [noting('always'), noting('costly', ['Costly'])] })
  for (const names of ['A', 'B', 'C', 'Staged', 'Staged,B']) {
    app.post(`/${names}`, { schema: { body: Form }, config: { validate: { groups: names.split(',') } } }, ok)
  }
  app.post(
    '/source',
    {
      schema: { body: Form, querystring: Form },
      config: { validate: { groups: ['A'], body: { groups: ['Costly'] } } }
    },
    ok
  )
  const check = async (url, body) => [
    faults(await post(app, url, body))
      .map((fault) => fault.split(':')[0])
      .join(),
    ...calls.splice(0)
  ]
  t.strictSame(await check('/A', { n: 2 }), ['a,both,n', 'always in A'])
  t.strictSame(await check('/B', {}), ['a,b,both', 'always in B'])
  t.strictSame(await check('/C', {}), ['d,a,b,both', 'always in C'])
  t.strictSame(await check('/Staged', {}), ['d,both', 'always in Staged'])
  t.strictSame(await check('/Staged', { d: '', both: '', n: 2 }), ['n', 'always in Staged'])
  t.strictSame(await check('/Staged', { d: '', both: '' }), ['a', 'always in Staged'])
  t.strictSame(await check('/Staged', { d: '', both: '', a: '' }), ['', 'always in Staged', 'costly in Staged'])
  t.strictSame(await check('/Staged,B', { d: '', both: '', a: '' }), ['b', 'always in Staged,B', 'costly in Staged,B'])
  t.strictSame(await check('/source?a=1', {}), ['both', 'always in A', 'always in Costly', 'costly in Costly'])
})

t.test('the schema for editors agrees with start-up', async (t) => {
  const published = JSON.parse(
    readFileSync(new URL(import.meta.resolve('fastify-spring-validation/schemas/keywords.json')))
  )
  const accepts = new Ajv({ strictTypes: false }).compile(published)
  const nested = (use) => object({ a: { type: 'array', items: { 'x-constraints': [use] } } })
  for (const [, use] of CASES) t.ok(accepts(nested(use)), use.name)
  for (const use of [
    'Min',
    { min: 1 },
    { name: 'Size', mni: 1 },
    { name: 'Size', min: -1 },
    { name: 'Min', value: 1.5 },
    { name: 'NotNull', groups: 'A' }
  ]) {
    t.notOk(accepts(nested(use)), JSON.stringify(use))
    t.equal(
      (await startupError({}, (app) => app.post('/', { schema: { body: nested(use) } }, ok))).code,
      'FST_SPRING_INVALID_CONSTRAINT'
    )
  }
  t.notOk(accepts({ 'x-header': 'no spaces' }))
})
