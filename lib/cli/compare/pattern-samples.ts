import { cached } from '../../base/values.js'
import { translatePattern } from '../../constraints/java-pattern.js'

// Makes texts that are likely to match a Java regular expression. Lookarounds and backreferences are skipped, so the
// caller tests each text.

type Choice = readonly (readonly Piece[])[]

interface Piece {
  /** The characters that it matches, or a group. */
  readonly of: string | Choice
  min: number
  max: number
}

const TOKEN =
  /\(\?[a-z-]+\)|\((?:\?(?:<?[=!]|<\w+>|[a-z-]*:|>))?|\[\^?\]?(?:\\.|[^\]\\])*\]|\\Q.*?(?:\\E|$)|\\(?:[pPx]\{.*?\}|[pP].|u....|x..|k<\w+>|.)|(?:[*+?]|\{\d+(?:,\d*)?\})[?+]?|./gsu
const MATCHES_NO_TEXT = /^(?:[$^]|\\[AbBGzZ1-9]|\\k<\w+>|\(\?[a-z-]+\))$/
const KINDS = [/[a-z]/g, /[A-Z]/g, /\d/g, /[!-/:-@[-`{-~]/g]
const ALPHABET = String.fromCharCode(...Array.from({ length: 95 }, (_, index) => 32 + index)) + 'éÉжЖα中あ한\t\n'
const ATTEMPTS = 60
const MAX_LENGTH = 10_001
const MAX_DEPTH = 50

const parsed = new Map<string, Choice>()
const sorted = new Map<string, string[][]>()

/** Small letters, capitals, digits and signs, so that a password's lookaheads get some of each. */
function kindsOf(characters: string): string[][] {
  const kinds = KINDS.map((kind) => characters.match(kind)).filter((found) => found !== null)
  return kinds.length > 0 ? kinds : [[...characters]]
}

function charactersOf(token: string): string {
  try {
    const { source, flags } = translatePattern(token, [])
    const pattern = new RegExp(source, flags)
    const escaped = [...token.matchAll(/\\u([\da-f]{4})/gi)].map(([, hex]) => String.fromCharCode(parseInt(hex!, 16)))
    return [...new Set([...ALPHABET, ...token, ...escaped])].filter((character) => pattern.test(character)).join('')
  } catch {
    return ''
  }
}

function repeatsOf(token: string): { min: number; max: number } | undefined {
  const [, sign, min, comma, max] = /^(?:([*+?])|\{(\d+)(,?)(\d*)\})/.exec(token) ?? []
  if (sign !== undefined) return { min: sign === '+' ? 1 : 0, max: sign === '?' ? 1 : Infinity }
  return min === undefined ? undefined : { min: Number(min), max: Number(comma ? max || Infinity : min) }
}

function parse(tokens: string[], depth: number): Choice {
  const choice: Piece[][] = [[]]
  for (let token = tokens.shift(); token !== undefined && token !== ')'; token = tokens.shift()) {
    const pieces = choice.at(-1)!
    const add = (of: Piece['of']): number => pieces.push({ of, min: 1, max: 1 })
    const repeats = repeatsOf(token)
    if (repeats !== undefined) Object.assign(pieces.at(-1) ?? {}, repeats)
    else if (token === '|') choice.push([])
    else if (MATCHES_NO_TEXT.test(token)) add('')
    else if (token.startsWith('\\Q')) [...token.slice(2).replace(/\\E$/, '')].forEach(add)
    else if (!token.startsWith('(')) add(charactersOf(token))
    else if (depth < MAX_DEPTH) {
      const group = parse(tokens, depth + 1)
      add(/[=!]$/.test(token) ? '' : group)
    }
  }
  return choice
}

/** The same `seed` gives the same texts. They have about `length` characters, where the pattern allows that. */
export function* patternSamples(regexp: string, length: number, seed: number): Generator<string> {
  const choice = cached(parsed, regexp, () => parse(regexp.match(TOKEN) ?? [], 0))
  let state = seed
  const random = (below: number): number => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0
    return Math.floor((state / 2 ** 32) * below)
  }
  const pick = <T>(list: readonly T[]): T => list[random(list.length)]!

  function write(spare: number, isPlain: boolean): string {
    let text = ''
    let steps = 0
    const character = (allowed: string): string => {
      const kinds = cached(sorted, allowed, kindsOf)
      return pick(isPlain ? kinds[0]! : pick(kinds))
    }
    const visit = (options: Choice): void => {
      for (const { of, min, max } of isPlain ? options[0]! : pick(options)) {
        const share = isPlain ? spare : random(spare + 1)
        const extra = Math.min(max - min, share)
        spare -= extra
        for (let count = 0; count < min + extra && text.length < MAX_LENGTH && steps++ < 5 * MAX_LENGTH; count++) {
          if (typeof of !== 'string') visit(of)
          else if (of !== '') text += character(of)
        }
      }
    }
    visit(choice)
    return text
  }

  const spare = Math.max(length - write(0, true).length, 0)
  yield write(spare, true)
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) yield write(attempt % 2 ? spare : spare + attempt / 2, false)
}
