import { expectKeys } from '../base/expect.js'
import { toList } from '../base/values.js'
import { Resolver } from '../schema/resolver.js'
import { loadSchemas } from '../schema/shared.js'
import { loadValidators } from '../validators/load.js'
import type { Infer } from '../validators/infer.js'
import {
  createRegistry,
  expectRegistrable,
  indexById,
  verifyFormats,
  verifyShared,
  verifySupportedIds
} from './registry.js'
import { Engine } from './engine.js'
import { OPTIONS, type SpringValidationOptions } from './options.js'
import { validateValue, type ValueOptions, type ValueResult } from './validate-value.js'

/**
 * The plugin's options, without those that need a request.
 *
 * @example
 * const options: ValidationOptions = { schemas: './schemas', validators: [freeEmail] }
 */
export type ValidationOptions = Omit<SpringValidationOptions, 'hook' | 'locale'>

/**
 * What `createValidation` resolves to.
 *
 * @example
 * const consume = (validation: Validation, message: unknown) => validation.validateValue(Order, message)
 */
export interface Validation {
  /** Validates a value by its schema, its constraints and the registered validators. */
  validateValue<const Schema extends object | boolean, const Options extends ValueOptions = object>(
    schema: Schema,
    data: unknown,
    options?: Options
  ): Promise<ValueResult<ValueOf<Schema, Options>>>
}

/** A rule can let a value pass that is not of its schema's type. */
type ValueOf<Schema, Options> = Options extends { schema: false }
  ? unknown
  : Infer<Schema, Options> | (Options extends { required: false } ? undefined : never)

/**
 * Validates values without a server: for a unit test, a queue consumer or a script.
 *
 * @example
 * const validation = await createValidation({ validators: [freeEmail] })
 * const result = await validation.validateValue(Account, message)
 */
export async function createValidation(options: ValidationOptions = {}): Promise<Validation> {
  const known = Object.entries(OPTIONS).filter(([key]) => key !== 'hook' && key !== 'locale')
  expectKeys('options', options, Object.fromEntries(known))
  const engine = new Engine(options)
  const shared = [...indexById(loadSchemas(toList(engine.options.schemas), engine.warn).schemas).values()]
  const registered = await loadValidators(toList(engine.options.validators))
  for (const one of registered) expectRegistrable(engine, one)
  const resolver = new Resolver(engine.ajv)
  for (const one of shared) resolver.share(one)
  const registry = createRegistry(engine, resolver, registered)
  const required = shared.filter(({ isOptional }) => !isOptional)
  verifyFormats(
    engine,
    required.map((one) => ['schemas', verifyShared(engine, resolver, one)])
  )
  verifySupportedIds(registered, () => resolver.resources.ids)
  return { validateValue: (schema, data, rule) => validateValue(registry, schema, data, rule) as Promise<never> }
}
