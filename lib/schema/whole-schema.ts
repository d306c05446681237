import type { Ajv, ErrorObject, Options } from 'ajv'
import { cached, type Fields, isContainer, isFieldPart, isFile, isList, put } from '../base/values.js'
import type { AjvEngine } from './ajv.js'
import { dataContext } from './judge.js'
import { ANNOTATIONS, OUR_KEYWORDS } from './keywords.js'
import { closure, type SchemaNode } from './node.js'
import type { Resolver } from './resolver.js'

// What Ajv converts, strips and fills in depends on the order in which it tries a schema's keywords and branches.
// The only way to match Fastify in every case is to let Ajv run the schema as it was written.

export interface AjvOutcome {
  readonly value: unknown
  /** Empty if Ajv accepts the value. */
  readonly errors: readonly ErrorObject[]
  /** The value holds something that Ajv would corrupt, so its verdict does not count. */
  readonly isDoubtful: boolean
}

/** Changes the value in place, as Fastify does. */
export type WholeSchema = (value: unknown) => AjvOutcome

const instances = new WeakMap<Resolver, Map<string, Ajv>>()

function ajvFor(engine: AjvEngine, resolver: Resolver, changes: Options): Ajv {
  const byChanges = cached(instances, resolver, () => new Map<string, Ajv>())
  return cached(byChanges, JSON.stringify(changes), () => {
    const ajv = engine.createLikeFastify(changes)
    for (const schema of resolver.shared) {
      try {
        ajv.addSchema(schema as Fields)
      } catch {
        // Only the schemas that refer to it are affected, and they then fail to compile.
      }
    }
    return ajv
  })
}

/** Throws for a schema that plain Fastify could not compile either. */
export function compileWholeSchema(
  engine: AjvEngine,
  resolver: Resolver,
  node: SchemaNode,
  schema: unknown,
  changes: Options
): WholeSchema {
  const ajv = ajvFor(engine, resolver, changes)
  for (const { raw } of closure([node], (next) => next.subschemas)) {
    for (const key of Object.keys(raw)) {
      const isOurs = key.startsWith('x-') || OUR_KEYWORDS.includes(key) || ANNOTATIONS.includes(key)
      if (isOurs && !Object.hasOwn(ajv.RULES.keywords, key)) ajv.addKeyword(key)
    }
  }
  const id = (schema as Fields).$id
  const validate = (typeof id === 'string' && ajv.getSchema(id)) || ajv.compile(schema as Fields)
  return (value) => {
    const holder = [value]
    const fragile = fragileValues(holder)
    const errors = validate(value, dataContext(holder, 0, value)) ? [] : validate.errors!
    let isDoubtful = false
    for (const [parent, key, before] of fragile) {
      const isCorrupted = parent[key] !== undefined && unwrapped(parent[key]) !== unwrapped(before)
      if (isCorrupted && !(changes.useDefaults === 'empty' && before === null)) {
        put(parent, key, before)
        isDoubtful = true
      }
      isDoubtful ||= errors.length === 0 && typeof unwrapped(parent[key]) === 'number' && before !== null
    }
    return { value: holder[0], errors, isDoubtful }
  }
}

function unwrapped(value: unknown): unknown {
  return isList(value) && value.length === 1 ? value[0] : value
}

const UPPER_I = 0x49

/** `null`, and what is or would become a number that JavaScript cannot hold exactly. */
function isFragile(value: unknown): boolean {
  if (typeof value !== 'string')
    return value === null || (typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER)
  // Most texts start with a letter, and of those only "Infinity" is a number.
  if (value.charCodeAt(0) > UPPER_I && value.charCodeAt(0) < 128) return false
  return value.length > 3 && Math.abs(Number(value)) > Number.MAX_SAFE_INTEGER
}

function fragileValues(holder: unknown[]): [parent: Fields, key: string, value: unknown][] {
  const found: [Fields, string, unknown][] = []
  // A set, as an app's own value may hold itself.
  const containers = new Set<object>([holder])
  for (const parent of containers as Set<Fields>) {
    for (const key of Object.keys(parent)) {
      const value = parent[key]
      if (isFragile(unwrapped(value))) found.push([parent, key, value])
      if (isContainer(value) && !isFile(value) && !isFieldPart(value)) containers.add(value)
    }
  }
  return found
}
