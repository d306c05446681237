import type { Fields } from '../../base/values.js'
import { FILE, HINT, isMark, jsonSchemaOf, type Side, TARGET } from '../standard.js'
import { describedSide, hasMeta, metaOf, namesOf, partsOf, type Zod } from './tree.js'

const TAKES_ANYTHING = /^(?:transform|custom|any|unknown)$/

function isSecret(schema: Zod): boolean {
  const { writeOnly, format } = metaOf(schema)
  return writeOnly === true || format === 'password'
}

function inputHints(schema: Zod): Fields | undefined {
  const { def, bag } = schema._zod
  if (def.type === 'file' || bag.Class === File) return FILE
  // Our conversion to a number or a text gives what Zod's does.
  if (def.coerce === true && def.type !== 'number' && def.type !== 'string') return { [HINT.coerced]: true }
  if (def.type === 'bigint') return { [HINT.bigint]: true }
  if (def.type === 'custom' || def.type === 'transform') return { [HINT.asSent]: true }
  if (def.type !== 'pipe') return undefined
  return {
    ...(TAKES_ANYTHING.test(def.in!._zod.def.type) && { [HINT.asSent]: true }),
    // As with a text that holds JSON: what is sent holds the secret.
    ...(describedSide(schema) === def.in && partsOf(def.out!).some(isSecret) && { writeOnly: true })
  }
}

/** What a reply holds once it is encoded and written as JSON. */
function outputKeywords(schema: Zod, json: Fields): Fields | undefined {
  const { def } = schema._zod
  if (def.type === 'date') return { type: 'string', format: 'date-time' }
  if (def.type === 'undefined' || def.type === 'void') return { type: 'null' }
  const encoded = def.reverseTransform ? describeZod(def.in!, 'output') : undefined
  if (encoded === undefined || JSON.stringify(encoded).includes('"$ref"')) return undefined
  for (const keyword of Object.keys(json)) Reflect.deleteProperty(json, keyword)
  return { ...encoded, $schema: undefined, ...metaOf(schema) }
}

function annotate(schema: Zod, json: Fields, side: Side): void {
  Object.assign(json, side === 'input' ? inputHints(schema) : outputKeywords(schema, json))
  // `readonly()` only freezes the output.
  if (schema._zod.def.type === 'readonly' && !hasMeta(schema, 'readOnly')) delete json.readOnly
  for (const mark of namesOf(schema).filter(isMark)) json[mark] = true
  const { id } = metaOf(schema)
  if (typeof id === 'string') json[HINT.id] = id
}

/** zod/mini leaves the converter out of its schemas. It is in the app's own copy of Zod. */
function convertMini(schema: Zod, options: Fields): Fields | undefined {
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- an optional peer, loaded only for zod/mini
    const { toJSONSchema } = require('zod/v4/core') as { toJSONSchema: (schema: Zod, options: Fields) => Fields }
    return toJSONSchema(schema, options)
  } catch {
    return undefined
  }
}

export function describeZod(schema: Zod, side: Side): Fields | undefined {
  const options = {
    unrepresentable: 'any',
    override: ({ zodSchema, jsonSchema }: { zodSchema: Zod; jsonSchema: Fields }) =>
      annotate(zodSchema, jsonSchema, side)
  }
  return jsonSchemaOf(schema, side, options) ?? convertMini(schema, { ...options, target: TARGET, io: side })
}
