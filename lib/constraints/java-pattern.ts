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
const TOKEN = /\\Q[^]*?(?:\\E|$)|\\[pP](?:\{[^}]*\}|\w)|\\[xu]\{[\da-fA-F]+\}|\\[^]|\{\d+(?:,\d*)?\}|&&|\[\^?\]?|[^]/gu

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

/** Rewrites a Java regular expression for JavaScript's Unicode mode, matching the whole text as `matches()` does. */
export function translatePattern(regexp: string, flags: readonly PatternFlag[]): { source: string; flags: string } {
  const [leading = '', inline = ''] = /^\(\?([idmsux]+)\)/.exec(regexp) ?? []
  const letters = inline + flags.map((flag) => FLAG_LETTERS[flag]).join('')
  const dot = letters.includes('s') ? '[\\s\\S]' : letters.includes('d') ? '[^\\n]' : '[^\\n\\r\x85\u2028\u2029]'
  let source = ''
  let inClass = false
  let inComment = false
  let afterClass = false
  for (const token of regexp.slice(leading.length).match(TOKEN) ?? []) {
    if (letters.includes('x') && (inComment || token === '#' || /^\s$/.test(token))) {
      inComment = token === '#' || (inComment && token !== '\n')
      continue
    }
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
    afterClass = /^\\[dswhvp]/i.test(token)
  }
  const ignoreCase = letters.includes('i') ? 'i' : ''
  // Wrapping must not mend a pattern such as `a)(b`.
  new RegExp(source, 'u')
  if (!letters.includes('m')) return { source: `^(?:${source})$`, flags: `u${ignoreCase}` }
  return { source: `(?<![\\s\\S])(?:${source})(?![\\s\\S])`, flags: `um${ignoreCase}` }
}
