import { parse } from 'lossless-json'
import type { Path } from '../base/path-map.js'
import { type Fields, isContainer, read } from '../base/values.js'
import { type SentDigits, TooDeep } from '../schema/judge.js'

// `JSON.parse` rounds numbers and drops their zeros. Where the digits matter, they are read from the text again.

/** Without a match, every number is a plain integer. */
const NOT_PLAIN = /\d[.eE]|-0/
const NUMBER = /-?\d+(?:\.\d+)?(?:e[+-]?\d+)?/gi

/** In `tree`, each number is its index in `numbers`. */
interface Parsed {
  readonly tree: unknown
  readonly numbers: readonly string[]
}

function parseWithDigits(json: string): Parsed {
  const numbers: string[] = []
  const parseNumber = (digits: string): number => numbers.push(digits) - 1
  try {
    const tree = parse(json.replace(/^\ufeff/, ''), null, { parseNumber, onDuplicateKey: ({ newValue }) => newValue })
    return { tree, numbers }
  } catch (error) {
    if (error instanceof RangeError) throw new TooDeep()
    // The app's own parser may take more than JSON.
    return { tree: undefined, numbers: json.match(NUMBER) ?? [] }
  }
}

function valueAt(root: unknown, path: Path): unknown {
  return path.reduce((value, key) => (isContainer(value) ? read(value as Fields, String(key)) : undefined), root)
}

/** None for a double that was written in several ways. */
function digitsByValue(numbers: readonly string[]): Map<number, string | undefined> {
  const byValue = new Map<number, string | undefined>()
  for (const digits of numbers) {
    const value = Number(digits)
    byValue.set(value, byValue.has(value) && byValue.get(value) !== digits ? undefined : digits)
  }
  return byValue
}

/** Nothing is decoded or parsed until a number is asked for. */
export function digitsIn(readText: () => string): SentDigits {
  let json: string | undefined
  let isPlain: boolean | undefined
  let parsed: Parsed | undefined
  let byValue: Map<number, string | undefined> | undefined
  return (path, number) => {
    json ??= readText()
    if (Number.isSafeInteger(number) && (isPlain ??= !NOT_PLAIN.test(json))) return String(number)
    const { tree, numbers } = (parsed ??= parseWithDigits(json))
    const index = valueAt(tree, path)
    if (typeof index === 'number' && Number(numbers[index]) === number) return numbers[index]
    // A hook or the app's parser has moved it, or made it. A small integer is exact as it is.
    return Number.isSafeInteger(number) ? undefined : (byValue ??= digitsByValue(numbers)).get(number)
  }
}

/** For the JSON that we parse ourselves, from a form's field or part. */
export const embeddedDigits = new WeakMap<object, SentDigits>()
