import { readFileSync } from 'node:fs'
import t from 'tap'
import { imported, rulesJar, started } from '../support/imported.mjs'
import { outcome, requests } from './java/requests.mjs'

// The jars are built from test/cli/java/, and the outcomes were recorded from each version of Spring Boot.

/** Both refuse these, but with other errors. docs/import.md says so. */
const STATUS_ONLY = [
  '/mappings/window?from=1&note=%3Cnote%3E ',
  '/jackson/created {}',
  '/jackson/enums {"numbered":30}',
  '/jackson/types {"bytes":"*"}',
  '/jackson/types {"month":"2001-13"}',
  '/jackson/types {"counts":{"x":1}}',
  ...['byId', 'byDay', 'byFlag', 'byRate', 'byPeriod'].map((name) => `/indirect/maps {"${name}":{"x":""}}`),
  '/indirect/maps {"byLetter":{"xy":""}}',
  '/kotlin {}'
]

for (const major of [2, 3, 4]) {
  t.test(`the import of a Spring Boot ${major} service answers as that service did`, async (t) => {
    const recorded = JSON.parse(readFileSync(rulesJar(major).replace(/jar$/, 'json'), 'utf8'))
    const app = await started(t, (await imported(t, rulesJar(major))).out)
    t.equal(recorded.length, requests.length)
    for (const [index, request] of requests.entries()) {
      const { statusCode, body } = await app.inject(request)
      const name = `${request.url.replace('/rules', '')} ${request.body ?? ''}`
      const end = STATUS_ONLY.includes(name) ? 1 : undefined
      t.strictSame(outcome(statusCode, body).slice(0, end), recorded[index].slice(0, end), `${request.method} ${name}`)
    }
  })
}
