// The heap after garbage collection, over a million mixed requests. Paths, languages and values never repeat.
import { startServer } from './client.mjs'
import { WORKLOADS } from './workloads.mjs'

const STEP = 100_000
const { small, errors, bare, constraints, validator } = WORKLOADS
const withLanguage = (text, serial) =>
  text.replace('Host:', `Accept-Language: x-${serial}, de;q=0.${serial % 10}\r\nHost:`)

function requestAt(serial) {
  if (serial % 100 < 2) return [serial % 100 === 0 ? constraints.text : validator.text, 200]
  return [
    () => [small.text, 200],
    () => [withLanguage(errors.text, serial), 400],
    () => [small.text.replace('Version: 4', `Version: v${serial}`), 400],
    () => [bare.text.replace('/bare', `/nothing/${serial}`), 404],
    () => [bare.text, 200]
  ][serial % 5]()
}

const server = await startServer('ours', ['--expose-gc'])
const heaps = []
for (let first = 0; first < 10 * STEP; first += STEP) {
  await server.send(
    (index) => requestAt(first + index)[0],
    STEP,
    (status, index) => status === requestAt(first + index)[1]
  )
  heaps.push(((await server.heap()) / 1e6).toFixed(1))
}
server.stop()
console.log(`Heap in MB after each ${STEP} requests: ${heaps.join(', ')}`)
