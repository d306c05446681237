import { messageOf } from '../base/errors.js'

/**
 * A flag of `Pattern` and `Email`, by its name in Java.
 *
 * @example
 * const flags: PatternFlag[] = ['CASE_INSENSITIVE']
 */
export type PatternFlag = 'CASE_INSENSITIVE' | 'UNICODE_CASE' | 'DOTALL' | 'MULTILINE' | 'COMMENTS' | 'UNIX_LINES'

export const FLAG_LETTERS: Readonly<Record<PatternFlag, string>> = {
  CASE_INSENSITIVE: 'i',
  UNICODE_CASE: 'u',
  DOTALL: 's',
  MULTILINE: 'm',
  COMMENTS: 'x',
  UNIX_LINES: 'd'
}

/** Java's classes that JavaScript lacks or reads more widely, as the inside of a `[...]`. */
const CLASSES: Readonly<Record<string, string>> = {
  '\\s': ' \\t-\\r',
  '\\h': ' \\t\xa0\u1680\u180e\u2000-\u200a\u202f\u205f\u3000',
  '\\v': '\\n-\\r\x85\u2028\u2029',
  '\\p{Lower}': 'a-z',
  '\\p{Upper}': 'A-Z',
  '\\p{Alpha}': 'a-zA-Z',
  '\\p{Digit}': '0-9',
  '\\p{Alnum}': 'a-zA-Z0-9',
  '\\p{XDigit}': '0-9a-fA-F',
  '\\p{Punct}': '!-\\/:-@\\[-`{-~',
  '\\p{Graph}': '!-~',
  '\\p{Print}': ' -~',
  '\\p{Blank}': ' \\t',
  '\\p{Space}': ' \\t-\\r',
  '\\p{Cntrl}': '\\x00-\\x1f\\x7f'
}
const ANCHORS: Readonly<Record<string, string>> = { '\\A': '^', '\\z': '$', '\\Z': '$' }
const TOKEN =
  /\\Q[^]*?(?:\\E|$)|\\[pP](?:\{[^}]*\}|\w)|\\[xu]\{[\da-fA-F]+\}|\\x[\da-fA-F]{2}|\\u[\da-fA-F]{4}|\\[^]|\{\d+(?:,\d*)?\}|&&|\[\^?\]?|[^]/gu

function literal(character: string): string {
  return /[$()*+./?[\\\]^{|}-]/.test(character) ? `\\x${character.charCodeAt(0).toString(16)}` : character
}

