import { failure } from '../base/errors.js'
import { isRecord, read } from '../base/values.js'
import type { BindingResult, Origin } from '../check/binding-result.js'
import type { Place } from '../check/place.js'
import { fieldOf, memberOf } from '../check/pointer.js'
import { errorsOf, type Report } from '../messages/report.js'
import type { FieldError, ObjectError } from '../messages/wording.js'
import type { Errors } from './types.js'

/** Follows a field's name as Spring writes it. A key that is spelt like a path is taken as that key. */
function follow(start: Place, field: string): Place {
  const isKey =
    start.narrowed.nonNull.properties.has(field) || (isRecord(start.value) && read(start.value, field) !== undefined)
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
export class TargetErrors implements Errors {
  private nested?: Place[]
  /** Set once the validator has returned. */
  onLateError: (() => void) | undefined = undefined

  constructor(
    readonly result: BindingResult,
    /** Words violations in the caller's language. */
    readonly reporter: { report(results: readonly BindingResult[]): Report },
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
    return this.result.violations.length > 0
  }

  hasFieldErrors(field?: string): boolean {
    if (field !== undefined && !field.endsWith('*')) return this.result.marksAt(this.placeOf(field))?.own ?? false
    const matches = this.fieldTest(field)
    return this.result.violations.some(({ place }) => place.parent && matches(fieldOf(place)))
  }

  getAllErrors(): (FieldError | ObjectError)[] {
    return errorsOf(this.reporter.report([this.result]))
  }

  getGlobalErrors(): ObjectError[] {
    return this.getAllErrors().filter((error) => error.field === undefined)
  }

  getFieldErrors(field?: string): FieldError[] {
    const matches = this.fieldTest(field)
    return this.getAllErrors().filter((error): error is FieldError => error.field !== undefined && matches(error.field))
  }

  getFieldError(field: string): FieldError | undefined {
    return this.getFieldErrors(field)[0]
  }

  getErrorCount(): number {
    return this.result.violations.length
  }

  private fieldTest(field: string | undefined): (name: string) => boolean {
    if (field === undefined) return () => true
    if (!field.endsWith('*')) return (name) => name === fieldOf(this.placeOf(field))
    const base = fieldOf(this.placeOf(''))
    const prefix = (base === '' || field.startsWith('[') ? base : `${base}.`) + field.slice(0, -1)
    return (name) => name.startsWith(prefix)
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
    this.onLateError?.()
    this.result.add({
      rejection: {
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
