import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { command, execute, serve } from '../support/command.mjs'

// A recording says what is sent and what the old service answered, so these tests need no jar.

const THEN = Date.parse('2020-05-05T10:00:00Z')

function record(t, rows) {
  const exchanges = rows.map(({ old: [status, body = '', more], probe, request }, index) => ({
    probe: {
      ...{ route: `GET /${index}`, field: 'age', change: 'null', stubs: [], ...probe },
      request: { method: 'GET', path: `/${index}`, headers: {}, ...request }
    },
    reply: {
      ...{ status, type: 'application/json', at: THEN, ...more },
      body: typeof body === 'string' ? body : JSON.stringify(body)
    }
  }))
  const file = join(t.testdir(), 'old.json')
  writeFileSync(file, JSON.stringify({ format: 'fastify-spring-validation/recording/1', exchanges }))
  return file
}

async function compare(t, rows, ...args) {
  let index = 0
  const service = await serve(t, (request, response) => {
    const answer = rows[index++ % rows.length].new
    return typeof answer === 'function' ? answer(request, response) : answer
  })
  return { service, ...(await command('compare', '--old', record(t, rows), '--new', service.url, '--all', ...args)) }
}

/** Each row is `[name, old reply, new reply, the title of its cause if they differ]`. */
async function expectCauses(t, table, ...args) {
  const rows = table.map(([name, old, next, , probe]) => ({ old, new: next, probe: { field: `<${name}>`, ...probe } }))
  const { stdout, code } = await compare(t, rows, ...args)
  const causes = stdout.split(/^\d+\. /m).slice(1)
  for (const [name, , , title] of table)
    t.equal(causes.find((cause) => cause.includes(`<${name}>`))?.split('\n')[0], title, name)
  t.equal(code, table.some(([, , , title]) => title) ? 1 : 0)
  return stdout
}

t.test('timestamps, spelling and the order of errors do not count', async (t) => {
  const now = new Date()
  const stdout = await expectCauses(t, [
    ['timestamp', [400, { timestamp: 'then' }], [400, { timestamp: 'now' }]],
    ['a time of now', [200, { at: 'on 2020-05-05T12:00:01' }], [200, { at: `on ${now.toISOString()}` }]],
    ['epoch', [200, [THEN, THEN / 1000]], [200, [+now, Math.round(now / 1000)]]],
    ['errors', [400, { errors: [{ a: 1 }, { a: 2 }] }], [400, { errors: [{ a: 2 }, { a: 1 }] }]],
    ['joined errors', [400, { message: 'a is bad, b is bad' }], [400, { message: 'b is bad, a is bad' }]],
    ['keys and numbers', [200, '{"a":1.0, "b":1e2,"c":0.50,"d":0.0}'], [200, '{"b":100,"c":0.5,"a":1,"d":0}']],
    [
      'charset',
      [200, '"é"'],
      [200, Buffer.from('"é"', 'latin1'), { 'content-type': 'application/json;charset=latin1' }]
    ],
    ['own address', [200, { link: '/a' }], ({ headers }) => [200, { link: `http://${headers.host}/a` }]]
  ])
  t.match(stdout, '8 of 8 replies are the same (100%).')
})

