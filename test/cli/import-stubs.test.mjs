import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { zipSync } from 'fflate'
import t from 'tap'
import { post } from '../support/app.mjs'
import { jar } from '../support/command.mjs'
import { imported, rulesJar, started, workFolder } from '../support/imported.mjs'
import { unpack } from '../support/jar.mjs'

// The Java source is test/cli/java/rules/Indirect.java.

for (const major of [2, 3, 4]) {
  t.test(`Spring Boot ${major}: a check that is not on a plain property throws, and is listed`, async (t) => {
    const { out, files } = await imported(t, rulesJar(major))
    const app = await started(t, out)
    const send = (path, body) =>
      body ? post(app, `/rules/indirect/${path}`, body) : app.inject(`/rules/indirect/${path}`)
    const cases = [
      ['across?from=2&to=1', undefined, '`across`: Port `@InOrder`'],
      ['page', undefined, '`page`: Port `@Checked on page`'],
      ['all', undefined, '`all`: Port `@NotEmpty on all`'],
      ['bytes', {}, '`bytes`: Port `the checks of body`'],
      ['formats?level=LOW', undefined, '`ByCode reads it`'],
      ['formats?number=1', undefined, '@NumberFormat(pattern = "#,###")'],
      ['formats?day=2001-02-03', undefined, 'fallbackPatterns = "dd.MM.yyyy"'],
      ['shadowed', {}, '`same`: Port `@AssertTrue`'],
      ['trimmed', { name: 'long' }, '$Trimmed`\n\n- [ ] `trimmed`: Port `@Size(max = 2)`'],
      ['created', { name: 'long' }, '$Created`\n\n- [ ] `trimmed`: Port `@Size(max = 2)`'],
      ['extras', { a: 1, b: 2 }, '`extras`: Port `@Size(max = 1)`'],
      ['assembled', {}, '`item`: Port `@Valid`'],
      ['flat', {}, '`inner.matching`: Port `@AssertTrue'],
      ['items', [], '`@NotBlank` is in `Items`'],
      ['values', { bytes: 'AA==' }, '`bytes`: `@NotEmpty` was not translated'],
      // Jackson reads these whichever groups are validated.
      ['alone', { id: 1 }, '`UserId is made from a single value`'],
      ['alone', { inherited: {} }, '`inherited`: Its type is not known: `Upper reads it`'],
      ['alone', { optional: 'x' }, '`@Checked` is on the `Optional`']
    ]
    for (const [path, body, text] of cases) {
      const reply = await send(path, body)
      t.match([reply.statusCode, reply.json().message], [500, /^Not ported: /], `${path} ${JSON.stringify(body)}`)
      t.match(files['TODO.md'], text)
    }
    t.equal((await send('values', {})).statusCode, 400, 'a @NotEmpty that is a stub still refuses a missing value')
    t.equal(
      (await post(app, '/rules/jackson/types', { counts: { '1x': 1 } })).statusCode,
      400,
      'a key must be a number as a whole'
    )
    t.equal((await send('alone', {})).statusCode, 200, 'a request that reaches none of them')
  })
}

t.test('TODO.md lists constraints that are declared in XML', async (t) => {
  for (const folder of ['', 'BOOT-INF/classes/']) {
    const path = join(workFolder(t), 'xml.jar')
    writeFileSync(path, zipSync({ ...unpack(jar), [`${folder}META-INF/validation.xml`]: Buffer.from('<a/>') }))
    t.match((await imported(t, path)).files['TODO.md'], '`META-INF/validation.xml`\n\n- [ ] This file was not read')
  }
})

t.test("TODO.md says that the settings in a project's folder were not found", async (t) => {
  const project = workFolder(t)
  for (const [name, bytes] of Object.entries(unpack(jar))) {
    const path = join(project, name.replace('BOOT-INF', 'target'))
    mkdirSync(dirname(path), { recursive: true })
    writeFileSync(path, bytes)
  }
  t.match((await imported(t, project)).files['TODO.md'], 'no settings were copied')
  t.notMatch((await imported(t, join(project, 'target/classes'))).files['TODO.md'], 'no settings were copied')
})
