import { setup } from '../base/errors.js'
import { isRecord } from '../base/values.js'
import { asTypeBox, type Unsafe } from '../binding/typebox.js'
import { idOf, mapSubschemas } from '../schema/resources.js'
import { unwrapFluent } from '../schema/shared.js'
import { isStandardSchema, patchOf } from '../schema/standard-schema.js'
import type { Infer } from './infer.js'

type PatchSchema<Schema> = Unsafe<Partial<Infer<Schema>>> & { 'x-patch': true; allOf: [Schema] }

/** A Standard Schema of its own, which can be a whole source but no part of a Zod schema. */
interface ZodPatch<Input, Output> {
  readonly '~standard': {
    readonly version: 1
    readonly vendor: string
    readonly types?: { readonly input: Partial<Input>; readonly output: Partial<Output> }
  }
}

/** References such as `#/$defs/A` mean the given schema, which is now inside another. */
function rebased(schema: unknown): unknown {
  if (!isRecord(schema) || idOf(schema) !== undefined) return schema
  const moved = mapSubschemas(schema, rebased)
  if (typeof moved.$ref === 'string') moved.$ref = moved.$ref.replace(/^#(?=\/|$)/, '#/allOf/0')
  // With TypeBox's hidden marks.
  const properties = { ...Object.getOwnPropertyDescriptors(schema), ...Object.getOwnPropertyDescriptors(moved) }
  return Object.defineProperties({}, properties)
}

/**
 * The body of a PATCH. Its top-level properties may be left out, and then get no default and no error. What is sent is
 * checked as in `schema`, and validators with `fields` run if those were all sent.
 *
 * @example
 * app.patch('/users/:id', { schema: { body: Patch(User) } }, async ({ body }) => users.update(body))
 */
export function Patch<Input, Output>(schema: { _zod: { input: Input; output: Output } }): ZodPatch<Input, Output>
export function Patch<const Schema extends object>(schema: Schema): PatchSchema<Schema>
export function Patch(given: object): unknown {
  if (isStandardSchema(given)) return patchOf(given)
  const schema = unwrapFluent(given)
  if (!isRecord(schema) || (schema.type !== undefined && ![schema.type].flat().includes('object')))
    throw new setup.InvalidSchema('Patch', "pass the schema of an object, or { $ref: 'Name' }")
  return asTypeBox({ 'x-patch': true, allOf: [rebased(schema)] })
}
