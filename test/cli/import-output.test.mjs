import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import Fastify from 'fastify'
import { zipSync } from 'fflate'
import * as prettier from 'prettier'
import t from 'tap'
import ts from 'typescript'
import { post } from '../support/app.mjs'
import { command, jar } from '../support/command.mjs'
import { imported, load, rulesJar, started, textsIn, workFolder } from '../support/imported.mjs'
import { renamed, unpack } from '../support/jar.mjs'

const TEXT = "it's \"so\" `x` */ \\ </b>\n\u2028\u202e@ts-ignore '); process.exit(7); ('"

/** The shop, with names and texts that are meant to break out of the code and the folder. */
function hostileJar(t) {
  const texts = new Map([
    ['{customer.missing}', TEXT],
    ['is not a coupon', TEXT],
    ['e_mail', TEXT],
    ['redeem', TEXT],
    ['EXPRESS', TEXT],
    ['street', '__proto__'],
    ['/{id}/coupons/{code}', "/{id}/it's/*/{code}"]
  ])
  const change = (text) =>
    (texts.get(text) ?? text)
      .replaceAll('shop/Line', 'shop/Type')
      .replaceAll('shop/Address', 'shop/../../../con')
      .replaceAll('shop/OrderController', 'shop/a*/b\n\u2028class `x`')
      .replaceAll('shop/CouponCode', 'shop/NotNull')
  const files = renamed(unpack(jar), change)
  files['BOOT-INF/classes/application.properties'] = Buffer.from(
    'spring.application.name=*/ x\\n# y\nspring.messages.basename=a b\nspring.web.error.include-binding-errors=always'
  )
  files['BOOT-INF/classes/a b.properties'] = Buffer.from('notBlank=${a.b()} \\uXYZ')
  files['BOOT-INF/classes/ValidationMessages_de/../../../escaped.properties'] = Buffer.from('a=b')
  const path = join(workFolder(t), 'hostile.jar')
  writeFileSync(path, zipSync(files))
  return path
}

const rules = await imported(t, rulesJar(3))
const hostile = await imported(t, hostileJar(t))

t.test('the files are formatted as Prettier formats them', async (t) => {
  for (const { out, files } of [rules, hostile]) {
    for (const [path, text] of Object.entries(files).filter(([name]) => !name.startsWith('messages/'))) {
      const filepath = join(out, path)
      t.equal(text, await prettier.format(text, { ...JSON.parse(files['.prettierrc.json']), filepath }), path)
    }
  }
})

