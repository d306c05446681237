import { a, expectKeys } from '../base/expect.js'
import { type Fields, isRecord } from '../base/values.js'
import { unwrapFluent } from '../schema/shared.js'
import type { Argument } from './argument.js'
import { A_HOOK, A_SOURCE_RULE, type BodyRule, type Hook, type Rule } from './rule.js'

/** The Java method that a route stands for, for `errors.like`. */
export interface JavaMethod {
  /** Its name, for messages. Default: the route's `operationId`. */
  method?: string
  /** Its class has `@Validated`, so a parameter's constraint throws a `ConstraintViolationException`. */
  validated?: boolean
  /** In Java's order: a source, one key of it such as `'params.id'`, or the `$id` of a bean that is a part of one. */
  parameters?: readonly string[]
}

/**
 * A route's `config.validate`. A source that is `false` reaches the handler as it came.
 *
 * @example
 * const validate: RouteValidation = { groups: ['Create'], headers: false, body: { trim: true } }
 */
export interface RouteValidation {
  headers?: boolean | Rule
  params?: boolean | Rule
  querystring?: boolean | Rule
  /** Unlike the others, `schema.cookies` is validated only where this is `true` or a rule, or under `defaults.cookies`. */
  cookies?: boolean | Rule
  body?: boolean | BodyRule
  arguments?: readonly Argument[]
  /** For every source whose rule names none. */
  groups?: readonly string[]
  hook?: Hook
  java?: JavaMethod
  // TypeScript lets any other key through here, as Fastify infers the type of `config`. These are the likely slips.
  /** Write `querystring`. */
  query?: never
  /** Write `headers`. */
  header?: never
  /** Write `params`. */
  param?: never
  /** Write `cookies`. */
  cookie?: never
  /** Write `groups`. */
  group?: never
  /** Write `arguments`. */
  argument?: never
  /** Put them in the rule of a source: `body: { validators }`. */
  validators?: never
}

export const PARTS = ['headers', 'params', 'querystring', 'cookies', 'body'] as const
export type Part = (typeof PARTS)[number]

const VALIDATE_KEYS = {
  ...Object.fromEntries(PARTS.map((part) => [part, A_SOURCE_RULE])),
  arguments: a.list,
  groups: a.names,
  hook: A_HOOK,
  java: a.object
}

const JAVA_KEYS = { method: a.name, validated: a.boolean, parameters: a.names }

/** Checks `config.validate`, and spells out `true` and `false`. */
export function readValidation(given: unknown, where: string): RouteValidation {
  if (given === undefined || given === true) return {}
  if (given === false) return { headers: false, params: false, querystring: false, cookies: false, body: false }
  expectKeys(`${where}, config.validate`, given, VALIDATE_KEYS)
  if (given.java) expectKeys(`${where}, config.validate.java`, given.java, JAVA_KEYS)
  return given
}

/** A part's schemas, by content type where it has that. */
export function schemasOf(schema: Readonly<Fields> | undefined, part: Part): [string | undefined, unknown][] {
  const given = unwrapFluent(part === 'querystring' ? (schema?.querystring ?? schema?.query) : schema?.[part])
  if (given === undefined) return []
  if (part !== 'body' || !isRecord(given) || !isRecord(given.content)) return [[undefined, given]]
  return Object.entries(given.content).map(([type, media]) => [type, unwrapFluent((media as Fields).schema)])
}
