import { type Entry, escapeInvisible, type Expression, key, type Statement } from './syntax.js'

// Lays the code out as Prettier does with these options. Prettier itself is too large to install with a plugin, and
// the tests hold the two together.

export const PRETTIER_OPTIONS = { semi: false, singleQuote: true, printWidth: 120, trailingComma: 'none' } as const

const WIDTH = PRETTIER_OPTIONS.printWidth
const WIDE =
  /[\u1100-\u115f\u2e80-\u303e\u3041-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff01-\uff60\uffe0-\uffe6\u{20000}-\u{3fffd}\p{Emoji_Presentation}]/gu
/** At the start of a comment, these would tell a tool what to do. */
const DIRECTIVE = /^(?:[@#]|prettier-|eslint|globals?$)/
const COMBINING = /[\u0300-\u036f]/g

function widthOf(text: string): number {
  return /^[ -~]*$/.test(text) ? text.length : [...text.replace(WIDE, '..').replace(COMBINING, '')].length
}

function isTable(items: readonly Expression[]): boolean {
  const sizeOf = (item: Expression): number =>
    ('entries' in item ? item.entries : 'items' in item ? item.items : []).length
  return items.length > 1 && items.every((item) => item.kind === items[0]!.kind && sizeOf(item) > 1)
}

function isNumberList(expression: Expression): boolean {
  const items = expression.kind === 'array' ? expression.items : []
  return items.length > 1 && items.every((item) => item.kind === 'atom' && /^-?\d/.test(item.text))
}

function joinFlat(parts: readonly (string | undefined)[], open: string, close: string): string | undefined {
  return parts.includes(undefined) ? undefined : open + parts.join(', ') + close
}

function flatEntry(entry: Entry): string | undefined {
  if (entry.comments?.length || 'method' in entry) return undefined
  if ('spread' in entry) return joinFlat([flat(entry.spread)], '...', '')
  const value = flat(entry.value)
  return value === key(entry.key) && entry.value.kind === 'atom' ? value : joinFlat([value], `${key(entry.key)}: `, '')
}

/** On one line, or `undefined` if it must have more. */
function flat(expression: Expression): string | undefined {
  switch (expression.kind) {
    case 'object':
      if (expression.entries.length === 0) return '{}'
      return expression.isExpanded ? undefined : joinFlat(expression.entries.map(flatEntry), '{ ', ' }')
    case 'array':
      return isTable(expression.items) ? undefined : joinFlat(expression.items.map(flat), '[', ']')
    case 'call':
      return joinFlat(expression.args.map(flat), `${expression.callee}(`, ')')
    case 'member':
      return joinFlat([flat(expression.of)], '', `.${expression.name}`)
    case 'arrow':
      return joinFlat([flat(expression.body)], `(${expression.parameter}) => `, '')
    default:
      return expression.text
  }
}

/** Puts as many words on each line as fit. */
function fill(words: readonly string[], start: string): string[] {
  const lines: string[] = []
  for (const word of words) {
    const stays = lines.length > 0 && (widthOf(`${lines.at(-1)} ${word}`) <= WIDTH || DIRECTIVE.test(word))
    if (stays) lines[lines.length - 1] += ` ${word}`
    else lines.push(start + word)
  }
  return lines
}

function wordsOf(text: string): string[] {
  const words = escapeInvisible(text.replace(/\s+/g, ' ')).split(' ').filter(Boolean)
  return DIRECTIVE.test(words[0] ?? '') ? ['Says:', ...words] : words
}

function comment(text: string, indent: string): string[] {
  return fill(wordsOf(text), `${indent}// `)
}

export function docComment(text: string): string[] {
  const words = wordsOf(text.replaceAll('*/', '*\\/'))
  const line = `/** ${words.join(' ')} */`
  return widthOf(line) <= WIDTH ? [line] : ['/**', ...fill(words, ' * '), ' */']
}

function printEntry(entry: Entry, indent: string, tail: string): string[] {
  const comments = (entry.comments ?? []).flatMap((text) => comment(text, indent))
  if ('spread' in entry) return [...comments, ...print(entry.spread, indent, '...', tail)]
  if ('method' in entry) {
    const body = entry.body.flatMap((statement) => printStatement(statement, `${indent}  `))
    return [...comments, `${indent}${entry.method} {`, ...body, `${indent}}${tail}`]
  }
  const { value } = entry
  const [name, line] = [key(entry.key), flatEntry({ ...entry, comments: [] })]
  if (line !== undefined && widthOf(indent + line + tail) <= WIDTH) return [...comments, indent + line + tail]
  // What cannot be broken moves to the next line, unless its key is too short for that to help.
  const isUnbreakable = value.kind === 'string' || (value.kind === 'call' && value.args.length === 0)
  if (isUnbreakable && widthOf(name) >= 5)
    return [...comments, `${indent}${name}:`, ...print(value, `${indent}  `, '', tail)]
  return [...comments, ...print(value, indent, `${name}: `, tail)]
}

function separated<Item>(items: readonly Item[], printItem: (item: Item, tail: string) => string[]): string[] {
  return items.flatMap((item, index) => printItem(item, index < items.length - 1 ? ',' : ''))
}

/** A last argument that is an object or a list opens on the line of the call, if the others fit there. */
function hugged(
  callee: string,
  args: readonly Expression[],
  indent: string,
  lead: string,
  tail: string
): string[] | undefined {
  const [last, others] = [args.at(-1)!, args.slice(0, -1)]
  const canOpen = 'entries' in last ? last.entries.length > 0 : 'items' in last && last.items.length > 0
  if (!canOpen || others.at(-1)?.kind === last.kind || (others.length > 0 && isNumberList(last))) return undefined
  const start = joinFlat(others.map(flat), `${lead}${callee}(`, others.length > 0 ? ', ' : '')
  return start !== undefined && widthOf(indent + start) < WIDTH ? broken(last, indent, start, `)${tail}`) : undefined
}

function broken(expression: Expression, indent: string, lead: string, tail: string): string[] {
  const inner = `${indent}  `
  const around = (open: string, lines: string[], close: string): string[] =>
    lines.length > 0 ? [indent + lead + open, ...lines, indent + close + tail] : [indent + lead + open + close + tail]
  const each = (items: readonly Expression[]): string[] =>
    separated(items, (item, comma) => print(item, inner, '', comma))
  switch (expression.kind) {
    case 'object':
      return around(
        '{',
        separated(expression.entries, (entry, comma) => printEntry(entry, inner, comma)),
        '}'
      )
    case 'array': {
      const lines = each(expression.items)
      return around(
        '[',
        isNumberList(expression)
          ? fill(
              lines.map((line) => line.trim()),
              inner
            )
          : lines,
        ']'
      )
    }
    case 'call': {
      const { callee, args } = expression
      return (args.length > 0 && hugged(callee, args, indent, lead, tail)) || around(`${callee}(`, each(args), ')')
    }
    case 'member':
      return broken(expression.of, indent, lead, `.${expression.name}${tail}`)
    case 'arrow':
      return [`${indent}${lead}(${expression.parameter}) =>`, ...print(expression.body, inner, '', tail)]
    default:
      return [indent + lead + expression.text + tail]
  }
}

function print(expression: Expression, indent: string, lead: string, tail: string): string[] {
  const line = joinFlat([flat(expression)], indent + lead, tail)
  if (line !== undefined && widthOf(line) <= WIDTH) return [line]
  // If not even the start of a call fits after its name, all of it moves to the next line.
  const isCramped =
    expression.kind === 'call' && /[=:] $/.test(lead) && widthOf(`${indent}${lead}${expression.callee}(`) > WIDTH
  return isCramped
    ? [indent + lead.trimEnd(), ...print(expression, `${indent}  `, '', tail)]
    : broken(expression, indent, lead, tail)
}

export function printStatement({ comments = [], lead = '', value }: Statement, indent = ''): string[] {
  const code = value ? print(value, indent, lead, '') : lead === '' ? [] : [indent + lead]
  return [...comments.flatMap((text) => comment(text, indent)), ...code]
}

/** Prettier never breaks an import of one name. */
export function printImport(keyword: string, names: readonly string[], from: string): string[] {
  const line = `${keyword} { ${names.join(', ')} } from ${from}`
  if (widthOf(line) <= WIDTH || (names.length === 1 && !keyword.endsWith(','))) return [line]
  return [`${keyword} {`, ...separated(names, (name, comma) => [`  ${name}${comma}`]), `} from ${from}`]
}
