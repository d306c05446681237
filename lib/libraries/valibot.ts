import { type Fields, isList, isRecord } from '../base/values.js'
import { type Adapter, after, ASYNC_REPLY, type Fault, lazily, type Outcome, type Problem } from './adapter.js'
import {
  AS_SENT,
  literalOutline,
  nullableOutline,
  objectOutline,
  optionalOutline,
  readOnlyOutline,
  SENT_DATE,
  tupleOutline
} from './outline.js'
import {
  descendants,
  FILE,
  HINT,
  type Issue,
  jsonSchemaOf,
  lazyOpener,
  markFor,
  type Path,
  pathOf,
  textHint
} from './standard.js'
import type { Result, Side, StandardSchema, TextTest } from './standard.js'

/** A schema or an action. */
interface Part extends Fields {
  readonly kind: string
  readonly type: string
  readonly pipe?: readonly Part[]
  /** Only metadata has none. */
  readonly '~run'?: (dataset: Fields, config: Fields) => Fields
}

function isPart(value: unknown): value is Part {
  return isRecord(value) && (typeof value['~run'] === 'function' || value.kind === 'metadata')
}

/** What `toStandardJsonSchema` makes of a schema has the same function. Older versions make a new one each time. */
function markOf(schema: object): string {
  const validateOf = (): object | undefined => (schema as Partial<StandardSchema>)['~standard']?.validate
  return markFor(validateOf() === validateOf() ? (validateOf() ?? schema) : schema)
}

const SLOTS = ['item', 'items', 'wrapped', 'options', 'pipe', 'key', 'value', 'rest']

function partsIn(tops: readonly Part[]): Set<Part> {
  const open = lazyOpener()
  const childrenOf = (part: Part): Part[] =>
    [Object.values(part.entries ?? {}), ...SLOTS.map((slot) => part[slot]), !part.async && open(part.getter)]
      .flat()
      .filter(isPart)
  return new Set(tops.flatMap((part) => [...descendants(part, childrenOf)]))
}

function hintsFor(part: Part): Fields | undefined {
  if (part.type === 'file' || part.type === 'blob' || part.class === File || part.class === Blob) return FILE
  if (part.type === 'bigint' || typeof part.literal === 'bigint') return { [HINT.bigint]: true }
  return part.type === 'custom' ? AS_SENT : undefined
}

const OPEN_OBJECTS: Readonly<Record<string, boolean>> = { strict_object: false, loose_object: true }

function stepsOf(part: Part): Part[] {
  return part.pipe?.flatMap((step) => (step.pipe ? stepsOf(step) : step)) ?? []
}

const EDITS_TEXT = /^(?:trim(?:_start|_end)?|to_(?:lower|upper)_case|normalize)$/

/** Whether an action runs no function of the app's. */
function isBuiltInStep({ kind, type, requirement }: Part): boolean {
  if (kind !== 'validation') return EDITS_TEXT.test(type)
  return /^(?:url|empty|non_empty)$/.test(type) || (requirement !== undefined && typeof requirement !== 'function')
}

function makesOtherValue(step: Part): boolean {
  return /^(?:schema|transformation)$/.test(step.kind) && !isBuiltInStep(step)
}

/** For the actions after a `string`. With a message of their own, they call none of the app's. */
function textTestOf(actions: readonly Part[]): TextTest {
  const end = actions.findIndex(makesOtherValue)
  const steps = actions
    .slice(0, end === -1 ? undefined : end)
    .filter((one) => isBuiltInStep(one) && one.async !== true)
    .map((one) => ({ ...one, message: '-' }))
  return (value) =>
    steps.reduce<Fields>((dataset, step) => step['~run']!(dataset, {}), { typed: true, value }).issues === undefined
}

function isReadOnly(part: unknown): boolean {
  if (!isPart(part)) return false
  return (
    stepsOf(part).some(({ metadata }) => isRecord(metadata) && metadata.readOnly === true) || isReadOnly(part.wrapped)
  )
}

