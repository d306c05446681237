// The model behind test/fixtures/spring-boot-mixed.json: beans, routes and seeded requests in which several values are
// doubtful at once. A real Spring Boot answered them. SEED and COUNT give other requests.

let state = Number(process.env.SEED ?? 1)
function random() {
  state = (state + 0x6d2b79f5) | 0
  const mixed = Math.imul(state ^ (state >>> 15), 1 | state)
  const again = (mixed + Math.imul(mixed ^ (mixed >>> 7), 61 | mixed)) ^ mixed
  return ((again ^ (again >>> 14)) >>> 0) / 2 ** 32
}
const pick = (values) => values[Math.floor(random() * values.length)]

/** The values to send for a schema: `readable` ones can be converted, though they may break a constraint. */
const pools = new Map()
function field(schema, readable, doubtful = [], texts = readable) {
  pools.set(schema, { readable, doubtful, texts })
  return schema
}
const uses = (constraints) => (constraints.length > 0 ? { 'x-constraints': constraints } : {})
const text = (values, more, ...constraints) =>
  field({ type: 'string', ...more, ...uses(constraints) }, values, [5, true, [], {}, null])
const checked = (name, attributes, values) => text([...values, ''], {}, { name, ...attributes })
const int = (more, ...constraints) =>
  field(
    { type: 'integer', format: 'int32', ...more, ...uses(constraints) },
    [0, 1, 3, 7, -2, 150],
    ['4', ' 5', '', '+6', '07', 2.9, -0.5, 'x', '1.0', '1e1', true, 2 ** 31, [1], null, 'null', ' '],
    ['1', '3', '7', '0', '-2', '150', '', ' 4', '+6', '07', '1 0', '0x1F', '#10', '-0x2', 'x', '1.0', '2147483648']
  )
const number = (more, ...constraints) =>
  field(
    { type: 'number', ...more, ...uses(constraints) },
    [0.5, 1, 12.25, -3, 1000.125],
    ['2.5', '', ' 1', '1e2', '.5', '5.', 'x', '1,5', false, null, '2d'],
    ['0.5', '12.25', '-3', '', '1e2', '.5', '2d', ' 1', '1,5', 'x']
  )
const flag = (...constraints) =>
  field(
    { type: 'boolean', ...uses(constraints) },
    [true, false],
    ['true', 'False', 'tRue', ' true', '', 'on', 0, 3, 1.5, '0', null],
    ['true', 'false', 'ON', 'no', '1', '0', '', ' yes', 'maybe']
  )
const level = () =>
  field(
    { type: 'string', enum: ['LOW', 'HIGH'], 'x-javaType': 'Level' },
    ['LOW', 'HIGH'],
    ['low', 'HIGH ', '', ' ', 0, 2, '1', true, null, 1.5],
    ['LOW', 'HIGH', 'low', ' HIGH', '', '0']
  )
const day = (...constraints) =>
  field(
    { type: 'string', format: 'date', ...uses(constraints) },
    ['2001-05-06', '2999-12-31'],
    [
      '2001-02-29',
      '2001-05-06T23:00:00.000Z',
      '2001-05-06T10:00',
      '2001-05-06T10:00:00+02:00',
      ' 2001-05-06',
      '',
      '20010506',
      [2001, 5, 6],
      [2001, 13, 1],
      [],
      11000,
      1.5,
      null
    ],
    [
      '2001-05-06',
      '2999-12-31',
      '',
      ' 2001-05-06',
      '2001-02-29',
      '2001-05-06T10:00:00Z',
      '2001-05-06Z',
      '2001-05-06+02:00',
      '5/6/01'
    ]
  )
const instant = (...constraints) =>
  field(
    { type: 'string', format: 'date-time', ...uses(constraints) },
    ['2001-05-06T10:00:00Z', '2999-01-01T00:00:00.5+01:00'],
    [
      '2001-05-06T10:00+02:00',
      '2001-05-06t10:00:00z',
      '2001-05-06T10:00:00+02',
      '2001-05-06T10:00:00+0200',
      '2001-05-06T10:00:00',
      '2001-05-06T24:00:00Z',
      '2001-05-06T23:59:60Z',
      '',
      989143200,
      989143200.5,
      '989143200',
      null
    ],
    [
      '2001-05-06T10:00:00Z',
      '2999-01-01T00:00+01:00',
      '2001-05-06T10:00:00+02',
      '2001-05-06T10:00:00+0200',
      '2001-05-06T10:00:00',
      '2001-05-06T10:00:00+02:00[Europe/Paris]',
      '',
      '989143200'
    ]
  )
