import t from 'tap'
import * as billing from '../support/spring-billing.mjs'
import * as features from '../support/spring-features.mjs'
import { port, replay } from '../support/spring-service.mjs'

// Recorded from Spring Boot 4.2.0, with include-message and include-binding-errors set to always.

/** docs/from-spring.md lists each of these under "Remaining differences". */
const DIFFERENT = {
  'POST /payments {"id":9007199254740993.7}': 'Jackson goes through a double',
  'POST /payments {"rate":1e99999}': 'over the limit for an exponent',
  'POST /payments {"ratio":1e39}': 'a Float is a double here',
  'POST /dates {"packed":20200131}': 'a year after 9999',
  'POST /dates {"legacyDay":"20-01-31"}': 'java.util.Date uses the Julian calendar before 1582'
}

for (const [name, { routes, groups }] of [
  ['features', features],
  // Random mixes of good and bad values.
  ['billing', billing],
  // With spring.jackson.deserialization.unwrap-root-value=true.
  ['root-name', features]
]) {
  t.test(`the recording ${name}`, async (t) => {
    for (const { title, got, want } of await replay(await port(t, routes, { groups }), name)) {
      if (Object.hasOwn(DIFFERENT, title)) t.strictNotSame(got, want, `${title}: ${DIFFERENT[title]}`)
      else t.strictSame(got, want, title)
    }
  })
}
