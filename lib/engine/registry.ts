import { setup } from '../base/errors.js'
import { didYouMean } from '../base/expect.js'
import { isRecord, toList } from '../base/values.js'
import { withJavaKeywords } from '../constraints/java-keywords.js'
import { expectValidPatterns } from '../schema/keywords.js'
import { closure, reaching, type SchemaNode } from '../schema/node.js'
import { placeOf, type Resolver } from '../schema/resolver.js'
import { sameSchema } from '../schema/resources.js'
import { type SharedSchema, unwrapFluent } from '../schema/shared.js'
import { isStandardSchema } from '../schema/standard-schema.js'
import { expectValidator, supportedIds } from '../validators/define.js'
import type { Registered } from '../validators/load.js'
import type { Validator } from '../validators/types.js'
import type { Engine } from './engine.js'

/** The shared schemas and registered validators that a plan can use. */
export interface Registry {
  readonly engine: Engine
  readonly resolver: Resolver
  readonly validators: readonly Validator[]
}

export function createRegistry(engine: Engine, resolver: Resolver, registered: readonly Registered[]): Registry {
  for (const { validator, where } of registered) {
    for (const schema of toList(validator.supports))
      if (isRecord(schema) && !isStandardSchema(schema)) resolver.add(unwrapFluent(schema), where)
  }
  return { engine, resolver, validators: [...new Set(registered.map(({ validator }) => validator))] }
}

export function expectRegistrable(engine: Engine, { validator, where }: Registered): void {
  expectValidator(validator, where)
  if (validator.supports === undefined) {
    const problem = 'a registered validator needs "supports"; add it, or name the validator in a rule'
    throw new setup.InvalidValidator(where, problem)
  }
  engine.groups.expectPlain(toList(validator.groups), where)
}

/** Equal schemas may share an `$id`; the first one counts. */
export function indexById(schemas: readonly SharedSchema[]): Map<string, SharedSchema> {
  const byId = new Map<string, SharedSchema>()
  for (const shared of schemas) {
    const known = byId.get(shared.id)
    if (known === undefined || (known.isOptional && !shared.isOptional)) byId.set(shared.id, shared)
    else if (!shared.isOptional && !sameSchema(known.schema, shared.schema)) {
      throw new setup.DuplicateId(shared.file ?? 'schemas', shared.id, known.file ?? 'added earlier')
    }
  }
  return byId
}

/** Finds the mistakes in a shared schema at start-up, whether or not anything uses it. */
export function verifyShared(
  engine: Engine,
  resolver: Resolver,
  { schema, file }: SharedSchema,
  wasUsed = false
): SchemaNode {
  const root = resolver.add(schema, 'schemas', file)
  const definitions = ['definitions', '$defs'].flatMap((keyword) =>
    Object.keys(isRecord(schema[keyword]) ? schema[keyword] : {}).map((key) =>
      resolver.resources.descend(root, keyword, key)
    )
  )
  const nodes = [root, ...definitions].map((location) => resolver.resolve(location, 'schemas'))
  for (const node of nodes) {
    engine.constraints.verify(node, 'schemas')
    // A route that uses it has checked its patterns, by that route's rule.
    if (!wasUsed)
      expectValidPatterns(engine.options.defaults?.keywords === 'java' ? withJavaKeywords(engine.ajv)(node) : node)
  }
  return nodes[0]!
}

const hasUnknownFormat = reaching((node) => node.unknownFormat !== undefined)

/** One message lists them all, so that an app need not be started once for each. */
export function verifyFormats(
  engine: Engine,
  roots: Iterable<readonly [where: string, node: SchemaNode | undefined]>
): void {
  const places = new Map<string, string>()
  for (const [where, root] of roots) {
    for (const node of root && hasUnknownFormat(root) ? closure([root], (next) => next.subschemas) : []) {
      const { name, isAllowed } = node.unknownFormat ?? {}
      if (name === undefined || places.has(name)) continue
      if (!isAllowed) places.set(name, placeOf(where, node))
      else
        engine.warn(
          'FST_SPRING_WARN_NO_EFFECT',
          placeOf(where, node),
          `the format "${name}" is unknown, so it is not checked. Add it to ajv.formats`,
          name
        )
    }
  }
  if (places.size === 0) return
  const known = Object.keys(engine.ajv.ajv.formats)
  const all = [...places].map(
    ([name, place], index) => `${index > 0 ? `${place}: ` : ''}unknown format "${name}". ${didYouMean(name, known)}`
  )
  throw new setup.InvalidSchema([...places.values()][0], `${all.join('')}Add your own formats to ajv.formats`)
}

export function warnOfCopies(engine: Engine, registered: readonly Registered[], { copiedIds }: Resolver): void {
  for (const { validator, where } of registered) {
    const id = supportedIds(validator).find((one) => copiedIds.has(one))
    if (id === undefined) continue
    const problem = `a route has a copy of "${id}", but no operation of the document has that schema there, so the validator is not run. Write { $ref: '${id}' } in the route`
    engine.warn('FST_SPRING_WARN_VALIDATOR_SKIPPED', where, problem)
  }
}

/** A mistyped `$id` would be a validator that never runs. */
export function verifySupportedIds(registered: readonly Registered[], knownIds: () => readonly string[]): void {
  let ids: Set<string> | undefined
  for (const { validator, where } of registered) {
    for (const supports of toList(validator.supports)) {
      if (typeof supports !== 'string' || (ids ??= new Set(knownIds())).has(supports)) continue
      throw new setup.UnknownRef(`${where}, supports`, supports, didYouMean(supports, ids))
    }
  }
}
