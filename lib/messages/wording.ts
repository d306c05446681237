import { cut } from '../base/values.js'
import type { Violation } from '../check/binding-result.js'
import { segmentOf, valueAt } from '../check/pointer.js'
import type { Place } from '../check/place.js'
import { UNBOUNDED } from '../constraints/built-in.js'
import type { Shape } from '../schema/shape.js'
import { fieldCodes, javaTypeOf } from './codes.js'
import type { Echo } from './echo.js'
import { errorMessageFor } from './error-message.js'
import { parseExpression } from './expression.js'
import { labelInSchema, labelKeys } from './label.js'
import type { Language } from './languages.js'
import type { TextChoice } from './plain.js'
import { formatFileSize } from './quantities.js'
import { display, fill, type Filling, POINTER, type Template } from './template.js'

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

/** One error as JSON text, with a gap for its `rejectedValue`. */
export interface ErrorText {
  readonly before: string
  /** None for an error of a whole source, which has no value. */
  readonly after: string | undefined
  readonly bytes: number
  readonly message: string | null
  /** The app has not chosen the message. */
  readonly isBuiltIn: boolean
  readonly visibleShape: Shape | undefined
  /** Of the built-in text that fits the value. The same rejection may need another for the next value. */
  readonly key: string
  /** No value of the request has gone into the words. */
  readonly isReusable: boolean
  isCached: boolean
}

const MAX_MESSAGE = 1024
const MAX_ARGUMENTS = 16
/** `Long.MAX_VALUE`, as near as a number gets. */
const LONG_MAX = 2 ** 63
const OPEN_BOUNDS: Readonly<Record<string, number>> = {
  Size: UNBOUNDED,
  Length: UNBOUNDED,
  CodePointLength: UNBOUNDED,
  Range: LONG_MAX
}
const CONSTRAINT_KEY =
  /^(?:jakarta\.validation|javax\.validation|org\.hibernate\.validator)\.constraints\.(\w+)\.message$/

/** Words one violation in one language. */
export class Wording implements Filling {
  readonly locale: string
  private isReusable: boolean
  private isBuiltIn = false
  private readonly segments: readonly string[]
  private readonly field: string
  private readonly visibleShape: Shape | undefined
  private readonly arguments: readonly unknown[] | null
  /** Where the pointers of an `errorMessage` start; none in any other text. */
  private base?: Place
  /** The bundle keys that are being filled in, so that one that leads to itself ends. */
  private open: readonly string[] = []

  constructor(
    private readonly violation: Violation,
    private readonly objectName: string,
    private readonly language: Language,
    private readonly echo: Echo,
    private readonly choice: TextChoice
  ) {
    const { place, rejection } = violation
    this.segments = place.path.map(segmentOf)
    const field = (this.field = cut(this.segments.join('')))
    this.visibleShape = echo.visibleShape(place)
    this.locale = language.tag
    this.isReusable = !rejection.byValidator
    if (rejection.byValidator) {
      const shown = (value: unknown): unknown =>
        value === place.value ? echo.show(value, this.visibleShape) : echo.of(value)
      this.arguments = rejection.arguments?.slice(0, MAX_ARGUMENTS).map(shown) ?? null
    } else {
      const name = { codes: [`${objectName}.${field}`, field], arguments: null, defaultMessage: field, code: field }
      this.arguments = [name, ...rejection.arguments!]
    }
  }

  toText(): ErrorText {
    const { objectName, field, segments, visibleShape } = this
    const { shape } = this.violation.place
    const { code, bindingFailure = false } = this.violation.rejection
    const isField = segments.length > 0
    const codes = isField ? fieldCodes(code, objectName, segments, javaTypeOf(shape)) : [`${code}.${objectName}`, code]
    const text = this.message(codes)
    const message = text === undefined ? null : cut(text, MAX_MESSAGE)
    const start = JSON.stringify({ codes, arguments: this.arguments, defaultMessage: message, objectName }).slice(0, -1)
    const end = `"code":${JSON.stringify(code)}}`
    const before = isField ? `${start},"field":${JSON.stringify(field)},"rejectedValue":` : `${start},${end}`
    const after = isField ? `,"bindingFailure":${bindingFailure},${end}` : undefined
    const bytes = Buffer.byteLength(before) + Buffer.byteLength(after ?? '')
    const { isBuiltIn, isReusable, choice } = this
    return { before, after, bytes, message, isBuiltIn, visibleShape, key: choice.key, isReusable, isCached: false }
  }

