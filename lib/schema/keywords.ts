import { Ajv } from 'ajv'
import { equal } from '../base/equality.js'
import { messageOf, setup } from '../base/errors.js'
import { a, anInteger, didYouMean, either, type Expectation, oneOf } from '../base/expect.js'
import { cached, type Fields, isList, isRecord, type JsonType, toList } from '../base/values.js'
import type { AjvEngine } from './ajv.js'
import { closure, reaching, type SchemaNode } from './node.js'
import { WRITTEN } from './own-keywords.js'
import { SCHEMA_HOLDERS, SCHEMA_MAPS } from './resources.js'
import { readWireKeywords } from './wire-keywords.js'

/** The standard keywords that Ajv judges on the value alone. */
export const ASSERTIONS: ReadonlySet<string> = new Set([
  ...['minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum', 'multipleOf', 'minLength', 'maxLength', 'pattern'],
  ...['format', 'minItems', 'maxItems', 'uniqueItems', 'minProperties', 'maxProperties']
])
export const ANNOTATIONS = [
  ...['title', 'description', 'default', 'examples', 'example', 'deprecated', 'readOnly', 'writeOnly', 'externalDocs'],
  ...['xml', 'contentMediaType', 'contentEncoding', 'style', 'explode', 'allowReserved', 'collectionFormat']
]
const STRUCTURE = [
  ...['$schema', '$id', '$anchor', '$dynamicAnchor', '$recursiveAnchor', '$vocabulary', '$comment', 'contentSchema'],
  ...['type', 'const', 'enum', 'required', ...SCHEMA_HOLDERS, ...SCHEMA_MAPS]
]
const branches: Expectation = [(value) => isList(value) && value.length > 0, 'a non-empty list of schemas']
const isMessages = (value: unknown): boolean =>
  typeof value === 'string' || (typeof value === 'object' && value !== null && Object.values(value).every(isMessages))
const isByEncoding = (value: unknown): boolean =>
  isRecord(value)
    ? Object.entries(value).every(([key, pattern]) => /^(?:json|text)$/.test(key) && a.name[0](pattern))
    : a.name[0](value)