const local = () =>
  field(
    { type: 'string', format: 'date-time-local' },
    ['2001-05-06T10:00:00', '2001-05-06T10:00'],
    [
      '2001-05-06T10:00:00.250Z',
      '2001-05-06T10:00:00+02:00',
      '2001-05-06',
      '',
      [2001, 5, 6, 10, 30],
      [2001, 5, 6, 10, 30, 5, 250000000],
      [2001, 5, 6],
      5,
      null
    ],
    ['2001-05-06T10:00:00', '2001-05-06T10:00', '2001-05-06T10:00:00Z', '2001-05-06T10:00:00+02:00', '2001-05-06', '']
  )
const V4 = '123e4567-e89b-42d3-a456-426614174000'
const id = () =>
  field(
    { type: 'string', format: 'uuid' },
    [V4, V4.toUpperCase()],
    ['', ` ${V4}`, '1-2-3-4-5', V4.replaceAll('-', ''), 'Ej5FZ+ibQtOkVkJmFBdAAA==', 5, null],
    [V4, V4.toUpperCase(), '', ` ${V4}`, '1-2-3-4-5', 'nope']
  )
const list = (items, more, ...constraints) => ({ type: 'array', items, ...more, ...uses(constraints) })
const bean = ($id, properties, required = []) => ({ $id, type: 'object', properties, required })
const parameters = (properties, required = []) => ({ type: 'object', properties, required })

const NAMES = ['Ada', 'Bob', 'a', '', ' ', 'abcdefghi', '😀😀', 'x1']
const MAILS = ['a@example.com', 'a@b', '', 'nope', 'a b@c.de', 'a@b..c']
const URLS = [
  ...[
    'https://example.com/a',
    'http://example.com:8080/a?b#c',
    'HTTPS://Example.com:8080',
    'https://u:p@example.com:8080',
    'ftp://other.org'
  ],
  ...[
    'example.com',
    'http://',
    'http:/a',
    'https://exa mple.com',
    'https://example.com/a b',
    'http://example.com:x',
    'http://example.com:99999'
  ],
  ...[
    'mailto:a@b.c',
    'file:///etc/hosts',
    'jar:file:/a.jar!/b',
    'jar:x',
    'app://a',
    ' https://example.com',
    'http://[::1]:8080/',
    'http://[::1',
    'https://例え.jp/'
  ]
]
const UUIDS = [
  ...[
    V4,
    V4.toUpperCase(),
    V4.replace('e', 'E'),
    '00000000-0000-0000-0000-000000000000',
    'ffffffff-ffff-ffff-ffff-ffffffffffff',
    V4.slice(1),
    `${V4.slice(1)}g`
  ],
  ...['7', '1', '0'].map((version) => V4.replace('-4', `-${version}`)),
  ...['1', 'c', 'e'].map((variant) => V4.replace('-a', `-${variant}`))
]
const CARDS = [
  '4111111111111111',
  '4111111111111112',
  '4111 1111 1111 1111',
  '4111-1111-1111-1111',
  '79927398713',
  '7992739871',
  '0',
  '00',
  'abc',
  '18',
  '1x8',
  '3799273987',
  '125',
  '91234'
]
const BOOKS = [
  '978-3-16-148410-0',
  '9783161484101',
  '0-306-40615-2',
  '080442957X',
  '080442957x',
  '0306406153',
  'ISBN 978 3 16 148410 0',
  '123'
]
const CODES = ['4006381333931', '4006381333932', '73513537', '73513538', '4006-381333931', '400638133393x', '123']
const POINTS = ['a', 'ab', 'abc', 'e\u0301', '\u00e9', 'e\u0301e\u0301', '😀😀', '\ufb03', '\u00e9\u00e9']

