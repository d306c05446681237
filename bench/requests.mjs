// Server CPU time for each request, as a ratio to Fastify's built-in validation. docs/performance.md has the method.
// `node bench/requests.mjs ours` leaves the peers out.
import { isPinned, median, startServer } from './client.mjs'
import { WORKLOADS } from './workloads.mjs'

const PROCESSES = 4
const WARM_UP_ROUNDS = 30
const ROUNDS = Number(process.env.ROUNDS ?? 41)

const peers = process.argv[2] === 'ours' ? [] : ['zod', 'vine', 'class-validator']
const names = ['fastify', 'fastify again', 'none', ...peers, 'ours']
const servers = Object.fromEntries(names.map((name) => [name, []]))
// In turn, so that no contender has all the early or all the late processes.
for (let copy = 0; copy < PROCESSES; copy++) {
  for (const name of copy % 2 ? names.toReversed() : names)
    servers[name].push(await startServer(name.replace(' again', '')))
}

/** Each entry is a contender and a workload. Returns the first one's time, and the ratios of the others to it. */
async function compare(entries) {
  const times = entries.map(() => [])
  for (let round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
    const sums = entries.map(() => 0)
    for (let copy = 0; copy < PROCESSES; copy++) {
      for (let turn = 0; turn < entries.length; turn++) {
        // The start and the direction change, so that no contender always follows the same one.
        const index = ((copy % 2 ? entries.length - turn : turn) + round + WARM_UP_ROUNDS) % entries.length
        const [name, workload] = entries[index]
        sums[index] += await servers[name][copy].round(WORKLOADS[workload])
      }
    }
    if (round >= 0) sums.forEach((sum, index) => times[index].push(sum / PROCESSES))
  }
  const [base, ...others] = times
  return [
    median(base).toFixed(0),
    ...others.map((own) => median(own.map((time, round) => time / base[round])).toFixed(2))
  ]
}

const row = (...cells) => console.log(`| ${cells.join(' | ')} |`)
if (!isPinned) console.log('No taskset here: the servers are not pinned to a core, so expect more noise.\n')
row('workload', 'fastify, µs', ...names.slice(1))
row(...names.map(() => '---'), '---')
for (const workload of ['small', 'large', 'errors', 'bare']) {
  const entries = names.filter((name) => workload !== 'bare' || /fastify|ours/.test(name))
  const cells = await compare(entries.map((name) => [name, workload]))
  row(WORKLOADS[workload].title, ...names.map((name) => cells[entries.indexOf(name)] ?? ''))
}
const [plain, ...ratios] = await compare(['large', 'constraints', 'validator'].map((workload) => ['ours', workload]))
console.log(
  `\nAgainst our plain 200 lines (${plain} µs): with x-constraints ${ratios[0]}, with a sync validator on each line ${ratios[1]}`
)
for (const server of Object.values(servers).flat()) server.stop()