/** The keywords that we read ourselves, and that Ajv's meta-schema therefore does not check. */
const EXPECTED: Readonly<Record<string, Expectation>> = {
  ...Object.fromEntries(SCHEMA_MAPS.map((keyword) => [keyword, a.object])),
  $ref: a.string,
  $dynamicRef: a.string,
  $recursiveRef: a.string,
  $async: [(value) => value === false, 'left out; an async check belongs in a validator'],
  allOf: branches,
  anyOf: branches,
  oneOf: branches,
  prefixItems: a.list,
  dependentRequired: [(value) => isRecord(value) && Object.values(value).every(a.names[0]), 'lists of names, by name'],
  required: [a.names[0], 'a list of names, written on the object that has the properties'],
  minContains: anInteger(0, 2 ** 32),
  maxContains: anInteger(0, 2 ** 32),
  nullable: a.boolean,
  discriminator: either(a.object, a.name),
  errorMessage: [isMessages, 'a text, or texts by keyword'],
  'x-aliases': a.names,
  'x-constraints': a.list,
  'x-dateFormat': [isByEncoding, 'a pattern such as "dd/MM/yyyy", or { json, text } with one for each'],
  'x-header': [(value) => typeof value === 'string' && /^[\w!#$%&'*+.^`|~-]+$/.test(value), "a header's name"],
  'x-initial': a.anything,
  'x-javaName': a.name,
  'x-javaType': a.name,
  'x-number': oneOf('long', 'integer', 'decimal'),
  'x-pageable': oneOf('page', 'pageFromOne', 'size', 'sort'),
  'x-patch': a.boolean,
  'x-separator': a.name,
  'x-timeZone': [isByEncoding, 'a zone such as "Europe/Paris", or { json, text } with one for each'],
  'x-upload': a.boolean,
  'x-valid': a.boolean
}
/** These look up other schemas or fill in values, which Ajv can only do when it runs a whole schema. */
const NEED_WHOLE_SCHEMA = ['select', 'selectCases', 'selectDefault', 'dynamicDefaults', '$merge', '$patch']
export const OUR_KEYWORDS = ['errorMessage', ...Object.keys(EXPECTED).filter((key) => key.startsWith('x-'))]
/** TypeBox's types that JSON cannot hold, and what to write for them. */
const NOT_JSON: Readonly<Record<string, string>> = {
  Date: "Type.Transform(Type.String({ format: 'date-time' })).Decode((text) => new Date(text)).Encode((date) => date.toISOString())",
  bigint: "Type.Transform(Type.String({ pattern: '^-?[0-9]+$' })).Decode(BigInt).Encode(String)"
}
const KNOWN = new Set([...ASSERTIONS, ...ANNOTATIONS, ...STRUCTURE, ...Object.keys(EXPECTED)])

/** Checks a node's own keywords, and fills in those that hold no subschema. */
export function readKeywords(
  node: SchemaNode,
  engine: AjvEngine,
  { is2020, isStrict }: { is2020: boolean; isStrict: boolean },
  where: string
): void {
  const { raw } = node
  const expectIgnorable = (keyword: string, fix: string): void => {
    // Ajv also lists the keywords that were added by name alone, and `id` in order to refuse it.
    const isListed = keyword !== 'id' && Object.hasOwn(engine.ajv.RULES.keywords, keyword)
    if (isStrict && !isListed) throw new setup.UnknownKeyword(where, keyword, fix)
  }
  const notJson = typeof raw.type === 'string' && Object.hasOwn(NOT_JSON, raw.type) ? NOT_JSON[raw.type] : undefined
  if (notJson !== undefined)
    throw new setup.InvalidSchema(
      where,
      `JSON has no ${String(raw.type)}. Write ${notJson}, and set the rule key decode: true`
    )
  if (typeof raw.name === 'string' && /^[A-Z]\w+$/.test(raw.name)) {
    expectIgnorable(
      'name',
      `A constraint needs constraints() around it, as in Type.String(constraints(${raw.name}())).`
    )
  }
  // TypeBox 1.x hides this key, and JSON Schema has no way to run the function in it.
  if ('~refine' in raw) throw new setup.InvalidSchema(where, 'Type.Refine would be ignored; use a validator')
  for (const [keyword, value] of Object.entries(raw)) {
    if (value === undefined) continue
    const expected = Object.hasOwn(EXPECTED, keyword) ? EXPECTED[keyword] : undefined
    if (expected && !expected[0](value)) throw new setup.InvalidSchema(where, `"${keyword}" must be ${expected[1]}`)
    const isKnown = KNOWN.has(keyword)
    const definition = isKnown ? undefined : engine.appKeyword(keyword)
    if (keyword === 'prefixItems' && !is2020) {
      expectIgnorable(keyword, 'It needs "$schema": "https://json-schema.org/draft/2020-12/schema".')
    } else if (keyword === 'id') {
      expectIgnorable(keyword, 'Write "$id", or name draft-04 in "$schema".')
    } else if (definition !== undefined && NEED_WHOLE_SCHEMA.includes(keyword)) {
      node.needsWholeSchema = true
    } else if (definition !== undefined) {
      Object.assign(node.assertions, { [keyword]: value, [WRITTEN]: () => ({ ...raw }) })
      node.modifiesValue ||= keyword === 'transform' || ('modifying' in definition && definition.modifying === true)
    } else if (ASSERTIONS.has(keyword) || (engine.options.$data && isDataReference(value))) {
      node.assertions[keyword] = value
    } else if (!isKnown && !/^(x-|~)/.test(keyword)) {
      const fix = `${didYouMean(keyword, KNOWN)}The app's own keywords go in ajv.keywords, or start with "x-".`
      expectIgnorable(keyword, fix)
    }
  }
  const { type, required } = raw
  expectValid(engine, { ...node.assertions, type, enum: raw.enum }, where)

  const { format, pattern } = raw
  try {
    if (typeof pattern === 'string') compilePattern(engine, pattern, where)
  } catch (error) {
    node.patternError = error as Error
  }
  if (typeof format === 'string' && !(format in engine.ajv.formats) && isStrict && engine.options.validateFormats) {
    node.unknownFormat = { name: format, isAllowed: false }
  }
  if (type !== undefined) {
    const types = new Set(toList(type as JsonType))
    if (types.has('number')) types.add('integer')
    if (raw.nullable === true) types.add('null')
    node.types = types
  }
  readWireKeywords(node, where)
  if (raw.const !== undefined && !('const' in node.assertions)) node.literals = [raw.const]
  if (isList(raw.enum)) {
    const values = raw.enum
    node.literals = node.literals?.filter((literal) => values.some((value) => equal(value, literal))) ?? values
  }
  node.required = toList(required as string[] | undefined)
  for (const keyword of ['dependencies', 'dependentRequired']) {
    for (const [trigger, names] of Object.entries(raw[keyword] ?? {})) {
      if (isList(names)) node.dependentRequired.push({ keyword, trigger, names: names.map(String) })
    }
  }
}

export function isDataReference(value: unknown): value is { $data: string } {
  return isRecord(value) && typeof value.$data === 'string'
}

// Compiling the meta-schema takes longer than all the rest of a small app's start-up, so every engine shares it.
const metaCheckers = new Map<boolean, Ajv>()

function expectValid(engine: AjvEngine, keywords: Fields, where: string): void {
  const checker = cached(
    metaCheckers,
    engine.options.$data === true,
    ($data) => new Ajv({ $data, code: { optimize: false } })
  )
  if (engine.options.validateSchema !== false && !checker.validateSchema(keywords)) {
    const { instancePath, message, params } = checker.errors![0]!
    const allowed = isList(params.allowedValues) ? `: ${params.allowedValues.join(', ')}` : ''
    throw new setup.InvalidSchema(where, `"${instancePath.slice(1)}" ${message}${allowed}`)
  }
}

const hasPatternError = reaching((node) => node.patternError !== undefined)

export function expectValidPatterns(root: SchemaNode): void {
  if (hasPatternError(root))
    throw [...closure([root], (node) => node.subschemas)].find((node) => node.patternError)!.patternError!
}

export function compilePattern(engine: AjvEngine, source: string, where: string): ReturnType<AjvEngine['pattern']> {
  try {
    return engine.pattern(source)
  } catch (cause) {
    throw new setup.InvalidSchema(where, `the pattern is not valid (${messageOf(cause)})`, { cause })
  }
}
