import { type Fields, isList, isRecord } from '../../base/values.js'
import { type Adapter, after, type Fault, lazily, type Outcome, type Problem } from '../adapter.js'
import {
  AS_SENT,
  literalOutline,
  nullableOutline,
  objectOutline,
  optionalOutline,
  SENT_DATE,
  tupleOutline
} from '../outline.js'
import {
  descendants,
  HINT,
  type Issue,
  lazyOpener,
  markFor,
  pathOf,
  type Side,
  textHint,
  type TextTest
} from '../standard.js'
import { english3, textOf } from '../zod/installed.js'
import { guardedCopy, withDefinition } from './copy.js'
import { type ErrorMap, isZod3, type Parsed, type Zod3 } from './schema.js'

/** `describe`, `strict` and the like keep an object's function for its shape. */
function markOf(schema: Zod3): string {
  return markFor(schema._def.shape ?? schema)
}

function partsIn(root: Zod3): Set<Zod3> {
  const open = lazyOpener()
  return descendants(root, ({ _def: def }) =>
    [Object.values(def), Object.values(def.shape?.() ?? {}), open(def.getter)].flat(2).filter(isZod3)
  )
}

/** With a message on each check, Zod 3 asks none of the app's error maps. */
function textTestOf(schema: Zod3): TextTest {
  const checks = (schema._def.checks as Fields[]).map((check) => ({ ...check, message: '-' }))
  const copy = withDefinition(schema, { checks })
  return (text) => copy.safeParse(text, {}).error === undefined
}

/** TypeScript also lists the name of each numeric member, under its number. */
function valuesOfEnum(members: Fields): unknown[] {
  return Object.values(members).filter(
    (value) => typeof members[String(value)] !== 'number' || typeof value === 'number'
  )
}

function outline(schema: Zod3, side: Side, tests: TextTest[]): Fields {
  const def = schema._def
  const of = (inner: unknown): Fields => outline(inner as Zod3, side, tests)
  if (def.coerce === true && side === 'input' && !/String|Number|Boolean/.test(def.typeName))
    return { [HINT.coerced]: true }
  switch (def.typeName) {
    case 'ZodString':
      return {
        type: 'string',
        ...(side === 'input' && (def.checks as []).length > 0 && textHint(tests, textTestOf(schema)))
      }
    case 'ZodNumber':
    case 'ZodBoolean':
    case 'ZodNull':
      return { type: def.typeName.slice(3).toLowerCase() }
    case 'ZodBigInt':
      return { [HINT.bigint]: true }
    case 'ZodLiteral':
      return typeof def.value === 'bigint' ? { [HINT.bigint]: true } : literalOutline([def.value])
    case 'ZodEnum':
      return literalOutline(def.values as string[])
    case 'ZodNativeEnum':
      return literalOutline(valuesOfEnum(def.values as Fields))
    case 'ZodDate':
      return side === 'output' ? { ...SENT_DATE } : {}
    case 'ZodTuple':
      return tupleOutline((def.items as Zod3[]).map(of), def.rest ? of(def.rest) : undefined)
    case 'ZodLazy': {
      // One that leads to another may have no end.
      const parts = [...partsIn(schema)]
      return parts[0] === undefined || parts.some(({ _def }) => _def.typeName === 'ZodLazy') ? {} : of(parts[0])
    }
    case 'ZodOptional':
    case 'ZodDefault':
    case 'ZodCatch':
      return optionalOutline(of(def.innerType))
    case 'ZodNullable':
      return nullableOutline(of(def.innerType))
    case 'ZodReadonly':
    case 'ZodBranded':
      return of(def.innerType ?? def.type)
    case 'ZodArray':
      return { type: 'array', items: of(def.type) }
    case 'ZodRecord':
      return { type: 'object', additionalProperties: { $comment: 'kept', ...of(def.valueType) } }
    case 'ZodUnion':
    case 'ZodDiscriminatedUnion':
      return { anyOf: (def.options as Zod3[]).map(of) }
    case 'ZodIntersection':
      return { allOf: [of(def.left), of(def.right)] }
    case 'ZodPipeline':
      return of(side === 'input' ? def.in : def.out)
    case 'ZodEffects':
      if (side === 'output') return def.effect!.type === 'transform' ? {} : of(def.schema)
      return def.effect!.type === 'preprocess' ? AS_SENT : of(def.schema)
    case 'ZodObject': {
      const properties = Object.entries(def.shape!()).map(([key, one]): [string, Fields] => [key, of(one)])
      const hasRest = (def.catchall as Zod3)._def.typeName !== 'ZodNever'
      const others = def.unknownKeys === 'strip' ? undefined : def.unknownKeys === 'passthrough'
      return objectOutline(properties, hasRest ? { $comment: 'kept', ...of(def.catchall) } : others)
    }
    default:
      return {}
  }
}