function outline(part: Part, side: Side, tests: TextTest[]): Fields {
  const of = (inner: unknown): Fields => outline(inner as Part, side, tests)
  const steps = stepsOf(part)
  const last = steps.findLast((step) => step.kind === 'schema' || step.type === 'transform')
  if (side === 'output' && last !== undefined) return last.kind === 'schema' ? of(last) : {}
  switch (part.type) {
    case 'string':
      return {
        type: 'string',
        ...(side === 'input' && steps.length > 1 && textHint(tests, textTestOf(steps.slice(1))))
      }
    case 'boolean':
    case 'null':
      return { type: part.type }
    case 'number':
      return { type: 'number' }
    case 'any':
    case 'unknown':
      return steps.some(({ kind }) => kind === 'transformation') ? AS_SENT : {}
    case 'literal':
    case 'picklist':
    case 'enum':
      return hintsFor(part) ?? literalOutline(isList(part.options) ? part.options : [part.literal])
    case 'optional':
    case 'exact_optional':
    case 'undefinedable':
      return optionalOutline(of(part.wrapped))
    case 'nullable':
      return nullableOutline(of(part.wrapped))
    case 'nullish':
      return optionalOutline(nullableOutline(of(part.wrapped)))
    case 'non_optional':
    case 'non_nullish':
      return { ...of(part.wrapped) }
    case 'non_nullable':
      return of(part.wrapped)
    case 'date':
      return side === 'output' ? { ...SENT_DATE } : {}
    case 'tuple':
    case 'loose_tuple':
    case 'strict_tuple':
    case 'tuple_with_rest':
      return tupleOutline((part.items as Part[]).map(of), part.rest ? of(part.rest) : undefined)
    case 'lazy': {
      // One that reads the value has no single schema, and one that leads to another may have no end.
      const inner = part.async || (part.getter as () => unknown).length > 0 ? undefined : lazyOpener()(part.getter)
      return isPart(inner) && ![inner, ...partsIn([inner])].some(({ type }) => type === 'lazy') ? of(inner) : {}
    }
    case 'array':
      return { type: 'array', items: of(part.item) }
    case 'record':
      return { type: 'object', additionalProperties: { $comment: 'kept', ...of(part.value) } }
    case 'union':
    case 'variant':
    case 'intersect':
      return { [part.type === 'intersect' ? 'allOf' : 'anyOf']: (part.options as Part[]).map(of) }
  }
  if (!isRecord(part.entries)) return hintsFor(part) ?? {}
  const properties = Object.entries(part.entries).map(([key, one]): [string, Fields] => [
    key,
    isReadOnly(one) ? readOnlyOutline(of(one)) : of(one)
  ])
  return objectOutline(properties, part.rest ? { $comment: 'kept', ...of(part.rest) } : OPEN_OBJECTS[part.type])
}

function problemOf(issue: Issue, branches: () => Fault[]): Problem {
  const { kind, input, expected, requirement } = issue
  const type = String(issue.type)
  if (/^(?:custom|(?:raw_|partial_)?check.*|(?:every|some)_item|raw_transform)$/.test(type))
    return { kind: 'refinement' }
  if (kind === 'schema') {
    if (expected === 'never') return { kind: 'unknownKey' }
    if (input === undefined) return { kind: 'missing' }
    if (type === 'union') return { kind: 'union', branches: [branches()] }
    if (!/^(?:picklist|enum|literal)$/.test(type) && !(type === 'variant' && expected !== 'Object'))
      return { kind: 'type', expected: String(expected) }
    const values = String(expected).replace(/^\(|\)$/g, '')
    return { kind: 'literal', values: values.split(' | ') }
  }
  const [, prefix, measure] = /^(?:(min|max|gt|lt)_)?(length|size|value)$/.exec(type) ?? []
  const side = prefix === 'min' || prefix === 'gt' ? 'min' : 'max'
  if (measure === 'value' && prefix) return { kind: 'bound', side, limit: requirement, inclusive: prefix === side }
  if (measure === 'value') return { kind: 'literal', values: [requirement] }
  const limit = requirement as number
  if (measure) return { kind: 'size', ...(prefix ? { [side]: limit } : { min: limit, max: limit }) }
  if (type === 'non_empty') return { kind: 'empty' }
  if (type === 'integer') return { kind: 'type', expected: type }
  if (type === 'multiple_of') return { kind: 'multiple', divisor: requirement }
  if (type === 'mime_type') return { kind: 'literal', values: requirement as string[] }
  if (type === 'regex') return { kind: 'pattern', regexp: (requirement as RegExp).source }
  return /^(?:email|url|uuid|iso_.*)$/.test(type) ? { kind: 'format', format: type } : { kind: 'other', name: type }
}

/** Valibot cannot be asked: a config for one parse would replace the app's, with its language and global message. */
function isBuiltIn({ message, expected, received }: Issue): boolean {
  const end = `: ${expected ? `Expected ${expected as string} but received` : 'Received'} ${String(received)}`
  return message.endsWith(end) && /^Invalid [\w -]+$/.test(message.slice(0, -end.length))
}

function outcomeOf(result: Result, isInSchema: (issue: Issue) => boolean): Outcome {
  const faultOf = (issue: Issue, outer: Path = []): Fault => {
    const path = [...outer, ...pathOf(issue)]
    const problem = problemOf(issue, () => ((issue.issues ?? []) as Issue[]).map((inner) => faultOf(inner, path)))
    const message = isBuiltIn(issue) ? undefined : issue.message
    return { problem, path, message, isGlobal: !isInSchema(issue), value: issue.input }
  }
  return result.issues ? { faults: lazily(result.issues, faultOf) } : { value: result.value }
}

