import { Type } from '@sinclair/typebox'
import t from 'tap'
import { constraints, defineValidator, NotBlank, Patch } from 'fastify-spring-validation'
import {
  bodyRoute,
  build,
  echo,
  faults,
  folder,
  integer,
  list,
  object,
  post,
  string,
  warningsOf
} from '../support/app.mjs'

const User = Type.Object(
  {
    name: Type.String(constraints(NotBlank())),
    email: Type.String(),
    role: Type.String({ default: 'guest' }),
    nick: Type.Optional(Type.Union([Type.String(), Type.Null()])),
    bio: Type.Optional(Type.String()),
    home: Type.Optional(Type.Object({ zip: Type.String(), floor: Type.Integer({ default: 0 }) }))
  },
  { $id: 'User' }
)
const freeEmail = defineValidator({
  supports: User,
  fields: ['email'],
  validate: ({ email }, errors) => email.startsWith('taken') && errors.rejectValue('email', 'taken')
})

for (const preset of [undefined, 'fastify', 'spring-boot']) {
  t.test(`a Patch may leave out any top-level property, under the preset ${preset}`, async (t) => {
    const options = { preset, strict: true, validators: [freeEmail], errors: { format: 'spring' } }
    const send = await bodyRoute(t, Patch(User), { options })
    t.strictSame((await send({})).json().body, {})
    t.strictSame((await send({ nick: null, home: { zip: '1' } })).json().body, {
      nick: null,
      home: { zip: '1', floor: 0 }
    })
    const refused = await send({ name: ' ', email: 'taken', home: {} })
    t.strictSame(faults(refused), ['name:NotBlank', 'home.zip:NotNull', 'email:taken'])
    t.equal(refused.json().errors[0].objectName, 'user')
    t.strictSame(faults(await send({ name: null, email: null })), ['name:NotBlank', 'email:NotNull'])
    const cleared = await send({ bio: null })
    if (preset === 'spring-boot') t.strictSame(cleared.json().body, { bio: null }, 'Java allows this null')
    else t.strictSame(faults(cleared), ['bio:NotNull'])
  })
}

t.test('it takes a $ref, has a spelling for files, and leaves other uses of the schema whole', async (t) => {
  const Node = object({ name: string, next: { $ref: 'Node' } }, ['name'], { $id: 'Node' })
  const schemas = [Node, folder(t, { 'change.json': { $ref: 'Node', 'x-patch': true } })]
  for (const body of [Patch({ $ref: 'Node' }), { $ref: 'change.json' }]) {
    const send = await bodyRoute(t, body, { options: { schemas, strict: true } })
    t.strictSame([faults(await send({})), faults(await send({ next: {} }))], [[], ['next.name:NotNull']])
  }
  const both = await bodyRoute(t, { allOf: [Patch(User), object({ id: integer }, ['id'])] })
  t.strictSame(faults(await both({})), ['id:NotNull'])
  const many = await bodyRoute(t, Type.Array(Patch(User)), { options: { validators: [freeEmail] } })
  t.strictSame(faults(await many([{}, { email: 'taken' }])), ['[1].email:taken'])
  t.throws(() => Patch(list(string)), /schema of an object/)
})

t.test('a union keeps its branches', async (t) => {
  const kinds = { oneOf: [object({ iban: string }, ['iban']), object({ card: string }, ['card'])] }
  const send = await bodyRoute(t, Patch({ type: 'object', ...kinds }))
  t.strictSame([faults(await send({})), faults(await send({ iban: 'a' }))], [[], []])
  t.equal((await send({ iban: 1, card: 1 })).statusCode, 400)
})

t.test('a validator without fields does not run, and start-up says so', async (t) => {
  const validators = [defineValidator({ supports: User, validate: (_, errors) => errors.reject('no') })]
  const start = (rule) =>
    warningsOf({ validators }, (app) =>
      app.patch('/', { schema: { body: Patch(User) }, config: { validate: { body: rule } } }, echo)
    )
  t.match(await start({}), [/^VALIDATOR_SKIPPED.*Patch/])
  t.strictSame(await start({ lookup: false }), [])
  const send = await bodyRoute(t, Patch(User), {
    options: { validators, quiet: ['FST_SPRING_WARN_VALIDATOR_SKIPPED'] }
  })
  t.strictSame(faults(await send({ name: 'a' })), [])
})

