import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'

export const root = join(import.meta.dirname, '../..')
const docs = readdirSync(join(root, 'docs')).filter((name) => name.endsWith('.md'))
export const pages = ['README.md', 'CONTRIBUTING.md', ...docs.map((name) => `docs/${name}`)]

export const textOf = (page) => readFileSync(join(root, page), 'utf8').replaceAll('\r\n', '\n')

/** A page's code blocks. One that starts with a comment such as `// server.mts` is a whole file. */
export function blocksOf(page) {
  return [...textOf(page).matchAll(/^```(\w+)\n([^]*?)^```/gm)].map(([, language, code]) => ({
    language,
    code,
    file: /^(?:\/\/|#) ([\w.]+\.(?:mts|yaml))\s/.exec(code)?.[1]
  }))
}
