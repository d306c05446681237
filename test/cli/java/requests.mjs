// The requests for the classes in rules/. A text in angle brackets is a mark: the test asks which marks reach the handler.

const marked = (names) => Object.fromEntries(names.split(' ').map((name) => [name, `<${name}>`]))
const send = (method, url, headers, body) => ({ method, url: `/rules${url}`, headers, body })
const get = (url, headers) => send('GET', url, headers)
const post = (url, ...bodies) =>
  bodies.map((body) => send('POST', url, { 'content-type': 'application/json' }, JSON.stringify(body)))
const form = (url, body) => send('POST', url, { 'content-type': 'application/x-www-form-urlencoded' }, body)
const multipart = (url, parts) => {
  const part = ([name, text]) =>
    `--cut\r\nContent-Disposition: form-data; name="${name}"${{ file: '; filename="a.txt"', price: '\r\nContent-Type: application/json' }[name] ?? ''}\r\n\r\n${text}\r\n`
  const body = `${Object.entries(parts).map(part).join('')}--cut--\r\n`
  return send('POST', url, { 'content-type': 'multipart/form-data; boundary=cut' }, body)
}
/** One request for each value of each property. */
const each = (url, base, values) =>
  Object.entries(values).flatMap(([name, list]) => post(url, ...list.map((value) => ({ ...base, [name]: value }))))

const money = { currency: 'EUR', cents: 1 }
const bad = { currency: 'x', cents: -1 }
const places = { id: 1, name: 'Ada' }
const lombok = { active: true, count: 1, level: 5 }
const spellings =
  'firstName first_name first-name user_id user_i_d user-id the_urlpath the_url_path the-url-path the-urlpath'
const sources = { cookie: 'visits=1', 'x-tenant': '<tenant>' }

