import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { join } from 'node:path'
import t from 'tap'

// Runs each test file in a plain Node process. tap's own command and `t.spawn` add loaders that take longer than most
// of the files, and that hide them from c8.
// Arguments pick files by a part of their path: `node test/run.mjs forms`.

const root = join(import.meta.dirname, '..')
const wanted = process.argv.slice(2)
const files = ['examples', 'test']
  .flatMap((folder) => readdirSync(join(root, folder), { recursive: true }).map((name) => join(folder, name)))
  .filter((file) => file.endsWith('.test.mjs') && (wanted.length === 0 || wanted.some((part) => file.includes(part))))

t.jobs = availableParallelism()
t.setTimeout(900_000)
const env = { ...process.env, TAP_TIMEOUT: '300' }
for (const file of files) {
  const loader = file.startsWith('examples') ? ['--import', 'tsx'] : []
  t.test(file, { buffered: true, timeout: 400_000 }, async (t) => {
    const child = spawn(process.execPath, [...loader, file], { cwd: root, env, stdio: ['ignore', 'pipe', 'inherit'] })
    t.teardown(() => child.kill())
    t.stdin('tests', { tapStream: child.stdout, timeout: 400_000 })
    t.strictSame(await once(child, 'close'), [0, null], 'exits without an error')
  })
}
