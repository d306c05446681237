import { inspect, isDeepStrictEqual } from 'node:util'
import cookie from '@fastify/cookie'
import formbody from '@fastify/formbody'
import multipart from '@fastify/multipart'
import swagger from '@fastify/swagger'
import { Validator } from '@seriousme/openapi-schema-validator'
import fc from 'fast-check'
import Fastify from 'fastify'
import glue from 'fastify-openapi-glue'
import SwaggerClient from 'swagger-client'
import t from 'tap'
import springValidation, { Upload } from 'fastify-spring-validation'
import { integer, list, object, string, warningsDuring } from '../support/app.mjs'

// swagger-client builds each request from a document alone, and the handler must get the value that went in.
// SEED chooses other routes and values.

const seed = Number(process.env.SEED ?? 20261220)
const PRESETS = [undefined, 'fastify', 'spring-boot']
const FORM = 'application/x-www-form-urlencoded'
const PARTS = { path: 'params', query: 'querystring', header: 'headers', cookie: 'cookies', formData: 'body' }
const MEMBERS = ['role', 'level', 'isOn']

const text = (letters) => fc.string({ unit: fc.constantFrom(...letters), minLength: 1, maxLength: 5 })
/** `letters` are those that a text may hold without ending in the style at hand. */
const scalars = (letters, hasDots) =>
  fc.constantFrom(
    { schema: string, values: text(letters) },
    { schema: string, values: text(letters) },
    { schema: integer, values: fc.integer({ min: -999, max: 999 }) },
    { schema: { type: 'boolean' }, values: fc.boolean() },
    { schema: { ...string, enum: ['red', 'dark-green'] }, values: fc.constantFrom('red', 'dark-green') },
    ...(hasDots ? [{ schema: { type: 'number' }, values: fc.integer({ min: -99, max: 99 }).map((n) => n / 4) }] : [])
  )

function typed({ kind, in: place, style, isJson }) {
  const isEncoded = place === 'query' || place === 'path' || place === 'formData'
  // In JSON, swagger-client turns an item that looks like a number into one.
  const letters = [...(isJson ? 'ab_' : 'ab1_'), ...(isEncoded ? 'é&=+%/?#' : ''), ...(isJson && isEncoded ? ',|' : '')]
  const scalar = scalars(
    style === 'label' || style === 'matrix' || place === 'path' ? letters.filter((one) => one !== '=') : letters,
    style !== 'label' || kind === 'scalar'
  )
  if (kind === 'scalar') return scalar
  if (kind === 'list')
    return scalar.map(({ schema, values }) => ({
      schema: list(schema),
      values: fc.array(values, { minLength: 1, maxLength: 3 })
    }))
  const byName = (members, key) => Object.fromEntries(members.map((one, index) => [MEMBERS[index], one[key]]))
  return fc.array(scalar, { minLength: 1, maxLength: 3 }).map((members) => {
    const flat = {
      schema: object(byName(members, 'schema'), ['role']),
      values: fc.record(byName(members, 'values'), { requiredKeys: ['role'] })
    }
    if (kind === 'object') return flat
    return { schema: object({ inner: flat.schema }, ['inner']), values: fc.record({ inner: flat.values }) }
  })
}

const each = (place, styles, explodes, kinds = ['scalar', 'list', 'object']) =>
  styles.flatMap((style) => explodes.flatMap((explode) => kinds.map((kind) => ({ in: place, style, explode, kind }))))
const json = (places) =>
  places.flatMap((place) => ['list', 'object', 'nested'].map((kind) => ({ in: place, kind, isJson: true })))
const usual = (place, kinds) => each(place, [undefined], [undefined], kinds)

// swagger-client writes commas for a delimited object, and for any collectionFormat in a path or header. Those are in
// styles.test.mjs.
const TABLE = [
  ...each('path', ['simple', 'label', 'matrix'], [false, true]),
  ...each('query', ['form'], [false, true]),
  ...each('query', ['spaceDelimited', 'pipeDelimited'], [false], ['list']),
  ...each('query', ['deepObject'], [true], ['object']),
  ...each('header', ['simple'], [false, true]),
  ...each('cookie', ['form'], [false, true]),
  ...each('formData', ['form'], [false, true], ['scalar', 'list']),
  ...each('formData', ['deepObject'], [true], ['object'])
]
const JSON_CONTENT = json(['path', 'query', 'header', 'cookie'])
const COLLECTIONS = Object.keys(PARTS)
  .filter((place) => place !== 'cookie')
  .flatMap((place) =>
    ['csv', ...(/query|formData/.test(place) ? ['ssv', 'tsv', 'pipes', 'multi'] : [])].map((collectionFormat) => ({
      in: place,
      kind: 'list',
      collectionFormat
    }))
  )

