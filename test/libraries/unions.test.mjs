import fastifyMultipart from '@fastify/multipart'
import { toStandardJsonSchema } from '@valibot/to-json-schema'
import { type } from 'arktype'
import t from 'tap'
import * as v from 'valibot'
import { z } from 'zod'
import * as mini from 'zod/mini'
import { z as z3 } from 'zod/v3'
import { bodyRoute, build, faults } from '../support/app.mjs'
import { multipart } from '../support/form.mjs'

const url = 'https://example.com/ü'
const shown = (value) =>
  JSON.stringify(value, (_, one) => (typeof one === 'bigint' ? `${one}n` : one instanceof File ? one.name : one))

async function queryRoute(t, querystring) {
  const app = await build(t)
  app.get('/', { schema: { querystring } }, async ({ query }) => shown(query))
  return (query) => app.inject({ url: '/', query })
}

const ofValibot = v.union([
  v.object({ url: v.pipe(v.string(), v.url()), n: v.number() }),
  v.object({ m: v.optional(v.number()) })
])
const LINKS = {
  zod: z.union([z.object({ url: z.url(), n: z.number() }), z.object({ m: z.number().optional() })]),
  mini: mini.union([mini.object({ url: mini.url(), n: mini.number() }), mini.object({})]),
  zod3: z3.union([z3.object({ url: z3.string().url(), n: z3.number() }), z3.object({})]),
  valibot: ofValibot,
  'valibot with a JSON Schema': toStandardJsonSchema(ofValibot)
}

for (const [name, schema] of Object.entries(LINKS)) {
  t.test(`stripping keeps the keys of the branch that the library takes (${name})`, async (t) => {
    for (const options of [{ preset: 'spring-boot' }, { defaults: { unknownProperties: 'stripAll' } }]) {
      const send = await bodyRoute(t, schema, { options })
      t.strictSame((await send({ url, n: 1, isAdmin: true })).json().body, { url, n: 1 })
    }
  })
}

t.test('also with a catch, a lazy part or closed branches', async (t) => {
  const cases = [
    [z.union([z.object({ a: z.int().catch(0), b: z.string() }), z.object({})]), { a: 0, b: 'b' }],
    [z.union([z.strictObject({ b: z.string().regex(/^B$/i) }), z.strictObject({})]), { b: 'b' }],
    [
      z3.intersection(
        z3.object({ a: z3.string() }),
        z3.lazy(() => z3.object({ b: z3.string() }))
      ),
      { a: 'a', b: 'b' }
    ]
  ]
  for (const [schema, kept] of cases) {
    const send = await bodyRoute(t, schema, { rule: { unknownProperties: 'stripAll' } })
    t.strictSame((await send({ a: 'a', b: 'b', c: 'c' })).json().body, kept)
  }
})

t.test('text is converted for the branch that the library takes', async (t) => {
  const send = await queryRoute(t, z.union([z.object({ url: z.url(), n: z.number() }), z.object({ m: z.number() })]))
  t.strictSame((await send({ url, n: '1' })).json(), { url, n: 1 })
  t.strictSame(faults(await send({ url, n: 'x' })), ['n:typeMismatch'])

  const code = v.pipe(v.string(), v.trim(), v.regex(/^\dE\d$/i), v.maxLength(3))
  const schemas = [
    z.object({ id: z.union([z.string().trim().regex(/^\d/).regex(/E\d$/i).max(3), z.number()]) }),
    z3.object({
      id: z3.union([
        z3
          .string()
          .trim()
          .regex(/^\dE\d$/i)
          .max(3),
        z3.number()
      ])
    }),
    v.object({ id: v.union([code, v.number()]) }),
    toStandardJsonSchema(v.object({ id: v.union([code, v.number()]) }))
  ]
  for (const schema of schemas) {
    const send = await queryRoute(t, schema)
    t.strictSame((await send({ id: ' 1e1' })).json(), { id: '1e1' })
    t.strictSame((await send({ id: '12' })).json(), { id: 12 })
  }
})

t.test("choosing a branch runs none of the app's checks and messages", async (t) => {
  let calls = 0
  const count = () => `call ${++calls}`
  const schemas = [
    z.object({ id: z.union([z.string().min(2, { error: count }).refine(count), z.number()]) }),
    z3.object({
      id: z3.union([z3.string().min(2).refine(count), z3.number()])
    }),
    v.object({ id: v.union([v.pipe(v.string(), v.minLength(2, count), v.check(count)), v.number()]) })
  ]
  for (const schema of schemas) {
    const send = await queryRoute(t, schema)
    for (const [id, value] of [
      ['ab', 'ab'],
      ['1', 1]
    ]) {
      calls = 0
      await schema['~standard'].validate({ id: value })
      const alone = calls
      calls = 0
      t.strictSame((await send({ id })).json(), { id: value })
      t.equal(calls, alone)
    }
  }
})

t.test('a bigint in a union, a literal and a list', async (t) => {
  const schemas = [
    z.object({ id: z.union([z.int64(), z.literal(['me', '0'])]), ids: z.array(z.int64()), one: z.literal(1n) }),
    v.object({ id: v.union([v.bigint(), v.picklist(['me', '0'])]), ids: v.array(v.bigint()), one: v.literal(1n) })
  ]
  for (const schema of schemas) {
    const send = await queryRoute(t, schema)
    for (const [id, value] of [
      ['12', '12n'],
      ['me', 'me'],
      ['0', '0']
    ])
      t.strictSame((await send({ id, ids: '1,2', one: '1' })).json(), { id: value, ids: ['1n', '2n'], one: '1n' })
  }
})

t.test('a file in a union, and one that is refined', async (t) => {
  const upload = new File(['abc'], 'a.txt')
  const schemas = [
    z.object({ file: z.union([z.file(), z.string()]) }),
    z.object({ file: z.union([z.array(z.file()), z.file()]) }),
    z.object({ file: z.instanceof(File).refine(({ size }) => size === 3) }),
    z.object({ file: z.instanceof(Blob).describe('a file') }),
    v.object({ file: v.union([v.string(), v.file()]) }),
    type({ file: 'File | string' })
  ]
  for (const body of schemas) {
    const app = await build(t)
    await app.register(fastifyMultipart, { attachFieldsToBody: true })
    app.post('/', { schema: { body } }, async (request) => shown(request.body))
    const response = await app.inject({ method: 'POST', url: '/', ...(await multipart([['file', upload]])) })
    t.strictSame(response.json(), { file: 'a.txt' })
  }
})
