// Imports a made-up jar of 100 MB with 1,000 routes, and prints the time and the peak memory.
//
//   npm run build && node bench/import.mjs

import { spawnSync } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { zipSync } from 'fflate'
import { renamed, unpack } from '../test/support/jar.mjs'

const [COPIES, LIBRARIES, CLASSES_PER_LIBRARY, CLASS_BYTES] = [250, 125, 500, 1500]
const [MAX_SECONDS, MAX_MEGABYTES] = [10, 500]
const root = join(import.meta.dirname, '..')

/** The example's classes once for each package, and libraries with as many files as real ones of that size have. */
function buildJar() {
  const shop = unpack(join(root, 'examples/from-spring/service.jar'))
  const part = Object.fromEntries(Object.entries(shop).filter(([path]) => !path.includes('ShopApplication')))
  const files = { ...shop }
  for (let copy = 1; copy < COPIES; copy++) {
    const change = (text) => text.replaceAll('shop/', `shop/part${copy}/`).replace(/^\/orders$/, `/orders${copy}`)
    Object.assign(files, renamed(part, change))
  }
  for (let library = 0; library < LIBRARIES; library++) {
    const classes = Array.from({ length: CLASSES_PER_LIBRARY }, (_, index) => [
      `org/example/library${library}/Class${index}.class`,
      randomBytes(CLASS_BYTES)
    ])
    files[`BOOT-INF/lib/library${library}.jar`] = [zipSync(Object.fromEntries(classes), { level: 0 }), { level: 0 }]
  }
  return zipSync(files)
}

const folder = mkdtempSync(join(tmpdir(), 'bench-import-'))
try {
  const jar = join(folder, 'service.jar')
  writeFileSync(jar, buildJar())
  const reporter = 'data:text/javascript,process.on("exit",()=>console.error(process.resourceUsage().maxRSS))'
  const args = ['--import', reporter, join(root, 'dist/cli/main.js'), 'import', jar, '--out', join(folder, 'api')]
  const start = performance.now()
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' })
  const seconds = (performance.now() - start) / 1000
  if (status !== 0) throw new Error(stderr)
  const megabytes = Number(stderr) / 1024
  console.log(`${Math.round(statSync(jar).size / 2 ** 20)} MB jar. ${stdout.split('\n')[0]}`)
  console.log(
    `${seconds.toFixed(1)} s (limit: ${MAX_SECONDS}), ${Math.round(megabytes)} MB at the peak (limit: ${MAX_MEGABYTES})`
  )
  process.exitCode = seconds < MAX_SECONDS && megabytes < MAX_MEGABYTES ? 0 : 1
} finally {
  rmSync(folder, { recursive: true })
}
