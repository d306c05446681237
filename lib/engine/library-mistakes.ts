import { takesAsSent } from '../binding/library.js'
import { closure, type SchemaNode } from '../schema/node.js'
import { Shape } from '../schema/shape.js'
import type { Library } from '../schema/standard-schema.js'
import type { Planned } from './source-plan.js'

/** Whether the app's own code gets an object or a list first, whose members are then not bound. */
function hidesMembers(node: SchemaNode): boolean {
  const { widest } = Shape.alone(node)
  return (
    takesAsSent(widest) && (widest.properties.size > 0 || widest.describesOtherKeys || widest.item(0) !== Shape.ANY)
  )
}

/** The rule keys and keywords that this library's adapter cannot follow in this schema. */
function ignoredKeys({ rule, engine }: Planned, library: Library, written: SchemaNode): string[] {
  const isUnknown = !library.isDescribed && library.outline === undefined
  const nodes = [...closure([written], (node) => node.subschemas)]
  const hasDefaults = library.hasDefaults ?? (isUnknown || nodes.some(({ raw }) => raw.default !== undefined))
  const readOnly = nodes.flatMap(({ properties, required }) =>
    [...properties]
      .filter(([, child]) => Shape.alone(child).nonNull.find('readOnly'))
      .map(([key]) => required.includes(key))
  )
  // As a default, it is meant for the app's other routes.
  const asksForJava = rule.keywords === 'java' && engine.options.defaults?.keywords !== 'java'
  const problems = [
    nodes.some(({ raw }) => raw['x-number'] ?? raw['x-dateFormat']) &&
      '"x-number" and "x-dateFormat" refuse nothing here, as the library does the checking. Use a JSON Schema',
    library.hidesConstraints === true &&
      'a constraint does not run, as it is not in the JSON Schema of the input. Put it before any pipe or transform, or use a check of the library',
    asksForJava && "keywords: 'java' has no effect, as the library judges patterns and lengths itself. Remove it",
    rule.trim && nodes.some(hidesMembers) && 'trim has no effect inside what a preprocess gets. Trim in the schema',
    isUnknown && rule.trim && 'trim has no effect, as the library gives no JSON Schema. Trim in the schema',
    isUnknown &&
      rule.unknownProperties !== 'reject' &&
      'unknownProperties has no effect, as the library gives no JSON Schema. Strip in the schema',
    !library.readsTree &&
      !rule.useDefaults &&
      hasDefaults &&
      'useDefaults: false has no effect, as the library fills in its defaults. Use a schema without them',
    !library.readsTree &&
      rule.readOnly === 'reject' &&
      readOnly.length > 0 &&
      "readOnly: 'reject' has no effect on this library. Leave those properties out of the schema",
    !library.readsTree &&
      rule.readOnly === 'strip' &&
      readOnly.includes(true) &&
      "readOnly: 'strip' removes a property that the library requires. Make it optional"
  ]
  return problems.filter((problem) => problem !== false)
}

export function warnOfLibrary(plan: Planned, library: Library, written: SchemaNode): void {
  const { engine, where } = plan
  for (const problem of ignoredKeys(plan, library, written))
    engine.warn('FST_SPRING_WARN_NO_EFFECT', where, problem, library)
  if (library.readsTree && !library.isDescribed) {
    const problem =
      'Zod gives no JSON Schema for it, so text is not converted, constraints do not run and OpenAPI shows nothing. Call z.toJSONSchema to see why'
    engine.warn('FST_SPRING_WARN_NO_EFFECT', where, problem, library)
  }
}
