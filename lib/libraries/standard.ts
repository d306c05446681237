import { cached, type Fields, isRecord } from '../base/values.js'

// Zod, Valibot, ArkType and any other library that implements https://standardschema.dev.

export interface Issue extends Fields {
  readonly message: string
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[]
}

export type Result = { readonly value: unknown; readonly issues?: undefined } | { readonly issues: readonly Issue[] }

type Convert = (options: { target: string; libraryOptions?: Fields }) => Fields

export interface StandardSchema {
  readonly '~standard': {
    readonly vendor: string
    readonly validate: (value: unknown) => Result | PromiseLike<Result>
    readonly jsonSchema?: { readonly input: Convert; readonly output: Convert }
  }
}

export type Side = 'input' | 'output'
export type Path = readonly (string | number)[]

export function isStandardSchema(value: unknown): value is StandardSchema {
  return (isRecord(value) || typeof value === 'function') && '~standard' in value && isRecord(value['~standard'])
}

export function pathOf({ path = [] }: Issue): Path {
  return Array.from(path, (step) => {
    const key = typeof step === 'object' ? step.key : step
    return typeof key === 'number' ? key : String(key)
  })
}

export const TARGET = 'draft-2020-12'

/** None where the library has no JSON Schema, or cannot write this one. */
export function jsonSchemaOf(schema: StandardSchema, side: Side, libraryOptions?: Fields): Fields | undefined {
  try {
    return schema['~standard'].jsonSchema?.[side]({ target: TARGET, libraryOptions })
  } catch {
    return undefined
  }
}

const PREFIX = 'x-standard-schema-'

/** Keywords by which an adapter says what JSON Schema cannot. No document shows them. */
export const HINT = {
  /** The app's own code reads the value first, so nothing is converted, unwrapped or stripped. */
  asSent: `${PREFIX}as-sent`,
  /** The library converts the text itself. */
  coerced: `${PREFIX}coerced`,
  bigint: `${PREFIX}bigint`,
  file: `${PREFIX}file`,
  /** The library judges the pattern, so it is JavaScript's under any rule. */
  pattern: `${PREFIX}pattern`,
  /** The index of the adapter's test for this text. JSON Schema's keywords may take more, or less. */
  text: `${PREFIX}text`,
  /** The name that the app gave the schema. */
  id: `${PREFIX}id`,
  /** It describes a reply. */
  output: `${PREFIX}output`
} as const

export const FILE: Readonly<Fields> = { type: 'string', format: 'binary', 'x-upload': true, [HINT.file]: true }

/** The library's built-in checks of one string, without the app's refinements. */
export type TextTest = (text: string) => boolean

export function textHint(tests: TextTest[], test: TextTest): Fields {
  return { [HINT.text]: tests.push(test) - 1 }
}

const marks = new WeakMap<object, string>()
let count = 0

/** Stands in for an `$id`, as a keyword of a JSON Schema. */
export function markFor(identity: object): string {
  return cached(marks, identity, () => PREFIX + count++)
}

export function isMark(keyword: string): boolean {
  return keyword.startsWith(PREFIX)
}

/** A `lazy` may make a new schema each time, and a new `lazy` in that. So each is opened once, and not without end. */
export function lazyOpener(): (getter: unknown) => unknown {
  const opened = new Set<unknown>()
  return (getter) => {
    if (typeof getter !== 'function' || opened.has(getter) || opened.add(getter).size > 1000) return undefined
    try {
      return (getter as () => unknown)()
    } catch {
      // Valibot's may need the value.
      return undefined
    }
  }
}

/** All that `next` leads to from a schema, itself only if a cycle does. */
export function descendants<Schema>(schema: Schema, next: (schema: Schema) => Iterable<Schema>): Set<Schema> {
  const found = new Set(next(schema))
  for (const one of found) for (const child of next(one)) found.add(child)
  return found
}
