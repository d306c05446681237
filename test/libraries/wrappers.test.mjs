import swagger from '@fastify/swagger'
import { toStandardJsonSchema } from '@valibot/to-json-schema'
import { type } from 'arktype'
import t from 'tap'
import * as v from 'valibot'
import { z } from 'zod'
import { z as z3 } from 'zod/v3'
import { constraints, DecimalMin, NotBlank, Patch } from 'fastify-spring-validation'
import { bodyRoute, build, faults, ok, warningsOf } from '../support/app.mjs'

const same = (value) => value

async function reply(t, schema, value) {
  const app = await build(t)
  await app.register(swagger, { openapi: {} })
  app.get('/', { schema: { response: { 200: schema } } }, async () => value)
  const body = (await app.inject('/')).json()
  return { body, described: app.swagger().paths['/'].get.responses[200].content['application/json'].schema }
}

t.test('readOnly holds through a preprocess, a pipe, an intersection and a union with null', async (t) => {
  const id = z.string().meta({ readOnly: true })
  const schema = z.object({
    a: z.preprocess(same, id),
    b: z.string().pipe(id),
    c: z.intersection(z.string(), id),
    d: z.union([id, z.null()])
  })
  const sent = { a: 'x', b: 'x', c: 'x', d: 'x' }
  const rejecting = await bodyRoute(t, schema, { rule: { readOnly: 'reject' } })
  t.strictSame(faults(await rejecting(sent)), ['a:Null', 'b:Null', 'c:Null', 'd:Null'])
  t.strictSame(faults(await rejecting({})), [])
  t.strictSame((await (await bodyRoute(t, schema, { rule: { readOnly: 'strip' } }))(sent)).json().body, {})
})

t.test('useDefaults: false holds in a preprocess, a pipe, a tuple and a record', async (t) => {
  const text = z.string().default('x')
  const schema = z.object({
    a: z.preprocess(same, text),
    b: z.string().optional().pipe(text),
    c: z.tuple([text]),
    d: z.record(z.enum(['key']), text),
    needed: z.string().pipe(text)
  })
  const send = await bodyRoute(t, schema, { rule: { useDefaults: false } })
  t.strictSame((await send({ c: [], d: {}, needed: 'y' })).json().body, { c: [], d: {}, needed: 'y' })
  t.strictSame(faults(await send({ c: [], d: {} })), ['needed:NotNull'])
})

t.test('trim leaves a secret beside or behind a preprocess', async (t) => {
  const pin = z.string().meta({ writeOnly: true })
  const schema = z.object({
    a: z.union([z.preprocess(same, z.number()), pin]),
    b: z.preprocess(same, pin.meta({ id: 'Pin' }))
  })
  const sent = { a: ' 1 ', b: ' 1 ' }
  t.strictSame((await (await bodyRoute(t, schema, { rule: { trim: true } }))(sent)).json().body, sent)
})

t.test("a secret stays hidden where Valibot's converter does not look", async (t) => {
  const [long, secret] = [v.pipe(v.string(), v.minLength(20)), v.metadata({ writeOnly: true })]
  const schemas = [
    v.required(v.object({ pin: v.optional(v.pipe(long, secret)) })),
    v.object({ pin: v.pipe(long, v.transform(same), secret) }),
    v.object({ pin: v.optional(v.pipe(v.string(), v.transform(same), v.pipe(long, secret))) })
  ]
  for (const schema of schemas) {
    const response = await (await bodyRoute(t, toStandardJsonSchema(schema)))({ pin: 'hunter2' })
    t.strictSame(faults(response), ['pin:Size'])
    t.notMatch(response.body, 'hunter2')
  }
})

t.test('text is converted in enums, tuples, lazy and required schemas', async (t) => {
  const Level = { 1: 'Low', Low: 1 }
  const Tree = z3.lazy(() => z3.object({ next: Tree.optional() }))
  const ofValibot = v.object({
    level: v.enum(Level),
    point: v.tuple([v.number(), v.boolean()]),
    n: v.lazy(() => v.number())
  })
  const schemas = [
    z3.object({
      level: z3.nativeEnum(Level),
      point: z3.tuple([z3.number(), z3.boolean()]),
      n: z3.lazy(() => z3.number()),
      tree: Tree.optional()
    }),
    ofValibot,
    v.required(v.partial(ofValibot)),
    toStandardJsonSchema(v.required(v.partial(ofValibot)))
  ]
  for (const querystring of schemas) {
    const app = await build(t)
    app.get('/', { schema: { querystring } }, async ({ query }) => query)
    t.strictSame((await app.inject('/?level=1&point=2&point=true&n=3')).json(), { level: 1, point: [2, true], n: 3 })
  }
})

t.test('a date and a nullable field of a reply are described', async (t) => {
  const ofValibot = v.object({ at: v.date(), n: v.nullable(v.number()) })
  const schemas = [
    z3.object({ at: z3.date(), n: z3.number().nullable() }),
    ofValibot,
    toStandardJsonSchema(ofValibot),
    type({ at: 'Date', n: 'number | null' })
  ]
  for (const schema of schemas) {
    const { described } = await reply(t, schema, { at: new Date(0), n: null })
    t.strictSame(described.properties.at, { type: 'string', format: 'date-time' })
    t.strictSame(described.required, ['at', 'n'])
  }
})

