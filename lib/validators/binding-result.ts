import { failure } from '../base/errors.js'
import { isRecord, read } from '../base/values.js'
import type { Findings, Origin } from '../check/findings.js'
import type { Place } from '../check/place.js'
import { fieldOf, memberOf } from '../check/pointer.js'
import type { Errors } from './types.js'

/** Follows a field's name as Spring writes it. A key that is spelt like a path is taken as that key. */
function follow(start: Place, field: string): Place {
  const isKey =
    start.settled.nonNull.properties.has(field) || (isRecord(start.value) && read(start.value, field) !== undefined)
  if (isKey) return memberOf(start, field)
  let place = start
  for (const [, bracketed, dotted] of field.matchAll(/\[(.*?)\](?=[.[]|$)|(\[[^]*|[^.[]+)/gs)) {
    place = memberOf(place, bracketed ?? dotted!)
    // The name may hold a caller's text; no reply shows more of a path than this.
    if (place.depth > start.depth + 128) break
  }
  return place
}

/** The `Errors` of one target. */
export class BindingResult implements Errors {
  private nested?: Place[]

  constructor(
    readonly findings: Findings,
    private readonly target: Place,
    private readonly origin: Origin,
    private readonly groups?: readonly string[]
  ) {}

  reject(code: string, ...rest: unknown[]): void {
    this.add(this.target, code, rest)
  }

  rejectValue(field: string, code: string, ...rest: unknown[]): void {
    this.add(this.placeOf(field), code, rest)
  }

  rejectIfEmpty(field: string, code: string, ...rest: unknown[]): void {
    const place = this.placeOf(field)
    if ((place.value ?? '') === '') this.add(place, code, rest)
  }

  rejectIfEmptyOrWhitespace(field: string, code: string, ...rest: unknown[]): void {
    const place = this.placeOf(field)
    const value = place.value ?? ''
    if (typeof value === 'string' && value.trim() === '') this.add(place, code, rest)
  }

  hasErrors(): boolean {
    return this.findings.violations.length > 0
  }

  hasFieldErrors(field?: string): boolean {
    if (field !== undefined && !field.endsWith('*')) return this.findings.marksAt(this.placeOf(field))?.own ?? false
    const base = field === undefined ? '' : fieldOf(this.placeOf(''))
    const prefix = (base === '' || field?.startsWith('[') ? base : `${base}.`) + (field ?? '').slice(0, -1)
    return this.findings.violations.some(({ place }) => place.parent && fieldOf(place).startsWith(prefix))
  }

  pushNestedPath(path: string): Errors {
    const place = this.placeOf(path)
    ;(this.nested ??= []).push(place)
    return this
  }

  popNestedPath(): void {
    if (this.nested?.pop() === undefined) throw new failure.Misuse('popNestedPath was called without pushNestedPath')
  }

  private placeOf(field: string | null | undefined): Place {
    const start = this.nested?.at(-1) ?? this.target
    return field ? follow(start, field) : start
  }

  private add(place: Place, code: string, [first, second]: unknown[]): void {
    if (typeof code !== 'string' || code === '') throw new failure.Misuse('An error needs a code, such as "taken"')
    const [args = null, template] = typeof first === 'string' && second === undefined ? [null, first] : [first, second]
    if ((args !== null && !Array.isArray(args)) || typeof (template ?? '') !== 'string') {
      throw new failure.Misuse(`The error "${code}" takes a list of arguments, a message, or both in that order`)
    }
    this.findings.add({
      complaint: {
        code,
        keywords: [code],
        attributes: {},
        arguments: args,
        byValidator: true,
        template: (template ?? undefined) as string | undefined
      },
      place,
      owner: place,
      origin: this.origin,
      groups: this.groups?.length ? this.groups : undefined
    })
  }
}