  private message(codes: readonly string[]): string | undefined {
    const { rejection } = this.violation
    if (rejection.message !== undefined) return this.fillText(rejection.message)
    if (rejection.outranksBundles) return this.withLabel(rejection.literal!)
    const own = rejection.byValidator ? undefined : errorMessageFor(this.violation)
    if (own !== undefined) {
      this.base = own.base
      return this.fillText(own.text)
    }
    const bundled = this.lookUp(codes)
    if (bundled !== undefined) return fill(bundled, this)
    const { template, literal, code } = rejection
    if (rejection.byValidator) {
      // A validator may have built its message from the caller's text, so only its arguments and the label are filled in.
      const { locale } = this
      const filling: Filling = {
        locale,
        positional: (index) => this.positional(index),
        named: (name) => (name === 'label' ? this.named(name, locale) : undefined),
        expression: none
      }
      if (template === undefined || this.arguments === null) return template && this.withLabel(template)
      return fill({ text: cut(template, MAX_MESSAGE), syntax: 'plain' }, filling)
    }
    if (template !== undefined) return this.fillText(template)
    const replacement = this.language.bundle.size > 0 ? this.lookUp(constraintKeys(code)) : undefined
    if (replacement !== undefined) return fill(replacement, this)
    const builtIn = this.language.builtIn.get(this.choice.key)
    this.isBuiltIn = literal !== undefined || !builtIn?.isReplaced
    return literal === undefined ? builtIn && fill(builtIn, this) : this.withLabel(literal)
  }

  /** For a text that is no template. */
  private withLabel(text: string): string {
    if (!text.includes('{label}')) return text
    const label = this.named('label', this.locale) ?? ''
    return cut(text, MAX_MESSAGE).replaceAll('{label}', () => label)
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
    const { rejection } = this.violation
    if (rejection.byValidator) return this.arguments?.[index]
    if (index > 0) {
      const value = rejection.arguments![index - 1]
      return (value as { defaultMessage?: string } | null | undefined)?.defaultMessage ?? value
    }
    const { objectName, field } = this
    return this.nameIn(field === '' ? [objectName] : [`${objectName}.${field}`, field]) ?? (field || objectName)
  }

  private nameIn(keys: readonly string[]): string | undefined {
    const name = this.lookUp(keys)
    return name && fill(name, { locale: this.locale, positional: none, named: none, expression: none })
  }

  private label(): string {
    const { objectName, segments } = this
    return this.nameIn(labelKeys(objectName, segments)) ?? labelInSchema(this.violation.place, objectName, segments)
  }

  private attribute(name: string): string {
    const { attributes, code } = this.violation.rejection
    const value = attributes[name]
    const isOpen = name === 'max' && value === OPEN_BOUNDS[code]
    if (isOpen && !this.isBuiltIn && !this.language.style.showsOpenBounds) return '∞'
    return value === LONG_MAX ? '9223372036854775807' : display(value)
  }

  named(name: string, locale: string): string | undefined {
    if (Object.hasOwn(this.violation.rejection.attributes, name)) return this.attribute(name)
    const { limit, fileBound } = this.choice
    if (name === 'limit' && limit !== undefined)
      return fileBound ? formatFileSize(Number(limit), fileBound, locale) : display(limit)
    const template = this.lookUp([name]) ?? this.language.builtIn.get(CONSTRAINT_KEY.exec(name)?.[1] ?? '')
    if (template === undefined || this.open.includes(name)) return name === 'label' ? this.label() : undefined
    const outer = this.open
    this.open = [...outer, name]
    const text = fill(template, this)
    this.open = outer
    return text
  }

  expression(source: string): string | undefined {
    // `${min}` is a dollar sign and `{min}`, as in Hibernate Validator, which fills in the braces first.
    if (Object.hasOwn(this.violation.rejection.attributes, source)) return undefined
    if (!POINTER.test(source)) {
      const value = parseExpression(source)?.(this)
      return value === undefined ? undefined : display(value)
    }
    const place = this.base && valueAt(this.base, source.replace(/^(\d+)#$/, '$1'))
    if (place === undefined) return undefined
    this.isReusable = false
    if (source.endsWith('#')) return JSON.stringify(this.echo.of(place.key))
    return place.value === undefined
      ? 'undefined'
      : JSON.stringify(this.echo.show(place.value, this.echo.visibleShape(place)))
  }

  variable(name: string): unknown {
    const { place, rejection } = this.violation
    if (name !== 'validatedValue')
      return Object.hasOwn(rejection.attributes, name) ? rejection.attributes[name] : undefined
    this.isReusable = false
    return this.echo.show(place.value, this.visibleShape)
  }
}

function none(): undefined {
  return undefined
}

/** The keys by which ValidationMessages.properties replaces a built-in text. */
function constraintKeys(code: string): string[] {
  return ['jakarta.validation', 'javax.validation', 'org.hibernate.validator'].map(
    (owner) => `${owner}.constraints.${code}.message`
  )
}
