// Bodies that are built to be costly. `body(bytes)` gives JSON text of about that size; `status` is 400 unless given.
import { BigDecimal, defineValidator, Long } from 'fastify-spring-validation'

const list = (items, more) => ({ type: 'array', items, ...more })
const object = (properties, more) => ({ type: 'object', properties, ...more })
const string = { type: 'string' }
const closed = { additionalProperties: false }
const range = (length, make) => Array.from({ length }, (_, index) => make(index))

function fill(bytes, make) {
  const parts = []
  for (let size = 32, part = make(0); (size += Buffer.byteLength(part) + 1) < bytes; part = make(parts.length))
    parts.push(part)
  return parts.join()
}
const items = (make) => (bytes) => `[${fill(bytes, make)}]`
const keys = (make) => (bytes) => `{${fill(bytes, make)}}`
const nest = (levels, open, core, close) => open.repeat(levels) + core + close.repeat(levels)
const empties = items(() => '{}')
const deepLists = (bytes) => nest(bytes / 2 - 16, '[', '', ']')

const form = (schema) => ({ schema, contentType: 'application/x-www-form-urlencoded' })
const pairs = (make) => (bytes) => fill(bytes, make).replaceAll(',', '&')

const TEN = [...'abcdefghij']
const ten = (each, more) => object(Object.fromEntries(TEN.map((key) => [key, each])), more)
const Item = ten(string, { required: TEN })
const tree = (more) => ({ type: 'object', properties: { children: list({ $ref: '#' }), ...more } })

