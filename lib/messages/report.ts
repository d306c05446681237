import type { Findings, Source, Violation } from '../check/findings.js'
import type { Secrets } from '../schema/secrets.js'
import { Echo } from './echo.js'
import type { Language } from './languages.js'
import { type FieldError, type ObjectError, Wording } from './wording.js'

export interface Entry {
  readonly error: FieldError | ObjectError
  readonly source: Source
  readonly violation: Violation
}

/** The errors of a request, worded. */
export interface Report {
  readonly entries: readonly Entry[]
  readonly message: string
  readonly locale: string
}

// Long keys appear several times in each error. This keeps a hundred errors, and so the reply, under 256 KB.
const BYTES_AN_ERROR = 2300
const SHORT_LIST = 4
const SHORT_FIELD = 64

export function report(
  sources: readonly Findings[],
  language: Language,
  secrets: Pick<Secrets, 'covers'>,
  limit: number
): Report {
  const echo = new Echo(secrets)
  const entries: Entry[] = []
  const names = new Set<string>()
  let total = 0
  for (const { violations } of sources) total += violations.length
  let room = Math.max(limit, 100) * BYTES_AN_ERROR
  for (const { violations, source, objectName } of sources) {
    for (const violation of violations.toSorted((one, other) => one.origin - other.origin)) {
      if (entries.length >= limit || room < 0) break
      const error = new Wording(violation, objectName, language, echo).toError()
      // A few errors with short names cannot come near the bound, and are the common case.
      if (total > SHORT_LIST || (error.field?.length ?? 0) > SHORT_FIELD)
        room -= Buffer.byteLength(JSON.stringify(error))
      if (room < 0 && entries.length > 0) break
      entries.push({ error, source, violation })
      names.add(`'${objectName}'`)
    }
  }
  if (names.size === 0) for (const { objectName } of sources) names.add(`'${objectName}'`)
  const count = entries.length < total ? `${entries.length} (more not shown)` : total
  const message = `Validation failed for object${names.size > 1 ? 's' : ''}=${[...names].join(', ')}. Error count: ${count}`
  return { entries, message, locale: language.tag }
}
