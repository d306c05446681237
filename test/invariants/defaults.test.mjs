import Ajv from 'ajv/dist/2019.js'
import fc from 'fast-check'
import Fastify from 'fastify'
import t from 'tap'
import springValidation from 'fastify-spring-validation'
import { post } from '../support/app.mjs'

const settings = { seed: Number(process.env.SEED ?? 20261220), numRuns: Number(process.env.RUNS ?? 40) }

// Few keys and small numbers, so that values often meet the schemas.
const key = fc.constantFrom('a', 'b', 'c', 'a.b')
const scalar = fc.constantFrom(null, true, false, 0, 1, 2, -1, 1.5, '', 'a', 'ab', ' a ', '1')
const value = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    scalar,
    fc.array(tie('value'), { maxLength: 4 }),
    fc.dictionary(key, tie('value'), { noNullPrototype: true })
  )
})).value
const type = fc.constantFrom('null', 'boolean', 'integer', 'number', 'string', 'array', 'object')
const small = fc.integer({ min: 0, max: 2 })
const some = (model) => fc.record(model, { requiredKeys: [], noNullPrototype: true })

const schemas = (withDefaults) =>
  fc.letrec((tie) => {
    const member = fc.oneof(
      { weight: 8, arbitrary: tie('schema') },
      { weight: 1, arbitrary: fc.constant({ $ref: '#' }) }
    )
    const several = fc.array(tie('schema'), { minLength: 1, maxLength: 3 })
    const property = withDefaults ? fc.oneof(member, fc.record({ default: scalar }, { noNullPrototype: true })) : member
    const object = some({
      type: fc.constant('object'),
      properties: fc.dictionary(key, property, { noNullPrototype: true }),
      required: fc.uniqueArray(key, { maxLength: 2 }),
      additionalProperties: member
    })
    const tagged = fc
      .array(object, { minLength: 2, maxLength: 3 })
      .map((branches) =>
        branches.map((branch, tag) => ({ ...branch, properties: { ...branch.properties, a: { const: tag } } }))
      )
    return {
      schema: fc.oneof(
        { maxDepth: 3 },
        some({ type: fc.oneof(type, fc.uniqueArray(type, { minLength: 1, maxLength: 3 })) }),
        fc.boolean(),
        fc.oneof(
          value.map((one) => ({ const: one })),
          fc.uniqueArray(scalar, { minLength: 1 }).map((values) => ({ enum: values }))
        ),
        some({
          minimum: small,
          exclusiveMaximum: small,
          minLength: small,
          pattern: fc.constant('^a'),
          maxProperties: small
        }),
        object,
        some({
          patternProperties: member.map((one) => ({ '^a': one })),
          propertyNames: tie('schema'),
          dependencies: fc.dictionary(key, fc.oneof(fc.uniqueArray(key), tie('schema')), { noNullPrototype: true })
        }),
        some({ type: fc.constant('array'), items: member, uniqueItems: fc.boolean(), maxItems: small }),
        fc.record({ items: several, additionalItems: member }),
        fc.record({ contains: member, minContains: small }),
        fc
          .tuple(fc.constantFrom('anyOf', 'oneOf', 'allOf'), fc.oneof(several, tagged))
          .map(([keyword, branches]) => ({ [keyword]: branches })),
        fc.record({ allOf: fc.array(object, { minLength: 1, maxLength: 2 }), unevaluatedProperties: member }),
        fc.record({ not: tie('schema') }),
        fc.record({ if: tie('schema'), then: tie('schema'), else: tie('schema') })
      )
    }
  }).schema

const plain = (data) => JSON.parse(JSON.stringify(data))

async function serve(schema, options) {
  const app = Fastify()
  await app.register(springValidation, options)
  app.post('/', { schema: { body: plain(schema) } }, async ({ body }) => ({ body }))
  app.get(
    '/',
    { schema: { querystring: { properties: { a: { $ref: '#/$defs/s' } }, $defs: { s: plain(schema) } } } },
    async () => ({})
  )
  return app
}

/** Whether `after` has all of `before`, and perhaps more keys. */
function keeps(before, after) {
  if (typeof before !== 'object' || before === null) return before === after
  if (Array.isArray(before) && before.length !== after.length) return false
  return Object.keys(before).every((name) => keeps(before[name], after[name]))
}

/** None where Ajv itself throws, as it does for some mixes of unevaluatedProperties and patternProperties. */
function verdictOf(validate, body) {
  try {
    return validate(body)
  } catch {
    return undefined
  }
}

const values = fc.array(value, { minLength: 15, maxLength: 15 })

t.test(
  "the verdict is bare Ajv's whatever the limit, a rejection is explained, and an accepted body is unchanged",
  async (t) => {
    const seen = { 200: 0, 400: 0 }
    await fc.assert(
      fc.asyncProperty(schemas(false), values, fc.constantFrom(1, 100), async (schema, bodies, errors) => {
        const bare = new Ajv({
          strict: false,
          allErrors: true,
          validateSchema: false,
          code: { optimize: false }
        }).compile(plain(schema))
        const app = await serve(schema, { limits: { errors } })
        for (const body of bodies) {
          const text = JSON.stringify(body)
          const response = await post(app, '/', text)
          const { errors: listed, body: bound } = response.json()
          const isExplained =
            listed?.length > 0 && listed.length <= errors && listed.every(({ code }) => code !== 'Invalid')
          const isRight =
            (verdictOf(bare, plain(body)) ?? response.statusCode === 200)
              ? JSON.stringify(bound) === text
              : response.statusCode === 400 && isExplained
          if (!isRight) throw new Error(`${JSON.stringify(schema)} and ${text} gave ${response.body}`)
          seen[response.statusCode]++
        }
      }),
      settings
    )
    t.ok(seen[200] > settings.numRuns && seen[400] > settings.numRuns, JSON.stringify(seen))
  }
)

t.test('defaults only add, and no rule makes any input a 500', async (t) => {
  const rules = some({
    coerce: fc.boolean(),
    trim: fc.boolean(),
    unknownProperties: fc.constant('strip'),
    schema: fc.boolean()
  })
  let accepted = 0
  await fc.assert(
    fc.asyncProperty(schemas(true), values, rules, async (schema, bodies, defaults) => {
      const [filling, changing] = [await serve(schema, {}), await serve(schema, { defaults })]
      for (const body of bodies) {
        const text = JSON.stringify(body)
        const filled = await post(filling, '/', text)
        if (filled.statusCode === 200 && ++accepted && !keeps(body, filled.json().body))
          throw new Error(`${text} became ${filled.body}`)
        const query = [body].flat().map((item) => `a=${encodeURIComponent(item)}`)
        for (const { statusCode } of [
          filled,
          await post(changing, '/', text),
          await changing.inject(`/?${query.join('&')}`)
        ]) {
          if (statusCode !== 200 && statusCode !== 400)
            throw new Error(`${JSON.stringify(schema)} and ${text} gave ${statusCode}`)
        }
      }
    }),
    settings
  )
  t.ok(accepted > settings.numRuns)
})
