import { cached } from '../base/values.js'
import { formatIn, intlTag } from './numbers.js'
import type { Side } from './plain.js'

// Amounts as people read them: plurals, and the sizes of files.

const FORM = /\s*(=\d+|zero|one|two|few|many|other)\s*\{([^{}]*)\}\s*/gy

/** The forms in `one {# item} other {# items}`; none if it is malformed or has no `other`. */
export function pluralForms(source: string): ReadonlyMap<string, string> | undefined {
  const matches = [...source.matchAll(FORM)]
  const forms = new Map(matches.map(([, name, text]) => [name!, text!]))
  return forms.has('other') && matches.map(([whole]) => whole).join('') === source ? forms : undefined
}

const rules = new Map<string, Intl.PluralRules>()

export function pluralize(forms: ReadonlyMap<string, string>, count: string, locale: string): string {
  const category = cached(rules, intlTag(locale), (tag) => new Intl.PluralRules(tag)).select(Number(count))
  const form = forms.get(`=${count}`) ?? forms.get(category) ?? forms.get('other')!
  return form.replaceAll('#', () => count)
}

const UNITS = ['byte', 'kilobyte', 'megabyte', 'gigabyte'] as const

/** Both 2,000,000 and 2 × 1024 × 1024 are "2 MB". Any other size is rounded to one that the bound allows. */
export function formatFileSize(bytes: number, side: Side, locale: string): string {
  const power = Math.max(
    0,
    UNITS.findLastIndex((_, index) => bytes >= 1000 ** index)
  )
  const isRound = (base: number): boolean => (bytes * 10) % base ** power === 0
  const base = !isRound(1000) && isRound(1024) ? 1024 : 1000
  const hundredths = (side === 'min' ? Math.ceil : Math.floor)((bytes * 100) / base ** power)
  const unitDisplay = power === 0 ? 'long' : 'short'
  const options = { style: 'unit', unit: UNITS[power], unitDisplay, numberingSystem: 'latn' } as const
  // File managers write KB.
  return formatIn(hundredths / 100, locale, options).replace('kB', 'KB')
}
