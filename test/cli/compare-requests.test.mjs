import t from 'tap'
import { probesOf } from '../../dist/cli/compare/probes.js'

// These start from a model, to reach more kinds of parameter than one small jar can hold.

const value = (type, ...constraints) => ({
  type: typeof type === 'string' ? { kind: type } : type,
  javaType: 'Some',
  isPrimitive: false,
  cascades: true,
  constraints
})
const at = (name, attributes = {}, groups = []) => ({ name, attributes, groups })
const list = (item, ...constraints) => value({ kind: 'list', item }, ...constraints)
const property = ([name, value]) => ({ name, javaName: name, aliases: [], value, required: false })
const bean = (properties, more) =>
  value({ kind: 'bean', bean: { properties: Object.entries(properties).map(property), constraints: [], ...more } })
const parameter = (source, name, value, more) => ({ source, name, value, required: true, groups: [], ...more })

function probes(parameters, more, values = {}) {
  const conditions = { params: [], headers: [] }
  const route = { methods: ['POST'], path: '/a', consumes: [], produces: [], conditions, parameters, ...more }
  const groups = [{ name: 'Create', extends: ['Default'] }]
  const service = { settings: { contextPath: '/api' }, controllers: [{ routes: [route] }], groups }
  return probesOf(service, { values: new Map(Object.entries(values)), ownHeaders: new Set(['x-own']) })
}

const valid = (...args) => probes(...args)[0].request
const bodies = (field) => probes([parameter('body', 'b', bean({ a: field }))]).map(({ request }) => request.body)
const validText = (...constraints) => JSON.parse(bodies(value('string', at('NotNull'), ...constraints))[0]).a

t.test('the valid text matches its pattern', async (t) => {
  for (const regexp of [
    String.raw`[A-Z]{2}-\d{4}`,
    String.raw`^1[3-9]\d{9}$`,
    String.raw`^\p{Lu}[\p{L}]+([ '-][\p{L}]+){1,2}\.$`,
    String.raw`(?=.*[A-Z])(?=.*\d)(?=.*[!#%]).{8,}`,
    String.raw`(?:MALE|FEMALE)_(?<n>[^\w\s])`,
    String.raw`[\u4e00-\u9fa5]{2,4}`,
    String.raw`\+?\d{1,3}\s\(\d+?\)`
  ]) {
    t.match(validText(at('Pattern', { regexp })), new RegExp(`^(?:${regexp})$`, 'u'), regexp)
  }
  t.match(validText(at('Pattern', { regexp: String.raw`\Qa.b\E(?>\p{Upper}++)` })), /^a\.b[A-Z]+$/)
  t.match(validText(at('Pattern', { regexp: 'ID-[A-F]+' }), at('Size', { min: 30 })), /^ID-[A-F]{27}$/)
})

t.test('the valid text has its format', async (t) => {
  t.match(validText(at('Email')), /^[a-z]+@example\.com$/)
  t.match(validText(at('Email'), at('Size', { max: 10 })), /^[a-z]{3}@test$/)
  t.match(validText(at('URL', { protocol: 'ftp', port: 21 })), 'ftp://example.com:21/')
  t.equal(validText(at('ISBN', { type: 'ISBN_10' })), '0306406152')
  t.equal(validText(at('Max', { value: 5 })), '4.99')
})

t.test('a pattern that is slow, huge or not supported does not stop the run', async (t) => {
  for (const regexp of ['(a+a+)+y!', '((a{9999}){9999}){9999}', '((){99999}){99999}', '[a&&b]', '('.repeat(9999)])
    t.type(validText(at('Pattern', { regexp }), at('Size', { max: 200 })), 'string', regexp.slice(0, 30))
})

t.test('each limit is tried on both sides, exactly', async (t) => {
  const tried = (field, ...expected) =>
    t.strictSame(
      expected.filter((text) => !bodies(field).includes(`{"a":${text}}`)),
      []
    )
  tried(value('long', at('Max', { value: '9007199254740993' })), '9007199254740993', '9007199254740994')
  tried(value('decimal', at('DecimalMin', { value: '0.005' })), '0.004', '0.005', '0.006', 'null', '"abc"')
  tried(value('double', at('Positive')), '-0.01', '0', '0.01')
  tried(value('decimal', at('Digits', { integer: 2, fraction: 1 })), '11.1', '111', '1.11')
  tried(value({ kind: 'integer', bits: 8 }, at('Range', { min: -10, max: 10 })), '-11', '-10', '10', '11', '127', '256')
  tried(list(value('bigint'), at('Size', { min: 2, max: 3 })), '[]', '[1]', '[1,2,3]', '[1,2,3,4]', '[null,2]')
  tried(value({ kind: 'map', key: value('long'), item: value('boolean') }), '{}', '{"1":"abc"}')
  const emails = bodies(value('string', at('Email'), at('Size', { max: 254 }))).filter((body) => body?.includes('@'))
  t.strictSame(
    emails.map((body) => JSON.parse(body).a.length).filter((length) => length > 20),
    [254, 255]
  )
})

