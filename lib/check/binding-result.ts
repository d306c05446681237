import type { ErrorObject } from 'ajv'
import { cached } from '../base/values.js'
import type { Rejection } from '../constraints/rejection.js'
import type { Clock } from '../constraints/built-in.js'
import type { Shape } from '../schema/shape.js'
import { Place } from './place.js'

export type Source = 'headers' | 'params' | 'querystring' | 'cookies' | 'body' | 'arguments'

/** Who found a violation, in the order in which a reply lists them. */
export const Origin = { NamedValidator: 0, Schema: 1, FoundValidator: 2 } as const
export type Origin = (typeof Origin)[keyof typeof Origin]

export interface Violation {
  readonly rejection: Rejection
  readonly place: Place
  /** The place whose schema holds the keyword: the parent, for `required` and the like. */
  readonly owner: Place
  readonly origin: Origin
  /** None for what applies in every group. */
  readonly groups: readonly string[] | undefined
}

/** What the sources of one request share. */
export interface RunState extends Clock {
  /** The violations of all sources. */
  count: number
  /** One more than the limit has been found, so the reply can say that there are more. */
  readonly isFull: boolean
}

interface Marks {
  own: boolean
  readonly below: Map<string | number, Marks>
}

/** One source's bound value, and what was found wrong with it. */
export class BindingResult {
  readonly violations: Violation[] = []
  /** The check did not get through the value, so no validator may trust it. */
  isIncomplete = false
  /** Ajv's own errors, where it ran the whole schema. */
  ajvErrors: readonly ErrorObject[] | undefined = undefined
  /** Every value counts as a secret. */
  hidesValues: boolean
  private marks: Marks | undefined = undefined
  private marked = 0
  private rootPlace: Place | undefined = undefined

  constructor(
    readonly source: Source,
    readonly objectName: string,
    readonly shape: Shape,
    public value: unknown,
    readonly run: RunState
  ) {
    this.hidesValues = source === 'cookies'
  }

  get root(): Place {
    return (this.rootPlace ??= new Place(undefined, '', this.value, this.shape))
  }

  add(violation: Violation): void {
    if (this.run.isFull && this.violations.length > 0) return
    this.run.count++
    this.violations.push(violation)
  }

  /** Adds an error of the schema. */
  reject(rejection: Rejection, place: Place = this.root, owner: Place = place): void {
    this.add({ rejection, place, owner, origin: Origin.Schema, groups: undefined })
  }

  /** Adds an error of the whole source that ends its check. */
  rejectWhole(rejection: Rejection): void {
    this.reject(rejection)
    this.isIncomplete = true
  }

  /** Whether there is a violation at a place, and which of its members have any. */
  marksAt(place: Place): Readonly<Marks> | undefined {
    if (this.violations.length === 0) return undefined
    if (place.parent !== undefined) return this.marksAt(place.parent)?.below.get(place.key)
    // Only validators ask, so the marks are made when they do.
    const unmarked = (): Marks => ({ own: false, below: new Map() })
    this.marks ??= unmarked()
    for (; this.marked < this.violations.length; this.marked++) {
      let { marks } = this
      for (const { key } of this.violations[this.marked]!.place.path) marks = cached(marks.below, key, unmarked)
      marks.own = true
    }
    return this.marks
  }

  /** Whether a step of a sequence has failed. */
  failedIn(groups: readonly string[]): boolean {
    return this.violations.some((violation) => violation.groups?.some((group) => groups.includes(group)) ?? true)
  }
}
