import { isContainer, isList } from '../base/values.js'

/**
 * Where a text was written, which decides what an apostrophe means. In `messages.properties` it quotes braces
 * and numbers are grouped, as in MessageFormat; in `json` bundles only `''` is special; elsewhere nothing is.
 */
export type Syntax = 'properties' | 'json' | 'plain'

export interface Template {
  readonly text: string
  readonly syntax: Syntax
}

export interface Filling {
  readonly locale: string
  /** `{0}`; `undefined` leaves the placeholder as it is. */
  positional(index: number): unknown
  /** `{min}` or `{bundle.key}`. */
  named(name: string): string | undefined
  /** `${validatedValue}`, or ajv-errors' `${/pointer}`. */
  expression(source: string): string | undefined
}

const TOKEN = /''|'([{}](?:[^']|'')*)'|\\([{}$])|(\$?)\{((?:[^{}]|\{[^{}]*\})*)\}/g

export function display(value: unknown): string {
  if (isList(value)) return value.map(display).join(', ')
  return isContainer(value) ? JSON.stringify(value) : String(value)
}

/** One pass over the text: what is filled in is never read again, so a caller's value cannot become a template. */
export function fill({ text, syntax }: Template, filling: Filling): string {
  if (!/[{}']/.test(text)) return text
  return text.replace(TOKEN, (token, quoted?: string, escaped?: string, dollar?: string, inner?: string): string => {
    if (token === "''") return syntax === 'plain' ? token : "'"
    if (escaped !== undefined) return escaped
    if (quoted !== undefined) {
      return syntax === 'properties' ? quoted.replaceAll("''", "'") : `'${fill({ text: quoted, syntax }, filling)}'`
    }
    const evaluated = dollar ? filling.expression(inner!) : undefined
    if (evaluated !== undefined) return evaluated
    const filled = placeholder(inner!, syntax, filling)
    return filled === undefined ? token : dollar + filled
  })
}

function placeholder(inner: string, syntax: Syntax, filling: Filling): string | undefined {
  const [, index, type, style = ''] = /^(\d+)\s*(?:,\s*(\w+)\s*(?:,(.*))?)?$/s.exec(inner) ?? []
  if (index === undefined) return filling.named(inner)
  const value = filling.positional(Number(index))
  if (typeof value !== 'number') return value === undefined ? undefined : display(value)
  if (type === 'choice') return fill({ text: choose(style, value), syntax }, filling)
  return type === 'number' || syntax === 'properties'
    ? formatNumber(value, style.trim(), filling.locale)
    : String(value)
}

/** `0#none|1#one|1<many`: the last choice whose limit the value reaches. */
function choose(choices: string, value: number): string {
  let chosen: string | undefined
  for (const choice of choices.split('|')) {
    const [, limit, relation, text] = /^([^#<≤]*)([#<≤])(.*)$/s.exec(choice) ?? []
    if (chosen === undefined || (relation === '<' ? value > Number(limit) : value >= Number(limit))) chosen = text
  }
  return chosen ?? ''
}

const numberFormats = new Map<string, Intl.NumberFormat>()

function formatNumber(value: number, style: string, locale: string): string {
  const [, whole, zeros = '', hashes = ''] = /^([#,0]+)(?:\.(0{0,9})(#{0,9}))?$/.exec(style) ?? []
  const options: Intl.NumberFormatOptions =
    style === 'percent'
      ? { style }
      : {
          useGrouping: whole?.includes(',') ?? true,
          minimumFractionDigits: zeros.length,
          maximumFractionDigits: whole !== undefined || style === 'integer' ? zeros.length + hashes.length : 3
        }
  // Keyed by what was understood of the style, so there are few keys whatever the text says.
  const key = `${locale} ${JSON.stringify(options)}`
  if (!numberFormats.has(key)) numberFormats.set(key, numberFormat(locale, options))
  return numberFormats.get(key)!.format(value)
}

function numberFormat(locale: string, options: Intl.NumberFormatOptions): Intl.NumberFormat {
  // Java's variants, such as `en_US_x`, need not be tags that Intl knows.
  const known = /^[a-z]+(?:-[A-Z][a-z]{3})?(?:-[A-Z]{2})?/.exec(locale)![0]
  return new Intl.NumberFormat(known, { ...options, roundingMode: 'halfEven' })
}
