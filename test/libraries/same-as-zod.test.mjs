import { inspect, isDeepStrictEqual } from 'node:util'
import fc from 'fast-check'
import Fastify from 'fastify'
import t from 'tap'
import { z } from 'zod'
import * as mini from 'zod/mini'
import springValidation, { defineValidator } from 'fastify-spring-validation'
import { post } from '../support/app.mjs'

const settings = { seed: Number(process.env.SEED ?? 20261220), numRuns: 2 * Number(process.env.RUNS ?? 40) }

t.setTimeout(300_000)

// A case is a schema, its source for the report, and values that are likely to fit it.

const key = fc.constantFrom('a', 'b', 'c')
const anyValue = fc.oneof(
  fc.constantFrom(null, true, 0, 1, 2.5, '', 'a', ' A ', '1', 'true', [], {}),
  fc.jsonValue({ maxDepth: 1 })
)
const leaf = (make, ...values) => ({
  schema: make(),
  source: String(make).slice(6),
  values: fc.constantFrom(...values)
})

/** Each one that is parsed gets a tag, so the output shows how many the validator must have seen. */
const Watched = z.object({ id: z.int(), isWatched: z.literal(true).default(true) })
const Tree = z.object({
  get more() {
    return z.array(Tree).optional()
  },
  one: Watched.optional()
})
const isShort = (value) => String(JSON.stringify(value)).length < 12

const LEAVES = [
  leaf(() => z.string().trim().min(1), 'a', ' b '),
  leaf(() => z.string().regex(/^a/i), 'A', 'b'),
  leaf(() => z.url(), 'https://example.com/ü'),
  leaf(() => z.int().min(1), 1, 0, '1'),
  leaf(() => z.boolean(), true, 'true'),
  leaf(() => z.enum(['a', 'b']), 'a'),
  leaf(() => z.literal([1, null]), 1, null),
  leaf(() => z.unknown(), 1),
  leaf(() => z.coerce.number(), '0x10', '', null),
  leaf(() => z.coerce.boolean(), 'false', ''),
  leaf(() => z.coerce.date(), '2030-01-02', 5),
  leaf(() => z.stringbool(), 'yes'),
  leaf(() => z.string().transform(Number).pipe(z.number().max(5)), '1', '9'),
  leaf(() => z.string().catch(({ error }) => error.issues[0].message), 'a', 1),
  leaf(() => z.custom(Array.isArray), [1]),
  leaf(
    () =>
      mini.pipe(
        mini.string(),
        mini.transform((text) => text.length)
      ),
    'abc'
  ),
  leaf(() => Tree, { more: [{ one: { id: 1 } }, {}] }),
  ...Array(4).fill(leaf(() => Watched, { id: 1 }, { id: 2, other: 1 }))
]

const WRAPPERS = [
  (one) => z.optional(one),
  (one) => z.nullable(one),
  (one) => z.readonly(one),
  (one) => z.lazy(() => one),
  (one) => z.catch(one, 'caught'),
  (one) => z._default(one, 'filled'),
  (one) => z.prefault(one, 'a'),
  (one) => z.nonoptional(one),
  (one) => one.clone().register(z.globalRegistry, { description: 'described' }),
  (one) => one.check(z.refine(isShort)),
  (one) => one.check(z.refine(async (value) => isShort(value))),
  (one) =>
    z.pipe(
      one,
      z.transform((value) => ({ moved: value }))
    ),
  (one) =>
    z.pipe(
      one,
      z.transform(async (value) => [value])
    ),
  (one) => z.preprocess((value) => value ?? 'a', one)
]

const combine = (name, parts, schema, values) => ({
  source: `${name}(${parts.map(({ source }) => source).join(', ')})`,
  schema,
  values: fc.oneof({ weight: 8, arbitrary: values }, { weight: 1, arbitrary: anyValue })
})
const schemasOf = (parts) => parts.map(({ schema }) => schema)
const valuesOf = (parts) => parts.map(({ values }) => values)
const byKey = (list) => Object.fromEntries(list.map((one, index) => ['abc'[index], one]))

