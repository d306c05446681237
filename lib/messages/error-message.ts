import { isContainer, isRecord, read, type Fields } from '../base/values.js'
import type { Violation } from '../check/binding-result.js'
import type { Place } from '../check/place.js'

// ajv-errors rewrites Ajv's list of errors, which a check that stops at a limit never builds. This reads the same
// keyword, with the same order of precedence, from the schemas along a violation's path.

export interface SchemaMessage {
  readonly text: string
  /** Where a relative pointer in the text starts. */
  readonly base: Place
}

function textAt(texts: unknown, key: string | number): unknown {
  return isContainer(texts) ? read(texts as Fields, String(key)) : undefined
}

function firstText(base: Place, pick: (errorMessage: Fields) => unknown): SchemaMessage | undefined {
  for (const { raw } of base.narrowed.parts) {
    if (raw.errorMessage === undefined) continue
    const text = pick(isRecord(raw.errorMessage) ? raw.errorMessage : { _: raw.errorMessage })
    if (typeof text === 'string') return { text, base }
  }
  return undefined
}

/** The `errorMessage` for a violation: by its keyword, else the nearest one that covers its place. */
export function errorMessageFor({ rejection, place, owner }: Violation): SchemaMessage | undefined {
  for (const keyword of rejection.keywords) {
    // `dependencies` goes by the property that is there, `required` by the one that is not.
    const key = (rejection.attributes.property as string | undefined) ?? place.key
    const found = firstText(owner, (texts) => textAt(read(texts, keyword), key) ?? read(texts, keyword))
    if (found !== undefined) return found
  }
  for (let at: Place | undefined = owner; at !== undefined; at = at.parent) {
    const { parent, key } = at
    const found =
      firstText(at, (texts) => texts._) ??
      (parent && firstText(parent, (texts) => textAt(typeof key === 'number' ? texts.items : texts.properties, key)))
    if (found !== undefined) return found
  }
  return undefined
}
