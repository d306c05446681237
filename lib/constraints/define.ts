import type { ValidatorContext } from '../base/context.js'
import { asServerError, failure, setup } from '../base/errors.js'
import { a, expectKeys, listOf, oneOf } from '../base/expect.js'
import { type Fields, isThenable, type JsonType } from '../base/values.js'
import type { ConstraintType } from './built-in.js'

/**
 * What every constraint takes beside its own attributes.
 *
 * @example
 * const options: ConstraintOptions = { groups: ['Create'], message: '{login.missing}' }
 */
export interface ConstraintOptions {
  groups?: readonly string[]
  message?: string
}

/**
 * One entry of `x-constraints`.
 *
 * @example
 * const use: ConstraintUse = { name: 'Size', min: 3 }
 */
export interface ConstraintUse extends ConstraintOptions {
  name: string
  /** Never set. It makes `Type.String(NotBlank())` fail to compile, which would check nothing. */
  $schema?: { 'write constraints(...) around it': never }
  [attribute: string]: unknown
}

/**
 * A function that writes one constraint. Its argument is optional where every attribute is.
 *
 * @example
 * const Short: ConstraintHelper<object> = (options) => Size({ max: 10, ...options })
 */
export type ConstraintHelper<Attributes> = (
  ...options: Record<never, never> extends Attributes
    ? [options?: Attributes & ConstraintOptions]
    : [options: Attributes & ConstraintOptions]
) => ConstraintUse

/**
 * The argument of `defineConstraint`.
 *
 * @example
 * const even: ConstraintDefinition = { name: 'Even', isValid: (value) => Number(value) % 2 === 0 }
 */
export type ConstraintDefinition<Attributes = Fields, Type extends JudgedType = JudgedType> = ConstraintBasics<Type> &
  (
    | {
        /** Synchronous, and never called for null or an absent value. */
        isValid(value: ValueOf<Type>, attributes: Attributes): boolean
        isValidAsync?: undefined
      }
    | {
        /** Runs with the validators, and only on a value that has no other error. */
        isValidAsync(value: ValueOf<Type>, attributes: Attributes, context: ValidatorContext): PromiseLike<boolean>
        isValid?: undefined
      }
  )

type JudgedType = Exclude<JsonType, 'null'>

interface Values {
  string: string
  number: number
  integer: number
  boolean: boolean
  array: unknown[]
  object: Fields
}

type ValueOf<Type extends JudgedType> = JudgedType extends Type ? unknown : Values[Type]

interface ConstraintBasics<Type> {
  name: string
  /** The text, where the bundles have none. It may hold `{0}`, `{attribute}` and `{bundle.key}`. */
  message?: string
  /** The types that it can check. On any other it stops start-up. */
  types?: readonly Type[]
}

/**
 * What `defineConstraint` returns, for the `constraints` option.
 *
 * @example
 * const own: DefinedConstraint[] = [Even]
 */
export interface DefinedConstraint {
  readonly definition: ConstraintDefinition<never>
}

export function helper<Attributes = object>(name: string): ConstraintHelper<Attributes> {
  return (...[options]) => ({ name, ...options })
}

const types = listOf(oneOf('string', 'number', 'integer', 'boolean', 'array', 'object'))

/**
 * Defines a constraint of the app's own. List the result in the `constraints` option, and call it like a built-in one.
 *
 * @example
 * const Even = defineConstraint({ name: 'Even', message: 'must be even', isValid: (value) => Number(value) % 2 === 0 })
 * const Seats = Type.Integer(constraints(Even()))
 */
export function defineConstraint<Attributes = Fields, Type extends JudgedType = JudgedType>(
  definition: ConstraintDefinition<Attributes, Type>
): ConstraintHelper<Attributes> & DefinedConstraint {
  const expected = { name: a.name, message: a.string, types, isValid: a.function, isValidAsync: a.function }
  expectKeys('defineConstraint', definition, expected, ['name', definition?.isValidAsync ? 'isValidAsync' : 'isValid'])
  if (definition.isValid && definition.isValidAsync) {
    throw new setup.InvalidConstraint(String(definition.name), 'give it isValid or isValidAsync, not both')
  }
  if (definition.isValid?.constructor.name === 'AsyncFunction') {
    throw new setup.InvalidConstraint(definition.name, 'isValid must be synchronous; name it isValidAsync')
  }
  return Object.assign(helper<Attributes>(definition.name), {
    definition
  })
}

export function typeOfDefined({ definition }: DefinedConstraint): ConstraintType {
  const { name, message, types } = definition
  return {
    types: types?.includes('number') ? [...types, 'integer'] : types,
    message,
    testAsync: definition.isValidAsync?.bind(definition),
    test: (attributes) => (value) => {
      let verdict: unknown
      try {
        verdict = definition.isValid ? definition.isValid(value, attributes as never) : true
      } catch (error) {
        throw asServerError(error)
      }
      // A promise is truthy, and so would pass every value.
      if (isThenable(verdict)) throw new failure.Misuse(`isValid of ${name} returned a promise; name it isValidAsync`)
      return Boolean(verdict)
    }
  }
}