export const requests = [
  ...post(
    '/jackson/members',
    marked(
      'constant open hidden inferred viaSetter fixed passing dropped ignored marked readOnly writeOnly wire split'
    ),
    ...['old', 'renamed', 'urlpath', 'urlPath', 'URLPath', 'email', 'eMail', 'EMail'].map(marked),
    { added: ['<added>'] },
    { wire: 'much too long' }
  ),
  ...['snake', 'kebab'].flatMap((name) =>
    post(`/jackson/${name}`, marked(`${spellings} line2_text line2-text Kept kept_name`), {})
  ),
  ...post('/jackson/lombok', {}, lombok, { ...lombok, active: undefined, isActive: true }),
  ...each('/jackson/lombok', lombok, {
    mode: [null],
    count: [null],
    rate: [0.5],
    xray: ['<a>'],
    xRay: ['<b>'],
    XRay: ['<c>']
  }),
  ...post('/jackson/both', { count: 1 }, { mode: '<mode>' }, marked('mode name'), { count: 1, ...marked('mode name') }),
  ...post('/jackson/built', {}, marked('name'), marked('name mode')),
  ...post('/jackson/created', marked('title name note'), { title: 'x' }, { title: null }, {}),
  ...post('/jackson/primitives', { count: 1, flag: true }, { count: 1 }, { flag: true }, { count: 1, flag: null }),
  ...post('/jackson/wrapping', marked('name_first first'), {}, { name_first: 'x', members: marked('open marked') }),
  ...post('/jackson/initials', {}, { count: 1, flag: false, none: ['x'] }, { state: '2' }),
  ...post(
    '/jackson/shape',
    ...['Circle', 'Shape', 'Label'].map((name) => ({ '@class': `rules.Jackson$${name}`, ...marked('name radius') }))
  ),
  ...post('/jackson/detected', { ...marked('secret other'), label: marked('text') }),
  ...post('/jackson/open', marked('one two')),
  ...post(
    '/jackson/pet',
    { kind: 'kitten', ...marked('name trick') },
    { kind: 'dog', ...marked('name trick') },
    { kind: 'cat', lives: 10 },
    { kind: 'dog', name: 'x', friend: { kind: 'cat', name: '' } },
    { kind: 'Dog', name: 'x' },
    { name: 'x' }
  ),
  ...each(
    '/jackson/enums',
    {},
    {
      coded: ['l', 'h', 'LOW'],
      numbered: [20, 30, 'TEN'],
      renamed: ['on', 'ON', 'OFF'],
      worded: ['one', 'ONE'],
      day: ['MONDAY', 'x']
    }
  ),
  ...each(
    '/jackson/types',
    {},
    {
      ...{
        big: ['9007199254740993', '9007199254740994'],
        small: [1, 40000],
        huge: ['123456789012345678901234567890', 'x']
      },
      ...{ letter: ['a', 'ab'], id: ['123e4567-e89b-12d3-a456-426614174000', 'x'], bytes: ['YQ==', '*'] },
      ...{ at: ['2001-01-01T00:00:00Z', '2999-01-01T00:00:00Z'], local: ['31/12/2001 10:00', '2001-12-31T10:00'] },
      ...{ date: ['2001-12-31 10:00:00', 'x'], month: ['2001-12', '2001-13'], length: ['PT1H', 'x'] },
      ...{ tags: [['a', 'a'], ['a', 'b'], [null]], numbers: [[1], ['x']], counts: [{ OFF: 1 }, { OFF: 0 }, { x: 1 }] },
      ...{ maybe: ['<maybe>', 'x', null], anything: [{ a: ['<deep>'] }] }
    }
  ),

  ...post('/constraints/places', {}, places),
  ...each('/constraints/places', places, {
    ...{ id: ['x'], name: ['', 'longer'], twice: ['ab', 'x'], slug: ['abcde', 'ABCDEF'], code: ['x'], stars: [9] },
    grid: [[['a', ' ', null], null]]
  }),
  send(
    'POST',
    '/constraints/places',
    { 'content-type': 'application/json', 'accept-language': 'de' },
    JSON.stringify({ ...places, code: 'x' })
  ),
  ...each(
    '/constraints/nesting',
    { checked: money },
    {
      ...{
        checked: [null, bad],
        unchecked: [bad, {}, { cents: 'x' }],
        byName: [{ a: bad }],
        page: [{ items: [money, null, bad] }]
      },
      node: [{ children: [{ children: [{ weight: -1 }] }] }, { edge: { to: { edge: {} } } }]
    }
  ),
  ...['stepped', 'items'].flatMap((name) => post(`/constraints/${name}`, { code: 'x' }, { items: [null] })),
  ...post('/constraints/unchecked', bad),
  ...post('/constraints/optional', bad, undefined),
  ...post('/constraints/list', [money], [money, bad]),
  ...['create', 'rename', 'staged'].flatMap((name) =>
    post(`/constraints/${name}`, { id: 1, code: 'x' }, { name: 'x', owner: 'x', code: 'x' })
  ),
  ...['parameter?size=0', 'parameter?size=1', 'proxied?page_size=0', 'proxied?page_size=1', 'proxied'].map((end) =>
    get(`/constraints/${end}`)
  ),

  ...['/status', '/v0/search', '/v2/search', '/v9/search'].map((url) => get(url)),
  ...post('/inherited/1', money, bad),
  ...['PUT', 'POST'].map((method) => send(method, '/mappings/composed')),
  ...['GET', 'PATCH', 'DELETE'].map((method) => send(method, '/mappings/any?text=%3Ctext%3E&other=%3Cother%3E')),
  form('/mappings/any', 'text=%3Cform%3E'),
  ...[
    ...['items/12', 'items/red', 'items/blue?shade=%3Cshade%3E', 'items/green', 'files/%3Cname%3E.%3Ctype%3E'],
    ...[
      'tree',
      'tree/a/b',
      'maybe',
      'maybe/1',
      'maybe/x',
      'broken',
      'all?a=%3Ca%3E&b=%3Cb%3E',
      'paged?page=x&sort=id,desc'
    ],
    ...[
      'filter?sort=%3Csort%3E&name=%3Cname%3E&since=31.12.2001',
      'filter?sort=x&name=x&limit=0',
      'filter?name=x',
      'filter'
    ],
    ...['filter?sort=x&since=x', 'sources']
  ].map((end) => get(`/mappings/${end}`)),
  ...['1:cancel', 'x:cancel'].map((end) => send('POST', `/mappings/jobs/${end}`)),
  ...[['slow'], ['fast'], ['slow', { 'x-beta': '1' }]].map(([mode, headers]) =>
    get(`/mappings/search?a=%3Ca%3E&b=%3Cb%3E&c=%3Cc%3E&mode=${mode}`, headers)
  ),
  ...post('/mappings/login', marked('user note'), {}),
  ...['user=%3Cuser%3E', 'note=x'].map((body) => form('/mappings/login', body)),
  ...[
    form('/mappings/filter', 'name=%3Cform%3E'),
    form('/mappings/filter', 'name=x'),
    send('POST', '/mappings/filter?name=%3Cquery%3E')
  ],
  multipart('/mappings/filter', { name: '<part>' }),
  ...[{ file: 'a', title: '<title>' }, { file: 'a' }].map((parts) => multipart('/mappings/photo', parts)),
  ...[{ price: JSON.stringify(money) }, { price: JSON.stringify(bad) }, { file: 'a' }].map((parts) =>
    multipart('/mappings/part', parts)
  ),
  ...[
    'window?from=1&note=%3Cnote%3E',
    'pages/a/v1',
    'pages/a/v12',
    'sorted?left_size=x&sort=a',
    'defaults',
    'defaults?names=%3Cc%3E&count='
  ].map((end) => get(`/mappings/${end}`)),
  ...['text/csv', 'application/json'].map((accept) => get('/mappings/report?a=%3Ca%3E&b=%3Cb%3E', { accept })),
  ...['GET', 'HEAD'].map((method) => send(method, '/mappings/probe')),
  ...post('/mappings/entity', { currency: '<currency>' }),
  ...post('/mappings/text', marked('text')),
  ...post('/mappings/ping', undefined, {}),
  form('/mappings/ping', 'a=1'),
  ...[{ file: 'a', title: '<title>' }, { title: 'x' }, { file: 'a' }].map((parts) =>
    multipart('/mappings/upload', parts)
  ),
  multipart('/mappings/upload?title=%3Cquery%3E', { file: 'a' }),
  ...['', 'text=', 'size=', 'page=x', 'ids=1,2', 'ids=x', 'state=ON', 'state=on'].map((query) =>
    get(`/mappings/sources?${query}`, sources)
  ),
  get('/mappings/sources', { ...sources, cookie: 'visits=x' }),
  get('/mappings/sources', { cookie: 'visits=1' }),

  ...each(
    '/indirect/maps',
    {},
    {
      texts: [{ a: null }, { a: 'x' }],
      items: [{ a: null }, { a: {} }, { a: { name: 'x' } }],
      loose: [{ a: null }],
      byId: [{ x: '' }, { '123e4567-e89b-12d3-a456-426614174000': '' }],
      byDay: [{ x: '' }, { '2001-02-03': '' }],
      byFlag: [{ x: '' }, { true: '' }],
      byLetter: [{ xy: '' }, { x: '' }],
      byRate: [{ x: '' }, { 1.5: '' }],
      byPeriod: [{ x: '' }, { P1D: '' }],
      unwrapped: ['short', 'too long']
    }
  ),
  ...post('/indirect/child', marked('name'), { count: 1 }),
  ...['stricter', 'pet'].flatMap((name) => post(`/indirect/${name}`, {}, { name: 'x' })),
  form('/indirect/pairs', 'a=%3Cone%3E&a=%3Ctwo%3E'),
  get('/indirect/result'),

  ...post('/kotlin', marked('title'), {}, { title: 'x', text: 'much too long', idle: 'long', stars: 0, isDraft: true }),
  ...['title=%3Ctitle%3E', 'page=1'].map((query) => get(`/kotlin?${query}`))
]

/** What counts of a reply: whether it is accepted, with which marks, or else its status and its errors. */
export function outcome(status, text) {
  if (status < 300) return ['accepted', ...[...new Set(text.match(/<[\w-]+>/g))].sort()]
  const { errors = [], message = '' } = JSON.parse(text)
  // The plugin also names the field of a parameter's error, and Spring does not.
  const isOfMethod = message.includes('for method=')
  // The plugin has its own text for a value of the wrong type.
  const describe = ({ field = '', codes, defaultMessage }) =>
    `${isOfMethod ? '' : field} ${codes.at(-1)}${codes.at(-1) === 'typeMismatch' ? '' : ` ${defaultMessage}`}`
  return [status, ...errors.map(describe).sort()]
}
