import type { ValidatorContext } from '../base/context.js'
import { setup } from '../base/errors.js'
import { a, either, type Expectation, expectKeys } from '../base/expect.js'
import { isList, isRecord, toList } from '../base/values.js'
import { idOf } from '../schema/resources.js'
import { unwrapFluent } from '../schema/shared.js'
import { isStandardSchema, markOf } from '../schema/standard-schema.js'
import type { Infer } from './infer.js'
import type { Errors, Supports, Validator } from './types.js'

type KeyOf<Value> = unknown extends Value ? string : Value extends unknown ? keyof Value & string : never
type Only<Value, Field extends string> = [Field] extends [never]
  ? Value
  : unknown extends Value
    ? Partial<Record<Field, unknown>>
    : Value extends unknown
      ? { [Key in keyof Value as Key & Field]: Value[Key] }
      : never

type Predicate = (schema: Readonly<Record<string, unknown>>) => boolean
type AnySchema = { static: unknown; params: unknown[] } | { '~kind': string } | { '~standard': object }
/** The type that the app names, which may be that of a schema, or else that of `supports`. */
type TargetOf<Target, Schema> = unknown extends Target
  ? Infer<Schema extends readonly (infer One)[] ? One : Schema>
  : [Target] extends [AnySchema]
    ? Infer<Target>
    : Target

interface Basics<Schema, Field extends string> {
  supports?: Schema | string | Predicate
  /** Run whenever just these fields are free of errors, whatever else is wrong. */
  fields?: readonly Field[]
  /** Lowest first; 0 by default. */
  order?: number
  /** Left out, it runs in every group. */
  groups?: readonly string[]
}

interface OneByOne<Target, Field extends string> {
  validate(target: Only<Target, Field>, errors: Errors<Target>, context: ValidatorContext): unknown
  validateAll?: never
}

interface AllAtOnce<Target, Field extends string> {
  /** Called once for each source, with all the targets that `validate` would have got. */
  validateAll(items: { target: Only<Target, Field>; errors: Errors<Target> }[], context: ValidatorContext): unknown
  validate?: never
}

const A_SCHEMA = either(a.name, a.function, [isRecord, 'a schema'])

const EXPECTED: Readonly<Record<string, Expectation>> = {
  supports: either(A_SCHEMA, [
    (value) => isList(value) && value.length > 0 && value.every((one) => A_SCHEMA[0](one)),
    'a list of those'
  ]),
  fields: a.names,
  order: [Number.isFinite, 'a number'],
  groups: a.names,
  validate: a.function,
  validateAll: a.function
}

export function looksLikeValidator(value: unknown): value is Validator {
  return isRecord(value) && typeof (value.validate ?? value.validateAll) === 'function'
}

export function expectValidator(validator: unknown, where: string): asserts validator is Validator {
  if (!looksLikeValidator(validator)) throw new setup.InvalidValidator(where, 'pass what defineValidator returns')
  const { supports, fields, order, groups } = validator
  expectKeys(where, { supports, fields, order, groups }, EXPECTED)
  if (toList(supports).some((one) => isRecord(one) && identityOf(one) === undefined)) {
    throw new setup.InvalidValidator(where, 'schemas are matched by $id; give one to the schema in "supports"')
  }
}

/** The `$id`s and the marks of Standard Schemas in `supports`. */
export function supportedIds({ supports }: Validator): string[] {
  return toList(supports).flatMap((one) => identityOf(one) ?? [])
}

/** None for a predicate. */
export function identityOf(supports: Supports): string | undefined {
  if (isStandardSchema(supports)) return markOf(supports)
  return typeof supports === 'string' ? supports : idOf(unwrapFluent(supports))
}

// By name, so that a second copy of this package still knows them.
const DEFINED = Symbol.for('fastify-spring-validation.validator')

export function isDefinedValidator(value: unknown): value is Validator {
  return isRecord(value) && DEFINED in value
}

/**
 * Defines a check that a schema cannot make. Registered, it runs on every value of the schema that it supports.
 * With an `$id` or a predicate in `supports`, name the target's type: `defineValidator<Address>({ ... })`.
 *
 * @example
 * const freeEmail = defineValidator({
 *   supports: Account,
 *   fields: ['email'],
 *   async validate({ email }, errors) {
 *     if (await accounts.has(email)) errors.rejectValue('email', 'taken', 'is already in use')
 *   }
 * })
 */
export function defineValidator<
  Target = unknown,
  Field extends KeyOf<TargetOf<Target, Schema>> = never,
  const Schema extends object = object
>(definition: Basics<Schema, Field> & OneByOne<TargetOf<Target, Schema>, Field>): Validator
export function defineValidator<
  Target = unknown,
  Field extends KeyOf<TargetOf<Target, Schema>> = never,
  const Schema extends object = object
>(definition: Basics<Schema, Field> & AllAtOnce<TargetOf<Target, Schema>, Field>): Validator
export function defineValidator(definition: object): Validator {
  const { validate, validateAll } = (definition ?? {}) as Partial<Record<string, unknown>>
  expectKeys('defineValidator', definition, EXPECTED, [validateAll ? 'validateAll' : 'validate'])
  if (validate && validateAll)
    throw new setup.InvalidValidator('defineValidator', 'give it validate or validateAll, not both')
  expectValidator(definition, 'defineValidator')
  const validator = Object.defineProperty({ ...definition }, DEFINED, { value: true })
  if (validate) return validator
  const value: Validator['validate'] = (target, errors, context) =>
    validator.validateAll!([{ target, errors }] as never, context)
  return Object.defineProperty(validator, 'validate', { value })
}
