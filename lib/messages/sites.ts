import { cut } from '../base/values.js'
import type { Place } from '../check/place.js'
import { segmentOf } from '../check/pointer.js'
import type { Complaint } from '../constraints/complaint.js'
import type { Secrets } from '../schema/secrets.js'
import type { Shape } from '../schema/shape.js'
import { type Echo, REDACTED } from './echo.js'
import type { Language } from './languages.js'

/** One error as JSON text, with a gap for its `rejectedValue`. */
export interface Phrase {
  readonly before: string
  /** None for an error of a whole source, which has no value. */
  readonly after: string | undefined
  readonly bytes: number
  readonly message: string | null
}

/** What is the same for every request about one field: its name, whether it is secret, and its worded errors. */
export class Site {
  readonly members = new Map<string | number, Site>()
  readonly phrases = new Map<Language, Map<Complaint, Phrase>>()
  readonly field: string

  constructor(
    readonly objectName: string,
    readonly segments: readonly string[],
    readonly shape: Shape,
    readonly settled: Shape,
    /** With every branch on the way, as the value may be in the wrong one. None for a secret. */
    readonly sight: Shape | undefined
  ) {
    this.field = cut(segments.join(''))
  }

  show(value: unknown, echo: Echo): unknown {
    if (value === undefined || value === null) return null
    return this.sight === undefined ? REDACTED : echo.of(value, this.sight)
  }
}

// Callers choose the indexes of lists, so the memory has a bound. Reaching it starts anew.
const MAX_KEPT = 2000

export class Sites {
  private roots = new Map<Shape, Map<string, Site>>()
  private kept = 0

  constructor(readonly secrets: Pick<Secrets, 'covers'>) {}

  of(place: Place, objectName: string): Site {
    const { key, shape, settled } = place
    const parent = place.parent && this.of(place.parent, objectName)
    const known = parent ? parent.members.get(key) : this.roots.get(shape)?.get(objectName)
    if (known?.shape === shape && known.settled === settled) return known

    const sight = parent ? parent.sight?.widest.child(key) : shape
    const isSecret = sight === undefined || this.secrets.covers(key, sight) || this.secrets.covers(undefined, shape)
    const segments = parent ? [...parent.segments, segmentOf(place)] : []
    const site = new Site(objectName, segments, shape, settled, isSecret ? undefined : sight)
    // A key that the caller made up is not worth keeping, and may be long.
    if (parent && typeof key === 'string' && !parent.settled.properties.has(key)) return site
    if (parent) parent.members.set(key, site)
    else this.roots.set(shape, (this.roots.get(shape) ?? new Map<string, Site>()).set(objectName, site))
    this.count()
    return site
  }

  keep(site: Site, language: Language, complaint: Complaint, phrase: Phrase): void {
    site.phrases.set(language, (site.phrases.get(language) ?? new Map<Complaint, Phrase>()).set(complaint, phrase))
    this.count()
  }

  private count(): void {
    if (++this.kept <= MAX_KEPT) return
    this.roots = new Map()
    this.kept = 0
  }
}
