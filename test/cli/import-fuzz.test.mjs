import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { zipSync } from 'fflate'
import t from 'tap'
import { parseClassFile } from '../../dist/cli/classfile/class-file.js'
import { InputError } from '../../dist/cli/classfile/input-error.js'
import { importService } from '../../dist/cli/import/import-service.js'
import { readService } from '../../dist/cli/model/read-service.js'
import { jar } from '../support/command.mjs'
import { rulesJar, workFolder } from '../support/imported.mjs'
import { unpack, withTexts } from '../support/jar.mjs'

// Whatever the bytes are, the reader ends, with a result or with its own error. A hang fails by tap's time limit.

const settings = (numRuns) => ({
  seed: Number(process.env.SEED ?? 1),
  numRuns: Math.ceil((numRuns * Number(process.env.RUNS ?? 40)) / 40),
  endOnFailure: true
})
const files = unpack(rulesJar(3))
const classes = Object.keys(files).filter((path) => path.endsWith('.class'))
const folder = workFolder(t)

const position = fc.noBias(fc.nat(2 ** 20))
const edits = fc.array(
  fc.tuple(fc.constantFrom('set', 'set', 'step', 'fill', 'remove', 'cut'), position, fc.nat(255)),
  { minLength: 1, maxLength: 3 }
)

function mutated(original, list) {
  let bytes = Buffer.from(original)
  for (const [kind, place, value] of list) {
    const at = place % Math.max(1, bytes.length)
    if (kind === 'set' || kind === 'step') bytes[at] = kind === 'set' ? value : bytes[at] + 1
    else if (kind === 'fill') bytes.fill(0xff, at, Math.min(bytes.length, at + 4))
    else bytes = Buffer.concat([bytes.subarray(0, at), bytes.subarray(kind === 'cut' ? bytes.length : at + 1)])
  }
  return bytes
}

/** Counts the two allowed outcomes, so that a test can tell that it met both. */
function outcomes() {
  const counts = { read: 0, refused: 0 }
  const attempt = async (read) => {
    try {
      await read()
      counts.read++
    } catch (error) {
      if (!(error instanceof InputError)) throw error
      counts.refused++
    }
  }
  return { counts, attempt }
}

function saved(bytes) {
  writeFileSync(join(folder, 'mutant.jar'), bytes)
  return join(folder, 'mutant.jar')
}

t.test('a class file with changed bytes', async (t) => {
  const { counts, attempt } = outcomes()
  const read = (path, list) =>
    attempt(() => parseClassFile(mutated(files[path], list), path).methods.forEach((method) => method.instructions()))
  await fc.assert(fc.asyncProperty(fc.constantFrom(...classes), edits, read), settings(10_000))
  t.ok(counts.read > 1000 && counts.refused > 1000, JSON.stringify(counts))
})

t.test('a jar with changed bytes', async (t) => {
  const { counts, attempt } = outcomes()
  const bytes = readFileSync(jar)
  await fc.assert(
    fc.asyncProperty(edits, (list) => attempt(() => readService(saved(mutated(bytes, list))))),
    settings(500)
  )
  t.ok(counts.read > 10 && counts.refused > 100, JSON.stringify(counts))
})

t.test('a service whose classes name the wrong things, such as themselves as their parents', async (t) => {
  const { counts, attempt } = outcomes()
  const textsOf = (path) => {
    const texts = new Set()
    withTexts(files[path], (text) => texts.add(text) && text)
    return [...texts]
  }
  const kindOf = (text) => /^(?:[(<]|L.*;$|\w+\/[\w/$]+$)?/.exec(text)[0].replace(/^(?:(L).*;|\w+(\/).*)$/, '$1$2')
  const known = classes.flatMap(textsOf)
  const swaps = fc.array(fc.tuple(fc.constantFrom(...classes), position, position), { minLength: 30, maxLength: 60 })
  const read = (list) => {
    const changed = { ...files }
    for (const [path, from, to] of list) {
      const own = textsOf(path)
      const old = own[from % own.length]
      const alike = known.filter((text) => kindOf(text) === kindOf(old))
      changed[path] = withTexts(changed[path], (text) => (text === old ? alike[to % alike.length] : text))
    }
    const out = join(folder, 'api')
    return attempt(() => importService(readService(saved(zipSync(changed, { level: 0 }))), { out, force: true }))
  }
  await fc.assert(fc.asyncProperty(swaps, read), settings(40))
  t.ok(counts.read > 10, JSON.stringify(counts))
})
