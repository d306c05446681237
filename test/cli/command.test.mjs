import { existsSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join, sep } from 'node:path'
import t from 'tap'
import { command, jar, serve } from '../support/command.mjs'
import { root, textOf } from '../support/docs.mjs'

const require = createRequire(import.meta.url)
const { version, bin } = require('../../package.json')
const isRead = ({ method }) => method === 'GET' || method === 'HEAD'

t.setTimeout(300_000)

t.test('the package has the command, and the plugin loads none of it', async (t) => {
  t.match(readFileSync(join(root, bin['fastify-spring-validation']), 'utf8'), /^#!\/usr\/bin\/env node\n/)
  t.strictSame(await command('--version'), { code: 0, stdout: `${version}\n`, stderr: '' })
  require('fastify-spring-validation')
  t.notOk(Object.keys(require.cache).some((file) => file.startsWith(join(root, 'dist/cli') + sep)))
})

t.test('each option of --help is in the docs', async (t) => {
  t.match(await command('--help'), { code: 0, stdout: /import[^]*compare/ })
  for (const name of ['import', 'compare']) {
    const { code, stdout } = await command(name, '--help')
    t.equal(code, 0)
    t.match(stdout, `Usage: fastify-spring-validation ${name}`)
    const missing = stdout.match(/--\w+/g).filter((option) => !textOf('docs/command.md').includes(`\`${option}`))
    t.strictSame(missing, [])
  }
})

t.test('a wrong call gets one line and the exit code 2, and sends nothing', async (t) => {
  const folder = t.testdir({ 'text.jar': 'no jar', 'old.json': '{"format"' })
  const [service, stopped] = [await serve(t, () => [200]), await serve(t, () => [200])]
  await stopped.stop()
  const both = ['compare', jar, '--old', service.url, '--new', service.url]
  for (const [args, message] of [
    [[], 'Start with a command'],
    [['import', jar], 'Give a jar and a folder'],
    [['import', jar, '--out'], '--out needs a value'],
    [['import', jar, '--out', 'a', '--force=no'], '--force takes no value'],
    [['import', join(folder, 'text.jar'), '--out', join(folder, 'out')], 'text.jar'],
    [['compare', jar, '--old', service.url], 'Give --old, and --new or --save'],
    [['compare', '--old', service.url, '--new', service.url], 'Give the jar'],
    [[...both, '--write'], 'Unknown option --write. Did you mean "writes"?'],
    [[...both, '--new', service.url], '--new can be given only once'],
    [[...both, '--timeout', 'long'], '--timeout must be'],
    [[...both, '--value', 'id'], '--value must be name=text'],
    [[...both, '--writes', '--skip', '/misspelled'], 'No route contains "/misspelled"'],
    [[...both, '--only', 'POST '], 'These routes need --writes'],
    [[...both, '--header', 'Bearer secret'], '--header number 1 must be'],
    [[...both, '--header', 'Authorization:', 'Bearer', 'secret'], 'Put quotes around'],
    [[...both, '--save', join(folder, 'old.json')], 'Add --force'],
    [[...both, '--save', join(folder, 'none/old.json')], 'Cannot write'],
    [['compare', jar, '--old', service.url, '--new', 'localhost:3000'], '--new must be an address'],
    [['compare', jar, '--old', service.url.replace('//', '//me:secret@'), '--new', service.url], 'Use --header'],
    [['compare', jar, '--old', service.url, '--new', stopped.url], 'Cannot connect to --new'],
    [['compare', '--old', 'me:secret@127.0.0.1', '--new', service.url], 'or a saved file'],
    [['compare', '--old', join(folder, 'old.json'), '--new', service.url], 'is not a whole recording']
  ]) {
    const { code, stdout, stderr } = await command(...args)
    t.match({ code, stdout, stderr }, { code: 2, stdout: /^$/, stderr: /^.+\n$/ }, message)
    t.match(stderr, message)
    t.notMatch(stderr, 'secret')
  }
  t.strictSame(service.requests, [])
})

t.test('import ends with a summary and the next step, and overwrites only with --force', async (t) => {
  const out = join(t.testdir(), 'my api')
  const { code, stdout, stderr } = await command('import', jar, '--out', out)
  t.strictSame([code, stderr], [0, ''], 'no progress without a terminal')
  t.match(stdout, /^Imported \d+ routes, \d+ schemas and \d+ constraints[^]*npx tsx '.*server.mts'[^]* compare /)
  t.ok(existsSync(join(out, 'server.mts')))
  t.match(await command('import', jar, '--out', out), { code: 2, stderr: /--force/ })
  t.match(await command('import', jar, '--out', out, '--force'), { code: 0 })
})

t.test('compare sends the same requests to both, and writes only with --writes', async (t) => {
  const [old, next] = [await serve(t, () => [200]), await serve(t, () => [200])]
  const compare = async (...args) => {
    const result = await command('compare', jar, '--old', old.url, '--new', next.url, ...args)
    const [sent, same] = [old, next].map(({ requests }) =>
      requests.splice(0).map((request) => ({ ...request, headers: { ...request.headers, host: '' } }))
    )
    t.strictSame([result.code, same], [0, sent])
    t.match(result.stdout, `${sent.length} of ${sent.length} replies are the same (100%).`)
    return { ...result, sent }
  }
  const reads = await compare()
  t.ok(reads.sent.every(isRead))
  t.match(reads.stdout, /Not sent: \d+ routes that can change data/)
  const all = await compare('--writes')
  t.strictSame(all.sent.slice(0, reads.sent.length), reads.sent, 'reads go first, and are the same in each run')
  t.ok(all.sent.some(({ method }) => method === 'POST'))
  const some = await compare('--writes', '--skip', 'POST ')
  t.strictSame(
    some.sent,
    all.sent.filter(({ method }) => method !== 'POST')
  )
})

t.test('a recording replaces the old service and the jar, and has no header', async (t) => {
  const file = join(t.testdir(), 'old.json')
  const echo = ({ headers }) => {
    const token = headers.authorization.slice('Bearer '.length)
    const body = `{"all":"${headers.authorization}","escaped":"is ${token.replace('/', '\\/')}","pin":${headers['x-pin']}}`
    return [400, body, { location: `/login?token=${encodeURIComponent(token)}` }]
  }
  const [old, next, changed] = [
    await serve(t, echo),
    await serve(t, echo),
    await serve(t, ({ headers }) => [200, headers])
  ]
  const login = (token) => ['--header', `Authorization: Bearer ${token}`, '--header', 'X-Pin: 73519046']

  const saved = await command('compare', jar, '--old', old.url, '--writes', '--save', file, ...login('top/secret'))
  t.match(saved, { code: 0, stdout: `Saved ${old.requests.length} requests` })
  t.equal(old.requests[0].headers.authorization, 'Bearer top/secret')
  await old.stop()

  const replay = (url, ...args) => command('compare', '--old', file, '--new', url, ...args, ...login('new/secret'))
  t.equal((await replay(next.url, '--writes')).code, 0)
  const essence = ({ method, url, body }) => [method, url, body]
  t.strictSame(next.requests.map(essence), old.requests.map(essence))

  const different = await replay(changed.url, jar, '--all')
  t.equal(different.code, 1)
  t.ok(changed.requests.every(isRead), 'a replay also needs --writes')
  t.notMatch(readFileSync(file, 'utf8') + saved.stdout + different.stdout + different.stderr, /secret|73519046/)
})
