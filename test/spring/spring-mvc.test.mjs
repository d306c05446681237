import { readFileSync } from 'node:fs'
import t from 'tap'
import { defineValidator } from 'fastify-spring-validation'
import { build } from '../support/app.mjs'

// Requests, and the answers that Spring MVC 4.3.30 with Hibernate Validator 5.3.6 gave to them.
const recorded = JSON.parse(readFileSync(new URL('../fixtures/spring-cases.json', import.meta.url)))

const validators = recorded.validators.map(({ supports, rules }) =>
  defineValidator({
    supports,
    validate(target, errors) {
      for (const { when, equals, field, code, arguments: args, message, nestedPath } of rules) {
        const path = when.split('/').slice(1)
        if (path.reduce((value, key) => value?.[key], target) !== equals) continue
        if (nestedPath) errors.pushNestedPath(nestedPath)
        if (field) errors.rejectValue(field, code, args, message)
        else errors.reject(code, args, message)
        if (nestedPath) errors.popNestedPath()
      }
    }
  })
)

// Java does not tell null from absent.
const dropNulls = (value) => value && JSON.parse(JSON.stringify(value), (_, member) => member ?? undefined)
const identity = ({ field, code }) => `${field} ${code}`
const comparable = (errors) =>
  errors
    .map((error) => (error.rejectedValue ? { ...error, rejectedValue: dropNulls(error.rejectedValue) } : error))
    .sort((one, other) => identity(one).localeCompare(identity(other)))

const app = await build(t, { schemas: recorded.schemas, groups: recorded.groups, validators })
for (const { url, schema, groups } of recorded.routes) {
  const [[source, $ref]] = Object.entries(schema)
  const bound = { body: 'body', headers: 'headerObject', querystring: 'query' }[source]
  app.post(url, { schema: { [source]: { $ref } }, config: { validate: { groups } } }, async (request) => request[bound])
}

t.equal(recorded.cases.length, 126)
for (const [index, { request, status, bound, errors }] of recorded.cases.entries()) {
  await t.test(`case ${index}: ${request.url}`, async (t) => {
    const response = await app.inject({ method: 'POST', ...request })
    t.equal(response.statusCode, status)
    if (bound) return t.strictSame(dropNulls(response.json()), bound)
    const expected = comparable(errors)
    const ours = comparable(response.json().errors)
    // Where the recording has no text, the wording is our own.
    ours.forEach((error, at) => expected[at] && !('defaultMessage' in expected[at]) && delete error.defaultMessage)
    t.equal(JSON.stringify(ours, null, 1), JSON.stringify(expected, null, 1))
  })
}
