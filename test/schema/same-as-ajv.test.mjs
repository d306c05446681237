import fc from 'fast-check'
import Fastify from 'fastify'
import t from 'tap'
import springValidation from 'fastify-spring-validation'

// Random schemas and requests on all four sources, against plain Fastify.

const settings = { seed: Number(process.env.SEED ?? 20261220), numRuns: Math.ceil(Number(process.env.RUNS ?? 40) / 3) }
const some = (model) => fc.record(model, { requiredKeys: [], noNullPrototype: true })
const small = fc.integer({ min: 0, max: 3 })
const type = fc.constantFrom('boolean', 'integer', 'number', 'string', 'array', 'object', 'null')
const text = fc.constantFrom('', '0', '1', '2', '1.5', '1e1', '0x1', 'true', 'false', 'a', 'ab', '1,2')
const scalar = fc.oneof(text, fc.constantFrom(true, false, 0, 1, 2, 1.5))
const key = fc.constantFrom('a', 'b', 'c')
const dictionary = (keys, values) => fc.dictionary(keys, values, { noNullPrototype: true })
const json = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 2 }, scalar, fc.array(tie('value'), { maxLength: 2 }), dictionary(key, tie('value')))
})).value

function schemas(names) {
  return fc.letrec((tie) => {
    const withDefault = fc.tuple(tie('schema'), some({ default: scalar })).map((parts) => Object.assign({}, ...parts))
    const objectKeywords = some({
      properties: dictionary(names, fc.oneof(tie('schema'), withDefault)),
      required: fc.uniqueArray(names, { maxLength: 1 }),
      additionalProperties: fc.oneof(fc.boolean(), tie('schema'))
    })
    const rare = fc.oneof(
      fc.constant({}),
      fc.constant({}),
      fc.record({ propertyNames: names.map((name) => ({ not: { enum: [name] } })) }),
      fc.record({ maxProperties: fc.integer({ min: 1, max: 4 }) }),
      fc.record({ minProperties: small }),
      fc.record({ patternProperties: tie('schema').map((one) => ({ '^[ab]$': one })) }),
      fc.record({ dependencies: dictionary(names, fc.uniqueArray(names, { maxLength: 1 })) }),
      fc.record({ not: objectKeywords }),
      fc.record({ if: objectKeywords, then: objectKeywords }),
      dictionary(fc.constantFrom('anyOf', 'oneOf', 'allOf'), fc.array(objectKeywords, { minLength: 1, maxLength: 2 }))
    )
    return {
      object: fc.tuple(objectKeywords, rare).map(([one, other]) => ({ type: 'object', ...one, ...other })),
      schema: fc.oneof(
        { maxDepth: 2 },
        some({ type: fc.oneof(type, fc.uniqueArray(type, { minLength: 1, maxLength: 2 })) }),
        some({ type, minimum: small, maxLength: small }),
        fc.record({ enum: fc.uniqueArray(scalar, { minLength: 1 }) }),
        fc.record({ type: fc.constant('array'), items: tie('schema') }),
        dictionary(fc.constantFrom('anyOf', 'oneOf'), fc.array(tie('schema'), { minLength: 1, maxLength: 2 })),
        tie('object')
      )
    }
  }).object
}

const texts = dictionary(key, text)
const SOURCES = {
  body: { schema: schemas(key), data: dictionary(key, json), request: (payload) => ({ payload }) },
  querystring: {
    schema: schemas(key),
    data: dictionary(key, fc.oneof(text, fc.array(text, { minLength: 2, maxLength: 2 }))),
    request: (query) => ({ query })
  },
  params: {
    schema: schemas(key),
    data: fc.record({ a: text.filter(Boolean), b: text.filter(Boolean) }),
    request: ({ a, b }) => ({ url: `/${a}/${b}` })
  },
  headers: { schema: schemas(fc.constantFrom('a', 'B', 'c')), data: texts, request: (headers) => ({ headers }) }
}

