import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import ts from 'typescript'
import { blocksOf, pages, root, textOf } from '../support/docs.mjs'

t.setTimeout(300_000)

// What the short blocks of the reference pages take for granted. A whole file gets none of it.
const CONTEXT = `
  import { Type } from '@sinclair/typebox'
  import Fastify from 'fastify'
  import type { SpringTypeProvider } from 'fastify-spring-validation'
  export const app = Fastify().withTypeProvider<SpringTypeProvider>()
  export const Account = Type.Object({ email: Type.String() }, { $id: 'Account' })
  export declare const accounts: {
    has(email: string, signal: AbortSignal): Promise<boolean>
    sessionOf(token?: string): Promise<unknown>
  }`

mkdirSync(join(root, '.tap'), { recursive: true })
const folder = mkdtempSync(join(root, '.tap/types-'))
t.teardown(() => rmSync(folder, { recursive: true }))

const files = []
function write(name, code) {
  mkdirSync(join(folder, name, '..'), { recursive: true })
  writeFileSync(join(folder, name), code)
  files.push(join(folder, name))
}

write('context.mts', CONTEXT)
for (const page of pages) {
  // A folder for each block, with the page's files as they are at that step.
  const current = new Map()
  for (const [index, { language, code, file }] of blocksOf(page).entries()) {
    if (language !== 'ts') continue
    const step = `${page.replace('/', '-')}-${index}`
    const given = ['app', 'Account', 'accounts'].filter((name) => !code.includes(`const ${name} `))
    if (file === undefined) write(`${step}.mts`, `${code}\nimport { ${given} } from './context.mjs'`)
    else
      current
        .set(file, code)
        .forEach((text, name) => (name === file || text.includes('export ')) && write(`${step}/${name}`, text))
  }
}

const entries = ['index.d.mts', 'core.d.ts', 'hibernate.d.ts', 'browser.d.mts'].map((name) => join(root, 'dist', name))
const program = ts.createProgram([...files, ...entries], {
  ...{ strict: true, noEmit: true, skipLibCheck: true, types: ['node'] },
  ...{ target: ts.ScriptTarget.ES2023, module: ts.ModuleKind.NodeNext }
})

t.test('every code block compiles', async (t) => {
  const host = { getCanonicalFileName: String, getCurrentDirectory: () => folder, getNewLine: () => '\n' }
  t.equal(ts.formatDiagnostics(ts.getPreEmitDiagnostics(program), host), '')
  const unchecked = pages.filter((page) => /^ *```(?:js|javascript|typescript)$|^ +```/m.test(textOf(page)))
  t.strictSame(unchecked, [], 'no block escapes the check')
})

t.test('docs/exports.md lists every export', async (t) => {
  const checker = program.getTypeChecker()
  const page = textOf('docs/exports.md')
  for (const entry of entries) {
    const names = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)))
    t.strictSame(
      names.map(({ name }) => name).filter((name) => !page.includes(`\`${name}\``)),
      []
    )
  }
})