const { any: cases } = fc.letrec((tie) => {
  const several = fc.array(tie('any'), { minLength: 1, maxLength: 3 })
  const objects = fc.tuple(fc.constantFrom('object', 'strictObject', 'looseObject'), several).map(([kind, parts]) => {
    const values = fc.record({ c: anyValue, ...byKey(valuesOf(parts)) }, { requiredKeys: ['a'] })
    return combine(kind, parts, z[kind](byKey(schemasOf(parts))), values)
  })
  return {
    any: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(...LEAVES),
      fc
        .tuple(fc.constantFrom(...WRAPPERS), tie('any'))
        .map(([wrap, one]) => combine(`[${wrap}]`, [one], wrap(one.schema), one.values)),
      fc
        .tuple(fc.constantFrom(...WRAPPERS), objects)
        .map(([wrap, one]) => combine(`[${wrap}]`, [one], wrap(one.schema), one.values)),
      objects,
      tie('any').map((one) =>
        combine('array', [one], z.array(one.schema).max(2), fc.array(one.values, { maxLength: 3 }))
      ),
      tie('any').map((one) =>
        combine('record', [one], z.record(z.string(), one.schema), fc.dictionary(key, one.values))
      ),
      several.map((parts) => combine('tuple', parts, z.tuple(schemasOf(parts)), fc.tuple(...valuesOf(parts)))),
      fc
        .tuple(fc.constantFrom('union', 'union', 'xor'), several)
        .map(([kind, parts]) => combine(kind, parts, z[kind](schemasOf(parts)), fc.oneof(...valuesOf(parts)))),
      several.map((parts) => {
        const options = parts.map(({ schema }, tag) => z.object({ tag: z.literal(tag), a: schema }))
        const values = fc.oneof(...parts.map((one, tag) => fc.record({ tag: fc.constant(tag), a: one.values })))
        return combine('tagged', parts, z.discriminatedUnion('tag', options), values)
      }),
      fc.tuple(tie('any'), tie('any')).map(([a, b]) => {
        const schema = z.intersection(z.object({ a: a.schema }), z.object({ b: b.schema }))
        return combine('both', [a, b], schema, fc.record({ a: a.values, b: b.values }))
      })
    )
  }
})

const watchedIn = (value) =>
  typeof value !== 'object' || value === null
    ? 0
    : Object.values(value).reduce((sum, one) => sum + watchedIn(one), value.isWatched ? 1 : 0)

t.test("the verdict and the handler's value are Zod's, and a validator sees each of its values", async (t) => {
  const seen = { 200: 0, 400: 0, targets: 0 }
  const samples = cases.chain((one) => fc.tuple(fc.constant(one), fc.array(one.values, { minLength: 8, maxLength: 8 })))
  const wrong = []
  for (const [{ schema, source }, bodies] of fc.sample(samples, settings)) {
    let [got, targets] = []
    const app = Fastify()
    const validators = [defineValidator({ supports: Watched, validate: (target) => void targets.push(target) })]
    await app.register(springValidation, { strict: true, validators })
    const handler = async ({ body }) => ((got = body), 'ok')
    app.post('/watched', { schema: { body: schema } }, handler)
    app.post('/plain', { schema: { body: schema }, config: { validate: { body: { lookup: false } } } }, handler)
    for (const text of bodies.map((body) => JSON.stringify(body))) {
      const { success, data } = await z.safeParseAsync(schema, JSON.parse(text))
      for (const url of ['/watched', '/plain']) {
        targets = []
        const { statusCode, body } = await post(app, url, text)
        const isRight = success
          ? statusCode === 200 &&
            isDeepStrictEqual(got, data) &&
            (url === '/plain' || targets.length === watchedIn(data))
          : statusCode === 400 && JSON.parse(body).errors.length > 0
        if (!isRight || !targets.every(({ id, isWatched }) => Number.isInteger(id) && isWatched))
          wrong.push(
            `${url} ${source} and ${text} gave ${body.slice(0, 80)} ${inspect([got, data, targets], { depth: 5 })}`
          )
        seen[statusCode]++
        seen.targets += targets.length
      }
    }
  }
  t.strictSame(wrong.sort((one, other) => one.length - other.length).slice(0, 3), [])
  t.ok(Math.min(...Object.values(seen)) > settings.numRuns / 2, inspect(seen))
})
