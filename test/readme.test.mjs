import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import t from 'tap'

const root = new URL('..', import.meta.url)
const textOf = (url) => readFileSync(url, 'utf8').replaceAll('\r\n', '\n')
const readme = textOf(new URL('README.md', root))
const block = (language) => new RegExp(`\`\`\`${language}\n([^]*?)\`\`\``).exec(readme)[1]

t.test("the README's app answers the README's request with the README's reply", async (t) => {
  const server = spawn(process.execPath, ['--input-type=module', '--eval', block('js')], {
    cwd: root,
    env: { ...process.env, PORT: '0', NODE_OPTIONS: '' },
    stdio: ['ignore', 'pipe', 'inherit']
  })
  t.teardown(() => server.kill())
  const [address] = await once(server.stdout, 'data', { signal: AbortSignal.timeout(30_000) })

  const [, path, name, value, body] = /^curl [^/]+(\S+) -H '(.+?): (.+?)' -d '(.+)'$/m.exec(readme)
  const response = await fetch(String(address).trim() + path, { method: 'POST', headers: { [name]: value }, body })
  const anyTime = (text) => text.replace(/"timestamp":"[^"]+"/, (stamp) => stamp.replace(/\d/g, '0'))
  t.equal(anyTime(await response.text()), anyTime(JSON.stringify(JSON.parse(block('json')))))
})

t.test('links between the pages lead to files and headings that exist', async (t) => {
  const anchorsOf = (url) =>
    [...textOf(url).matchAll(/^#+ (.+)/gm)].map(
      ([, title]) =>
        `#${title
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-')}`
    )
  for (const page of ['README.md', ...readdirSync(new URL('docs', root)).map((name) => `docs/${name}`)]) {
    const url = new URL(page, root)
    const broken = [...textOf(url).matchAll(/\]\((?!https?:)(.+?)\)/g)]
      .map(([, link]) => new URL(link, url))
      .filter((target) => !existsSync(target) || (target.hash && !anchorsOf(target).includes(target.hash)))
    t.strictSame(broken.map(String), [], page)
  }
})