function problemOf(issue: Issue, faultsOf: (issue: Issue) => Fault[]): Problem {
  const { code, type, validation, expected } = issue
  switch (code) {
    case 'invalid_type':
      return issue.received === 'undefined' ? { kind: 'missing' } : { kind: 'type', expected: String(expected) }
    case 'invalid_date':
      return { kind: 'type', expected: 'date' }
    case 'too_small':
    case 'too_big': {
      const [side, limit] = code === 'too_small' ? (['min', issue.minimum] as const) : (['max', issue.maximum] as const)
      if (/string|array|set/.test(String(type)))
        return { kind: 'size', ...(issue.exact ? { min: Number(limit), max: Number(limit) } : { [side]: limit }) }
      const inclusive = issue.inclusive !== false
      return { kind: 'bound', side, limit: type === 'date' ? new Date(Number(limit)) : limit, inclusive }
    }
    case 'invalid_string':
      return typeof validation === 'string' && validation !== 'regex'
        ? { kind: 'format', format: validation }
        : { kind: 'other', name: 'pattern' }
    case 'invalid_literal':
    case 'invalid_enum_value':
    case 'invalid_union_discriminator':
      return { kind: 'literal', values: isList(issue.options) ? issue.options : [expected] }
    case 'not_multiple_of':
      return { kind: 'multiple', divisor: issue.multipleOf }
    case 'invalid_union': {
      const branches = (issue.unionErrors as { issues: Issue[] }[]).map(({ issues }) => issues.flatMap(faultsOf))
      return { kind: 'union', branches }
    }
    case 'custom': {
      const own = (issue.params as Fields | undefined)?.code
      return { kind: 'refinement', code: typeof own === 'string' ? own : undefined }
    }
    default:
      return { kind: 'other', name: String(code) }
  }
}

function messageFrom(map: ErrorMap, ...given: Parameters<ErrorMap>): string | undefined {
  try {
    return map(...given).message
  } catch {
    // It belongs to another field, and does not expect this issue.
    return undefined
  }
}

/** Zod 3 asks this map last, for each issue whose check has no message. It notes who has worded the issue. */
function listen(ownMaps: readonly ErrorMap[]): { errorMap: ErrorMap; outcomeOf: (parsed: Parsed) => Outcome } {
  const asked = new Map<unknown, { data: unknown; isBuiltIn: boolean; isGlobal: boolean }>()
  const faultsOf = (issue: Issue): Fault[] => {
    const { data: value, isBuiltIn, isGlobal } = asked.get(issue.path) ?? {}
    const [path, words] = [pathOf(issue), { message: isBuiltIn ? undefined : issue.message, isGlobal }]
    if (issue.code !== 'unrecognized_keys') return [{ problem: problemOf(issue, faultsOf), path, ...words, value }]
    return (issue.keys as string[]).map((key) => ({ problem: { kind: 'unknownKey' }, path: [...path, key], ...words }))
  }
  return {
    errorMap(issue, { data, defaultError }) {
      const context = { data, defaultError: '' }
      const isOwn = ownMaps.some((map) => messageFrom(map, issue, context) === defaultError)
      const builtIn = textOf(english3()?.(issue, { data, defaultError: 'Invalid input' })) ?? defaultError
      asked.set(issue.path, { data, isBuiltIn: !isOwn && builtIn === defaultError, isGlobal: !isOwn })
      return { message: defaultError }
    },
    outcomeOf: ({ data, error }) => (error ? { faults: lazily(error.issues, faultsOf) } : { value: data })
  }
}

export function zod3Adapter(schema: Zod3): Adapter {
  const inner = partsIn(schema)
  const definitions = [schema, ...inner].map(({ _def }) => _def)
  const has = (name: string): boolean => definitions.some(({ typeName }) => typeName === name)
  const ownMaps = definitions.flatMap(({ errorMap }) => errorMap ?? [])
  const mayWait = has('ZodEffects') || has('ZodPromise') || has('ZodLazy')
  const parsed = has('ZodEffects') || definitions.some(({ coerce }) => coerce === true) ? guardedCopy(schema) : schema
  const parse = (value: unknown, canWait: boolean): Outcome | PromiseLike<Outcome> => {
    const { errorMap, outcomeOf } = listen(ownMaps)
    return after(parsed[mayWait && canWait ? 'safeParseAsync' : 'safeParse'](value, { errorMap }), outcomeOf)
  }
  const textTests: TextTest[] = []
  return {
    mark: markOf(schema),
    describe: () => undefined,
    outline: (side) => outline(schema, side, textTests),
    textTests,
    dropsUnknownKeys: true,
    readsTree: false,
    names: new Set([...inner].map(markOf)),
    hasDefaults: has('ZodDefault'),
    isRecursive: has('ZodLazy'),
    hasFixedMessage: (text) =>
      definitions
        .flatMap((def) => Object.values(def).flat())
        .some((check) => isRecord(check) && check.message === text),
    marksNoSecret: true,
    changesValues: true,
    movesValues: true,
    parser: () => ({ parse }),
    write: (value) => parse(value, false)
  }
}
