import { toStandardJsonSchema } from '@valibot/to-json-schema'
import { type } from 'arktype'
import t from 'tap'
import * as v from 'valibot'
import { z } from 'zod'
import * as mini from 'zod/mini'
import { z as z3 } from 'zod/v3'
import { constraints, createValidation, defineValidator, Patch, Size } from 'fastify-spring-validation'
import { bodyRoute, build, faults, ok, post, warningsOf } from '../support/app.mjs'

/** The places at which a validator runs, what it gets there, and the other errors. */
async function sightings(supports, schema, value, more = {}) {
  const targets = []
  const validate = (target, errors) => void (targets.push(target), errors.reject('seen'))
  const { validateValue } = await createValidation({
    strict: true,
    validators: [defineValidator({ supports, validate, ...more })]
  })
  const { errors } = await validateValue(schema, value)
  return { at: errors.map(({ field = '', code }) => (code === 'seen' ? field : `${field}:${code}`)), targets }
}

const Item = z.object({ id: z.int() })
const item = { id: 1 }

t.test('a validator runs on the branch that Zod took', async (t) => {
  const Note = z.object({ text: z.string() })
  const links = [
    [z.object({ url: z.url() }), 'https://example.com/ü', 'https://example.com/ü'],
    [z.object({ url: z.string().regex(/^abc$/i) }), 'ABC', 'ABC'],
    [z.object({ url: z.string().transform((text) => text.length) }), 'abc', 3],
    [z.object({ url: z.string().refine(async (text) => text !== '') }), 'abc', 'abc']
  ]
  for (const [Link, url, output] of links) {
    t.strictSame(await sightings(Link, z.union([Link, Note]), { url }), { at: [''], targets: [{ url: output }] })
    t.strictSame((await sightings(Link, z.array(z.union([Note, Link])), [{ text: '' }, { url }])).at, ['[1]'])
  }
  const Failing = z.object({ item: Item, kind: z.literal('a') })
  t.strictSame((await sightings(Item, z.union([Failing, z.object({ item: z.any() })]), { item, kind: 'b' })).at, [])
  t.strictSame((await sightings(Item, z.object({ a: Failing.catch(null) }), { a: { item } })).at, [])
})

t.test('a validator is found through wrappers, transforms and containers', async (t) => {
  const Tree = z.object({
    item: Item,
    get more() {
      return z.array(Tree)
    }
  })
  const tagged = [z.object({ kind: z.literal('a') }), z.object({ kind: z.literal('b'), item: Item })]
  const cases = [
    [Item.describe('An item'), item, ['']],
    [Item.meta({ title: 'Item' }).refine(() => true), item, ['']],
    [Item.transform(({ id }) => id), item, ['']],
    [z.object({ a: Item.describe('An item').optional(), b: Item.nullable() }), { a: item, b: null }, ['a']],
    [
      z.object({ old_name: Item }).transform(({ old_name }) => ({ newName: old_name })),
      { old_name: item },
      ['old_name']
    ],
    [z.preprocess(({ a }) => ({ b: a }), z.object({ b: Item })), { a: item }, ['b']],
    [
      z.object({
        a: z
          .string()
          .transform((text) => JSON.parse(text))
          .pipe(z.array(Item))
      }),
      { a: '[{"id":1}]' },
      ['a[0]']
    ],
    [z.record(z.string(), Item), { a: item, b: { id: 1 } }, ['[a]', '[b]']],
    [z.object({ n: z.int() }).catchall(Item), { n: 1, a: item }, ['[a]']],
    [z.tuple([z.int(), Item], Item), [1, item, { id: 1 }], ['[1]', '[2]']],
    [z.intersection(Item, Item.describe('Again')), item, ['']],
    [z.discriminatedUnion('kind', tagged), { kind: 'b', item }, ['item']],
    [z.object({ a: z.object({ b: z.array(Item) }).default({ b: [item] }) }), {}, ['a.b[0]']],
    [z.object({ a: Item.catch(item) }), { a: 'x' }, ['a']],
    [mini.object({ a: mini.optional(Item) }), { a: item }, ['a']],
    [Tree, { item, more: [{ item: { id: 1 }, more: [] }] }, ['item', 'more[0].item']]
  ]
  for (const [schema, value, at] of cases)
    t.strictSame(await sightings(Item, schema, value), { at, targets: at.map(() => item) })
  const Small = mini.object({ id: mini.int() })
  t.strictSame((await sightings(Small, z.object({ a: z.array(Small) }), { a: [item] })).at, ['a[0]'])
})

