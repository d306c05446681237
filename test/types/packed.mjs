import { execFileSync, spawnSync } from 'node:child_process'
import { cpSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import t from 'tap'
import { folder } from '../support/app.mjs'

// The project has both TypeBox packages, which can hide a type that needs the one that an app does not have.

const root = join(import.meta.dirname, '../..')
const { dependencies } = JSON.parse(readFileSync(join(root, 'package.json')))
const packed = folder(t, {})
const pack = ['pack', '--ignore-scripts', '--silent', '--pack-destination', packed]
const tarball = String(execFileSync('npm', pack, { cwd: root }))
  .trim()
  .split('\n')
  .at(-1)
execFileSync('tar', ['-xzf', tarball], { cwd: packed })

const IMPORTS = {
  '@sinclair/typebox': "import { Type } from '@sinclair/typebox'",
  typebox: "import Type from 'typebox'"
}
const source = readFileSync(join(import.meta.dirname, 'one-typebox.mts'), 'utf8')

for (const [typebox, line] of Object.entries(IMPORTS)) {
  t.test(`the packed package has its types with only ${typebox}`, async (t) => {
    const app = folder(t, { 'app.mts': source.replace(IMPORTS['@sinclair/typebox'], line) })
    cpSync(join(packed, 'package'), join(app, 'node_modules/fastify-spring-validation'), { recursive: true })
    for (const name of [typebox, 'fastify', '@types/node', ...Object.keys(dependencies)]) {
      const link = join(app, 'node_modules', name)
      mkdirSync(dirname(link), { recursive: true })
      symlinkSync(join(root, 'node_modules', name), link, 'junction')
    }
    const flags = ['--noEmit', '--strict', '--skipLibCheck', '--module', 'nodenext', '--target', 'es2022', 'app.mts']
    const { status, stdout } = spawnSync(process.execPath, [join(root, 'node_modules/typescript/bin/tsc'), ...flags], {
      cwd: app
    })
    t.strictSame([status, String(stdout)], [0, ''])
  })
}
