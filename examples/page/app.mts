import { readFile } from 'node:fs/promises'
import { createRequire } from 'node:module'
import type { FastifyInstance } from 'fastify'

const FILES: readonly (readonly [url: string, type: string, file: URL | string])[] = [
  ['/', 'text/html', new URL('index.html', import.meta.url)],
  ['/page.css', 'text/css', new URL('page.css', import.meta.url)],
  ['/page.mjs', 'text/javascript', new URL('page.mjs', import.meta.url)],
  ['/browser.mjs', 'text/javascript', createRequire(import.meta.url).resolve('fastify-spring-validation/browser')]
]

/** The sign-up page: plain files, with no build step. */
export default async function page(app: FastifyInstance): Promise<void> {
  for (const [url, type, file] of FILES) {
    app.get(url, { schema: { hide: true } }, async (_request, reply) =>
      reply.type(`${type}; charset=utf-8`).send(await readFile(file))
    )
  }
}
