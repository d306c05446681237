import { type Fields, isRecord } from '../../base/values.js'
import { isStandardSchema } from '../standard.js'

/**
 * A copy of a JSON Schema that fastify-type-provider-zod's `jsonSchemaTransform` can read, which otherwise throws.
 * Zod's converter takes it for a schema that writes its own JSON Schema. To all other code it is the same as before.
 */
export function readableAsZod(schema: unknown): unknown {
  if (!isRecord(schema) || isStandardSchema(schema)) return schema
  const value = {
    def: { type: 'custom' },
    traits: new Set(['$ZodType']),
    toJSONSchema: (): Fields => JSON.parse(JSON.stringify(schema)) as Fields
  }
  return Object.defineProperty({ ...schema }, '_zod', { value })
}
