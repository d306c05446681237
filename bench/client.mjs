import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { connect } from 'node:net'
import { availableParallelism } from 'node:os'

const PIPELINED = 10
const ROUND_TIMEOUT_MS = 60_000
const core = String(availableParallelism() - 1)
export const isPinned = spawnSync('taskset', ['-c', core, 'true']).status === 0

export const median = (values) => values.toSorted((one, other) => one - other)[values.length >> 1]

/** With Node's default flags, unless the heap is to be read. */
export async function startServer(contender, flags = []) {
  const node = [process.execPath, ...flags, `${import.meta.dirname}/server.mjs`, contender]
  const [command, ...rest] = isPinned ? ['taskset', '-c', core, ...node] : node
  const child = spawn(command, rest, { stdio: ['ignore', 'inherit', 'inherit', 'ipc'] })
  const next = async () => (await once(child, 'message', { signal: AbortSignal.timeout(ROUND_TIMEOUT_MS) }))[0]
  const port = await next()
  const ask = (question) => child.send(question) && next()

  /** Sends the requests ten at a time, and checks the status of every reply. */
  async function send(textAt, count, isRight) {
    const socket = connect(port, '127.0.0.1').setNoDelay().setEncoding('latin1')
    socket.setTimeout(ROUND_TIMEOUT_MS, () => socket.destroy(new Error(`${contender} stopped answering`)))
    let [sent, answered, tail] = [0, 0, '']
    const write = () =>
      socket.write(Array.from({ length: Math.min(PIPELINED, count - sent) }, () => textAt(sent++)).join(''))
    write()
    for await (const chunk of socket) {
      const text = tail + chunk
      for (const [, status] of text.matchAll(/HTTP\/1\.1 (\d{3})/g)) {
        if (!isRight(Number(status), answered++)) throw new Error(`${contender} answered ${status}`)
      }
      tail = text.slice(-11)
      if (answered === count) return
      if (answered === sent) write()
    }
    throw new Error(`${contender} closed the connection`)
  }

  return {
    send,
    heap: () => ask('heap'),
    stop: () => child.disconnect(),
    /** Microseconds of the server's CPU time for each request. */
    async round({ text, count, status }) {
      const [texts, statuses] = [[text].flat(), contender === 'none' ? [200] : [status].flat()]
      const before = await ask('cpu')
      await send(
        (index) => texts[index % texts.length],
        count,
        (answer, index) => answer === statuses[index % statuses.length]
      )
      return ((await ask('cpu')) - before) / count
    }
  }
}
