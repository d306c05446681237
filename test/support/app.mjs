import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import Fastify from 'fastify'
import springValidation from 'fastify-spring-validation'

export async function build(t, options = {}, serverOptions = {}) {
  const app = Fastify(serverOptions)
  t.teardown(() => app.close())
  await app.register(springValidation, options)
  return app
}

export function post(app, url, body, headers = {}) {
  const payload = typeof body === 'string' || Buffer.isBuffer(body) ? body : JSON.stringify(body)
  return app.inject({ method: 'POST', url, payload, headers: { 'content-type': 'application/json', ...headers } })
}

/** A route that echoes its body, and a function that posts to it. */
export async function bodyRoute(t, schema, { rule, options, server } = {}) {
  const app = await build(t, options, server)
  app.post('/', { schema: { body: schema }, config: { validate: { body: rule } } }, async ({ body }) => ({ body }))
  await app.ready()
  return (body, headers) => post(app, '/', body, headers)
}

/** The same for a single property `v`. */
export async function valueRoute(t, schema, settings) {
  const send = await bodyRoute(t, { type: 'object', properties: { v: schema } }, settings)
  return (v, headers) => send({ v }, headers)
}

export async function queryRoute(t, properties, { rule, options, ...keywords } = {}) {
  const app = await build(t, options)
  const schema = { querystring: { type: 'object', properties, ...keywords } }
  app.get('/', { schema, config: { validate: { querystring: rule } } }, async ({ query }) => query)
  return (query) => app.inject(`/?${query}`)
}

/** `field:code` for each error; none for a 200. Any other reply fails the test. */
export function faults(response) {
  if (response.statusCode === 200) return []
  const { errors } = response.json()
  if (response.statusCode !== 400 || !errors) throw new Error(`Not a validation reply: ${response.body}`)
  return errors.map(({ field = '', code }) => `${field}:${code}`)
}

export function messages(response) {
  return response.json().errors.map(({ defaultMessage }) => defaultMessage)
}

/** The error that stops start-up. */
export async function startupError(options, declare = () => {}) {
  const app = Fastify()
  try {
    await app.register(springValidation, options)
    await declare(app)
    await app.ready()
  } catch (error) {
    return error
  } finally {
    await app.close().catch(() => {})
  }
  throw new Error('The app started')
}

export function folder(t, files) {
  const root = mkdtempSync(join(tmpdir(), 'spring-validation-'))
  t.teardown(() => rmSync(root, { recursive: true }))
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true })
    writeFileSync(
      join(root, name),
      typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content)
    )
  }
  return root
}

/** Server options that collect the log in `lines`. */
export function logging(lines) {
  return { logger: { level: 'trace', stream: { write: (line) => lines.push(line) } } }
}

export const object = (properties, required = [], more = {}) => ({ type: 'object', properties, required, ...more })
export const constrained = (type, ...uses) => ({ type, 'x-constraints': uses })
export const string = { type: 'string' }
export const integer = { type: 'integer' }
export const ok = async () => ({ ok: true })

/** The start-up warnings of an app, as `CODE: message`. */
export async function warningsOf(options, declare = () => {}, server = {}) {
  const { emitWarning } = process
  const warnings = []
  process.emitWarning = (message, _name, code) => warnings.push(`${code.replace('FST_SPRING_WARN_', '')}: ${message}`)
  const app = server.register ? server : Fastify(server)
  try {
    await app.register(springValidation, options)
    await declare(app)
    await app.ready()
  } finally {
    process.emitWarning = emitWarning
    await app.close()
  }
  return warnings
}

export const echo = async ({ body }) => ({ body })
export const list = (items, more) => ({ type: 'array', items, ...more })

/** The warnings that come while `act` runs. */
export async function warningsDuring(act) {
  const { emitWarning } = process
  const warnings = []
  process.emitWarning = (message) => warnings.push(message)
  try {
    await act()
  } finally {
    process.emitWarning = emitWarning
  }
  return warnings
}
