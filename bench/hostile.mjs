// What a hostile body costs: `npm run bench:hostile [part of a name]`. Exits with 1 if a bound is passed.
// Each body runs in a process of its own, whose heap is capped at 100 MB a MiB above what the app and the parsed body need.
import { spawnSync } from 'node:child_process'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { parse as parseForm } from 'node:querystring'
import { getHeapStatistics } from 'node:v8'
import formbody from '@fastify/formbody'
import Fastify from 'fastify'
import springValidation, { createValidation } from 'fastify-spring-validation'
import { HOSTILE } from './hostile-bodies.mjs'

const MIB = 2 ** 20
const RUNS = 3

async function measure(name, mebibytes, isBaseline) {
  const { schema, rule, options, body, contentType } = HOSTILE[name]
  const payload = body(mebibytes * MIB)
  const app = Fastify({ bodyLimit: mebibytes * MIB })
  await app.register(springValidation, options ?? {})
  await app.register(formbody)
  let start, elapsed, heap
  const preValidation = (_request, _reply, done) => {
    if (isBaseline) globalThis.gc()
    heap = getHeapStatistics().used_heap_size
    start = performance.now()
    done()
  }
  const onSend = (_request, _reply, _payload, done) => {
    elapsed = performance.now() - start
    done()
  }
  app.post(
    '/',
    { schema: { body: schema }, config: { validate: { body: isBaseline ? false : rule } }, preValidation, onSend },
    () => 'ok'
  )
  const runs = []
  for (let run = 0; run < (isBaseline || mebibytes > 1 ? 1 : RUNS); run++) {
    globalThis.gc()
    const before = performance.now()
    if (mebibytes === 1) void (contentType ? parseForm(payload, '&', '=', { maxKeys: 0 }) : JSON.parse(payload))
    const parse = performance.now() - before
    globalThis.gc()
    const { statusCode, rawPayload } = await app.inject({
      method: 'POST',
      url: '/',
      payload,
      headers: { 'content-type': contentType ?? 'application/json' }
    })
    runs.push({ parse, elapsed, heap, status: statusCode, reply: rawPayload.length })
  }
  const median = (key) => runs.map((run) => run[key]).sort((one, other) => one - other)[runs.length >> 1]
  return { ...runs[0], first: runs[0].elapsed, elapsed: median('elapsed'), parse: median('parse') }
}

function inChild(name, mebibytes, cap) {
  const flags = ['--expose-gc', ...(cap ? [`--max-old-space-size=${cap}`] : [])]
  const { stdout, status } = spawnSync(
    process.execPath,
    [...flags, import.meta.filename, '--child', name, mebibytes, cap ? '' : 'baseline'],
    { timeout: 120_000 }
  )
  return status === 0 ? JSON.parse(stdout) : undefined
}

function capped(name, mebibytes) {
  return inChild(name, mebibytes, Math.ceil((inChild(name, mebibytes).heap + mebibytes * 100e6) / MIB))
}

const [filter = '', ...childArguments] = process.argv.slice(2)
if (filter === '--child') {
  console.log(
    JSON.stringify(await measure(childArguments[0], Number(childArguments[1]), childArguments[2] === 'baseline'))
  )
} else {
  console.log('| body | status | parse, ms | ours, ms | first request, ms | reply, KB | 10 MiB, ms | growth |')
  console.log(`|${' --- |'.repeat(8)}`)
  for (const name of Object.keys(HOSTILE).filter((one) => one.includes(filter))) {
    const [small, large] = [capped(name, 1), capped(name, 10)]
    const { status = 400, statusAt10 = status } = HOSTILE[name]
    const bound = Math.max(150, 30 * small?.parse)
    const faults = Object.entries({
      'memory or time ran out': !small || !large,
      'wrong status': small?.status !== status || large?.status !== statusAt10,
      'too slow': small?.elapsed > bound,
      'not linear': large?.elapsed > Math.max(150, 30 * small?.elapsed),
      'reply too large': small?.reply > 256_000
    }).flatMap(([fault, isSo]) => (isSo ? ` **${fault}**` : []))
    const figures = [
      small?.parse,
      small?.elapsed,
      small?.first,
      small?.reply / 1000,
      large?.elapsed,
      large?.elapsed / small?.elapsed
    ]
    console.log(
      `| ${name}${faults.join('')} | ${small?.status} | ${figures.map((figure) => figure?.toFixed(0)).join(' | ')} |`
    )
    if (faults.length > 0) process.exitCode = 1
  }
}

if (filter !== '--child' && 'YAML aliases'.includes(filter)) {
  // Schema files are read at start-up. Spelled out, this one would have 9^20 items.
  const lines = Array.from({ length: 20 }, (_, at) => `k${at + 1}: &k${at + 1} [${Array(9).fill(`*k${at}`)}]`)
  const folder = mkdtempSync(join(tmpdir(), 'hostile-'))
  writeFileSync(join(folder, 'a.yaml'), ['k0: &k0 [0]', ...lines].join('\n'))
  const start = performance.now()
  const { code } = await createValidation({ schemas: join(folder, 'a.yaml') }).catch((error) => error)
  const elapsed = performance.now() - start
  rmSync(folder, { recursive: true })
  console.log(`\nYAML aliases: ${code} after ${elapsed.toFixed(0)} ms`)
  if (code !== 'FST_SPRING_UNREADABLE_FILE' || elapsed > 1000) process.exitCode = 1
}
