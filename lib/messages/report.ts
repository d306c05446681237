import { fitsDouble } from '../base/decimal.js'
import { cached, toJsonText } from '../base/values.js'
import type { BindingResult, Violation } from '../check/binding-result.js'
import type { Place } from '../check/place.js'
import type { Rejection } from '../constraints/rejection.js'
import type { Shape } from '../schema/shape.js'
import { Echo, isExactNumber } from './echo.js'
import type { Language } from './languages.js'
import { type ErrorText, type FieldError, type ObjectError, Wording } from './wording.js'

export interface ReportedError {
  readonly result: BindingResult
  readonly violation: Violation
  readonly text: ErrorText
}

/** Remembers what `write` makes of an error, for as long as its text is cached. It must not read the error's value. */
export function onceForEachText<Written>(write: (entry: ReportedError) => Written): (entry: ReportedError) => Written {
  const known = new WeakMap<ErrorText, Written>()
  return (entry) => {
    const { text, violation } = entry
    // An item's error may be named without its index, so its text does not tell its place.
    if (!text.isCached || violation.place.original !== undefined) return write(entry)
    return cached(known, text, () => write(entry))
  }
}

/** The errors of a request, worded. */
export interface Report {
  readonly entries: readonly ReportedError[]
  /** Spring's `errors`, as JSON text: most are only ever sent, and most of each is known beforehand. */
  readonly json: string
  readonly message: string
  readonly locale: string
}

/** A rejected number that a double would round is given as text. */
export function errorsOf({ json, entries }: Report): (FieldError | ObjectError)[] {
  const errors = JSON.parse(json) as (FieldError | ObjectError)[]
  for (const [index, error] of errors.entries()) {
    const { value } = entries[index]!.violation.place
    if (typeof error.rejectedValue === 'number' && typeof value === 'string' && !fitsDouble(value))
      error.rejectedValue = value
  }
  return errors
}

// Long keys appear several times in each error. This keeps a hundred errors, and so the reply, under 256 KB.
const BYTES_AN_ERROR = 2300

// Wording an error costs more than the rest of its reply. Callers choose the indexes of lists, so the cache is bounded.
const MAX_CACHED = 2000

/** The worded errors of one field, which are the same in every request that takes the same branches to it. */
interface Cached {
  readonly shape: Shape
  readonly narrowed: Shape
  readonly members: Map<string | number, Cached>
  /** Weak, as a rejection that was made for one request may hold its values. */
  readonly texts: WeakMap<Rejection, ErrorText>
}

const caches = new WeakMap<Language, { size: number; roots: Map<Shape, Map<string, Cached>> }>()

/** None for a key that the caller made up, which is not worth keeping and may be long. */
function cachedAt(
  place: Place,
  objectName: string,
  cache: { size: number; roots: Map<Shape, Map<string, Cached>> }
): Cached | undefined {
  const { parent, shape, narrowed } = place
  const key = parent ? place.key : objectName
  const siblings = parent
    ? cachedAt(parent, objectName, cache)?.members
    : cached(cache.roots, shape, () => new Map<string, Cached>())
  const known = siblings?.get(key)
  if (known?.shape === shape && known.narrowed === narrowed) return known
  if (siblings === undefined || (parent && typeof key === 'string' && !parent.narrowed.properties.has(key)))
    return undefined
  const created: Cached = { shape, narrowed, members: new Map(), texts: new WeakMap() }
  siblings.set(key, created)
  cache.size++
  return created
}

/** Whether a value of the request may stand in one of the messages. */
export function quotesValues({ entries }: Report): boolean {
  return entries.some(({ violation: { rejection }, text }) =>
    rejection.byValidator ? rejection.arguments !== null : rejection.literal !== undefined || !text.isReusable
  )
}

function textOf(
  violation: Violation,
  { objectName, secrets }: BindingResult,
  language: Language,
  echo: Echo
): ErrorText {
  let cache = caches.get(language)
  if (cache === undefined || cache.size > MAX_CACHED) caches.set(language, (cache = { size: 0, roots: new Map() }))
  const texts = secrets === 'all' ? undefined : cachedAt(violation.place, objectName, cache)?.texts
  const known = texts?.get(violation.rejection)
  const choice = language.style.chooseText(violation)
  if (known?.key === choice.key) return known
  const text = new Wording(violation, objectName, language, echo, choice).toText()
  if (text.isReusable && texts?.set(violation.rejection, text)) {
    text.isCached = true
    cache.size++
  }
  return text
}

function rejectedValueOf({ value }: Place, { visibleShape }: ErrorText, echo: Echo): string {
  const isNumber = typeof value === 'string' && visibleShape !== undefined && isExactNumber(value, visibleShape)
  return isNumber ? value : toJsonText(echo.show(value, visibleShape))
}

function inReplyOrder(violations: readonly Violation[]): readonly Violation[] {
  const isOrdered = violations.every(({ origin }, index) => index === 0 || origin >= violations[index - 1]!.origin)
  return isOrdered ? violations : violations.toSorted((one, other) => one.origin - other.origin)
}

export function report(sources: readonly BindingResult[], language: Language, limit: number, subject?: string): Report {
  const entries: ReportedError[] = []
  const names: string[] = []
  let json = ''
  let total = 0
  let room = Math.max(limit, 100) * BYTES_AN_ERROR
  for (const result of sources) {
    const { violations, objectName } = result
    if (violations.length === 0) continue
    const echo = new Echo(result)
    total += violations.length
    for (const violation of inReplyOrder(violations)) {
      if (entries.length >= limit || room < 0) break
      const text = textOf(violation, result, language, echo)
      const { before, after, bytes } = text
      const value = after === undefined ? '' : rejectedValueOf(violation.place, text, echo)
      room -= bytes + (value.length < 32 ? 3 * value.length : Buffer.byteLength(value))
      if (room < 0 && entries.length > 0) break
      json += `${json && ','}${before}${value}${after ?? ''}`
      entries.push({ result, violation, text })
      if (!names.includes(objectName)) names.push(objectName)
    }
  }
  if (names.length === 0) names.push(...sources.map(({ objectName }) => objectName))
  const count = entries.length < total ? `${entries.length} (more not shown)` : total
  const objects = subject ?? (names.length === 1 ? `object='${names[0]}'` : `objects='${names.join("', '")}'`)
  return {
    entries,
    json: `[${json}]`,
    message: `Validation failed for ${objects}. Error count: ${count}`,
    locale: language.tag
  }
}