t.test('only a Patch route takes a merge patch', async (t) => {
  const app = await build(t)
  const handler = async ({ body, headers }) => [body, headers['content-type']]
  app.post('/patch', { schema: { body: Patch(User) } }, handler).post('/whole', { schema: { body: User } }, handler)
  app.post('/listed', { schema: { body: { content: { 'application/json': { schema: Patch(User) } } } } }, handler)
  for (const type of ['application/merge-patch+json', 'application/merge-patch+json; charset=utf-8']) {
    const send = (url, body) => post(app, url, body, { 'content-type': type })
    for (const url of ['/patch', '/listed']) {
      t.strictSame((await send(url, { nick: null })).json(), [{ nick: null }, type])
      t.strictSame(faults(await send(url, { name: '' })), ['name:NotBlank'])
    }
    t.equal((await send('/whole', {})).statusCode, 415)
  }
})

const branches = [
  object({ kind: { const: 'cat' }, lives: { ...integer, maximum: 9 } }, ['kind', 'lives']),
  object({ kind: { const: 'dog' }, tricks: integer }, ['kind'])
]

t.test('the tag of a union stays required', async (t) => {
  for (const more of [{}, { discriminator: { propertyName: 'kind' } }]) {
    const schema = Patch({ oneOf: branches, ...more })
    const send = await bodyRoute(t, schema, { options: { strict: true } })
    t.strictSame(faults(await send({ kind: 'cat' })), [])
    t.strictSame(faults(await send({ kind: 'cat', lives: 99 })), ['lives:Max'])
    t.strictSame(faults(await send({ lives: 99 })), ['kind:NotNull'])
    const spring = await bodyRoute(t, schema, { options: { preset: 'spring-boot' } })
    for (const body of [{ lives: 99 }, { kind: null }, { kind: 'cat', lives: null }])
      t.equal((await spring(body)).statusCode, 400, JSON.stringify(body))
  }
  const body = Patch({ anyOf: [object({ a: integer }, ['a']), object({ b: integer }, ['b'])] })
  t.match(await warningsOf({}, (app) => app.patch('/', { schema: { body } }, echo)), [/cannot tell which branch/])
})

t.test('local references mean the whole schema', async (t) => {
  const $defs = { Age: { ...integer, minimum: 0 } }
  const send = await bodyRoute(
    t,
    Patch(object({ age: { $ref: '#/$defs/Age' }, child: { $ref: '#' } }, ['age'], { $defs }))
  )
  t.strictSame(faults(await send({})), [])
  t.strictSame(faults(await send({ age: -1, child: {} })), ['age:Min', 'child.age:NotNull'])
})

t.test('required beside x-patch holds', async (t) => {
  const send = await bodyRoute(t, { $ref: 'User', 'x-patch': true, required: ['name'] }, { options: { schemas: User } })
  t.strictSame(faults(await send({ name: 'Ada' })), [])
  t.match(faults(await send({})), [/^name:Not/])
})

t.test(
  'a validator sees a cleared property as absent, and one of a whole part runs without its optional fields',
  async (t) => {
    const seen = []
    const note = (supports, fields) =>
      defineValidator({ supports, fields, validate: (target) => void seen.push(target) })
    const Version = object({ v: integer, w: integer }, ['v'], { $id: 'Version' })
    const id = { ...integer, 'x-constraints': [{ name: 'NotNull', groups: ['Create'] }] }
    const Firm = object({ id, kind: string, vat: string }, ['kind'], { $id: 'Firm' })
    const validators = [note(Firm, ['kind', 'vat']), note(Version, ['v', 'w'])]
    const options = { preset: 'spring-boot', strict: true, validators, groups: { Create: { extends: ['Default'] } } }
    const send = await bodyRoute(t, { allOf: [Patch(Firm), Version] }, { options })
    t.strictSame((await send({ kind: 'co', vat: null, v: 1 })).json().body, { kind: 'co', vat: null, v: 1 })
    t.strictSame(seen, [
      { kind: 'co', v: 1 },
      { kind: 'co', v: 1 }
    ])
  }
)
