import { cached } from '../base/values.js'
import type { BindingResult, Violation } from '../check/binding-result.js'
import type { Place } from '../check/place.js'
import type { Rejection } from '../constraints/rejection.js'
import type { SecretTest } from '../schema/secrets.js'
import { Echo } from './echo.js'
import type { Language } from './languages.js'
import { type ErrorText, type FieldError, type ObjectError, Wording } from './wording.js'

export interface ReportedError {
  readonly result: BindingResult
  readonly violation: Violation
  readonly text: ErrorText
}

/** The errors of a request, worded. */
export interface Report {
  readonly entries: readonly ReportedError[]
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

// Wording an error costs more than the rest of its reply. Callers choose the indexes of lists, so the cache is bounded.
const MAX_CACHED = 2000
const MAX_KEY = 400
const caches = new WeakMap<Language, { size: number; texts: Map<Rejection, Map<string, ErrorText>> }>()

/** Equal for places that have the same name, under the same schemas. */
function keyOf({ parent, key, shape, narrowed }: Place): string {
  const name = typeof key === 'number' ? key : `${key.length}:${key}`
  return `${parent ? keyOf(parent) : ''}/${shape.key}/${shape === narrowed ? '' : narrowed.key}/${name}`
}

function textOf(
  violation: Violation,
  objectName: string,
  language: Language,
  echo: Echo,
  mayCache: boolean
): ErrorText {
  const cache = cached(caches, language, () => ({ size: 0, texts: new Map<Rejection, Map<string, ErrorText>>() }))
  const key = keyOf(violation.place) + objectName
  const known = mayCache ? cache.texts.get(violation.rejection)?.get(key) : undefined
  if (known !== undefined) return known
  const wording = new Wording(violation, objectName, language, echo)
  const text = wording.toText()
  if (!mayCache || !wording.isReusable || key.length > MAX_KEY) return text
  if (++cache.size > MAX_CACHED) caches.delete(language)
  else cached(cache.texts, violation.rejection, () => new Map<string, ErrorText>()).set(key, text)
  return text
}

function inReplyOrder(violations: readonly Violation[]): readonly Violation[] {
  const isOrdered = violations.every(({ origin }, index) => index === 0 || origin >= violations[index - 1]!.origin)
  return isOrdered ? violations : violations.toSorted((one, other) => one.origin - other.origin)
}

export function report(
  sources: readonly BindingResult[],
  language: Language,
  isSecret: SecretTest,
  limit: number
): Report {
  const entries: ReportedError[] = []
  const names: string[] = []
  let json = ''
  let total = 0
  let room = Math.max(limit, 100) * BYTES_AN_ERROR
  for (const result of sources) {
    const { violations, objectName, hidesValues } = result
    if (violations.length === 0) continue
    const echo = new Echo(hidesValues ? () => true : isSecret)
    total += violations.length
    for (const violation of inReplyOrder(violations)) {
      if (entries.length >= limit || room < 0) break
      const text = textOf(violation, objectName, language, echo, !hidesValues)
      const { before, after, bytes } = text
      const value = after === undefined ? '' : JSON.stringify(echo.show(violation.place.value, text.visibleShape))
      room -= bytes + (value.length < 32 ? 3 * value.length : Buffer.byteLength(value))
      if (room < 0 && entries.length > 0) break
      json += `${json && ','}${before}${value}${after ?? ''}`
      entries.push({ result, violation, text })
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
