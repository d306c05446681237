import { parse } from 'lossless-json'
import type { Path } from '../base/path-map.js'
import { type Fields, isContainer, read } from '../base/values.js'
import { type SentDigits, TooDeep } from '../schema/judge.js'

// `JSON.parse` rounds numbers and drops their zeros. Where the digits matter, they are read from the text again.

/** Without a match, every number is a plain integer. */
const NOT_PLAIN = /\d[.eE]|-0/

function parseWithDigits(json: string): unknown {
  try {
    return parse(json.replace(/^\ufeff/, ''), null, { parseNumber: String, onDuplicateKey: ({ newValue }) => newValue })
  } catch (error) {
    if (error instanceof RangeError) throw new TooDeep()
    // The app's own parser may take more than JSON.
    return null
  }
}

function valueAt(root: unknown, path: Path): unknown {
  return path.reduce((value, key) => (isContainer(value) ? read(value as Fields, String(key)) : undefined), root)
}

/** Nothing is decoded or parsed until a number is asked for. */
export function digitsIn(readText: () => string): SentDigits {
  let json: string | undefined
  let isPlain: boolean | undefined
  let tree: unknown
  return (path, number) => {
    json ??= readText()
    if (Number.isSafeInteger(number) && (isPlain ??= !NOT_PLAIN.test(json))) return String(number)
    if (tree === undefined) tree = parseWithDigits(json)
    const digits = valueAt(tree, path)
    // A hook or the app's parser may have put another number there.
    return typeof digits === 'string' && Number(digits) === number ? digits : undefined
  }
}

/** For the JSON that we parse ourselves, from a form's field or part. */
export const embeddedDigits = new WeakMap<object, SentDigits>()
