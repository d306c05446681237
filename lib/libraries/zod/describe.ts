import type { Fields } from '../../base/values.js'
import { FILE, HINT, isMark, jsonSchemaOf, type Side, TARGET, textHint, type TextTest } from '../standard.js'
import { installedCore } from './installed.js'
import {
  describedSide,
  hasMeta,
  isOwnCheck,
  metaOf,
  namesOf,
  partsOf,
  type Payload,
  type Run,
  showsMeta,
  type Zod
} from './tree.js'

const TAKES_ANYTHING = /^(?:transform|custom|any|unknown)$/

function isSecret(schema: Zod): boolean {
  const { writeOnly, format } = metaOf(schema)
  return writeOnly === true || format === 'password'
}

/** What `refine` or `describe` makes of a `z.instanceof` does not know its class. */
function takesFile({ _zod: { def, bag, parent } }: Zod): boolean {
  return def.type === 'file' || bag.Class === File || bag.Class === Blob || (parent !== undefined && takesFile(parent))
}

function textTestOf({ _zod: { def, constr } }: Zod): TextTest {
  let run: Run | undefined
  return (value) => {
    if (run === undefined) {
      const { _zod } = new constr({ ...def, checks: def.checks?.filter((check) => !isOwnCheck(check)) })
      run = _zod.run.__originalRun ?? ((payload, context) => _zod.run(payload, context))
    }
    return (run({ value, issues: [] }, { async: false }) as Payload).issues.length === 0
  }
}

function hasTextTest({ _zod: { def } }: Zod, { pattern, format, minLength, maxLength, allOf }: Fields): boolean {
  const isOwnFormat = def.fn !== undefined && def.pattern === undefined
  return def.type === 'string' && !isOwnFormat && (pattern ?? format ?? minLength ?? maxLength ?? allOf) !== undefined
}

function inputHints(schema: Zod): Fields | undefined {
  const { def } = schema._zod
  if (takesFile(schema)) return FILE
  // Our conversion to a number or a text gives what Zod's does. Zod would make `true` of the text "false".
  if (def.coerce === true && !/^(?:number|string|boolean)$/.test(def.type)) return { [HINT.coerced]: true }
  const isBigLiteral = def.type === 'literal' && (def.values as unknown[]).every((one) => typeof one === 'bigint')
  if (def.type === 'bigint' || isBigLiteral) return { [HINT.bigint]: true }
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

function annotate(schema: Zod, json: Fields, side: Side, tests: TextTest[]): void {
  Object.assign(json, side === 'input' ? inputHints(schema) : outputKeywords(schema, json))
  if (side === 'input' && hasTextTest(schema, json)) Object.assign(json, textHint(tests, textTestOf(schema)))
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

export function describeZod(schema: Zod, side: Side, tests: TextTest[] = []): Fields | undefined {
  const options = {
    unrepresentable: 'any',
    override: ({ zodSchema, jsonSchema }: { zodSchema: Zod; jsonSchema: Fields }) =>
      annotate(zodSchema, jsonSchema, side, tests)
  }
  return jsonSchemaOf(schema, side, options) ?? convertByInstalled(schema, { ...options, target: TARGET, io: side })
}
