import type { Request } from '../base/context.js'
import { WARNING_CODES } from '../base/errors.js'
import { a, anInteger, either, type Expectation, expectKeys, listOf, oneOf } from '../base/expect.js'
import { type Folder, isFolder } from '../base/files.js'
import { isContainer, isList } from '../base/values.js'
import type { WarningCode } from '../base/warnings.js'
import type { DefinedConstraint } from '../constraints/define.js'
import type { GroupDefinition } from '../constraints/groups.js'
import type { MessagesOption } from '../messages/bundles.js'
import type { FieldError, ObjectError } from '../messages/wording.js'
import { A_HOOK, BODY_RULE_KEYS, type BodyRule, expectRule, type Hook } from './rule.js'
import type { AjvOptions } from '../schema/ajv.js'
import type { RedactOption } from '../schema/secrets.js'
import type { Validator } from '../validators/types.js'

type OneOrMore<T> = T | readonly T[]

/**
 * The bounds on what one request may cost.
 *
 * @example
 * const limits: Limits = { errors: 20, validationMs: 2000 }
 */
export interface Limits {
  /** The most errors that are looked for and listed. Default: 100. */
  errors?: number
  /** The deepest nesting that a recursive schema is followed into. Default: 64. */
  depth?: number
  /** The time for a request's async validators and arguments together. Default: 10000. */
  validationMs?: number
}

/**
 * Spring Boot's error body. Only a failed validation has `errors`.
 *
 * @example
 * const { status, errors = [] } = response.json<ErrorBody>()
 */
export interface ErrorBody {
  /** A string, unless `errors.timestamp` returns something else. */
  timestamp: unknown
  status: number
  error: string
  errors?: (FieldError | ObjectError)[]
  message: string
  path: string
}

/**
 * How errors are answered.
 *
 * @example
 * const errors: ErrorOptions = { format: (body) => ({ ok: false, error: body }), notFound: false }
 */
export interface ErrorOptions {
  /** Default: `'spring'`. A function wraps or replaces the Spring body, for every kind of error. */
  format?: 'spring' | 'problem' | 'fastify' | ((body: ErrorBody, error: Error, request: Request) => unknown)
  /** Reports what Spring Boot reports, in its words. */
  like?: 'spring-boot'
  /** Which of these a built-in format's body has. Default: both. Problem details always keep `detail`. */
  include?: readonly ('message' | 'errors')[]
  /** The status of a failed validation. Default: 400. */
  status?: number
  /** Default: ISO 8601 with `+00:00`, as Spring Boot writes it. */
  timestamp?: (date: Date) => unknown
  redact?: RedactOption
  /** Show the message of a 5xx error. Default: false. */
  exposeServerErrors?: boolean
  /** `false` leaves Fastify's error handler to the app. */
  handler?: boolean
  /** `false` leaves Fastify's not-found handler to the app. */
  notFound?: boolean
}

/**
 * The options of the plugin.
 *
 * @example
 * const options: SpringValidationOptions = { schemas: './schemas', validators: './validators', hook: 'preHandler' }
 */
export interface SpringValidationOptions {
  /** A named set of values for `defaults` and `errors`. The app's own options override it. */
  preset?: 'fastify' | 'spring-boot'
  /** Makes every start-up warning an error. Default: false. */
  strict?: boolean
  /** The warnings to leave out. */
  quiet?: readonly WarningCode[]
  /** Schemas with an `$id`, OpenAPI documents, and files or folders that hold either. */
  schemas?: OneOrMore<Folder | object>
  /** Validators, or folders of modules that export them. */
  validators?: OneOrMore<Folder | Validator>
  /** The app's own, from `defineConstraint`. */
  constraints?: readonly DefinedConstraint[]
  /** Every group but `Default`. */
  groups?: Readonly<Record<string, GroupDefinition>>
  messages?: MessagesOption
  /** `'plain'` chooses built-in texts for end users, such as "is required". Default: `'spring'`. */
  wording?: 'spring' | 'plain'
  /** Default: `'en'`. */
  defaultLocale?: string
  /** Chooses the language in place of `Accept-Language`. */
  locale?: (request: Request) => string | undefined
  /** Default settings for every route. A route's `config.validate` overrides them. */
  defaults?: BodyRule & {
    /** Validate cookies wherever they have a schema. Default: false. */
    cookies?: boolean
  }
  /** What the plugin adds to the document that @fastify/swagger writes. */
  openapi?: {
    /** `false` leaves the plugin's error responses and their components out. Default: true. */
    errors?: boolean
  }
  /** Default: `'preValidation'`. Use `'preHandler'` if the app authenticates there. */
  hook?: Hook
  errors?: ErrorOptions
  limits?: Limits
  /** Now, for `Past`, `Future` and timestamps. */
  clock?: () => Date | number
  ajv?: AjvOptions
}

const folder: Expectation = [isFolder, 'a folder']
const nameList: Expectation = [
  (value) =>
    isList(value) && value.every((name) => name instanceof RegExp || (typeof name === 'string' && name !== '')),
  'a list of names and regular expressions'
]

export const OPTIONS: Readonly<Record<string, Expectation>> = {
  preset: oneOf('fastify', 'spring-boot'),
  strict: a.boolean,
  quiet: listOf(oneOf(...WARNING_CODES)),
  schemas: either(folder, [isContainer, 'schemas']),
  validators: either(folder, [isContainer, 'validators']),
  constraints: a.list,
  groups: a.object,
  messages: either(folder, [a.object[0], 'texts by locale']),
  wording: oneOf('spring', 'plain'),
  defaultLocale: a.name,
  locale: a.function,
  defaults: a.object,
  openapi: a.object,
  hook: A_HOOK,
  errors: a.object,
  limits: a.object,
  clock: a.function,
  ajv: a.object
}

export function expectOptions(options: SpringValidationOptions): void {
  expectKeys('options', options, OPTIONS)
  expectRule(options.defaults ?? {}, 'defaults', { ...BODY_RULE_KEYS, cookies: a.boolean })
  expectKeys('openapi', options.openapi ?? {}, { errors: a.boolean })
  expectKeys('errors', options.errors ?? {}, {
    format: either(oneOf('spring', 'problem', 'fastify'), a.function),
    like: oneOf('spring-boot'),
    include: listOf(oneOf('message', 'errors'), "a list of 'message' and 'errors'"),
    status: anInteger(400, 499),
    timestamp: a.function,
    redact: either(nameList, a.function),
    exposeServerErrors: a.boolean,
    handler: a.boolean,
    notFound: a.boolean
  })
  // Past these a deep value could overflow the stack, and Node's timers fire at once.
  expectKeys('limits', options.limits ?? {}, {
    errors: anInteger(1, Number.MAX_SAFE_INTEGER),
    depth: anInteger(1, 500),
    validationMs: anInteger(1, 2 ** 31 - 1)
  })
}
