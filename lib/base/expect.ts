import { setup } from './errors.js'
import { type Fields, isList, isRecord } from './values.js'

/** What an option must be: a test, and the words for it. */
export type Expectation = readonly [test: (value: unknown) => boolean, description: string]

export const a = {
  boolean: [(value) => typeof value === 'boolean', 'true or false'],
  string: [(value) => typeof value === 'string', 'a string'],
  name: [(value) => typeof value === 'string' && value !== '', 'a non-empty string'],
  names: [(value) => isList(value) && value.every((item) => typeof item === 'string'), 'a list of names'],
  function: [(value) => typeof value === 'function', 'a function'],
  object: [isRecord, 'an object'],
  list: [isList, 'a list'],
  anything: [() => true, 'anything']
} satisfies Record<string, Expectation>

export function anInteger(min: number, max: number): Expectation {
  return [
    (value) => Number.isInteger(value) && (value as number) >= min && (value as number) <= max,
    `an integer from ${min} to ${max}`
  ]
}

export function oneOf(...values: readonly string[]): Expectation {
  return [(value) => values.includes(value as string), values.map((value) => `'${value}'`).join(' or ')]
}

export function listOf([test, words]: Expectation, description: string = `a list of ${words}`): Expectation {
  return [(value) => isList(value) && value.every((item) => test(item)), description]
}

export function either(...choices: readonly Expectation[]): Expectation {
  return [(value) => choices.some(([test]) => test(value)), choices.map(([, words]) => words).join(', or ')]
}

/** Refuses unknown keys and wrong values. A key that is `undefined` counts as left out. */
export function expectKeys(
  where: string,
  given: unknown,
  expected: Readonly<Record<string, Expectation>>,
  required: readonly string[] = []
): asserts given is Fields {
  if (!isRecord(given)) throw new setup.InvalidOption(where, 'must be an object')
  for (const key of new Set([...Object.keys(given), ...required])) {
    const expectation = Object.hasOwn(expected, key) ? expected[key] : undefined
    if (expectation === undefined) {
      const known = Object.keys(expected)
      throw new setup.UnknownOption(where, key, `${didYouMean(key, known)}Known keys: ${known.join(', ')}.`)
    }
    if (given[key] === undefined && !required.includes(key)) continue
    if (!expectation[0](given[key])) throw new setup.InvalidOption(where, `"${key}" must be ${expectation[1]}`)
  }
}

/** A sentence and a space that name the nearest known word, or nothing. */
export function didYouMean(word: string, known: Iterable<string>): string {
  let best = ''
  let least = Math.min(3, word.length / 2)
  for (const candidate of known) {
    const isPrefix = word.length > 3 && candidate.startsWith(word)
    const distance = Math.min(editDistance(word.toLowerCase(), candidate.toLowerCase()), isPrefix ? 2 : Infinity)
    if (distance < least) [best, least] = [`Did you mean "${candidate}"? `, distance]
  }
  return best
}

function editDistance(from: string, to: string): number {
  let row = Array.from({ length: to.length + 1 }, (_, index) => index)
  for (let i = 0; i < from.length; i++) {
    const next = [i + 1]
    for (let j = 0; j < to.length; j++) {
      next.push(Math.min(next[j]! + 1, row[j + 1]! + 1, row[j]! + (from[i] === to[j] ? 0 : 1)))
    }
    row = next
  }
  return row[to.length]!
}