/** One route for each case, with its own types and values. */
function generate(cases, salt) {
  return cases.map((one, index) => {
    const settings = { seed: seed + 1000 * salt + index }
    const [{ schema, values }] = fc.sample(typed(one), { ...settings, numRuns: 1 })
    const isAlone = (index + salt) % 2 === 0
    return { ...one, id: `op${index}`, schema, isAlone, values: fc.sample(values, { ...settings, numRuns: 3 }) }
  })
}

async function start(options) {
  const app = Fastify({ routerOptions: { maxParamLength: 1000 } })
  await app.register(cookie).register(formbody).register(multipart, { attachFieldsToBody: true })
  await app.register(springValidation, { ...options, strict: true, defaults: { cookies: true } })
  return app
}

const handler = async ({ params, query, headerObject, cookieObject, body }) => ({
  path: params,
  query,
  header: headerObject,
  cookie: cookieObject,
  formData: body
})

async function send(app, spec, operationId, settings) {
  const { url, method, headers, body } = SwaggerClient.buildRequest({ spec, operationId, ...settings })
  // As its own `execute` does, so that the type gets a boundary.
  if (body instanceof FormData) delete headers['Content-Type']
  const request = new Request(new URL(url, 'http://localhost'), { method, headers, body })
  const payload = body === undefined ? undefined : Buffer.from(await request.arrayBuffer())
  const response = await app.inject({ method, url, headers: Object.fromEntries(request.headers), payload })
  return { response, sent: inspect([url, headers, payload?.toString()], { breakLength: Infinity }) }
}

/** Swagger 2 has no objects, so a caller fills in the parameters that the document has in their place. */
function parametersFor(operation, value) {
  const lookUp = (name) => name.match(/\w+/g).reduce((parent, key) => parent?.[key], { pickMe: value, ...value })
  const own = operation.parameters.filter(({ name }) => name !== 'other')
  return Object.fromEntries(own.map(({ name }) => [name, /^pick-?me$/i.test(name) ? value : lookUp(name)]))
}

async function roundTrips(t, app, spec, routes, { unwrap = (_route, source) => source?.pickMe } = {}) {
  const failures = []
  for (const route of routes) {
    const { post: operation } = Object.values(spec.paths).find(({ post }) => post.operationId === route.id)
    for (const value of route.values) {
      const settings = operation.requestBody
        ? { requestBody: { pickMe: value }, requestContentType: FORM }
        : { parameters: parametersFor(operation, value) }
      const { response, sent } = await send(app, spec, route.id, settings)
      const got = response.statusCode === 200 ? unwrap(route, response.json()[route.in]) : response.body.slice(0, 200)
      if (!isDeepStrictEqual(got, JSON.parse(JSON.stringify(value))))
        failures.push(inspect({ ...route, values: value, schema: undefined, sent, got }, { breakLength: Infinity }))
    }
  }
  t.strictSame(failures, [], `${routes.length * 3} requests`)
}

const keywordsOf = ({ style, explode, collectionFormat }) =>
  JSON.parse(JSON.stringify({ style, explode, collectionFormat }))
const pathOf = ({ id, in: place }) => `/${id}${place === 'path' ? '/{pickMe}' : ''}`

function ownCases(version, preset) {
  const undeclared = [
    ...Object.keys(PARTS).flatMap((place) => usual(place, ['scalar'])),
    ...['query', 'formData'].flatMap((place) =>
      usual(place, preset === 'fastify' ? ['list'] : ['list', 'object', 'nested'])
    ),
    ...(preset === 'fastify' ? [] : ['path', 'header'].flatMap((place) => usual(place, ['list'])))
  ]
  if (version !== '2.0') return [...undeclared, ...TABLE, ...JSON_CONTENT, ...COLLECTIONS.filter(isInOpenApi)]
  const canBeSaid = ({ in: place, style, explode, kind }) =>
    place !== 'cookie' &&
    !/label|matrix/.test(style) &&
    (kind !== 'object' || (explode !== false && /query|formData/.test(place))) &&
    kind !== 'nested'
  return [...undeclared, ...TABLE, ...COLLECTIONS].filter(canBeSaid)
}

