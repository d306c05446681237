import { readdirSync } from 'node:fs'
import cookie from '@fastify/cookie'
import formbody from '@fastify/formbody'
import fastifyMultipart from '@fastify/multipart'
import fc from 'fast-check'
import Fastify from 'fastify'
import springValidation, { defineValidator } from 'fastify-spring-validation'
import { FORM, multipart } from '../support/form.mjs'

/*
 * Each file in features/ exports `fields`, and may export `languages` and `acceptLanguages`. A field has:
 *
 *   name, schema   a property of the source's schema
 *   good, bad      values that every set-up must accept, or refuse
 *   odd            values whose verdict depends on the set-up. `undefined` leaves the property out
 *   text           its good and bad values also hold when they are sent as text
 *   sources        where it can stand. Default: everywhere but in a path
 *   watched        how many values of the Watched schema a good value holds
 *   expect         ({ rule, source, sent, got, status, body, wording, acceptLanguage }) => false if a rule key was not honored
 *
 * A language is { name, write(fields, isClosed), watched }. It takes the fields that have a schema under its name.
 * A text that contains SECRET must appear in no error and no log.
 */

const folder = new URL('features/', import.meta.url)
const features = await Promise.all(
  readdirSync(folder)
    .sort()
    .map((name) => import(new URL(name, folder)))
)
const FIELDS = features.flatMap(({ fields = [] }) => fields)
const LANGUAGES = features.flatMap(({ languages = [] }) => languages)

const ACCEPT_LANGUAGES = features.flatMap(({ acceptLanguages = [] }) => acceptLanguages)

const PARTS = { json: 'body', form: 'body', multipart: 'body', query: 'querystring' }
const SOURCES = ['json', 'json', 'json', 'json', 'form', 'multipart', 'query', 'query', 'headers', 'cookies', 'params']

export const PRESET_RULES = {
  none: {},
  fastify: { coerce: 'fastify', unknownProperties: 'strip' },
  'spring-boot': { coerce: 'spring-boot', keywords: 'java', unknownProperties: 'stripAll' }
}

const sometimes = (...values) => fc.oneof({ weight: 4, arbitrary: fc.constant(undefined) }, fc.constantFrom(...values))
const rules = fc
  .record({
    coerce: sometimes(true, false),
    unknownProperties: sometimes('reject', 'strip', 'stripAll'),
    readOnly: sometimes('strip', 'reject'),
    keywords: sometimes('java'),
    useDefaults: sometimes(false),
    trim: sometimes(true),
    decode: sometimes(true)
  })
  .map((rule) => Object.fromEntries(Object.entries(rule).filter(([, value]) => value !== undefined)))

function valuesOf({ good, bad = [], odd = [] }) {
  const some = (kind, values, weight) =>
    values.length > 0 ? { weight, arbitrary: fc.constantFrom(...values.map((value) => ({ kind, value }))) } : []
  return fc.oneof(...[some('good', good, 6), some('bad', bad, 1), some('odd', odd, 2)].flat())
}

export const scenarios = fc
  .record({ source: fc.constantFrom(...SOURCES), language: fc.constantFrom(LANGUAGES[0], ...LANGUAGES) })
  .chain(({ source, language }) => {
    const usable = FIELDS.filter(
      (field) => field[language.name] && (field.sources?.includes(source) ?? source !== 'params')
    )
    if (usable.length === 0) return fc.constant(undefined)
    return fc.shuffledSubarray(usable, { minLength: 1, maxLength: Math.min(3, usable.length) }).chain((fields) =>
      fc.record({
        source: fc.constant(source),
        language: fc.constant(language),
        fields: fc.constant(fields),
        preset: fc.constantFrom(...Object.keys(PRESET_RULES)),
        format: sometimes('spring', 'problem', 'fastify'),
        wording: fc.constantFrom(undefined, 'plain'),
        acceptLanguage: fc.constantFrom(undefined, ...ACCEPT_LANGUAGES),
        rule: rules,
        isClosed: fc.boolean(),
        isBatch: fc.boolean(),
        validator: fc.constantFrom('none', 'none', 'accepts', 'refuses', 'refuses'),
        requests: fc.array(
          fc.record({
            values: fc.tuple(...fields.map(valuesOf)),
            extra: sometimes('undeclared', 'lookAlike', 'lookAlike', 'jsonAsForm', 'nestedKeys', 'nestedKeys')
          }),
          { minLength: 8, maxLength: 8 }
        )
      })
    )
  })
  .filter(Boolean)