t.test('a date is written in its pattern', async (t) => {
  const date = (pattern, name) => bodies(value({ kind: 'temporal', of: 'Date', pattern }, at('NotNull'), at(name)))[0]
  t.equal(date(undefined, 'Past'), '{"a":"2004-02-03T04:05:06Z"}')
  t.equal(date("EEE, d MMM yy 'at' hh:mm[.SSS] a xxx", 'Future'), '{"a":"Tue, 3 Feb 99 at 04:05.000 AM +00:00"}')
})

t.test('the valid body follows the groups, the path and --value', async (t) => {
  const owner = bean({
    id: value('long', at('Null', {}, ['Create'])),
    age: value('long', at('NotNull'), at('Min', { value: 18 })),
    nick: value('string')
  })
  const body = (groups, ...rest) => valid([parameter('body', 'b', owner, { groups })], ...rest).body
  t.equal(body(['Create'], { path: '/{id}' }), '{"age":18}')
  t.equal(body([], { path: '/{id}' }, { id: '7' }), '{"id":7,"age":18}')
  t.equal(body(['Other']), '{}')
})

t.test('subtypes, aliases, root names and cycles', async (t) => {
  const cat = bean({ lives: value('long', at('NotNull')) }).type.bean
  const pet = bean({}, { rootName: 'pet', subtypes: { property: 'kind', options: [{ names: ['cat'], bean: cat }] } })
  cat.properties[0].aliases.push('left')
  cat.properties.push({ ...property(['friend', pet]), required: true })
  const all = probes([parameter('body', 'b', pet)])
  const body = (change) => JSON.parse(all.find((probe) => probe.change === change).request.body).pet
  t.strictSame(body('a valid request'), { kind: 'cat', lives: 1, friend: { kind: 'cat' } })
  t.strictSame(body('an alias'), { kind: 'cat', left: 1, friend: { kind: 'cat' } })
  t.equal(body('an unknown subtype').kind, 'NoSuchSubtype')
})

t.test('each source goes where Spring reads it', async (t) => {
  const id = value('long', at('NotNull'))
  const model = parameter('model', 'm', bean({ pets: list(bean({ id }), at('NotEmpty')) }))
  const paging = { names: { page: 'p', size: 's', sort: 'o' }, sort: [], maxSize: 9 }
  const texts = [
    parameter('param', 'ids', list(id, at('Size', { min: 2 }))),
    parameter('header', 'X-Id', id),
    parameter('header', 'X-Own', id),
    parameter('cookie', 'c', id),
    parameter('pageable', 'p', value('any'), { paging })
  ]
  const conditions = { params: ['mode=a b', '!draft'], headers: ['X-Api'] }
  t.strictSame(valid([...texts, model], { methods: ['GET'], path: '/é/{year:2\\d{0}}/*.txt/**', conditions }), {
    method: 'GET',
    path: '/api/%C3%A9/2/x.txt/x?ids=1&ids=2&pets%5B0%5D.id=1&mode=a%20b',
    headers: { 'x-id': '1', 'x-api': '1', cookie: 'c=1' }
  })
  t.match(valid([model]), { headers: { 'content-type': /urlencoded/ }, body: 'pets%5B0%5D.id=1' })
  t.match(valid([parameter('body', 'b', value('string'))]), {
    headers: { 'content-type': 'text/plain' },
    body: /^[a-z]+$/
  })

  const parts = [
    parameter('param', 'f', value('file')),
    parameter('part', 'j', bean({ id })),
    parameter('param', 'n', id)
  ]
  const { headers, body } = valid(parts)
  const form = await new Response(body, { headers }).formData()
  t.strictSame([await form.get('f').text(), form.get('j'), form.get('n')], ['text', '{"id":1}', '1'])
})
