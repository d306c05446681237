import { setup } from '../base/errors.js'
import { type Fields, isList } from '../base/values.js'
import { type HeaderMapping, mapHeaders } from '../binding/headers.js'
import type { SchemaNode } from '../schema/node.js'
import type { Operation } from '../schema/operations.js'
import { Shape } from '../schema/shape.js'
import { unwrapFluent } from '../schema/shared.js'
import { type Argument, expectArgument } from './argument.js'
import type { Registry } from './registry.js'
import { type Part, PARTS, readValidation, schemasOf } from './declaration.js'
import type { Engine } from './engine.js'
import { type JavaMethodPlan, planJavaMethod } from './java-method.js'
import { documented, warnOfUnplaced } from './route-operation.js'
import { BODY_RULE_KEYS, type BodyRule, completeRule, expectRule, RULE_KEYS } from './rule.js'
import { expectSupport, planSource, resolveSchema, type SourcePlan, type SourceSpec } from './source-plan.js'

/** One schema of a route; a body may have one for each content type. */
export interface Declared {
  readonly part: Part
  readonly mediaType: string | undefined
  /** For a body that lists no content types: those that the route's `consumes`, or an upload in it, calls for. */
  readonly consumes: readonly string[]
  readonly node: SchemaNode | undefined
  /** None where the source is not validated. */
  readonly plan: SourcePlan | undefined
}

/** A route's options, worked out into what the hook runs. */
export interface RoutePlan {
  readonly engine: Engine
  readonly declared: readonly Declared[]
  readonly arguments: ReadonlyMap<Argument, SourcePlan>
  readonly headers: HeaderMapping | undefined
  readonly java: JavaMethodPlan
  /** None where the body is not validated. */
  readonly bodyRule: SourcePlan['rule'] | undefined
}

function consumedBy(node: SchemaNode | undefined, listed: unknown): string[] {
  if (isList(listed) && listed.length > 0) return listed.map(String)
  const fields = [...Shape.of(node ? [node] : []).widest.properties.values()]
  const parts = fields.flatMap(({ widest }) => [...widest.parts, ...widest.item(0).widest.parts])
  return parts.some(({ isUpload }) => isUpload) ? ['multipart/form-data'] : []
}

/** `schemas` is left out where another compiler has them. */
export function planRoute(
  registry: Registry,
  route: string,
  schemas: Readonly<Fields> | undefined,
  given: unknown,
  operation?: Operation
): RoutePlan {
  const { engine } = registry
  const { defaults = {} } = engine.options
  const validate = readValidation(given, route)
  engine.groups.expectDeclared(validate.groups ?? [], route)
  const plan = (spec: Omit<SourceSpec, 'rule'>, own: BodyRule): SourcePlan =>
    planSource(registry, { ...spec, rule: completeRule(own, defaults, validate.groups) })

  function planPart(part: Part): Declared[] {
    const where = `${route}, ${part}`
    const own = validate[part]
    const rule = typeof own === 'object' ? own : {}
    expectRule(rule, where, part === 'body' ? BODY_RULE_KEYS : RULE_KEYS)
    const written = schemasOf(schemas, part)
    if (part === 'cookies' && !(own ?? defaults.cookies)) return []
    if (written.length === 0) {
      if (!own) return []
      if (!rule.validators?.length) throw new setup.NothingToValidate(where)
      written.push([undefined, undefined])
    }
    const required = (rule as BodyRule).required ?? (part === 'body' ? operation?.body?.isRequired : undefined)
    const declared = written.map(([mediaType, schema]) => {
      const spec = {
        source: part,
        label: part,
        where,
        ...documented(registry.resolver, operation, part, mediaType, schema)
      }
      const node = resolveSchema(registry, spec.named ?? spec.schema, where)
      const consumes = part === 'body' && mediaType === undefined ? consumedBy(node, schemas?.consumes) : []
      return { part, mediaType, consumes, node, plan: own === false ? undefined : plan(spec, { ...rule, required }) }
    })
    const plans = declared.flatMap((one) => one.plan ?? [])
    expectSupport(rule, plans, where)
    return declared
  }

  function planArgument(argument: Argument): [Argument, SourcePlan] {
    expectArgument(argument, `${route}, arguments`)
    const where = `${route}, argument ${argument.name}`
    const rule = { ...argument, schema: undefined }
    const one = plan({ source: 'arguments', label: argument.name, schema: unwrapFluent(argument.schema), where }, rule)
    expectSupport(rule, [one], where)
    return [argument, one]
  }

  if (operation !== undefined && schemas !== undefined) warnOfUnplaced(operation, route, engine.warn)
  const declared = PARTS.flatMap(planPart)
  const headers = declared.find(({ part }) => part === 'headers')
  // A library that gives no JSON Schema gets all the headers, and picks its own.
  const headerSchema = headers?.plan?.library?.takesAllKeys ? undefined : headers?.node
  return {
    engine,
    declared,
    arguments: new Map(validate.arguments?.map(planArgument)),
    headers: headerSchema && mapHeaders(headerSchema),
    java: planJavaMethod(engine, validate.java, declared, route),
    bodyRule: declared.find(({ part }) => part === 'body')?.plan?.rule
  }
}
