import { spawnSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import t from 'tap'

t.test('the type tests in test/types pass', async (t) => {
  const cwd = fileURLToPath(new URL('..', import.meta.url))
  const { status, stdout, stderr } = spawnSync(process.execPath, ['node_modules/tstyche/build/bin.js'], {
    cwd,
    encoding: 'utf8'
  })
  t.equal(status, 0, /Assertions:.*/.exec(stdout)?.[0], { stdout, stderr })
})
