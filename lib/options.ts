import type { FastifyRequest } from 'fastify'
import { a, anInteger, either, type Expectation, expectKeys, oneOf } from './base/expect.js'
import { type Folder, isFolder } from './base/files.js'
import { isContainer, isList } from './base/values.js'
import type { DefinedConstraint } from './constraints/define.js'
import type { GroupDefinition } from './constraints/groups.js'
import type { MessagesOption } from './messages/bundles.js'
import type { ErrorOptions } from './response/body.js'
import { A_HOOK, BODY_RULE_KEYS, type BodyRule, expectRule, type Hook } from './route/rule.js'
import type { AjvOptions } from './schema/ajv.js'
import type { Validator } from './validators/types.js'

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
 * The options of the plugin.
 *
 * @example
 * const options: SpringValidationOptions = { schemas: './schemas', validators: './validators', hook: 'preHandler' }
 */
export interface SpringValidationOptions {
  /** Schemas with an `$id`, or folders of `.json` files. */
  schemas?: OneOrMore<Folder | object>
  /** Validators, or folders of modules that export them. */
  validators?: OneOrMore<Folder | Validator>
  /** The app's own, from `defineConstraint`. */
  constraints?: readonly DefinedConstraint[]
  /** Every group but `Default`. */
  groups?: Readonly<Record<string, GroupDefinition>>
  messages?: MessagesOption
  /** Default: `'en'`. */
  defaultLocale?: string
  /** Chooses the language in place of `Accept-Language`. */
  locale?: (request: FastifyRequest) => string | undefined
  /** The rule under every source's own. */
  defaults?: BodyRule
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

const OPTIONS: Readonly<Record<string, Expectation>> = {
  schemas: either(folder, [isContainer, 'schemas']),
  validators: either(folder, [isContainer, 'validators']),
  constraints: a.list,
  groups: a.object,
  messages: either(folder, [a.object[0], 'texts by locale']),
  defaultLocale: a.name,
  locale: a.function,
  defaults: a.object,
  hook: A_HOOK,
  errors: a.object,
  limits: a.object,
  clock: a.function,
  ajv: a.object
}

export function expectOptions(options: SpringValidationOptions): void {
  // Fastify's own keys of `register` come in the same object.
  const own = Object.entries(options).filter(([key]) => !['prefix', 'logLevel', 'logSerializers'].includes(key))
  expectKeys('options', Object.fromEntries(own), OPTIONS)
  expectRule(options.defaults ?? {}, 'defaults', BODY_RULE_KEYS)
  expectKeys('errors', options.errors ?? {}, {
    format: either(oneOf('spring', 'problem'), a.function),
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
