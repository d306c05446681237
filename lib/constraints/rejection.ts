import type { Fields } from '../base/values.js'
import { BUILT_IN, type ConstraintType } from './built-in.js'

/** What is wrong, apart from where: the same for every value that breaks one rule. */
export interface Rejection {
  readonly code: string
  /** Its keys in `errorMessage`; the first is its keyword in Fastify's `validation`. */
  readonly keywords: readonly string[]
  /** For placeholders such as `{min}`. */
  readonly attributes: Readonly<Fields>
  /** Spring's `arguments` after the field's name; for a validator's rejection, all of them. */
  readonly arguments: readonly unknown[] | null
  readonly byValidator?: true
  readonly bindingFailure?: boolean
  /** The constraint's `message`, which outranks the bundles. */
  readonly message?: string
  /** The texts that the bundles outrank: a template, a text to show as it is, or the key of a built-in one. */
  readonly template?: string
  readonly literal?: string
  readonly text?: string
  /** `literal` is the app's own message in a library's schema, which ranks as a constraint's `message` does. */
  readonly outranksBundles?: boolean
  /** How Ajv put it, where Ajv found it. */
  readonly ajv?: { readonly message: string | undefined; readonly params: Fields }
}

/** Spring wraps an attribute that is text, so that a bundle can translate it. */
function toArgument({ enums, longs }: ConstraintType, name: string, value: unknown): unknown {
  if (enums?.includes(name)) return value
  if (longs?.includes(name)) return Number(value)
  return typeof value === 'string' ? { codes: [value], arguments: null, defaultMessage: value } : value
}

export function constraintRejection(code: string, type: ConstraintType, given: Fields, keyword: string): Rejection {
  const attributes = { ...type.defaults, ...given }
  // A decimal bound is text in Java, however it was written here.
  if (type === BUILT_IN.DecimalMin || type === BUILT_IN.DecimalMax) attributes.value = String(attributes.value)
  return {
    code,
    keywords: [keyword, code],
    attributes,
    arguments: Object.keys(attributes)
      .sort()
      .map((name) => toArgument(type, name, attributes[name])),
    template: type.message,
    text: type.text?.(attributes) ?? code
  }
}

/** A standard keyword, reported as the constraint that means the same. */
export function asConstraint(code: keyof typeof BUILT_IN, keyword: string, attributes: Fields = {}): Rejection {
  return constraintRejection(code, BUILT_IN[code], attributes, keyword)
}

/** A standard keyword that Bean Validation has no constraint for. */
export function ownRejection(code: string, keyword: string, attributes: Fields = {}, text: string = code): Rejection {
  return { ...constraintRejection(code, { test: () => () => true }, attributes, keyword), text }
}

export function capitalize(keyword: string): string {
  return keyword.charAt(0).toUpperCase() + keyword.slice(1)
}
