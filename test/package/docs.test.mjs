import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { promisify } from 'node:util'
import { parse, stringify } from 'lossless-json'
import t from 'tap'
import { blocksOf, pages, root, textOf } from '../support/docs.mjs'

t.setTimeout(300_000)

const tsx = ['--import', 'tsx']

/** Sends what a curl line would send, so that the test needs neither curl nor a shell. */
function curl(line, address, cwd) {
  const words = [...line.matchAll(/'([^']*)'|\S+/g)].map(([word, quoted]) => quoted ?? word)
  const valuesOf = (flag) => words.filter((_, index) => words[index - 1] === flag)
  const headers = new Headers(valuesOf('-H').map((header) => header.split(': ')))
  let [body] = valuesOf('-d')
  if (body !== undefined && !headers.has('content-type'))
    headers.set('content-type', 'application/x-www-form-urlencoded')
  for (const field of valuesOf('-F')) {
    const [, name, file, type] = /(.+)=@(.+);type=(.+)/.exec(field)
    ;(body ??= new FormData()).set(name, new File([readFileSync(join(cwd, file))], file, { type }))
  }
  const url = words.find((word) => word.startsWith('127.0.0.1:3000/')).replace('127.0.0.1:3000', address)
  return fetch(url, { method: valuesOf('-X')[0] ?? (body ? 'POST' : 'GET'), headers, body })
}

for (const page of [
  'README.md',
  'docs/tutorial.md',
  'docs/recipes.md',
  'docs/zod.md',
  'docs/numbers-and-dates.md',
  'docs/from-spring.md'
]) {
  t.test(`the programs of ${page} give the replies that it shows`, async (t) => {
    // Inside the project, so that the package's own name resolves.
    mkdirSync(join(root, '.tap'), { recursive: true })
    const cwd = mkdtempSync(join(root, '.tap/docs-'))
    let [main, server, address] = []
    const stop = async () => {
      if (server?.kill()) await once(server, 'exit')
      server = undefined
    }
    t.teardown(() => stop().then(() => rmSync(cwd, { recursive: true })))

    const blocks = blocksOf(page)
    for (const [index, { code, file }] of blocks.entries()) {
      if (file !== undefined) {
        await stop()
        writeFileSync(join(cwd, file), code.replace('port: 3000', 'port: 0'))
        if (code.includes('app.listen')) main = file
        if (file.endsWith('.test.mts'))
          t.match((await promisify(execFile)(process.execPath, [...tsx, file], { cwd })).stdout, /pass 1/, file)
      } else if (code.startsWith('curl ')) {
        if (server === undefined) {
          server = spawn(process.execPath, [...tsx, main], { cwd, stdio: ['ignore', 'pipe', 'inherit'] })
          address = String(await once(server.stdout, 'data', { signal: AbortSignal.timeout(90_000) })).trim()
        }
        const response = await curl(code, address, cwd)
        t.equal(await response.text(), stringify(parse(blocks[index + 1].code)), code.trim())
      }
    }
    t.ok(address, 'a server ran')
  })
}

t.test('links between the pages lead to files and headings that exist', async (t) => {
  const toAnchor = (title) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-')
  const anchorsOf = (page) => [...textOf(page).matchAll(/^#+ (.+)/gm)].map(([, title]) => toAnchor(title))
  for (const page of pages) {
    const links = [...textOf(page).matchAll(/\]\((?!https?:)(.+?)\)/g)].map(([, link]) => link)
    const broken = links.filter((link) => {
      const [path, anchor] = link.split('#')
      const target = path === '' ? page : join(dirname(page), path)
      return !existsSync(join(root, target)) || (anchor !== undefined && !anchorsOf(target).includes(anchor))
    })
    t.strictSame(broken, [], page)
  }
})
