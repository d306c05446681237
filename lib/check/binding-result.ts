import type { ErrorObject } from 'ajv'
import { cached, isList } from '../base/values.js'
import type { Rejection } from '../constraints/rejection.js'
import type { Clock } from '../constraints/built-in.js'
import { type SecretTest, visibleMember } from '../schema/secrets.js'
import type { Shape } from '../schema/shape.js'
import { Place } from './place.js'
import { isStrayKey } from './strays.js'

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

/** What a result is about. */
export interface Subject {
  readonly source: Source
  readonly objectName: string
  readonly shape: Shape
  /** With `'some'`, its schema has a secret, so what does not fit its place is hidden too. With `'all'`, every value is. */
  readonly secrets: 'none' | 'some' | 'all'
}

/** What the sources of one request share. */
export interface RunState extends Clock {
  /** The violations of all sources. */
  count: number
  readonly isSecret: SecretTest
  /** One more than the limit has been found, so the reply can say that there are more. */
  readonly isFull: boolean
}

interface Marks {
  own: boolean
  readonly below: Map<string | number, Marks>
}

/** One source's bound value, and what was found wrong with it. */
export class BindingResult implements Subject {
  readonly source: Source
  readonly objectName: string
  readonly shape: Shape
  readonly secrets: Subject['secrets']
  readonly violations: Violation[] = []
  /** The check did not get through the value, so no validator may trust it. */
  isIncomplete = false
  /** Ajv's own errors, where it ran the whole schema. */
  ajvErrors: readonly ErrorObject[] | undefined = undefined
  private marks: Marks | undefined = undefined
  private marked = 0
  private longLists: Set<unknown> | undefined = undefined
  private rootPlace: Place | undefined = undefined

  constructor(
    subject: Subject,
    public value: unknown,
    readonly run: RunState
  ) {
    this.source = subject.source
    this.objectName = subject.objectName
    this.shape = subject.shape
    this.secrets = subject.secrets
  }

  get root(): Place {
    return (this.rootPlace ??= new Place(undefined, '', this.value, this.shape))
  }

  add(violation: Violation): void {
    if (this.run.isFull && this.violations.length > 0) return
    this.run.count++
    this.violations.push(violation)
    const {
      rejection,
      place: { value }
    } = violation
    if (rejection.code === 'Size' && isList(value) && value.length > (rejection.attributes.max as number))
      (this.longLists ??= new Set()).add(value)
    if (this.secrets === 'none') return
    for (let place = violation.place; place.parent !== undefined; place = place.parent) {
      place.hidesKey = isStrayKey(place.key, place.parent.value, place.parent.narrowed)
      if (place.hidesKey) this.ajvErrors = undefined
    }
  }

  /** Keeps Ajv's own errors, unless `$data` may have put a secret into them. */
  quoteAjv(errors: readonly ErrorObject[]): void {
    if (this.secrets === 'none' || this.shape.roots !== null) this.ajvErrors = errors
  }

  /** The schema of a place with every branch on the way, as the value may be in the wrong one. None for a secret. */
  visibleShape({ parent, key, shape }: Place): Shape | undefined {
    const { isSecret } = this.run
    if (this.secrets === 'all' || isSecret(undefined, shape)) return undefined
    return parent ? visibleMember(this.visibleShape(parent), key, isSecret) : shape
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

  /** Whether a place is inside a list that has more items than it may. */
  isInLongList({ parent }: Place): boolean {
    return (
      this.longLists !== undefined &&
      parent !== undefined &&
      (this.longLists.has(parent.value) || this.isInLongList(parent))
    )
  }

  /** Whether a step of a sequence has failed. */
  failedIn(groups: readonly string[]): boolean {
    return this.violations.some((violation) => violation.groups?.some((group) => groups.includes(group)) ?? true)
  }
}