t.test('a schema that a function makes anew at each level still gets its validators', async (t) => {
  const tree = () => z.object({ item: Item, next: z.lazy(() => tree().optional()) })
  const validators = [defineValidator({ supports: Item, validate: (_, errors) => errors.reject('seen') })]
  const send = await bodyRoute(t, tree(), { options: { validators, quiet: ['FST_SPRING_WARN_NO_EFFECT'] } })
  t.strictSame(faults(await send({ item, next: { item } })), ['item:seen', 'next.item:seen'])
})

t.test('an id finds a nested schema', async (t) => {
  const Named = Item.meta({ id: 'Named' })
  const options = {
    strict: true,
    validators: [defineValidator({ supports: 'Named', validate: (_, errors) => errors.reject('seen') })]
  }
  const send = await bodyRoute(t, z.object({ a: Named, b: Named.describe('Another') }), { options })
  t.strictSame(faults(await send({ a: item, b: item })), ['a:seen', 'b:seen'])
})

t.test('beside other errors, a validator gets what its type says or does not run', async (t) => {
  const Stay = z.object({ from: z.coerce.date(), name: z.string().trim(), age: z.int().min(18) })
  const stay = { from: '2030-01-02', name: ' Ada ', age: 1 }
  const { at, targets } = await sightings(Stay, Stay, stay, { fields: ['from', 'name'] })
  t.strictSame([at, targets[0].from, targets[0].name], [['age:Min', ''], new Date('2030-01-02'), 'Ada'])
  t.strictSame((await sightings(Stay, Stay, { ...stay, from: 'x' }, { fields: ['from'] })).at, [
    'from:typeMismatch',
    'age:Min'
  ])
  t.strictSame((await sightings(Stay, z.array(Stay), [{ ...stay, age: 'x' }, 5])).targets, [])
  const Piped = z.object({ n: z.string().min(2).pipe(z.coerce.number()) })
  t.strictSame((await sightings(Piped, Piped, { n: '1' })).targets, [])
  const others = [
    toStandardJsonSchema(v.object({ name: v.pipe(v.string(), v.trim()), age: v.pipe(v.number(), v.minValue(18)) })),
    type({ name: 'string.trim', age: 'number >= 18' })
  ]
  for (const schema of others) {
    t.strictSame((await sightings(schema, schema, stay, { fields: ['name'] })).targets, [])
    t.equal((await sightings(schema, schema, { ...stay, age: 18 })).targets[0].name, 'Ada')
  }
})

t.test('where a library does not show its parts, a nested validator gets a warning', async (t) => {
  const [Old, Entry, Ark] = [z3.object({ id: z3.number() }), v.object({ id: v.number() }), type({ id: 'number' })]
  const cases = [
    [Old, z3.object({ a: z3.array(Old.describe('Old')) })],
    [Old, Old.refine(() => true)],
    [Entry, v.object({ a: v.optional(Entry) })],
    [Entry, v.array(v.lazy(() => Entry))],
    [Old, z3.array(z3.lazy(() => Old))],
    [Entry, v.pipe(Entry, v.description('An entry'))],
    [toStandardJsonSchema(Entry), toStandardJsonSchema(v.array(Entry))],
    [Ark, type({ a: Ark.describe('an ark').array() })]
  ]
  for (const [supports, body] of cases) {
    const options = { validators: [defineValidator({ supports, validate() {} })] }
    const declare = (app) => app.post('/', { schema: { body } }, ok).post('/own', { schema: { body: supports } }, ok)
    t.match(await warningsOf(options, declare), { length: 1, 0: /^VALIDATOR_SKIPPED: POST \/,/ })
  }
  for (const schema of [Old, Ark]) t.strictSame((await sightings(schema, schema.describe('x'), item)).at, [''])
})

