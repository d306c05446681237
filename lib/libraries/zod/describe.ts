import type { Fields } from '../../base/values.js'
import { FILE, HINT, isMark, jsonSchemaOf, type Side, TARGET } from '../standard.js'
import { installedCore } from './installed.js'
import { describedSide, hasMeta, metaOf, namesOf, partsOf, showsMeta, type Zod } from './tree.js'

const TAKES_ANYTHING = /^(?:transform|custom|any|unknown)$/

function isSecret(schema: Zod): boolean {
  const { writeOnly, format } = metaOf(schema)
  return writeOnly === true || format === 'password'
}

function inputHints(schema: Zod): Fields | undefined {
  const { def, bag } = schema._zod
  if (def.type === 'file' || bag.Class === File) return FILE
  // Our conversion to a number or a text gives what Zod's does. Zod would make `true` of the text "false".
  if (def.coerce === true && !/^(?:number|string|boolean)$/.test(def.type)) return { [HINT.coerced]: true }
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

/** zod/mini, and Zod before 4.2, leave the converter out of their schemas. */
function convertByInstalled(schema: Zod, options: Fields): Fields | undefined {
  // Without its `meta`, a secret would look like any other value.
  if (!showsMeta(schema)) return undefined
  try {
    return installedCore()?.toJSONSchema(schema, { ...options, metadata: { get: metaOf } })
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
  return jsonSchemaOf(schema, side, options) ?? convertByInstalled(schema, { ...options, target: TARGET, io: side })
}
