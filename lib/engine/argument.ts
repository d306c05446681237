import type { Request } from '../base/context.js'
import { a, either, expectKeys } from '../base/expect.js'
import { isStandardSchema } from '../schema/standard-schema.js'
import { expectRule, type Rule, RULE_KEYS } from './rule.js'

/**
 * What `defineArgument` returns.
 *
 * @example
 * const all: Argument[] = [currentDevice, currentUser]
 */
export interface Argument<Schema = unknown> extends Omit<Rule, 'schema'> {
  /** The `objectName` of its errors. */
  readonly name: string
  readonly schema: Schema
  /** Builds the value, at once or as a promise. It is validated, so it need not be of the schema's type yet. */
  resolve(request: Request): unknown
}

const KEYS = {
  ...RULE_KEYS,
  schema: either([a.object[0], 'a schema'], a.boolean, [isStandardSchema, 'a Standard Schema']),
  resolve: a.function
}

export function expectArgument(definition: unknown, where: string): asserts definition is Argument {
  expectKeys(where, definition, KEYS, ['name', 'schema', 'resolve'])
  expectRule(definition, where, KEYS)
}

/**
 * Defines a value that is built from the request in some other way, and validated like a source.
 * List it in `config.validate.arguments`, and read it with `request.argument(definition)`.
 *
 * @example
 * const session = defineArgument({ name: 'session', schema: Session, resolve: (request) => request.jwtVerify() })
 */
export function defineArgument<const Schema extends object | boolean>(definition: Argument<Schema>): Argument<Schema> {
  expectArgument(definition, 'defineArgument')
  return { ...definition }
}
