import { type Fields, isContainer, isList, isRecord, put } from '../base/values.js'
import { type Adapter, after, type Fault, lazily, type Outcome, type Problem } from './adapter.js'
import { SENT_DATE } from './outline.js'
import { FILE, HINT, type Issue, jsonSchemaOf, markFor, pathOf, type Side, type StandardSchema } from './standard.js'

interface ArkNode {
  readonly kind: string
  /** An object's keys, which `describe` and `narrow` keep. */
  readonly structure?: object
  /** The class that it asks for. */
  readonly proto?: unknown
}

export interface ArkType extends StandardSchema, ArkNode {
  readonly references?: readonly ArkNode[]
  onDeepUndeclaredKey(behavior: 'delete'): ArkType
}

function problemOf({ code, rule, meta, exclusive, domain, unit, expected }: Issue): Problem {
  const { format } = (meta ?? {}) as Fields
  const limit = rule as number
  switch (code) {
    case 'required':
      return { kind: 'missing' }
    case 'undeclared':
      return { kind: 'unknownKey' }
    case 'minLength':
      return { kind: 'size', min: limit }
    case 'maxLength':
      return { kind: 'size', max: limit }
    case 'exactLength':
      return { kind: 'size', min: limit, max: limit }
    case 'min':
    case 'after':
      return { kind: 'bound', side: 'min', limit: rule, inclusive: exclusive !== true }
    case 'max':
    case 'before':
      return { kind: 'bound', side: 'max', limit: rule, inclusive: exclusive !== true }
    case 'divisor':
      return rule === 1 ? { kind: 'type', expected: 'integer' } : { kind: 'multiple', divisor: rule }
    case 'pattern':
      return typeof format === 'string' ? { kind: 'format', format } : { kind: 'pattern', regexp: String(rule) }
    case 'domain':
    case 'proto':
      return { kind: 'type', expected: String(domain ?? expected).replace(/^an? /, '') }
    case 'unit':
      return { kind: 'literal', values: [unit] }
    case 'union':
    case 'discriminant':
      return { kind: 'union', branches: [] }
    case 'predicate':
      return { kind: 'refinement' }
    default:
      return expected === 'removed' ? { kind: 'unknownKey' } : { kind: 'other', name: String(code) }
  }
}

/** A configured message stands in `meta`. A `narrow` that words its own error leaves none, or a description. */
function ownMessage({ code, meta, valueMeta, message, expected }: Issue): string | undefined {
  if ([meta, valueMeta].some((one) => isRecord(one) && one.message !== undefined)) return message
  if (code !== 'predicate' || (isRecord(meta) && meta.description === undefined)) return undefined
  // The whole message may go on to quote the value.
  const demand = `must be ${String(expected)}`
  return message.includes(demand) ? demand : message
}

function faultsOf(issue: Issue): Fault[] {
  if (issue.code === 'intersection' && isList(issue.errors)) return (issue.errors as Issue[]).flatMap(faultsOf)
  const value = issue.code === 'required' ? undefined : issue.data
  return [{ problem: problemOf(issue), path: pathOf(issue), message: ownMessage(issue), value }]
}

function parse(schema: ArkType, value: unknown): Outcome | PromiseLike<Outcome> {
  return after(schema['~standard'].validate(value), (result) =>
    result.issues ? { faults: lazily(result.issues, faultsOf) } : { value: result.value }
  )
}

/**
 * With each model as its `toJSON` gives it, unless the schema asks for its class. ArkType keeps an object's prototype,
 * so `toJSON` would otherwise run after the check, and could send what is not declared.
 */
function asJson(value: unknown, isDeclared: (value: object) => boolean, made: Map<object, unknown>): unknown {
  if (!isContainer(value) || isDeclared(value)) return value
  if (made.has(value)) return made.get(value)
  made.set(value, value)
  const { toJSON } = value as Fields
  const plain: unknown = typeof toJSON === 'function' ? toJSON.call(value) : value
  let result = plain
  for (const [key, member] of isContainer(plain) ? Object.entries(plain) : []) {
    const next = asJson(member, isDeclared, made)
    if (Object.is(next, member)) continue
    if (result === plain) result = isList(plain) ? [...plain] : { ...(plain as Fields) }
    put(result as Fields, key, next)
  }
  made.set(value, result)
  return result
}

function fallback({ code, base, proto, domain }: Fields, side: Side): unknown {
  if (code === 'proto' && (proto === File || proto === Blob)) return FILE
  if (side === 'output' && code === 'date') return { ...SENT_DATE }
  return domain === 'bigint' ? { [HINT.bigint]: true } : base
}

export function arkTypeAdapter(schema: ArkType): Adapter {
  const { references } = schema
  // An alias closes a cycle, which may lead back to the schema itself.
  const hasCycle = references?.some(({ kind }) => kind === 'alias')
  const inner = (references ?? []).filter((node) => node !== schema || hasCycle)
  const changesValues = references?.some(({ kind }) => kind === 'morph') ?? true
  const classes = [Date, ...(references ?? []).map(({ proto }) => proto)].filter(
    (one) => typeof one === 'function' && one !== Array
  )
  const isDeclared = (value: object): boolean => classes.some((one) => value instanceof (one as typeof Date))
  let stripping: ArkType | undefined
  return {
    mark: markFor(schema.structure ?? schema),
    describe: (side) => jsonSchemaOf(schema, side, { fallback: (context: Fields) => fallback(context, side) }),
    readsTree: false,
    names: new Set(inner.filter(({ kind }) => kind !== 'structure').map((node) => markFor(node.structure ?? node))),
    changesValues,
    movesValues: changesValues,
    parser: () => ({ parse: (value) => parse(schema, value) }),
    write: (value) => parse((stripping ??= schema.onDeepUndeclaredKey('delete')), asJson(value, isDeclared, new Map()))
  }
}