/** Serves one scenario twice: at /fast as it is, and at /full with a group sequence, which has no fast path. */
export async function serve({ source, language, fields, preset, format, wording, rule, isClosed, validator, isBatch }) {
  const seen = { log: [], warnings: [], targets: [], value: undefined, thrown: undefined }
  const stream = { write: (line) => seen.log.push(line) }
  // Fastify logs the URL itself.
  const app = Fastify({ logger: { level: 'trace', stream, serializers: { req: () => ({}) } } })
  if (source === 'multipart') await app.register(fastifyMultipart, { attachFieldsToBody: true })
  await app.register(source === 'cookies' ? cookie : formbody)
  const validate = async (target, errors) => {
    seen.targets.push(target)
    if (validator === 'refuses') errors.reject('refused')
  }
  const validateAll = (items) => Promise.all(items.map(({ target, errors }) => validate(target, errors)))
  const watcher = defineValidator({ supports: language.watched, ...(isBatch ? { validateAll } : { validate }) })
  const { emitWarning } = process
  process.emitWarning = (message) => seen.warnings.push(message)
  try {
    await app.register(springValidation, {
      ...(preset !== 'none' && { preset }),
      wording,
      errors: { format, timestamp: () => 0 },
      groups: { Empty: {}, Staged: { sequence: ['Default', 'Empty'] } },
      validators: validator === 'none' ? [] : [watcher],
      quiet: ['FST_SPRING_WARN_HEADERS_KEPT']
    })
    const part = PARTS[source] ?? source
    const written = language.write(fields, isClosed)
    const isForm = source === 'form' || source === 'multipart'
    const schema = { operationId: 'check', [part]: isForm ? { content: { '*/*': { schema: written } } } : written }
    const path = source === 'params' ? fields.map(({ name }) => `/:${name}`).join('') : ''
    const key = { headers: 'headerObject', cookies: 'cookieObject', querystring: 'query' }[part] ?? part
    for (const [url, groups] of [
      ['/fast', ['Default']],
      ['/full', ['Staged']]
    ]) {
      app.post(url + path, { schema, config: { validate: { groups, [part]: rule } } }, async (request) => {
        seen.value = request[key]
        if (seen.thrown !== undefined) throw seen.thrown
        return 'ok'
      })
    }
    await app.ready()
  } finally {
    process.emitWarning = emitWarning
  }
  return { app, seen }
}

/** Writes an object as one source of a request. */
export async function encode(source, object, extra) {
  if (source === 'json') return { payload: JSON.stringify(object), headers: { 'content-type': 'application/json' } }
  const asText = (value) => (typeof value === 'object' && !(value instanceof Blob) ? JSON.stringify(value) : value)
  const isNested = (value) => extra === 'nestedKeys' && value?.constructor === Object
  const entriesOf = (value, prefix) =>
    Object.entries(value).flatMap(([key, one]) =>
      one === undefined ? [] : isNested(one) ? entriesOf(one, `${prefix}${key}.`) : [[prefix + key, asText(one)]]
    )
  const entries = entriesOf(object, '')
  const text = extra === 'jsonAsForm' ? JSON.stringify(object) : String(new URLSearchParams(entries))
  if (source === 'form') return { payload: text || 'unused=', headers: FORM }
  if (source === 'query') return { path: `?${text}` }
  if (source === 'multipart') return multipart(entries.length > 0 ? entries : [['unused', '']])
  if (source === 'params') return { path: entries.map(([, value]) => `/${encodeURIComponent(value)}`).join('') }
  const pairs = entries.map(([key, value]) => [key, String(value)])
  return { [source]: Object.fromEntries(pairs) }
}
