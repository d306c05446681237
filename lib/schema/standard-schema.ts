import { setup } from '../base/errors.js'
import { cached, type Fields, isRecord } from '../base/values.js'
import { type Adapter, after } from '../libraries/adapter.js'
import { adapterOf } from '../libraries/adapters.js'
import { HINT, isStandardSchema, markFor, type Side, type StandardSchema } from '../libraries/standard.js'
import { mapSubschemas } from './resources.js'

export { isMark, isStandardSchema } from '../libraries/standard.js'

/** A Standard Schema as the engine sees it. The library decides; its JSON Schema only guides binding and documents. */
export interface Library extends Adapter {
  /** The JSON Schema of its input. */
  readonly json: Fields
  /** False where `json` is at most an outline, which cannot say what is secret. */
  readonly isDescribed: boolean
  /** `json` does not say which keys it reads, so it gets all headers or cookies, and picks its own. */
  readonly takesAllKeys: boolean
  readonly isPatch?: boolean
}

/** Unknown keywords and formats are no mistake in it, since the library checks those. */
export const LIBRARY_DIALECT = 'library 2020-12'

function mapAll(schema: unknown, change: (copy: Fields) => void): unknown {
  if (!isRecord(schema)) return schema
  const copy = mapSubschemas(schema, (inner) => mapAll(inner, change))
  change(copy)
  return copy
}

function inOurDialect(json: Fields, change?: (copy: Fields) => void): Fields {
  const copy = mapAll(json, (one) => {
    delete one.id
    if ('pattern' in one) one[HINT.pattern] = true
    change?.(one)
  })
  return { ...(copy as Fields), $schema: LIBRARY_DIALECT }
}

function describe(schema: StandardSchema): Library {
  const adapter = adapterOf(schema)
  const own = adapter.describe('input')
  const json = inOurDialect(own ?? adapter.outline?.('input') ?? {})
  // Zod moves a schema that has an id into `$defs`. A schema that is only made from it has the name, but no `$id`.
  const name = /^#\/\$defs\/(?!__schema)([\w.-]+)$/.exec(String(json.$ref))?.[1]
  const target = name === undefined ? json : (json.$defs as Record<string, Fields>)[name]!
  const id = target[HINT.id]
  const listsKeys = ['type', 'anyOf', 'oneOf', 'allOf', '$ref'].some((keyword) => keyword in json)
  return {
    ...adapter,
    json: { ...(id !== undefined && adapter.mark in target && { $id: id }), ...json, [adapter.mark]: true },
    isDescribed: own !== undefined,
    takesAllKeys: !listsKeys || HINT.asSent in json || HINT.asSent in target
  }
}

const libraries = new WeakMap<StandardSchema, Library>()

export function libraryOf(schema: unknown): Library | undefined {
  return isStandardSchema(schema) ? cached(libraries, schema, describe) : undefined
}

/** Stands in for an `$id`, as a keyword of its JSON Schema. */
export function markOf(schema: StandardSchema): string {
  return libraryOf(schema)!.mark
}

const replies = new WeakMap<Library, Fields>()

/** The JSON Schema of what is sent for a response schema. */
export function replyJsonOf(library: Library): Fields {
  const side: Side = 'output'
  return cached(replies, library, () =>
    inOurDialect(library.describe(side) ?? library.outline?.(side) ?? {}, (one) => {
      if (HINT.id in one) one[HINT.output] = true
    })
  )
}

/** `Patch` for a Standard Schema. */
export function patchOf(schema: StandardSchema): StandardSchema {
  const whole = libraryOf(schema)!
  const problem = whole.readsTree ? whole.patchProblem : "it takes Zod 4 only. Use this library's own partial"
  if (problem !== undefined) throw new setup.InvalidSchema('Patch', problem)
  const inner = mapAll({ ...whole.json, $id: undefined, $schema: undefined }, (one) => {
    if (typeof one.$ref === 'string') one.$ref = one.$ref.replace(/^#/, '#/allOf/0')
  })
  const parser: Library['parser'] = (settings) => whole.parser({ ...settings, isPatch: true })
  const { parse } = parser({ useDefaults: true, readOnly: 'keep' })
  const validate: StandardSchema['~standard']['validate'] = (given) =>
    after(parse(given, true), ({ value, faults }) =>
      faults ? { issues: Array.from(faults, ({ path, message = 'is not valid' }) => ({ path, message })) } : { value }
    )
  const patch = { '~standard': { version: 1, vendor: 'fastify-spring-validation', validate } }
  const mark = markFor(patch)
  const json = { $schema: LIBRARY_DIALECT, 'x-patch': true, allOf: [inner], [mark]: true }
  const writer = parser({ useDefaults: true, readOnly: 'keep', isReply: true })
  const write: Library['write'] = (value) => writer.parse(value, false)
  libraries.set(patch, { ...whole, mark, json, parser, write, describe: () => json, isPatch: true })
  return patch
}