/** What the converter leaves empty, with all that is in it. `v.required` makes the first. */
const UNCONVERTED = /^(?:non_optional|non_nullable|non_nullish|date|map|set)$/

function marksSecret({ metadata }: Part): boolean {
  return isRecord(metadata) && (metadata.writeOnly === true || metadata.format === 'password')
}

function hasConstraints({ metadata }: Part): boolean {
  return isRecord(metadata) && 'x-constraints' in metadata
}

/** Whether a field has such metadata where the converter does not look: also after a transform. */
function hides(part: Part, isSuch: (part: Part) => boolean): boolean {
  const steps = stepsOf(part).slice(1)
  const end = steps.findIndex(makesOtherValue)
  const hidden = [...(UNCONVERTED.test(part.type) ? [part] : []), ...(end === -1 ? [] : steps.slice(end))]
  if ([...hidden, ...partsIn(hidden)].some(isSuch)) return true
  return SLOTS.some(
    (slot) =>
      slot !== 'pipe' &&
      [part[slot]]
        .flat()
        .filter(isPart)
        .some((one) => hides(one, isSuch))
  )
}

function markHiddenSecrets({ entries }: Part, { properties }: Fields): void {
  if (!isRecord(entries) || !isRecord(properties)) return
  for (const [key, entry] of Object.entries(entries))
    if (isPart(entry) && hides(entry, marksSecret))
      properties[key] = { ...(properties[key] as Fields), writeOnly: true }
}

export function valibotAdapter(schema: StandardSchema): Adapter {
  // `toStandardJsonSchema` hides the schema, but its converter shows each part.
  const shown = new Set<Part>()
  const textTests: TextTest[] = []
  /** The actions so far of each test. */
  const actions = new Map<unknown, Part[]>()
  const convert = (side: Side): Fields | undefined =>
    jsonSchemaOf(schema, side, {
      errorMode: 'ignore',
      overrideAction({ valibotAction, jsonSchema }: { valibotAction: Part; jsonSchema: Fields }): Fields | undefined {
        shown.add(valibotAction)
        if (side === 'output' || jsonSchema.type !== 'string' || HINT.file in jsonSchema) return undefined
        const steps = [...(actions.get(jsonSchema[HINT.text]) ?? []), valibotAction]
        const hint = textHint(textTests, textTestOf(steps))
        actions.set(hint[HINT.text], steps)
        return { ...jsonSchema, ...hint }
      },
      overrideSchema({ valibotSchema, jsonSchema }: { valibotSchema: Part; jsonSchema: Fields }): Fields | undefined {
        shown.add(valibotSchema)
        if (UNCONVERTED.test(valibotSchema.type)) return { ...outline(valibotSchema, side, textTests), ...jsonSchema }
        if (side === 'input') markHiddenSecrets(valibotSchema, jsonSchema)
        return hintsFor(valibotSchema)
      }
    })
  const json = { input: convert('input'), output: convert('output') }
  const mark = markOf(schema)
  const root = isPart(schema) ? schema : [...shown].find((part) => markOf(part) === mark)
  const tops = root ? [root, ...shown] : [...shown]
  const inner = partsIn(tops)
  const parts = [...tops, ...inner]
  const changesValues = !json.input || parts.some((part) => part.kind === 'transformation' || 'fallback' in part)
  const worded = parts.filter(({ message, type }) => message !== undefined || type.startsWith('raw_'))
  const isInSchema = (issue: Issue): boolean =>
    worded.some(({ message, type }) => (typeof message === 'string' ? message === issue.message : type === issue.type))
  const parse: Adapter['write'] = (value) =>
    after(schema['~standard'].validate(value), (result) => outcomeOf(result, isInSchema))
  return {
    mark,
    describe: (side) => json[side],
    outline: root && ((side) => outline(root, side, textTests)),
    textTests,
    // The converter does not say that a `looseObject` is a map, so `'stripAll'` holds for it.
    dropsUnknownKeys: json.input === undefined,
    readsTree: false,
    names: new Set([...inner, ...[...shown].filter((part) => part !== root)].map(markOf)),
    hasDefaults: parts.some((part) => part.default !== undefined),
    hidesConstraints: parts.some((part) => (json.input ? hides(part, hasConstraints) : hasConstraints(part))),
    isRecursive: parts.some(({ type }) => type === 'lazy'),
    hasFixedMessage: (text) => worded.some(({ message }) => message === text),
    marksNoSecret: root !== undefined && parts.every(({ type }) => type !== 'metadata'),
    changesValues,
    movesValues: changesValues,
    parser: () => ({ parse }),
    write: parse,
    writeProblem: root?.async === true ? ASYNC_REPLY : undefined
  }
}