// The child comes before what tells the branches apart, so each branch has to judge it.
const branch = (tag, more) => object({ c: list({ $ref: '#' }), k: tag }, { required: ['k'], ...more })
const taggedTree = (more) => ({ anyOf: range(4, (k) => branch({ const: k }, more)) })
const untaggedTree = (more) => ({ oneOf: range(4, (k) => branch({ minimum: k, maximum: k }, more)) })
const chains =
  (core, extra = '') =>
  (bytes) =>
    `{"k":3,"c":${items(() => nest(29, `{"k":3${extra},"c":[`, core, ']}'))(bytes)}}`

const Line = object({ n: { type: 'integer' } }, { $id: 'Line' })
const lineValidator = (validate) => ({ validators: [defineValidator({ supports: Line, validate })] })
const conditions = {
  allOf: range(16, (n) => ({
    if: { required: [`k${n}`] },
    then: object({ [`k${n}`]: { 'x-constraints': ['Positive'] } })
  }))
}
const formatted = (format, start, unit) => ({
  schema: object({ v: { format } }),
  body: (bytes) => `{"v":"${start}${unit.repeat((bytes - 64) / unit.length)}^^ "}`
})

export const HOSTILE = {
  'bad items, inline': { schema: list(Item), body: empties },
  'bad items, by $ref': {
    schema: list({ $ref: 'Item' }),
    options: { schemas: { ...Item, $id: 'Item' } },
    body: empties
  },
  'bad items, errorMessage': { schema: list({ ...Item, errorMessage: 'bad: ${1}' }), body: empties },
  'bad items, x-constraints': { schema: list(ten({ ...string, 'x-constraints': ['NotBlank'] })), body: empties },
  'bad items, with defaults': { schema: list(ten({ default: 0 }, { required: ['z'] })), body: empties },
  'only the last item bad': {
    schema: list({ type: 'integer', minimum: 0, 'x-constraints': ['PositiveOrZero'] }),
    body: (bytes) => `[${fill(bytes, () => '0')},-1]`
  },
  'only the last object bad': { schema: list(ten(string)), body: (bytes) => `[${fill(bytes, () => '{}')},1]` },
  'lists of lists': {
    schema: list(list(list(string))),
    body: items(() => JSON.stringify(range(60, () => range(60, () => 0))))
  },
  'unknown keys': { schema: object({}, closed), body: keys((n) => `"k${n}":0`) },
  'unknown keys, stripped': {
    schema: object({}, closed),
    rule: { unknownProperties: 'strip' },
    body: keys((n) => `"k${n}":0`),
    status: 200
  },
  'unevaluated keys': {
    schema: { anyOf: [object({ a: {} })], unevaluatedProperties: false },
    body: keys((n) => `"k${n}":0`)
  },
  'bad key names': { schema: { propertyNames: { maxLength: 1 } }, body: keys((n) => `"k${n}":0`) },
  'long keys and values': {
    schema: object({}, closed),
    body: keys((n) => `"${n}${'\\u0001'.repeat(400)}":"${'\\u0001'.repeat(400)}"`)
  },
  'one huge key over bad items': {
    schema: { additionalProperties: list(string) },
    body: (bytes) => `{"${'/'.repeat(bytes / 2)}":${items(() => '0')(bytes / 2)}}`
  },
  'errors at the end of long paths': {
    schema: { type: 'object', additionalProperties: { $ref: '#' } },
    body: (bytes) => nest(60, '{"語語":', keys((n) => `"${n}":0`)(bytes - 1000), '}')
  },
  'uniqueItems on objects': { schema: list({}, { uniqueItems: true }), body: items((n) => `{"a":${n}}`), status: 200 },
  'uniqueItems, the last repeated': {
    schema: list({}, { uniqueItems: true }),
    body: (bytes) => `[${fill(bytes, (n) => `[[${n}]]`)},[[0]]]`
  },
  'uniqueItems at every level': {
    schema: { items: { $ref: '#' }, uniqueItems: true },
    body: (bytes) => nest(60, '[0,', items((n) => `[${n}]`)(bytes - 1000), ']'),
    status: 200
  },
  'uniqueItems on deep items': {
    schema: { uniqueItems: true },
    body: (bytes) => `[${deepLists(bytes / 2)},${deepLists(bytes / 2)}]`
  },
  'contains, never met': { schema: { contains: { anyOf: [Item, string] } }, body: items(() => '0') },
  'a union of 250 literals': {
    schema: list({ anyOf: range(250, (n) => ({ const: n })) }),
    body: (bytes) => `[${fill(bytes, () => '249')},-1]`
  },
  'a union of 20 tagged objects': {
    schema: list({ oneOf: range(20, (k) => object({ k: { const: k } }, { required: ['k'] })) }),
    body: (bytes) => `[${fill(bytes, () => '{"k":19}')},{}]`
  },
  'deep, under a recursive schema': {
    schema: tree(),
    body: (bytes) => nest(Math.floor(bytes / 15) - 2, '{"children":[', '', ']}')
  },
  'deep lists, under a recursive schema': { schema: list({ $ref: '#' }), body: deepLists },
  'deep, inside a rejected value': { schema: object({ v: string }), body: (bytes) => `{"v":${deepLists(bytes)}}` },
  'deep, against const': { schema: { const: [[1]] }, body: deepLists },
  'a wide tree, every node bad': {
    schema: { ...tree(), required: TEN },
    body: (bytes) => `{"children":${empties(bytes - 20)}}`
  },
  'recursive tagged union, valid': { schema: taggedTree(), body: chains('{"k":3}'), status: 200 },
  'recursive tagged union, bad leaves': { schema: taggedTree(), body: chains('{"k":9}') },
  'recursive untagged union, valid': { schema: untaggedTree(), body: chains('{"k":3}'), status: 200 },
  'recursive untagged union, bad leaves': { schema: untaggedTree(), body: chains('{"k":9}') },
  'recursive untagged union, stripped': {
    schema: untaggedTree(closed),
    rule: { unknownProperties: 'strip' },
    body: chains('{"k":3}', ',"z":0'),
    status: 200
  },
  'any JSON, as a recursive union': {
    schema: {
      anyOf: [
        { type: 'null' },
        { type: 'boolean' },
        { ...string, 'x-constraints': ['NotBlank'] },
        list({ $ref: '#' }),
        { type: 'object', additionalProperties: { $ref: '#' } }
      ]
    },
    body: (bytes) => `[${fill(bytes, () => '[[],{}]')},1]`
  },
  'every mix of 16 conditions': {
    schema: list(conditions),
    body: items((n) => `{${range(16, (bit) => (n >> bit) & 1 && `"k${bit}":1`).filter(Boolean)}}`),
    status: 200
  },
  'a validator on every item': { schema: list(Line), options: lineValidator(() => {}), body: empties, status: 200 },
  'a validator that rejects every item': {
    schema: list(Line),
    options: lineValidator((line, errors) => errors.reject('no', [line])),
    body: empties
  },
  'long text under constraints': {
    schema: object({
      v: { ...string, 'x-constraints': ['NotBlank', 'Email', 'Positive', { name: 'Digits', integer: 1, fraction: 1 }] }
    }),
    body: (bytes) => `{"v":"1${'0'.repeat(bytes - 32)}1"}`
  },
  'ranked branches, the last leaf bad': {
    schema: { anyOf: range(4, (n) => object({ c: list({ $ref: '#' }), [`k${n}`]: string }, { required: [`k${n}`] })) },
    body: (bytes) => nest(30, '{"k3":"","c":[', `${fill(bytes - 1000, () => '{"k3":""}')},{"k3":1}`, ']}')
  },
  'ranked branches, every item bad': {
    schema: list({ anyOf: [list(Item), list(list(string))] }),
    body: items(() => JSON.stringify([Array(500).fill('').concat(0)]))
  },
  'expressions in messages': {
    schema: list({
      'x-constraints': [
        { name: 'Size', max: 1, message: "${empty validatedValue ? max : formatter.format('%s', validatedValue)}" }
      ]
    }),
    body: items(() => JSON.stringify('${max}'.repeat(1000)))
  },
  'nested keys, many': { ...form(object({ m: { type: 'object' } })), body: pairs((n) => `m[${n}].a.b=1`), status: 200 },
  'nested keys, high indexes': {
    ...form(object({ m: { type: 'object', additionalProperties: list({}) } })),
    body: pairs((n) => `m.k${n}[255]=1`)
  },
  'nested keys, one long': {
    ...form(object({ m: { type: 'object' } })),
    body: (bytes) => `m${'.a'.repeat(bytes / 2 - 16)}=1`
  },
  'exact number, a million digits': {
    schema: object({ v: BigDecimal() }),
    body: (bytes) => `{"v":${'7'.repeat(bytes - 16)}}`
  },
  'exact number, a million digits as text': {
    schema: object({ v: Long() }),
    rule: { coerce: 'spring-boot' },
    body: (bytes) => `{"v":"${'7'.repeat(bytes - 16)}"}`
  },
  'exact numbers, huge exponents': { schema: list(BigDecimal({ multipleOf: 0.01 })), body: items(() => '1e999999999') },
  'exact integers, written with exponents': {
    schema: list({ ...string, 'x-number': 'integer' }),
    body: items(() => '1e999')
  },
  'exact numbers, valid': { schema: list(BigDecimal({ minimum: 0 })), body: items((n) => `${n}.10`), status: 200 },
  'exact number beside deep lists': {
    schema: object({ v: BigDecimal() }),
    body: (bytes) => `{"v":1.10,"w":${deepLists(bytes)}}`
  },
  'patterned dates below a long key': {
    schema: { type: 'object', additionalProperties: list({ ...string, format: 'date', 'x-dateFormat': 'dd/MM/yyyy' }) },
    body: (bytes) => `{"${'k'.repeat(bytes / 2)}":${items(() => '"31/01/2020"')(bytes / 2)}}`,
    status: 200
  },
  'a set, half of it duplicates': {
    schema: list({}, { uniqueItems: true }),
    rule: { coerce: 'spring-boot' },
    body: items((n) => `{"a":${n >> 1}}`),
    status: 200
  },
  'long text, format email': formatted('email', 'a@', 'a.'),
  'long text, format url': formatted('url', 'http://', 'a:'),
  'long text, format uri': formatted('uri', 'a:', 'a:'),
  'long text, format date-time': formatted('date-time', '', ' ')
}
