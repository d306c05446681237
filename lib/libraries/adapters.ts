import { cached } from '../base/values.js'
import type { Adapter } from './adapter.js'
import { type ArkType, arkTypeAdapter } from './arktype.js'
import { otherAdapter } from './other.js'
import type { StandardSchema } from './standard.js'
import { valibotAdapter } from './valibot.js'
import { zodAdapter } from './zod/index.js'
import { isZod } from './zod/tree.js'
import { zod3Adapter } from './zod3/index.js'
import { isZod3 } from './zod3/schema.js'

function choose(schema: StandardSchema): Adapter {
  const { vendor } = schema['~standard']
  if (isZod(schema) && typeof schema.safeParse === 'function') return zodAdapter(schema)
  if (isZod3(schema)) return zod3Adapter(schema)
  if (vendor === 'valibot') return valibotAdapter(schema)
  return vendor === 'arktype' ? arkTypeAdapter(schema as ArkType) : otherAdapter(schema)
}

const adapters = new WeakMap<StandardSchema, Adapter>()

export function adapterOf(schema: StandardSchema): Adapter {
  return cached(adapters, schema, choose)
}