function escape(token: string, inClass: boolean): string {
  if (token.startsWith('\\Q')) return [...token.slice(2).replace(/\\E$/, '')].map(literal).join('')
  const positive = token.replace(/^\\[SHVP]/, (start) => start.toLowerCase())
  const members = CLASSES[positive]
  if (members !== undefined && positive === token) return inClass ? members : `[${members}]`
  if (members !== undefined && !inClass) return `[^${members}]`
  // Inside a class only `\S` has a spelling; it differs from Java's for spaces past ASCII.
  if (members !== undefined && token !== '\\S') throw new SyntaxError(`${token} inside [...] has no JavaScript form`)
  if (/^\\[pP]\w$/.test(token)) return `${token.slice(0, 2)}{${token[2]}}`
  if (/^\\[pP]\{Is/.test(token)) return unicodeClass(token.slice(0, 2), token.slice(5, -1))
  if (token.startsWith('\\x{')) return `\\u${token.slice(2)}`
  return ANCHORS[token] ?? (/^\\[a-z\d]/i.test(token) ? token : literal(token.slice(1)))
}

/** `\p{IsLatin}` names a script; `\p{IsAlphabetic}` and `\p{IsL}` do not. */
function unicodeClass(start: string, name: string): string {
  try {
    return new RegExp(`${start}{${name}}`, 'u').source
  } catch {
    return `${start}{Script=${name}}`
  }
}

/**
 * JavaScript has no atomic groups, but it never backtracks into a lookahead: `(?>x)` is `(?=(x))\1`. A possessive
 * quantifier is an atomic group around the greedy one. `pieces` are a pattern's translated tokens, with whole classes.
 */
function withoutAtomicGroups(pieces: readonly string[]): string {
  let count = 0
  const atomic = (inner: string): string => `(?:(?=(?<atomic${++count}>${inner}))\\k<atomic${count}>)`
  const levels: string[][] = [[]]
  pieces.forEach((piece, index) => {
    const level = levels.at(-1)!
    const isQuantifier = (one = ''): boolean => /^(?:[*+?]|\{\d.*\})$/.test(one)
    if (piece === '(') levels.push([])
    else if (piece === ')' && levels.length > 1) {
      const inner = levels.pop()!.join('')
      levels.at(-1)!.push(inner.startsWith('?>') ? atomic(inner.slice(2)) : `(${inner})`)
    } else if (piece === '+' && isQuantifier(pieces[index - 1]) && level.length > 1)
      level.push(atomic(level.splice(-2).join('')))
    else level.push(piece)
  })
  const source = levels.map((level) => level.join('')).join('(')
  if (count === 0) return source
  // The added groups have shifted the numbers of the pattern's own.
  const groups = [...source.matchAll(/\\.|\[(?:\\.|[^\]])*\]|\((?!\?)|\(\?<(?![=!])\w*/gs)]
    .map(([token]) => token)
    .filter((token) => token[0] === '(')
  const numbers = groups.flatMap((token, index) => (token.startsWith('(?<atomic') ? [] : index + 1))
  return source.replace(/\\([1-9])|\\./gs, (token, number?: string) =>
    number ? `(?:\\${numbers[Number(number) - 1] ?? 99})` : token
  )
}

/** Rewrites a Java regular expression for JavaScript's Unicode mode, matching the whole text as `matches()` does. */
export function translatePattern(regexp: string, flags: readonly PatternFlag[]): { source: string; flags: string } {
  const [leading = '', inline = ''] = /^\(\?([idmsux]+)\)/.exec(regexp) ?? []
  const letters = inline + flags.map((flag) => FLAG_LETTERS[flag]).join('')
  const dot = letters.includes('s') ? '[\\s\\S]' : letters.includes('d') ? '[^\\n]' : '[^\\n\\r\x85\u2028\u2029]'
  const pieces: string[] = []
  let inClass = false
  let inComment = false
  let afterClass = false
  for (const token of regexp.slice(leading.length).match(TOKEN) ?? []) {
    if (letters.includes('x') && (inComment || token === '#' || /^\s$/.test(token))) {
      inComment = token === '#' || (inComment && token !== '\n')
      continue
    }
    const isNewPiece = !inClass
    let source = ''
    if (token.startsWith('\\')) source += escape(token, inClass)
    else if (inClass && (token === '&&' || token.startsWith('['))) {
      throw new SyntaxError('JavaScript has no class inside a class and no &&; write a plain "[" as "\\["')
    } else if (token.startsWith('[')) {
      source += token.replace(']', '\\]')
      inClass = true
    } else if (inClass) {
      // In `[\w-.]` Java reads the dash as itself.
      source += token === '-' && afterClass ? literal(token) : token
      inClass = token !== ']'
    } else source += token === '.' ? dot : token === ']' || token === '}' ? literal(token) : token
    pieces.push(isNewPiece ? source : pieces.pop()! + source)
    afterClass = /^\\[dswhvp]/i.test(token)
  }
  const ignoreCase = letters.includes('i') ? 'i' : ''
  const source = withoutAtomicGroups(pieces)
  try {
    // On its own first: wrapping would make a pattern such as `a)(b` valid.
    new RegExp(source, 'u')
  } catch (cause) {
    throw new SyntaxError(`Invalid regular expression: ${regexp}: ${messageOf(cause).split(': ').at(-1)}`, { cause })
  }
  if (!letters.includes('m')) return { source: `^(?:${source})$`, flags: `u${ignoreCase}` }
  return { source: `(?<![\\s\\S])(?:${source})(?![\\s\\S])`, flags: `um${ignoreCase}` }
}