function isInOpenApi({ in: place, collectionFormat }) {
  return collectionFormat === 'csv' || (collectionFormat !== 'tsv' && /query|formData/.test(place))
}

let salt = 0
for (const version of ['3.0.3', '3.1.0', '2.0']) {
  for (const preset of PRESETS) {
    t.test(`the document that we write in ${version}, with the preset ${preset}`, async (t) => {
      const app = await start({ preset })
      await app.register(swagger, version === '2.0' ? {} : { openapi: { openapi: version } })
      const routes = generate(ownCases(version, preset), salt++)
      for (const route of routes) {
        const keywords = keywordsOf(route)
        // @fastify/swagger takes a style for a whole source. One on a property holds for that property.
        const isForAll = route.isAlone && !route.collectionFormat && route.in !== 'formData'
        const pickMe = {
          ...route.schema,
          ...(!isForAll && keywords),
          ...(route.isJson && { 'x-consume': 'application/json' })
        }
        const source = object({ pickMe }, ['pickMe'], isForAll ? keywords : {})
        const schema =
          route.in === 'formData'
            ? { body: { content: { [FORM]: { schema: source } } } }
            : { [PARTS[route.in]]: source }
        app.post(pathOf(route).replace(/\{(\w+)\}/, ':$1'), { schema: { operationId: route.id, ...schema } }, handler)
      }
      const upload = object({ photo: Upload({ mediaTypes: ['image/png'] }), count: integer }, ['photo'])
      app.post('/upload', { schema: { operationId: 'upload', body: upload } }, async ({ body }) => ({
        photo: String(await body.photo.toBuffer()),
        count: body.count
      }))
      await app.ready()
      let spec
      t.strictSame(await warningsDuring(() => (spec = app.swagger())), [])
      t.strictSame(await new Validator().validate(structuredClone(spec)), { valid: true })
      await roundTrips(t, app, spec, routes)

      const fields = { photo: new File(['pixels'], 'a.png', { type: 'image/png' }), count: 2 }
      const { response } = await send(
        app,
        spec,
        'upload',
        version === '2.0' ? { parameters: fields } : { requestBody: fields }
      )
      t.strictSame(response.json(), { photo: 'pixels', count: 2 })
    })
  }
}

function operationFor(route, version) {
  const { id, in: place, schema, isJson, isAlone } = route
  const common = { operationId: id, responses: { 200: { description: 'Done' } } }
  const keywords = keywordsOf(route)
  const parameter = { name: 'pickMe', in: place, required: true }
  if (version === '2.0')
    return {
      ...common,
      ...(place === 'formData' && { consumes: [FORM] }),
      parameters: [{ ...parameter, ...schema, ...keywords }]
    }
  if (place === 'formData') {
    const media = { schema: object({ pickMe: schema }, ['pickMe']), encoding: { pickMe: keywords } }
    return { ...common, requestBody: { content: { [FORM]: media } } }
  }
  const own = { ...parameter, ...(isJson ? { content: { 'application/json': { schema } } } : { schema, ...keywords }) }
  return { ...common, parameters: isAlone ? [own] : [own, { name: 'other', in: 'query', schema: string }] }
}

for (const version of ['3.0.3', '3.1.0', '2.0']) {
  for (const preset of PRESETS) {
    t.test(`a loaded document in ${version}, with the preset ${preset}`, async (t) => {
      const cases =
        version === '2.0'
          ? [
              ...COLLECTIONS,
              ...['path', 'query', 'header', 'formData'].flatMap((place) => usual(place, ['scalar', 'list']))
            ]
          : [...TABLE, ...JSON_CONTENT, ...['path', 'query', 'header', 'cookie'].flatMap((place) => usual(place))]
      const routes = generate(cases, salt++)
      const specification = {
        [version === '2.0' ? 'swagger' : 'openapi']: version,
        info: { title: 'Styles', version: '1' },
        paths: Object.fromEntries(routes.map((route) => [pathOf(route), { post: operationFor(route, version) }]))
      }
      const app = await start({ preset, schemas: specification })
      await app.register(glue, { specification, addCookieSchema: true, operationResolver: () => handler })
      // fastify-openapi-glue makes the members of a lone exploded object the whole query.
      const isWhole = ({ in: place, kind, style = 'form', explode, isAlone, isJson }) =>
        place === 'query' && kind === 'object' && style === 'form' && explode !== false && isAlone && !isJson
      await roundTrips(t, app, specification, routes, {
        unwrap: (route, source) => (isWhole(route) ? source : source?.pickMe)
      })
    })
  }
}