t.test('everything else counts', async (t) => {
  const body = (status, path) => `The body of a ${status} differs in ${path}`
  const deep = (leaf) => '['.repeat(300) + leaf + ']'.repeat(300)
  await expectCauses(t, [
    ['another date', [400, { v: '2004-02-03T04:05:06Z' }], [400, { v: '2004-02-03T04:05:07Z' }], body(400, 'v')],
    ['no timestamp', [400, { timestamp: 'then' }], [400, {}], body(400, 'timestamp')],
    ['its type', [400, { timestamp: 'then' }], [400, { timestamp: 1 }], body(400, 'timestamp')],
    ['last digit', [200, '{"id":9007199254740993}'], [200, '{"id":9007199254740992}'], body(200, 'id')],
    ['tens', [200, '{"id":10.0}'], [200, '{"id":1}'], body(200, 'id')],
    ['text for number', [200, { id: 1 }], [200, { id: '1' }], body(200, 'id')],
    ['null for nothing', [200, { id: null }], [200, {}], body(200, 'id')],
    ['order of data', [200, { list: [1, 2] }], [200, { list: [2, 1] }], body(200, 'list[]')],
    ['order of codes', [400, { e: [{ c: [1, 2] }] }], [400, { e: [{ c: [2, 1] }] }], body(400, 'e[].c[]')],
    ['an error twice', [400, { e: [1, 1] }], [400, { e: [1] }], body(400, 'e')],
    ['look-alike', [200, { isLosslessNumber: true, n: 1 }], [200, { isLosslessNumber: true, n: 2 }], body(200, 'n')],
    ['plain text', [200, 'yes'], [200, 'no'], 'The body of a 200 differs'],
    ['deep', [200, deep(1)], [200, deep(2)], 'The body of a 200 differs'],
    ['status', [400], [422], 'The status 400 is now 422'],
    ['type', [400], [400, '', { 'content-type': 'a/b' }], 'The content type of a 400 was application/json, and is a/b'],
    ['location', [201, '', { location: '/1' }], [201, '', { location: '/2' }], 'The Location of a 201 differs']
  ])
})

t.test('--ignore leaves out a key, and no other', async (t) => {
  const table = [
    ['ignored', [400, { a: { traceId: 1 } }], [400, { a: { traceId: 2 } }]],
    ['other', [400, { traceId: 1, b: 1 }], [400, { b: 2 }], 'The body of a 400 differs in b']
  ]
  await expectCauses(t, table, '--ignore', 'traceId')
})

t.test('a 501 counts as accepted', async (t) => {
  const stubs = { stubs: ['@NoHtml'] }
  const stdout = await expectCauses(t, [
    ...[200, 302, 404, 409, 500].map((status) => [`old ${status}`, [status], [501]]),
    ['refused', [400], [501], 'The old service refuses (400) and the new one accepts (501): null'],
    ['denied', [401], [501], 'The old service denies (401) and the new one does not'],
    ['too strict', [404], [400], 'The old service fails (404) and the new one refuses (400): null'],
    ['no route', [200], [404], 'The old service accepts (200) and the new one fails (404): null'],
    ['stub', [200], [500], 'The new service fails (500) on a route with @NoHtml', stubs]
  ])
  t.match(stdout, 'Different verdicts: 5.')
  t.match(stdout, /5 requests that reached a handler .* answered 3 of them with an error/)
  t.match(stdout, /accepted no request for 6 routes/)
})

for (const [status, refusal, usual] of [
  [200, { code: 1001, message: 'bad' }, { code: 0, message: 'fine' }],
  [500, { title: 'ConstraintViolationException' }, { title: 'NullPointerException' }]
]) {
  t.test(`advice that refuses with ${status} does not hide a missing check`, async (t) => {
    const route = 'GET /a'
    const title = `The old service refuses (${status}) and the new one accepts (501): null`
    await expectCauses(t, [
      ['valid', [status, usual], [501], undefined, { route, change: 'a valid request', isValid: true }],
      ['ported', [status, refusal], [status, refusal], undefined, { route, isValid: false }],
      ['ported too', [status, refusal], [status, refusal], undefined, { route, isValid: false }],
      ['unknown to the model', [status, refusal], [501], title, { route, isValid: true }]
    ])
  })
}

t.test('requests that build on a refused one share its cause', async (t) => {
  const row = (field, change, reason) => ({
    probe: { route: 'GET /a', field, change },
    old: [400, { reason }],
    new: [501]
  })
  const { stdout } = await compare(t, [
    row('pets', 'a valid value', 'no pets'),
    row('pets[0].name', 'null', 'no pets'),
    row('pets[0].age', 'below the minimum', 'too young'),
    row('petsAllowed', 'false', 'no pets')
  ])
  t.strictSame(
    [...stdout.matchAll(/\(501\): (.*)\n +(\d+)/g)].map((match) => match.slice(1).join(': ')),
    ['a valid value for pets: 2', 'below the minimum: 1', 'false: 1']
  )
})

