import { readFileSync } from 'node:fs'
import formbody from '@fastify/formbody'
import multipart from '@fastify/multipart'
import { build } from './app.mjs'
import { comparable, normalized } from './spring-boot.mjs'

// Replays what a Spring Boot service answered. Its Java source is beside the recording, in test/fixtures/service/.

export const FORM = (schema) => ({ content: { 'application/x-www-form-urlencoded': { schema } } })
export const PARTS = (schema) => ({ content: { 'multipart/form-data': { schema } } })

/** Each route is `['METHOD /url', schema, config.validate]`, and answers with all that it was given. */
export async function port(t, routes, options) {
  const app = await build(t, {
    ...{ preset: 'spring-boot', strict: true, errors: { exposeServerErrors: true } },
    ...{ defaults: { nullForPrimitives: 'reject' }, ...options }
  })
  await app.register(formbody)
  await app.register(multipart, { attachFieldsToBody: true })
  app.addExceptionHandler('Exception', (error, request, reply) =>
    app.sendError(error, request, reply.header('x-exception', error.springException))
  )
  for (const [route, schema, validate] of routes) {
    const [method, url] = route.split(' ')
    const handler = async ({ params, query, body }) => {
      const fields = body === undefined || typeof body === 'string' || Array.isArray(body) ? { body } : body
      return JSON.stringify({ ...params, ...(schema.querystring && query), ...fields }, (_, one) =>
        one?.toBuffer ? '[file]' : one
      )
    }
    app.route({ method, url, schema, config: { validate }, handler })
  }
  return app
}

/** `BigDecimal` writes `1e2` as `1E+2`, and a `HashSet` has its own order. */
function asJavaHolds(data) {
  const same = (key, value) => {
    if (key === 'rejectedValue' && Array.isArray(value)) return value.toSorted()
    return typeof value === 'string' && /^-?[\d.]+e[+-]?\d+$/i.test(value)
      ? value.toUpperCase().replace('+', '')
      : value
  }
  return normalized(JSON.parse(JSON.stringify(data, same)))
}

function outcome({ status, exception, body }) {
  if (status === 200) return { status, body: asJavaHolds(body) }
  const { message, errors } = body
  const inOrder = exception === 'ConstraintViolationException' ? message.split(', ').sort().join(', ') : message
  const fields = errors
    ?.filter(({ objectName }) => objectName?.endsWith('List'))
    .map((one) => `${one.objectName}.${one.field}`)
  const sameForm = { ...body, message: inOrder, timestamp: '', errors: errors && asJavaHolds(errors) }
  return { status, exception, fields: fields?.sort(), body: comparable(sameForm, exception) }
}

/** Gives each recorded request with the outcome here and the one in Spring Boot. */
export async function replay(app, name) {
  const cases = JSON.parse(readFileSync(new URL(`../fixtures/service/${name}.json`, import.meta.url), 'utf8'))
  const replays = []
  for (const recorded of cases) {
    const { method = 'GET', url, type, body } = recorded.request
    const reply = await app.inject({ method, url, payload: body, headers: type ? { 'content-type': type } : {} })
    const got = { status: reply.statusCode, exception: reply.headers['x-exception'], body: reply.json() }
    replays.push({ title: `${method} ${url} ${body ?? ''}`.trim(), got: outcome(got), want: outcome(recorded) })
  }
  return replays
}
