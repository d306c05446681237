import { cut } from '../base/values.js'
import type { Violation } from '../check/findings.js'
import { segmentsOf, valueAt } from '../check/pointer.js'
import type { Place } from '../check/place.js'
import { fieldCodes, javaTypeOf } from './codes.js'
import { type Echo, REDACTED } from './echo.js'
import { errorMessageFor } from './error-message.js'
import type { Language } from './languages.js'
import { display, fill, type Filling, type Template } from './template.js'

/**
 * An error of a source as a whole, as Spring serializes it.
 *
 * @example
 * const summary = (error: ObjectError) => `${error.objectName}: ${error.code}`
 */
export interface ObjectError {
  codes: string[]
  arguments: unknown[] | null
  defaultMessage: string | null
  objectName: string
  field?: undefined
  rejectedValue?: undefined
  bindingFailure?: undefined
  code: string
}

/**
 * An error of one field, as Spring serializes it.
 *
 * @example
 * const fieldErrors: FieldError[] = error.errors.filter((entry) => entry.field !== undefined)
 */
export interface FieldError extends Omit<ObjectError, 'field' | 'rejectedValue' | 'bindingFailure'> {
  field: string
  rejectedValue: unknown
  bindingFailure: boolean
}

const MAX_MESSAGE = 1024
const MAX_ARGUMENTS = 16
const CONSTRAINT_KEY = /^(?:jakarta|javax)\.validation\.constraints\.(\w+)\.message$/

/** Words one violation in one language. */
export class Wording implements Filling {
  readonly locale: string
  private readonly segments: readonly string[]
  private readonly field: string
  private readonly rejectedValue: unknown
  private readonly arguments: unknown[] | null
  /** Where the pointers of an `errorMessage` start; none in any other text. */
  private base?: Place
  /** The bundle keys that are being filled in, so that one that leads to itself ends. */
  private open: readonly string[] = []

  constructor(
    private readonly violation: Violation,
    private readonly objectName: string,
    private readonly language: Language,
    private readonly echo: Echo
  ) {
    const { place, complaint } = violation
    this.locale = language.tag
    this.segments = segmentsOf(place)
    const field = (this.field = cut(this.segments.join('')))
    this.rejectedValue = place.parent && echo.at(place)
    if (complaint.byValidator) {
      const hides = (value: unknown): boolean => this.rejectedValue === REDACTED && value === place.value
      const args = complaint.arguments?.slice(0, MAX_ARGUMENTS)
      this.arguments = args?.map((value) => (hides(value) ? REDACTED : echo.of(value))) ?? null
    } else {
      const name = { codes: [`${objectName}.${field}`, field], arguments: null, defaultMessage: field, code: field }
      // Copied, as the complaint serves every request and an app may edit what it is handed.
      this.arguments = [
        name,
        ...complaint.arguments!.map((value) => (typeof value === 'object' ? cloneJson(value) : value))
      ]
    }
  }

  toError(): FieldError | ObjectError {
    const { objectName, field, rejectedValue, arguments: args } = this
    const { place, complaint, bindingFailure = false } = this.violation
    const { code } = complaint
    const codes = place.parent
      ? fieldCodes(code, objectName, this.segments, javaTypeOf(place.shape))
      : [`${code}.${objectName}`, code]
    const message = this.message(codes)
    const defaultMessage = message === undefined ? null : cut(message, MAX_MESSAGE)
    if (place.parent === undefined) return { codes, arguments: args, defaultMessage, objectName, code }
    return { codes, arguments: args, defaultMessage, objectName, field, rejectedValue, bindingFailure, code }
  }

  private message(codes: readonly string[]): string | undefined {
    const { complaint } = this.violation
    if (complaint.message !== undefined) return this.fillText(complaint.message)
    const own = complaint.byValidator ? undefined : errorMessageFor(this.violation)
    if (own !== undefined) {
      this.base = own.base
      return this.fillText(own.text)
    }
    const bundled = this.lookUp(codes)
    if (bundled !== undefined) return fill(bundled, this)
    const { template, literal, text, code } = complaint
    if (complaint.byValidator) {
      // A validator may have built its message from the caller's text, so only its own arguments are filled in.
      const { locale } = this
      const filling: Filling = { locale, positional: (index) => this.positional(index), named: none, expression: none }
      if (template === undefined || this.arguments === null) return template
      return fill({ text: cut(template, MAX_MESSAGE), syntax: 'plain' }, filling)
    }
    if (template !== undefined) return this.fillText(template)
    const replacement = this.language.bundle.size > 0 ? this.lookUp(constraintKeys(code)) : undefined
    if (replacement !== undefined) return fill(replacement, this)
    const builtIn = this.language.builtIn.get(text ?? '')
    return literal ?? (builtIn && this.fillText(builtIn))
  }

  private fillText(text: string): string {
    return fill({ text, syntax: 'plain' }, this)
  }

  private lookUp(keys: readonly string[]): Template | undefined {
    const { bundle } = this.language
    if (bundle.size > 0) for (const key of keys) if (bundle.has(key)) return bundle.get(key)
    return undefined
  }

  positional(index: number): unknown {
    const { complaint } = this.violation
    if (complaint.byValidator) return this.arguments?.[index]
    if (index > 0) {
      const value = complaint.arguments![index - 1]
      return (value as { defaultMessage?: string } | null | undefined)?.defaultMessage ?? value
    }
    const { objectName, field } = this
    const label = this.lookUp(field === '' ? [objectName] : [`${objectName}.${field}`, field])
    if (label === undefined) return field || objectName
    return fill(label, { locale: this.locale, positional: none, named: none, expression: none })
  }

  named(name: string): string | undefined {
    const { attributes } = this.violation.complaint
    if (Object.hasOwn(attributes, name)) return display(attributes[name])
    const builtIn = this.language.builtIn.get(CONSTRAINT_KEY.exec(name)?.[1] ?? '')
    const template = this.lookUp([name]) ?? (builtIn === undefined ? undefined : { text: builtIn, syntax: 'plain' })
    if (template === undefined || this.open.includes(name)) return undefined
    const outer = this.open
    this.open = [...outer, name]
    const text = fill(template, this)
    this.open = outer
    return text
  }

  expression(source: string): string | undefined {
    if (source === 'validatedValue') return display(this.echo.at(this.violation.place))
    if (this.base === undefined) return undefined
    const place = valueAt(this.base, source.replace(/^(\d+)#$/, '$1'))
    if (place === undefined) return undefined
    const isKey = /^\d+#$/.test(source)
    return place.value === undefined && !isKey
      ? 'undefined'
      : JSON.stringify(isKey ? this.echo.of(place.key) : this.echo.at(place))
  }
}

function none(): undefined {
  return undefined
}

function cloneJson(value: unknown): unknown {
  return JSON.parse(JSON.stringify(value))
}

/** The keys by which ValidationMessages.properties replaces a built-in text. */
function constraintKeys(code: string): string[] {
  return [`jakarta.validation.constraints.${code}.message`, `javax.validation.constraints.${code}.message`]
}
