import { setup } from '../base/errors.js'
import { isRecord } from '../base/values.js'
import { asTypeBox, type Unsafe } from '../binding/typebox.js'
import { unwrapFluent } from '../schema/shared.js'
import type { DeepPartial, Infer } from './infer.js'

type UncheckedSchema<Schema> = Unsafe<DeepPartial<Infer<Schema>>> & { 'x-valid': false; allOf: [Schema] }

/**
 * A nested object that is converted but not validated, like a field without `@Valid`. Its values must have their types,
 * and no constraint, `required` or validator runs inside. `keywords` are for the field itself, and do count.
 *
 * @example
 * const Order = Type.Object({ customer: Unchecked(Customer, constraints(NotNull())) })
 */
export function Unchecked<const Schema extends object>(
  schema: Schema,
  keywords?: Readonly<Record<string, unknown>>
): UncheckedSchema<Schema>
export function Unchecked(given: object, keywords: object = {}): unknown {
  const schema = unwrapFluent(given)
  if (!isRecord(schema)) throw new setup.InvalidSchema('Unchecked', "pass a schema, or { $ref: 'Name' }")
  return asTypeBox({ ...keywords, 'x-valid': false, allOf: [schema] })
}