export const groups = { Create: { extends: ['Default'] } }
export const schemas = [
  bean('Place', {
    city: text(NAMES, {}, 'NotBlank'),
    zip: text(['12345', '1234', 'x12345', ''], { pattern: '\\d{5}' }),
    floor: int({ maximum: 99 })
  }),
  bean(
    'Item',
    {
      sku: text(NAMES, { minLength: 2, maxLength: 3 }),
      count: int({ minimum: 1 }),
      price: number({}, { name: 'Digits', integer: 3, fraction: 2 }),
      from: { $ref: 'Place' }
    },
    ['sku']
  ),
  bean(
    'Order',
    {
      number: int({}, { name: 'Null', groups: ['Create'] }),
      mail: text(MAILS, { format: 'email' }),
      login: text(NAMES, { pattern: '\\p{Alpha}++', default: 'guest' }),
      level: level(),
      gift: flag(),
      born: day('Past'),
      due: instant('Future'),
      seen: local(),
      key: id(),
      weight: number({}, 'Positive'),
      home: { $ref: 'Place' },
      items: list({ $ref: 'Item' }, { maxItems: 2 }),
      tags: list(text(NAMES, { type: ['string', 'null'] }, 'NotBlank'), {}, 'UniqueElements'),
      scores: { type: 'object', additionalProperties: int({}, { name: 'Range', min: 1, max: 5 }) }
    },
    ['mail']
  ),
  bean('Checks', {
    length: checked('Length', { min: 2, max: 3 }, POINTS),
    longer: checked('Length', { min: 2 }, POINTS),
    ...Object.fromEntries(
      ['NONE', 'NFC', 'NFD', 'NFKC', 'NFKD'].map((normalizationStrategy) => [
        `points${normalizationStrategy}`,
        checked('CodePointLength', { min: 2, max: 2, normalizationStrategy }, POINTS)
      ])
    ),
    range: number({}, { name: 'Range', min: 1 }),
    rangeText: checked('Range', { max: 10 }, ['5', '10.5', '-1', 'x', '1e1']),
    url: checked('URL', {}, URLS),
    urlParts: checked('URL', { protocol: 'https', host: 'example.com', port: 8080 }, URLS),
    urlPattern: checked('URL', { regexp: 'https:.*', flags: ['CASE_INSENSITIVE'] }, URLS),
    uuid: checked('UUID', {}, UUIDS),
    uuidUpper: checked('UUID', { letterCase: 'UPPER_CASE', allowEmpty: true, allowNil: false }, UUIDS),
    uuidKind: checked('UUID', { letterCase: 'INSENSITIVE', version: [4, 7, 15], variant: [1, 2] }, UUIDS),
    card: checked('CreditCardNumber', {}, CARDS),
    cardLoose: checked('CreditCardNumber', { ignoreNonDigitCharacters: true }, CARDS),
    luhn: checked('LuhnCheck', {}, CARDS),
    luhnStrict: checked('LuhnCheck', { ignoreNonDigitCharacters: false }, CARDS),
    luhnPart: checked('LuhnCheck', { startIndex: 1, endIndex: 3 }, CARDS),
    luhnDigit: checked('LuhnCheck', { startIndex: 1, endIndex: 9, checkDigitIndex: 0 }, CARDS),
    ean: checked('EAN', {}, CODES),
    ean8: checked('EAN', { type: 'EAN8' }, CODES),
    ...Object.fromEntries(
      ['ISBN_10', 'ISBN_13', 'ANY'].map((type) => [`book${type}`, checked('ISBN', { type }, BOOKS)])
    )
  }),
  bean(
    'Search',
    {
      q: text(NAMES, { maxLength: 5 }),
      page: int({ minimum: 0, default: 0 }),
      ratio: number({}, { name: 'DecimalMax', value: '10' }),
      open: flag(),
      level: level(),
      since: day(),
      until: instant(),
      at: local(),
      key: id(),
      words: list(text(NAMES), { maxItems: 2 }),
      sizes: list(int({ type: ['integer', 'null'] }, 'Positive')),
      near: { $ref: 'Place' }
    },
    ['q']
  )
]