t.test('the files pass tsc --strict, and a handler is typed', async (t) => {
  const probe = join(rules.out, 'routes/probe.mts')
  const uses = `const name: string = request.body.name
    const stars: number | undefined = request.body.stars
    // @ts-expect-error It may be left out.
    const slug: string = request.body.slug
    return [name, stars, slug, reply]`
  writeFileSync(
    probe,
    rules.files['routes/constraints.mts'].replace(/return notImplemented\(.*Constraints\.places'\)/, uses)
  )
  const roots = [probe, ...[rules, hostile].map(({ out }) => join(out, 'server.mts'))]
  const program = ts.createProgram(roots, {
    ...{ strict: true, noUnusedLocals: true, noUnusedParameters: true, verbatimModuleSyntax: true, skipLibCheck: true },
    ...{ noEmit: true, module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2022, types: ['node'] }
  })
  const problems = ts.getPreEmitDiagnostics(program)
  t.match(readFileSync(probe, 'utf8'), 'request.body.stars')
  t.strictSame(
    problems.map(({ file, messageText }) => `${file?.fileName}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`),
    []
  )
})

t.test('the same jar gives the same files', async (t) => {
  t.strictSame((await imported(t, rulesJar(3))).files, rules.files)
})

t.test('a handler answers 501, and names its Java method', async (t) => {
  const app = Fastify().register(await load(rules.out))
  t.teardown(() => app.close())
  const reply = await post(app, '/rules/inherited/1', { currency: 'EUR' })
  t.strictSame([reply.statusCode, reply.json().message], [501, 'Not ported: MoneyController.save'])
})

t.test('a check that was not translated throws, and TODO.md lists it under its class', async (t) => {
  const app = await started(t, rules.out)
  const sections = rules.files['TODO.md'].split('\n### ')
  const listed = (name) => sections.filter((one) => one.startsWith(`\`rules.Untranslated${name}\``)).join()
  const cases = [
    ['fields', { custom: 'x' }, '$Checked', 'Port `Never` to `Checked`'],
    ['fields', { pattern: 'x' }, '$Fields', '`pattern`: `@Pattern(regexp = "[a-z&&[^b]]")` was not translated'],
    ['fields', { code: 'x' }, '$Fields', '`code`: Its type is not known: `Code is read by its @JsonCreator`'],
    ['fields', { keys: { ab: 'x' } }, '$Fields', '`keys`: Constraints cannot check the keys'],
    ['fields', { week: 'x' }, '$Fields', '`LocalDate has the pattern YYYY-ww`'],
    ['more', { loud: 'x' }, '$More', '`Upper reads it`'],
    ['more', { converted: {} }, '$More', 'The plugin has no `@ConvertGroup`'],
    ['partly', { code: 'x' }, '$Partly', '`code`: Its type is not known'],
    ['whole', {}, '$Whole', 'Port `@Checked` (`Never`)'],
    ['computed', {}, '$Computed', '`matching`: Port `@AssertTrue(message = "do not match")`'],
    ['account', {}, '$AccountValidator', 'Port this `Validator`']
  ]
  for (const [path, body, name, text] of cases) {
    const reply = await post(app, `/rules/own/${path}`, body)
    t.match([reply.statusCode, reply.json().message], [500, /^Not ported: /], `${path} ${JSON.stringify(body)}`)
    t.match(listed(name), text)
  }
  t.equal((await app.inject('/rules/own/path/x')).statusCode, 500, 'a regular expression that the router refuses')
  t.equal((await post(app, '/rules/own/fields', {})).statusCode, 200, 'a request that reaches none of them')
  t.match(listed('$Fields'), '`created`: Java computes its initial value')
  t.match(listed('$Billing'), 'Spring checks the parameters of these methods: `charge`')
  t.equal((await app.inject('/rules/own/sku?sku=x')).json().message, 'Not ported: SkuConverter reads it')
  t.match((await post(app, '/rules/own/more', { nickname: 'x' })).json().errors, [{ defaultMessage: 'is no nickname' }])
  t.match(listed('$Nickname'), 'It has `@ReportAsSingleViolation`')
  t.match(listed('$More'), '`age`: Its setter can refuse a value')
  for (const text of ['`@Profile("pages")`', 'It renders a view', '`GET /own/page` was left out'])
    t.match(listed('$Pages'), text)
  for (const text of ['raw bytes', '`@RequestAttribute`', 'It takes `application/xml`', 'not read for GET'])
    t.match(listed(''), text)
  t.match(listed('$Audit'), 'An interceptor')
  t.match(listed(''), '`soldOut`: It answers `SoldOut`')
  t.match(listed(''), '`secret`: The default of `key` is only known at run time')
  t.match(rules.files['TODO.md'], /## Kotlin[^]*`idle`: Its constraints are on a constructor parameter/)
  t.notMatch(JSON.stringify(rules.files), 'never-copied')
})

t.test('text from the jar stays text, and no name leaves the folder', async (t) => {
  t.strictSame(readdirSync(join(hostile.out, '..')), ['api'])
  for (const path of Object.keys(hostile.files)) t.match(path, /^(?:(?:schemas|routes|messages)\/)?\.?[\w-]+\.\w+$/)
  t.notMatch(hostile.files['TODO.md'], /^# y/m)
  const app = await started(t, hostile.out)
  const { errors } = (
    await app.inject({ method: 'PUT', url: '/orders/1', body: { [TEXT]: 'x', shipping: TEXT } })
  ).json()
  const byField = Object.fromEntries(errors.map(({ field, defaultMessage }) => [field, defaultMessage]))
  t.strictSame(Object.keys(byField), ['customer', 'email', 'address', 'lines'])
  t.equal(byField.customer, TEXT)
})

t.test('nothing is overwritten without --force, and no link is written through', async (t) => {
  const folder = workFolder(t)
  const out = join(folder, 'api')
  const run = (...args) => command('import', jar, '--out', out, ...args)
  mkdirSync(out)
  writeFileSync(join(folder, 'outside'), 'mine')
  writeFileSync(join(out, 'notes.txt'), 'mine')
  symlinkSync(join(folder, 'outside'), join(out, 'TODO.md'))

  t.match(await run(), { code: 2, stderr: /TODO\.md exists.*--force/ })
  t.strictSame(Object.keys(textsIn(out)), ['TODO.md', 'notes.txt'])
  t.match(await run('--force'), { code: 0 })
  t.match(textsIn(folder), { outside: /^mine$/, 'api/notes.txt': /^mine$/, 'api/TODO.md': /^# What is left/ })

  const linked = join(folder, 'linked')
  mkdirSync(linked)
  symlinkSync(out, join(linked, 'schemas'), 'junction')
  t.match(await command('import', jar, '--out', linked, '--force'), { code: 2, stderr: /schemas is a file or a link/ })
  t.match(await command('import', jar, '--out', join(folder, 'outside')), { code: 2, stderr: /Cannot write/ })
})
