import { execFile } from 'node:child_process'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { root } from './docs.mjs'

export const jar = join(root, 'examples/from-spring/service.jar')

/** Runs a program to its end. */
export function execute(file, args, options) {
  return new Promise((resolve) => {
    execFile(file, args, { maxBuffer: 2 ** 26, ...options }, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr })
    )
  })
}

export const command = (...args) => execute(process.execPath, [join(root, 'dist/cli/main.js'), ...args])

/** A service whose `answer` returns `[status, body, headers]`, or nothing if it answers by itself. */
export async function serve(t, answer) {
  const requests = []
  const server = createServer(async (incoming, outgoing) => {
    const request = {
      method: incoming.method,
      url: incoming.url,
      headers: incoming.headers,
      body: await text(incoming)
    }
    requests.push(request)
    const [status, body = '', headers] = (await answer(request, outgoing)) ?? []
    if (status === undefined) return
    outgoing.writeHead(status, { 'content-type': 'application/json', ...headers })
    outgoing.end(typeof body === 'string' || Buffer.isBuffer(body) ? body : JSON.stringify(body))
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const stop = () => new Promise((resolve) => server.close(resolve).closeAllConnections())
  t.teardown(stop)
  return { url: `http://127.0.0.1:${server.address().port}`, requests, stop }
}
