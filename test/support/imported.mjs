import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import Fastify from 'fastify'
import { register } from 'tsx/esm/api'
import { command } from './command.mjs'
import { root } from './docs.mjs'

export const rulesJar = (major) => join(root, `test/fixtures/import/boot-${major}.jar`)

/** Inside the project, so that the code in it finds the packages. */
export function workFolder(t) {
  mkdirSync(join(root, '.tap'), { recursive: true })
  const folder = mkdtempSync(join(root, '.tap/import-'))
  t.teardown(() => rmSync(folder, { recursive: true }))
  return folder
}

/** The text of each file below a folder, by its path. */
export function textsIn(folder) {
  const paths = readdirSync(folder, { recursive: true }).filter((path) => statSync(join(folder, path)).isFile())
  return Object.fromEntries(
    paths.sort().map((path) => [path.replaceAll('\\', '/'), readFileSync(join(folder, path), 'utf8')])
  )
}

export async function imported(t, jar) {
  const out = join(workFolder(t), 'api')
  const { code, stdout, stderr } = await command('import', jar, '--out', out)
  if (code !== 0) throw new Error(stderr)
  return { out, stdout, files: textsIn(out) }
}

let isRegistered = false

/** The plugin of an imported app. */
export async function load(out) {
  isRegistered ||= Boolean(register())
  return (await import(pathToFileURL(join(out, 'app.mts')))).default
}

/** Starts an imported app. Each handler answers with what it gets, in place of its 501. */
export async function started(t, out) {
  const app = Fastify()
  t.teardown(() => app.close())
  app.addHook('onRoute', (route) => {
    route.handler = async ({ params, query, body, headerObject }) =>
      JSON.stringify(
        [params, route.schema?.querystring && query, route.schema?.body && body, headerObject],
        (key, value) =>
          // A multipart part refers to the whole form.
          key === 'fields' ? undefined : value
      )
  })
  await app.register(await load(out))
  return app.ready()
}