t.test('a redirect is not followed', async (t) => {
  const elsewhere = await serve(t, () => [200])
  const location = `${elsewhere.url}/login`
  const { code } = await compare(t, [{ old: [302, '', { location }], new: [302, '', { location }] }])
  t.equal(code, 0)
  t.strictSame(elsewhere.requests, [])
})

t.test('a reply that is too large, too slow or broken is a difference', async (t) => {
  const title = (problem) => `The new service's reply cannot be compared: ${problem}`
  const table = [
    ['large', [200], [200, 'x'.repeat(2 ** 21 + 1)], title('it is over 2 MB')],
    ['endless', [200], (_, response) => void response.write('x'), title('it took over 3 s')],
    ['closed', [200], (_, response) => void response.destroy(), title('ECONNRESET')],
    ['large beside a 501', [200, '', { problem: 'it is over 2 MB' }], [501]]
  ]
  await expectCauses(t, table, '--timeout', '3')
})

t.test('a service that stops answering ends the run', async (t) => {
  const rows = Array(9).fill({ old: [200], new: (_, response) => void response.destroy() })
  const { code, stderr, service } = await compare(t, rows)
  t.equal(code, 2)
  t.match(stderr, /^--new .* gave no reply to 5 requests in a row: ECONNRESET\.\n$/)
  t.equal(service.requests.length, 5)
})

t.test('a reply cannot control the terminal', async (t) => {
  const { stdout } = await compare(t, [{ old: [200], new: [400, 'a\x1b[2J\u009bb'] }])
  t.match(stdout, 'a\\u001b[2J\\u009bb')
})

const hasCurl = (await execute('sh', ['-c', 'curl --version'])).code === 0

t.test('a curl line sends the same request', { skip: !hasCurl && 'needs sh and curl' }, async (t) => {
  const json = { 'content-type': 'application/json' }
  const requests = [
    { path: "/a/../b[0]?q=it's&r={1,2}", headers: { 'x-empty': '', cookie: 'a=1' } },
    { method: 'HEAD' },
    { method: 'DELETE' },
    { method: 'GET', headers: json, body: '@file' },
    { method: 'PUT', headers: json, body: '{"a":"it\'s $HOME `id` \\\\ é !!"}' },
    { method: 'POST', headers: { 'content-type': 'text/plain' }, body: "--b\r\n%s \\n \x1b1 '\r\n" }
  ]
  const rows = requests.map((request) => ({ old: [200], new: [400], request }))
  const own = ['--header', 'Authorization: Bearer top-secret', '--header', 'Cookie: session=very-secret']
  const { stdout, service } = await compare(t, rows, '--writes', ...own)
  const sent = service.requests.splice(0)
  const env = {
    PATH: process.env.PATH,
    HEADER_AUTHORIZATION: 'Bearer top-secret',
    HEADER_COOKIE: 'session=very-secret'
  }
  for (const line of stdout.match(/^ +(?:curl|printf) .*/gm)) await execute('sh', ['-c', line], { env })
  const essence = ({ headers, ...request }) => ({
    ...request,
    headers: { ...headers, 'user-agent': '', connection: '' }
  })
  t.equal(sent[0].headers.cookie, 'a=1; session=very-secret')
  t.strictSame(service.requests.map(essence), sent.map(essence))
  t.match(stdout, 'set HEADER_AUTHORIZATION and HEADER_COOKIE')
  t.notMatch(stdout, 'secret')
})

t.test('a damaged recording gets one line, and nothing is sent', async (t) => {
  for (const request of [
    { path: 'http://other/' },
    { headers: { host: 'other' } },
    { method: 'CONNECT' },
    { body: 1 }
  ]) {
    await t.test(JSON.stringify(request), async (t) => {
      const { code, stderr, service } = await compare(t, [{ old: [200] }, { old: [200], request }])
      t.match(stderr, /^Request 2 in .* is damaged\.\n$/)
      t.strictSame([code, service.requests], [2, []])
    })
  }
})