t.test('each step of a group sequence finds its targets', async (t) => {
  const validators = [
    defineValidator({ supports: Item, groups: ['Late'], validate: (_, errors) => errors.reject('late') })
  ]
  const options = { validators, groups: { Late: {}, Staged: { sequence: ['Default', 'Late'] } } }
  const schema = z.object({ a: Item }).transform(({ a }) => [a])
  const send = await bodyRoute(t, schema, { options, rule: { groups: ['Staged'] } })
  t.strictSame([faults(await send({ a: item })), faults(await send({}))], [['a:late'], ['a:NotNull']])
})

t.test('validateAll gets all the rows at once, and none of a list that is too long', async (t) => {
  const Row = z.object({ ref: z.string().trim(), n: z.int() })
  const calls = []
  const validateAll = (items) => {
    calls.push(items.map(({ target }) => target.ref))
    for (const { target, errors } of items) if (target.ref === 'b') errors.rejectValue('ref', 'taken')
  }
  const options = { validators: [defineValidator({ supports: Row, fields: ['ref'], validateAll })] }
  for (const rows of [z.array(Row).max(3), z.array(Row).meta(constraints(Size({ max: 3 })))]) {
    const send = await bodyRoute(t, z.object({ rows }), { options })
    calls.length = 0
    const some = [{ ref: 'a', n: 'x' }, { ref: ' b ', n: 1 }, { n: 1 }]
    t.strictSame(faults(await send({ rows: some })), [
      'rows[0].n:typeMismatch',
      'rows[2].ref:NotNull',
      'rows[1].ref:taken'
    ])
    t.strictSame(faults(await send({ rows: Array(4).fill({ ref: 'b', n: 1 }) })), ['rows:Size'])
    t.strictSame(calls, [['a', 'b']])
  }
})

t.test('Patch takes a Zod object', async (t) => {
  const User = z
    .object({
      email: z.email().toLowerCase(),
      role: z.enum(['user', 'admin']).default('user'),
      nick: z.string().nullable(),
      home: z.object({ city: z.string(), zip: z.string().default('0') }),
      get friend() {
        return User.optional()
      }
    })
    .meta({ id: 'User' })
  const validate = ({ email }, errors) => email === 'a@b.de' && errors.rejectValue('email', 'taken')
  const validators = [defineValidator({ supports: User, fields: ['email'], validate })]
  for (const preset of [undefined, 'fastify', 'spring-boot']) {
    const errors = preset === 'fastify' ? { format: 'spring' } : undefined
    const app = await build(t, { strict: true, preset, validators, errors })
    app.post('/', { schema: { body: Patch(User) } }, async ({ body }) => Object.entries(body))
    const send = (body, headers) => post(app, '/', body, headers)
    t.strictSame((await send({})).json(), [])
    t.strictSame((await send({ nick: null }, { 'content-type': 'application/merge-patch+json' })).json(), [
      ['nick', null]
    ])
    t.strictSame((await send({ home: { city: 'Bonn' } })).json(), [['home', { city: 'Bonn', zip: '0' }]])
    if (preset === 'spring-boot') continue
    t.strictSame(faults(await send({ email: 'A@b.de', home: {} })), ['home.city:NotNull', 'email:taken'])
    t.strictSame(faults(await send({ email: null })), ['email:NotNull'])
    t.strictSame(faults(await send({ friend: { email: 'c@b.de', nick: '' } })), ['friend.home:NotNull'])
    t.equal((await send({ email: 'x' })).json().errors[0].objectName, 'user')
  }
  let calls = 0
  const whole = { validators: [defineValidator({ supports: Item, validate: () => void calls++ })] }
  const declare = async (app) => post(app.post('/', { schema: { body: Patch(Item) } }, ok), '/', {})
  t.match([await warningsOf(whole, declare), calls], [[/^VALIDATOR_SKIPPED.*Patch/], 0])
  const Small = Patch(mini.object({ n: mini._default(mini.int(), 1) }))
  t.strictSame(
    [Small['~standard'].validate({}), Small['~standard'].validate({ n: '' }).issues[0].path],
    [{ value: {} }, ['n']]
  )
  t.throws(() => Patch(Item.refine(() => true)), /refinement/)
  t.throws(() => Patch(z.string()), /z\.object/)
  t.throws(() => Patch(v.object({})), /partial/)
})
