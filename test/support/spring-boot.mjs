import { readFileSync } from 'node:fs'
import formbody from '@fastify/formbody'
import { build } from './app.mjs'

/** A recording of a real Spring Boot. Its Java classes were in the package `app`, which error codes show. */
export function recording(name) {
  const text = readFileSync(new URL(`../fixtures/${name}`, import.meta.url), 'utf8')
  return JSON.parse(text.replace(/("x-javaType": ")(\w+")/g, '$1app.$2'))
}

/** The recorded routes. Each answers with what it was given, under the keys that the Java handlers used. */
export async function replica(t, { schemas, groups, routes }, errors) {
  const app = await build(t, { preset: 'spring-boot', strict: true, schemas, groups, errors })
  await app.register(formbody)
  for (const { method, url, schema, form, groups } of routes) {
    const handler = async ({ headerObject, params, query, body }) => {
      const bound = {}
      for (const [source, value] of Object.entries({ headers: headerObject, params, querystring: query, body })) {
        if (source === 'body' ? schema.body : schema[source]?.$ref) bound[source] = value
        else if (schema[source]) for (const [name, one] of Object.entries(value)) bound[`${source}.${name}`] = one
      }
      return bound
    }
    const content = { 'application/x-www-form-urlencoded': { schema: schema.body } }
    app.route({
      method,
      url,
      handler,
      schema: form ? { ...schema, body: { content } } : schema,
      config: { validate: { groups } }
    })
  }
  return app
}

/** Java cannot tell null from absent, and holds a date-time as an instant. */
export function normalized(data) {
  return JSON.parse(JSON.stringify(data), function (_key, value) {
    if (value === null && !Array.isArray(this)) return undefined
    const isMoment = typeof value === 'string' && /^\d{4}-\d\d-\d\dT[\d:.]+(Z|[+-]\d\d:\d\d)?$/.test(value)
    return isMoment ? (/T[\d:.]+$/.test(value) ? `local ${Date.parse(`${value}Z`)}` : Date.parse(value)) : value
  })
}

/** What of an error body must be equal. Texts and codes that name Java's classes and methods are cut short. */
export function comparable({ timestamp, errors, message, detail, ...rest }, exception) {
  const isOfMethod = exception === 'HandlerMethodValidationException'
  const entries = errors?.map(({ codes, defaultMessage, ...error }) =>
    isOfMethod
      ? [codes.at(-1), defaultMessage]
      : [error.field, codes, error.bindingFailure || defaultMessage, normalized(error)]
  )
  return {
    ...rest,
    ...{ type: undefined, instance: undefined, timestamp: typeof timestamp },
    message: message?.replace(
      /^(JSON parse error|Method parameter '.*?'|Required request body is missing|Validation failed for method).*/s,
      '$1'
    ),
    detail: detail?.replace(/ with value: '(\[Ljava|.*,).*/, ''),
    errors: entries?.sort((one, other) => String(one).localeCompare(String(other)))
  }
}