t.test('a Patch encodes a reply, as its schema does', async (t) => {
  const at = z.codec(z.string(), z.date(), { decode: (text) => new Date(text), encode: (date) => date.toJSON() })
  const { body } = await reply(t, Patch(z.object({ id: z.int(), at })), { at: new Date(0), other: 1 })
  t.strictSame(body, { at: '1970-01-01T00:00:00.000Z' })
})

t.test("a model's toJSON cannot add to an ArkType reply", async (t) => {
  class User {
    name = 'Ada'
    toJSON() {
      return { name: this.name, hash: 'secret', self: this }
    }
  }
  const link = new URL('https://example.com/')
  const value = { users: [new User()], link }
  const { body } = await reply(t, type({ users: type({ name: 'string' }).array(), link: 'URL' }), value)
  t.strictSame(body, { users: [{ name: 'Ada' }], link: link.href })
  t.type(value.users[0], User)
})

t.test("a Zod 3 error map may fail on another field's issue", async (t) => {
  const errorMap = (issue) => ({ message: issue.options.join(' or ') })
  const send = await bodyRoute(t, z3.object({ size: z3.enum(['s', 'm'], { errorMap }), n: z3.number() }))
  t.strictSame(faults(await send({ size: 'l', n: 'x' })), ['size:Enum', 'n:typeMismatch'])
})

t.test('two Zod 3 refinements that reject give one 500, and nothing unhandled', async (t) => {
  let calls = 0
  const failing = z3.string().refine(() => Promise.reject(new Error(`down ${++calls}`)))
  const Pair = z3.object({ kind: z3.literal('pair'), a: failing, b: failing.transform(same).optional() })
  for (const schema of [Pair, z3.lazy(() => Pair), z3.discriminatedUnion('kind', [Pair])]) {
    calls = 0
    const send = await bodyRoute(t, schema)
    t.equal((await send({ kind: 'pair', a: 'a', b: 'b' })).statusCode, 500)
    await new Promise(setImmediate)
    t.equal(calls, 2)
  }
})

t.test("an object that Zod 3's coerce cannot convert has the wrong type", async (t) => {
  const send = await bodyRoute(t, z3.object({ a: z3.coerce.string(), b: z3.coerce.number(), c: z3.coerce.date() }))
  const odd = { toString: 1, valueOf: 1 }
  t.strictSame(faults(await send({ a: odd, b: odd, c: odd })), ['a:typeMismatch', 'b:typeMismatch', 'c:typeMismatch'])
  t.strictSame((await send({ a: 1, b: '2', c: 0 })).json().body, { a: '1', b: 2, c: '1970-01-01T00:00:00.000Z' })
})

t.test('a constraint that cannot run gets a warning', async (t) => {
  const notBlank = constraints(NotBlank())
  const warnings = (body, rule) =>
    warningsOf({}, (app) => app.post('/', { schema: { body }, config: { validate: { body: rule } } }, ok))
  const text = z.string().meta(notBlank)
  const early = v.object({ a: v.pipe(v.string(), v.metadata(notBlank), v.transform(same)) })
  const late = v.object({ a: v.pipe(v.string(), v.transform(same), v.metadata(notBlank)) })
  for (const schema of [z.object({ a: z.string().pipe(text) }), early, toStandardJsonSchema(late)])
    t.match(await warnings(schema), [/^NO_EFFECT: .*a constraint does not run/])
  for (const schema of [
    z.object({ a: text.transform(same), b: z.preprocess(same, text) }),
    toStandardJsonSchema(early)
  ]) {
    t.strictSame(await warnings(schema), [])
    t.strictSame(faults(await (await bodyRoute(t, schema))({ a: ' ', b: 'b' })), ['a:NotBlank'])
  }

  const withId = v.object({ id: v.optional(v.pipe(v.string(), v.metadata({ readOnly: true }))) })
  t.match(await warnings(withId, { readOnly: 'reject' }), [/readOnly: 'reject' has no effect/])
  t.strictSame((await (await bodyRoute(t, withId, { rule: { readOnly: 'strip' } }))({ id: 'a' })).json().body, {})
})

t.test('a constraint judges a bigint exactly', async (t) => {
  const app = await build(t)
  const id = z.int64().meta(constraints(DecimalMin('9007199254740993')))
  app.get('/', { schema: { querystring: z.object({ id, n: z.int().optional() }) } }, ok)
  t.strictSame(faults(await app.inject('/?id=9007199254740993&n=x')), ['n:typeMismatch'])
  t.strictSame(faults(await app.inject('/?id=9007199254740993')), [])
  t.strictSame(faults(await app.inject('/?id=9007199254740992')), ['id:DecimalMin'])
})

t.test('trim warns that it does not reach into a preprocess', async (t) => {
  const warnings = (inner) =>
    warningsOf({ defaults: { trim: true } }, (app) =>
      app.post('/', { schema: { body: z.object({ a: z.preprocess(same, inner) }) } }, ok)
    )
  for (const inner of [z.object({ name: z.string() }), z.array(z.string())])
    t.match(await warnings(inner), [/trim has no effect inside/])
  t.strictSame(await warnings(z.string()), [])
})