const plain = (data) => JSON.parse(JSON.stringify(data))
const QUICK = { strict: false, validateSchema: false, code: { optimize: false } }
const QUIET = ['FST_SPRING_WARN_INVALID_DEFAULT', 'FST_SPRING_WARN_HEADERS_KEPT']

/** Returns a function that sends one source, and resolves to the reply's status and body. */
async function serve(source, schema, options, customOptions) {
  const app = Fastify({ ajv: { customOptions: { ...QUICK, ...customOptions } } })
  if (options) await app.register(springValidation, { quiet: QUIET, ...options })
  app.post(
    '/:a/:b',
    { schema: { [source]: plain(schema) } },
    async (request) => request[source === 'querystring' ? 'query' : source]
  )
  return async (data) => {
    const response = await app.inject({ method: 'POST', url: '/x/x', ...SOURCES[source].request(plain(data)) })
    return { status: response.statusCode, body: response.json() }
  }
}

/** Whether plain Fastify, converting nothing, accepts a value that is already converted. */
async function judge(source, schema) {
  const app = Fastify({
    ajv: { customOptions: { ...QUICK, coerceTypes: false, useDefaults: false, removeAdditional: false } }
  })
  app.post('/:source', { schema: { [source]: plain(schema) }, attachValidation: true }, async (request) =>
    request.validateInput(request.body.value, source === 'querystring' ? 'query' : source)
  )
  return async (value) => (await app.inject({ method: 'POST', url: '/x', payload: { value } })).json()
}

const servers = some({
  removeAdditional: fc.constantFrom(false, 'all'),
  coerceTypes: fc.boolean(),
  useDefaults: fc.constant(false)
})

for (const [source, arbitraries] of Object.entries(SOURCES)) {
  const samples = fc.array(arbitraries.data, { minLength: 12, maxLength: 12 })

  t.test(`${source}: under the preset, the verdict, the values and the first error are Fastify's`, async (t) => {
    const seen = { 200: 0, 400: 0 }
    const property = fc.asyncProperty(arbitraries.schema, samples, servers, async (schema, all, server) => {
      const [theirs, ours] = [
        await serve(source, schema, undefined, server),
        await serve(source, schema, { preset: 'fastify' }, server)
      ]
      for (const data of all) {
        const [want, got] = [await theirs(data), await ours(data)]
        const isSame =
          want.status === 200
            ? JSON.stringify(got) === JSON.stringify(want)
            : got.status === want.status && got.body.message.startsWith(want.body.message)
        if (!isSame) throw new Error(JSON.stringify({ schema, server, data, want, got }))
        seen[want.status]++
      }
    })
    await fc.assert(property, settings)
    t.ok(seen[200] > settings.numRuns && seen[400] > settings.numRuns, JSON.stringify(seen))
  })

  t.test(
    `${source}: without a preset, the handler gets nothing that Fastify would refuse, conversions aside`,
    async (t) => {
      let accepted = 0
      const property = fc.asyncProperty(arbitraries.schema, samples, async (schema, all) => {
        const [ours, theirs, accepts] = [
          await serve(source, schema, {}),
          await serve(source, schema),
          await judge(source, schema)
        ]
        // Both are documented: a closed header schema removes nothing, and a blank header stays in request.headers.
        const isClosed = source === 'headers' && JSON.stringify(schema).includes('"additionalProperties":false')
        for (const data of all) {
          const got = await ours(data)
          if (got.status === 400 || isClosed || (source === 'headers' && Object.values(data).includes(''))) continue
          accepted++
          const isSafe = got.status === 200 && ((await accepts(got.body)) || (await theirs(data)).status === 200)
          if (!isSafe) throw new Error(JSON.stringify({ schema, data, got }))
        }
      })
      await fc.assert(property, settings)
      t.ok(accepted > settings.numRuns / 2, `${accepted} accepted`)
    }
  )
}
