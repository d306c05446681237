import { cached, type Fields, isRecord } from '../base/values.js'
import { serialOf } from './fingerprint.js'
import { mapSubschemas } from './resources.js'

// Zod, Valibot, ArkType and any other library that implements https://standardschema.dev.

export interface Issue extends Fields {
  readonly message: string
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[]
}

export type Outcome = { readonly value: unknown; readonly issues?: undefined } | { readonly issues: readonly Issue[] }

type Convert = (options: { target: string; libraryOptions?: Fields }) => Fields

export interface StandardSchema {
  readonly '~standard': {
    readonly vendor: string
    readonly validate: (value: unknown) => Outcome | PromiseLike<Outcome>
    readonly jsonSchema?: { readonly input: Convert; readonly output: Convert }
  }
}

/** What the engine needs of a Standard Schema. */
export interface Library {
  readonly vendor: string
  readonly validate: StandardSchema['~standard']['validate']
  /** The JSON Schema of its input. */
  readonly json: Fields
  /** False where the library gives no JSON Schema, so that `json` says nothing. */
  readonly isDescribed: boolean
  /** Its output has the types of its input, so a validator can also judge a value that it has refused. */
  readonly keepsTypes: boolean
  /** Only where no refinement or transform could run twice. Gives the output of a valid value, else `undefined`. */
  readonly tryParse: ((value: unknown) => unknown) | undefined
}

const MARK = 'x-standard-schema-'

export function isStandardSchema(value: unknown): value is StandardSchema {
  return (isRecord(value) || typeof value === 'function') && '~standard' in value && isRecord(value['~standard'])
}

/** Stands in for an `$id`, as a keyword of its JSON Schema. */
export function markOf(schema: object): string {
  return MARK + serialOf(schema)
}

export function isMark(keyword: string): boolean {
  return keyword.startsWith(MARK)
}

interface ZodPart {
  zodSchema: { _zod: { def: { type: string; checks?: { _zod: { def: { check: string } } }[] } } }
  jsonSchema: Fields
}

/** What a schema says of types, without what differs between any input and its output. */
function typesIn(schema: Fields): string {
  const ignored = ['required', 'default', 'additionalProperties']
  return JSON.stringify(schema, (key, value: unknown) => {
    if (isMark(key) || (ignored.includes(key) && !(key === 'additionalProperties' && isRecord(value)))) return undefined
    return isRecord(value)
      ? Object.fromEntries(Object.entries(value).sort(([one], [other]) => one.localeCompare(other)))
      : value
  })
}

/** Zod moves a schema that has an `id` into `$defs`. Its name is then an `$id` for us, as with any other schema. */
function named(schema: Fields): Fields {
  const name = typeof schema.$ref === 'string' ? /^#\/\$defs\/(?!__schema)([\w.-]+)$/.exec(schema.$ref)?.[1] : schema.id
  return typeof name === 'string' ? { $id: name, ...schema } : schema
}

function withoutIds(schema: unknown): unknown {
  if (!isRecord(schema)) return schema
  const copy = mapSubschemas(schema, withoutIds)
  delete copy.id
  return copy
}

function tryZod(schema: object, value: unknown): unknown {
  try {
    return (schema as { safeParse(value: unknown): { data?: unknown } }).safeParse(value).data
  } catch {
    // `validate` meets the same fault, and reports it.
    return undefined
  }
}

function describe(schema: StandardSchema): Library {
  const standard = schema['~standard']
  let hasOwnCode = false
  const override = ({ zodSchema, jsonSchema }: ZodPart): void => {
    const { type, checks = [] } = zodSchema._zod.def
    hasOwnCode ||=
      /^(?:pipe|transform|custom|promise)$/.test(type) || checks.some(({ _zod }) => _zod.def.check === 'custom')
    jsonSchema[markOf(zodSchema)] = true
  }
  // Each library has its own way to be told that a part without a JSON Schema may be left open.
  const lenient: Readonly<Record<string, Fields>> = {
    zod: { unrepresentable: 'any', override },
    arktype: { fallback: ({ base }: Fields) => base },
    valibot: { errorMode: 'ignore' }
  }
  const convert = (side: 'input' | 'output'): Fields | undefined => {
    try {
      return standard.jsonSchema?.[side]({ target: 'draft-2020-12', libraryOptions: lenient[standard.vendor] })
    } catch {
      return undefined
    }
  }
  const [input, output] = [convert('input'), convert('output')]
  const { safeParseAsync } = schema as {
    safeParseAsync?: (value: unknown) => Promise<{ data: unknown; error?: { issues: Issue[] } }>
  }
  return {
    vendor: standard.vendor,
    // Zod's own way tries a value without waiting first, and so would start each async refinement twice.
    validate:
      hasOwnCode && safeParseAsync
        ? (value) => safeParseAsync.call(schema, value).then(({ data, error }) => error ?? { value: data })
        : (value) => standard.validate(value),
    json: { ...(withoutIds(named(input ?? {})) as Fields), $schema: LIBRARY_DIALECT, [markOf(schema)]: true },
    isDescribed: input !== undefined,
    tryParse: standard.vendor === 'zod' && input && !hasOwnCode ? (value) => tryZod(schema, value) : undefined,
    keepsTypes: input !== undefined && output !== undefined && typesIn(input) === typesIn(output)
  }
}

/** Unknown keywords and formats are no mistake in it, since the library checks those. */
export const LIBRARY_DIALECT = 'library 2020-12'

const libraries = new WeakMap<StandardSchema, Library>()

export function libraryOf(schema: unknown): Library | undefined {
  return isStandardSchema(schema) ? cached(libraries, schema, describe) : undefined
}