const route = (method, url, operationId, schema, more) => ({ method, url, schema: { operationId, ...schema }, ...more })
const tenant = () => text(['a', 'acme', 'toolong', ''], { 'x-header': 'X-Tenant' })
export const routes = [
  route('POST', '/orders', 'create', { body: { $ref: 'Order' } }, { groups: ['Create'] }),
  route('POST', '/checks', 'check', { body: { $ref: 'Checks' } }),
  route('PUT', '/orders/:id', 'update', {
    headers: parameters({ version: int({ 'x-header': 'X-Version' }) }, ['version']),
    params: parameters({ id: int({ minimum: 1 }) }, ['id']),
    body: { $ref: 'Item' }
  }),
  route('POST', '/places', 'place', {
    headers: parameters({ tenant: tenant() }, ['tenant']),
    querystring: parameters({ dry: flag() }),
    body: { $ref: 'Place' }
  }),
  route('POST', '/items', 'batch', { body: list({ $ref: 'Item' }, { maxItems: 2 }) }),
  route('GET', '/search', 'search', { querystring: { $ref: 'Search' } }),
  route('GET', '/search/:id', 'searchIn', {
    params: parameters({ id: int({ minimum: 1 }) }, ['id']),
    querystring: { $ref: 'Search' }
  }),
  route('POST', '/search', 'form', { body: { $ref: 'Search' } }, { form: true }),
  route('GET', '/orders', 'list', {
    querystring: parameters(
      {
        q: text(NAMES, { minLength: 2 }),
        n: int({ maximum: 100 }),
        sort: text(NAMES, { default: 'name' }),
        level: level(),
        since: day('Past'),
        ids: list(int({ type: ['integer', 'null'] }, 'Positive')),
        names: list(text(NAMES))
      },
      ['q', 'n']
    )
  })
]

const resolved = (schema) => schemas.find(({ $id }) => $id === schema.$ref) ?? schema
const several = (make) => Array.from({ length: Math.floor(random() * 3.5) }, make)
const chosen = ({ properties, required }, share) =>
  Object.entries(properties).filter(([name]) => random() < (required.includes(name) ? 0.9 : share))

function jsonFor(given) {
  const schema = resolved(given)
  if (pools.has(schema)) return pick(pools.get(schema)[random() < 0.25 ? 'doubtful' : 'readable'])
  if (random() < 0.02) return pick(['', 'a', 5])
  if (schema.items) return several(() => jsonFor(schema.items))
  if (!schema.properties)
    return Object.fromEntries(several((_, index) => [`k${index}`, jsonFor(schema.additionalProperties)]))
  const entries = chosen(schema, 0.35).map(([name, one]) => [name, random() < 0.04 ? null : jsonFor(one)])
  return Object.fromEntries(random() < 0.1 ? [...entries, ['unknown', 1]] : entries)
}

const textFor = (schema) => String(pick(pools.get(schema).texts.slice(0, random() < 0.5 ? 3 : undefined)))

function pairsFor(given, prefix = '') {
  return chosen(resolved(given), 0.3).flatMap(([name, one]) => {
    if (one.$ref) return pairsFor(one, `${name}.`)
    const values = one.items
      ? several(() => textFor(one.items))
      : [textFor(one), ...(random() < 0.05 ? [textFor(one)] : [])]
    return (one.items && random() < 0.5 ? [values.join()] : values).map((value) => [prefix + name, value])
  })
}

function requestFor({ method, url, schema, form }) {
  const query = (source) => String(new URLSearchParams(pairsFor(source)))
  const path = url.replace(':id', () => encodeURIComponent(textFor(schema.params.properties.id) || '1'))
  const headers = Object.fromEntries(
    schema.headers ? chosen(schema.headers, 0).map(([, one]) => [one['x-header'], textFor(one).trim()]) : []
  )
  const request = { method, url: schema.querystring ? `${path}?${query(schema.querystring)}` : path, headers }
  if (form)
    return { ...request, headers: { 'content-type': 'application/x-www-form-urlencoded' }, text: query(schema.body) }
  if (!schema.body) return request
  if (random() > 0.05) return { ...request, json: jsonFor(schema.body) }
  const [type, body] = pick([
    ['application/json', '{'],
    ['application/json', ''],
    ['text/plain', 'a'],
    ['text/csv; charset=ISO-8859-1', 'a'],
    ['application/json', 'null']
  ])
  return { ...request, headers: { ...headers, 'content-type': type }, text: body }
}

export const requests = Array.from({ length: Number(process.env.COUNT ?? 400) }, () =>
  requestFor(pick([routes[0], routes[0], routes[1], ...routes]))
)
