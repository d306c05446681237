import type { Findings, Source, Violation } from '../check/findings.js'
import { Echo } from './echo.js'
import type { Language } from './languages.js'
import type { Phrase, Site, Sites } from './sites.js'
import { type FieldError, type ObjectError, Wording } from './wording.js'

export interface Entry {
  readonly source: Source
  readonly violation: Violation
  readonly message: string | null
}

/** The errors of a request, worded. */
export interface Report {
  readonly entries: readonly Entry[]
  /** Spring's `errors`, as JSON text: most are only ever sent, and most of each is known beforehand. */
  readonly json: string
  readonly message: string
  readonly locale: string
}

export function errorsOf({ json }: Report): (FieldError | ObjectError)[] {
  return JSON.parse(json) as (FieldError | ObjectError)[]
}

// Long keys appear several times in each error. This keeps a hundred errors, and so the reply, under 256 KB.
const BYTES_AN_ERROR = 2300

function phraseFor(violation: Violation, site: Site, language: Language, sites: Sites, echo: Echo): Phrase {
  const known = site.phrases.get(language)?.get(violation.complaint)
  if (known !== undefined) return known
  const wording = new Wording(violation, site, language, sites, echo)
  const phrase = wording.toPhrase()
  if (wording.isReusable) sites.keep(site, language, violation.complaint, phrase)
  return phrase
}

function inReplyOrder(violations: readonly Violation[]): readonly Violation[] {
  const isOrdered = violations.every(({ origin }, index) => index === 0 || origin >= violations[index - 1]!.origin)
  return isOrdered ? violations : violations.toSorted((one, other) => one.origin - other.origin)
}

export function report(sources: readonly Findings[], language: Language, sites: Sites, limit: number): Report {
  const echo = new Echo(sites.secrets)
  const entries: Entry[] = []
  const names: string[] = []
  let json = ''
  let total = 0
  let room = Math.max(limit, 100) * BYTES_AN_ERROR
  for (const { violations, source, objectName } of sources) {
    total += violations.length
    for (const violation of inReplyOrder(violations)) {
      if (entries.length >= limit || room < 0) break
      const site = sites.of(violation.place, objectName)
      const { before, after, bytes, message } = phraseFor(violation, site, language, sites, echo)
      const value = after === undefined ? '' : JSON.stringify(site.show(violation.place.value, echo))
      room -= bytes + (value.length < 32 ? 3 * value.length : Buffer.byteLength(value))
      if (room < 0 && entries.length > 0) break
      json += `${json && ','}${before}${value}${after ?? ''}`
      entries.push({ source, violation, message })
      if (!names.includes(objectName)) names.push(objectName)
    }
  }
  if (names.length === 0) names.push(...sources.map(({ objectName }) => objectName))
  const count = entries.length < total ? `${entries.length} (more not shown)` : total
  const objects = names.length === 1 ? `object='${names[0]}'` : `objects='${names.join("', '")}'`
  return {
    entries,
    json: `[${json}]`,
    message: `Validation failed for ${objects}. Error count: ${count}`,
    locale: language.tag
  }
}
