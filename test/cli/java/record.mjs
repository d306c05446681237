// Builds the jars that the tests import, and records what Spring Boot answers for them. It needs Java 17 and Maven.
// The tests do not: run it only after you change a Java source or requests.mjs.
//
//   node test/cli/java/record.mjs [shop] [2] [3] [4] && npm run format

import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { delimiter, dirname, join } from 'node:path'
import { createInterface } from 'node:readline'
import { zipSync } from 'fflate'
import { outcome, requests } from './requests.mjs'

const VERSIONS = { 2: '2.7.18', 3: '3.5.16', 4: '4.2.0' }
const here = import.meta.dirname
const root = join(here, '../../..')
const work = mkdtempSync(join(tmpdir(), 'record-'))
const run = (command, ...args) => execFileSync(command, args, { stdio: 'inherit' })

function filesIn(folder, pattern) {
  const names = readdirSync(folder, { recursive: true }).sort()
  const wanted = names.filter((name) => pattern.test(name) && statSync(join(folder, name)).isFile())
  return wanted.map((name) => [name.replaceAll('\\', '/'), readFileSync(join(folder, name))])
}

function write(path, content) {
  mkdirSync(dirname(path), { recursive: true })
  writeFileSync(path, content)
  return path
}

/** Gives the class path. The sources are written for Spring Boot 4, and get the older package names here. */
function compile(source, classes, major, withKotlin) {
  const list = join(work, 'class-path')
  const options = [`-Dboot=${VERSIONS[major]}`, `-Dmdep.outputFile=${list}`, ...(withKotlin ? ['-Pkotlin'] : [])]
  run('mvn', '-q', '-f', join(here, 'pom.xml'), 'dependency:build-classpath', ...options)
  const libraries = readFileSync(list, 'utf8')
  const sources = filesIn(source, /\.java$/).map(([name, bytes]) => {
    const text = String(bytes).replaceAll('tools.jackson', major < 4 ? 'com.fasterxml.jackson' : '$&')
    return write(join(`${classes}-sources`, name), text.replaceAll('jakarta.', major < 3 ? 'javax.' : '$&'))
  })
  run(
    'javac',
    '-parameters',
    '-proc:full',
    '-encoding',
    'UTF-8',
    '--release',
    '17',
    '-cp',
    libraries,
    '-d',
    classes,
    ...sources
  )
  for (const [name, bytes] of filesIn(source, /\.(?:properties|yml)$/)) write(join(classes, name), bytes)
  const classPath = classes + delimiter + libraries
  if (withKotlin) {
    const flags = [
      '-no-stdlib',
      '-no-reflect',
      '-java-parameters',
      '-jvm-target',
      '17',
      '-cp',
      classPath,
      '-d',
      classes
    ]
    run('java', '-cp', libraries, 'org.jetbrains.kotlin.cli.jvm.K2JVMCompiler', ...flags, join(source, 'kotlin'))
  }
  return classPath
}

/** Laid out as Spring Boot's plugin does it, but without Spring's own libraries. */
function pack(classes, main, major, path) {
  const zip = (files) => zipSync(Object.fromEntries(files), { level: 9, mtime: '2026-01-01T12:00' })
  const library = filesIn(classes, /^library/)
  const files = [
    ['META-INF/MANIFEST.MF', Buffer.from(`Start-Class: ${main}\nSpring-Boot-Version: ${VERSIONS[major]}\n`)],
    ...filesIn(classes, /^(?!library|META-INF)/).map(([name, bytes]) => [`BOOT-INF/classes/${name}`, bytes]),
    ...(library.length > 0 ? [['BOOT-INF/lib/library.jar', [zip(library), { level: 0 }]]] : [])
  ]
  write(path, zip(files))
}

async function serving(classPath, main, use) {
  const args = ['-XX:TieredStopAtLevel=1', '-cp', classPath, main, '--server.address=127.0.0.1', '--server.port=0']
  const java = spawn('java', args, { stdio: ['ignore', 'pipe', 'inherit'] })
  try {
    const log = []
    const port = await new Promise((resolve, reject) => {
      createInterface({ input: java.stdout }).on('line', (line) => {
        log.push(line)
        const found = /started on port\D+(\d+)/.exec(line)
        if (found) resolve(found[1])
      })
      once(java, 'close').then(() => reject(new Error(log.join('\n'))))
    })
    await use(`http://127.0.0.1:${port}`)
  } finally {
    java.kill()
  }
}

async function recordShop() {
  const [example, classes] = [join(root, 'examples/from-spring'), join(work, 'shop')]
  const [jar, command] = [join(example, 'service.jar'), join(root, 'dist/cli/main.js')]
  const classPath = compile(join(example, 'java'), classes, 4)
  pack(classes, 'shop.ShopApplication', 4, jar)
  run(process.execPath, command, 'import', jar, '--out', join(example, 'api'), '--force')
  await serving(classPath, 'shop.ShopApplication', async (url) => {
    const args = [
      'compare',
      jar,
      '--old',
      url,
      '--writes',
      '--value',
      'code=SAVE10',
      '--save',
      join(example, 'replies.json'),
      '--force'
    ]
    await once(spawn(process.execPath, [command, ...args], { stdio: 'inherit' }), 'close')
  })
}

async function recordRules(major) {
  const classes = join(work, `rules-${major}`)
  const target = join(root, `test/fixtures/import/boot-${major}`)
  const classPath = compile(here, classes, major, major === 3)
  pack(classes, 'rules.Application', major, `${target}.jar`)
  await serving(classPath, 'rules.Application', async (origin) => {
    const lines = []
    for (const { url, headers, ...request } of requests) {
      const reply = await fetch(origin + url, { ...request, headers: { 'accept-language': 'en', ...headers } })
      lines.push(JSON.stringify(outcome(reply.status, await reply.text())))
    }
    write(`${target}.json`, `[\n${lines.join(',\n')}\n]\n`)
  })
}

try {
  const wanted = process.argv.length > 2 ? process.argv.slice(2) : ['shop', ...Object.keys(VERSIONS)]
  for (const one of wanted) await (one === 'shop' ? recordShop() : recordRules(Number(one)))
} finally {
  rmSync(work, { recursive: true })
}
