import { Upload } from 'fastify-spring-validation'
import { constrained, integer, list, object, string } from '../../support/app.mjs'

const Watched = object({ id: integer }, ['id'], { $id: 'Watched' })

export const languages = [
  {
    name: 'schema',
    watched: Watched,
    write: (fields, isClosed) =>
      object(
        Object.fromEntries(fields.map(({ name, schema }) => [name, schema])),
        [],
        isClosed && { additionalProperties: false }
      )
  }
]

const ALL = ['json', 'form', 'multipart', 'query', 'headers', 'cookies', 'params']
const kind = { $id: 'Kind', type: 'string', enum: ['cat', 'dog'] }
const pet = ($id, more) => object({ kind, ...more }, ['kind'], { $id })

export const fields = [
  {
    name: 'count',
    text: true,
    sources: ALL,
    schema: { ...integer, minimum: 1 },
    good: [1, 42],
    bad: [0, 'x'],
    odd: [' 7', '0x10', 1.5, '9007199254740993', true]
  },
  {
    name: 'needed',
    sources: ['json'],
    schema: object({ n: integer }, ['n']),
    good: [{ n: 1 }],
    bad: [{ n: null }, {}, { n: null, fieldname: 1, fields: 1 }],
    odd: [null, { n: '1' }, { n: [1] }, { n: -0 }]
  },
  {
    name: 'price',
    text: true,
    sources: ALL,
    schema: { type: 'number', maximum: 10 },
    good: [1.5, 3],
    bad: [11, 'Infinity'],
    odd: ['1e0', '2d', -1e300]
  },
  {
    name: 'open',
    text: true,
    sources: ALL,
    schema: { type: 'boolean' },
    good: [true, false],
    bad: ['maybe'],
    odd: ['on', 1, 'TRUE']
  },
  {
    name: 'size',
    text: true,
    sources: ALL,
    schema: { ...string, enum: ['S', 'M'] },
    good: ['S'],
    bad: ['XL'],
    odd: [' M', 1]
  },
  {
    name: 'day',
    text: true,
    schema: { ...string, format: 'date-time' },
    good: ['2030-01-02T03:04:05Z'],
    bad: ['soon'],
    odd: ['2030-01-02t03:04:05z', '', null, undefined]
  },
  {
    name: 'title',
    text: true,
    schema: constrained('string', 'NotBlank', { name: 'Size', max: 4 }),
    good: ['ab'],
    bad: ['abcde', undefined],
    odd: [' ', '', null, 5]
  },
  {
    name: 'tags',
    schema: list({ ...string, maxLength: 2 }, { uniqueItems: true }),
    good: [['a', 'b'], []],
    bad: [['abc']],
    odd: ['a', [null], [1], [' a'], ['a', 'a']],
    // Spring's conversions drop a duplicate, and the others refuse it.
    expect: ({ got }) => !Array.isArray(got) || new Set(got).size === got.length
  },
  {
    name: 'scores',
    schema: { type: 'object', additionalProperties: integer },
    good: [{ a: 1 }],
    bad: [{ a: 'x' }],
    odd: [{ a: '1' }, { a: null }]
  },
  {
    name: 'untyped',
    schema: { properties: { age: { ...integer, maximum: 9 } } },
    good: [{ age: 1 }],
    bad: [{ age: 99 }],
    odd: ['text', 5, { other: 1 }]
  },
  {
    name: 'note',
    schema: { anyOf: [{ type: 'null' }, object({ a: { ...integer, default: 1 } })] },
    good: [{ a: 2 }, {}],
    bad: [{ a: 'x' }],
    odd: [null, '', 0, { b: 1 }]
  },
  { name: 'either', schema: { anyOf: [string, integer] }, good: ['a', 5], bad: [{}], odd: [null, true, ['a']] },
  {
    name: 'pet',
    schema: {
      oneOf: [pet('Cat', { lives: { ...integer, maximum: 9 } }), pet('Dog', { barks: { type: 'boolean' } })],
      discriminator: { propertyName: 'kind', mapping: { cat: 'Cat', dog: 'Dog' } }
    },
    good: [{ kind: 'cat', lives: 3 }, { kind: 'dog' }],
    bad: [{ kind: 'cat', lives: 99 }, { kind: 'fish' }]
  },
  { name: 'one', schema: Watched, watched: 1, good: [{ id: 1 }], bad: [{ id: 'x' }, {}] },
  {
    name: 'many',
    schema: list({ anyOf: [Watched, { type: 'boolean' }] }),
    watched: 2,
    good: [[{ id: 1 }, true, { id: 2 }]],
    bad: [[{ id: {} }]]
  },
  {
    name: 'extended',
    schema: { allOf: [Watched, object({ more: string })] },
    watched: 1,
    good: [{ id: 1 }],
    odd: [{ id: 1, more: 'a' }]
  },
  {
    name: 'photo',
    sources: ['multipart'],
    text: true,
    schema: Upload({ maxBytes: 3 }),
    good: [new Blob(['abc'])],
    bad: [new Blob(['abcd']), 'text']
  },
  { name: 'scan', sources: ['json'], schema: Upload(), good: [undefined], bad: ['text', { type: 'file', toBuffer: 1 }] }
]
