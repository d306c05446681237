// Server CPU time for each request, as a ratio to Fastify's built-in validation. docs/performance.md has the method.
// Arguments pick workloads: `node bench/requests.mjs get small`. With `peers`, other libraries are measured too.
import { isPinned, median, startServer } from './client.mjs'
import { WORKLOADS } from './workloads.mjs'

const PROCESSES = 4
const WARM_UP_ROUNDS = 30
const ROUNDS = Number(process.env.ROUNDS ?? 21)

const wanted = process.argv.slice(2).filter((name) => name !== 'peers')
const peers = process.argv.includes('peers') ? ['zod', 'vine', 'class-validator'] : []
const usual = ['fastify', 'ours', 'fastify again']
const presets = ['ours with preset fastify', 'ours with preset spring-boot']

/** By workload: what the others are compared with, and then those. Behind a colon stands another workload. */
const COMPARISONS = {
  small: [...usual, ...presets, 'none', ...peers],
  get: [...usual, ...presets, 'none'],
  large: [...usual, ...presets, 'none', ...peers],
  errors: [...usual, ...presets, 'none', ...peers],
  mixed: [...usual, ...presets, 'none'],
  form: usual,
  async: usual,
  bare: usual,
  zod: ['zod', 'ours with zod', 'zod again'],
  refined: ['zod', 'ours with zod', 'zod again'],
  constraints: ['ours:large', 'ours', 'ours:validator']
}

/** In new processes, so that no workload has warmed the code up for another. */
async function compare(workload, names) {
  const servers = names.map(() => [])
  // In turn, so that no contender has all the early or all the late processes.
  for (let copy = 0; copy < PROCESSES; copy++) {
    const order = [...names.keys()]
    for (const index of copy % 2 ? order.reverse() : order)
      servers[index].push(await startServer(names[index].replace(/ again|:.*/, '')))
  }
  const times = names.map(() => [])
  for (let round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
    const sums = names.map(() => 0)
    for (let copy = 0; copy < PROCESSES; copy++) {
      for (let turn = 0; turn < names.length; turn++) {
        // The start and the direction change, so that no contender always follows the same one.
        const index = ((copy % 2 ? names.length - turn : turn) + round + WARM_UP_ROUNDS) % names.length
        sums[index] += await servers[index][copy].round(WORKLOADS[names[index].split(':')[1] ?? workload])
      }
    }
    if (round >= 0) sums.forEach((sum, index) => times[index].push(sum / PROCESSES))
  }
  for (const server of servers.flat()) server.stop()
  const [base, ...others] = times
  const ratios = others.map(
    (own, index) => `${names[index + 1]} ${median(own.map((time, round) => time / base[round])).toFixed(2)}`
  )
  return `${names[0]} ${median(base).toFixed(0)} µs; ${ratios.join(', ')}`
}

if (!isPinned) console.log('No taskset here: the servers are not pinned to a core, so expect more noise.\n')
for (const [workload, names] of Object.entries(COMPARISONS)) {
  if (wanted.length === 0 || wanted.includes(workload))
    console.log(`${WORKLOADS[workload].title}: ${await compare(workload, names)}`)
}
