import type { Options } from 'ajv'
import { messageOf, setup } from '../base/errors.js'
import type { BindingStep } from '../binding/binder.js'
import { conversionsFor } from '../binding/conversions.js'
import { judgingAllHeaders, withLowerCaseNames } from '../binding/headers.js'
import { bindingSteps } from '../binding/steps.js'
import type { Source } from '../check/binding-result.js'
import { Pass } from '../check/pass.js'
import { withJavaKeywords } from '../constraints/java-keywords.js'
import { expectValidPatterns } from '../schema/keywords.js'
import { idThroughRefs, simpleName } from '../schema/names.js'
import { closure, reaching, type SchemaNode } from '../schema/node.js'
import type { Rewrite } from '../schema/rewrite.js'
import { keepingReadOnly, mergingClosedParts, refusingReadOnly } from '../schema/rule-rewrites.js'
import { Shape } from '../schema/shape.js'
import { type Library, libraryOf } from '../schema/standard-schema.js'
import { compileWholeSchema, type WholeSchema } from '../schema/whole-schema.js'
import { describeSupport, type Selection, selectValidators, supportsSource } from '../validators/lookup.js'
import type { Registry } from './registry.js'
import type { Engine } from './engine.js'
import { warnOfMistakes } from './mistakes.js'
import type { FullRule, Rule } from './rule.js'

/** How a source's values arrive. */
export type Encoding = 'json' | 'text'

export interface SourceSpec {
  readonly source: Source
  /** The `objectName`, where neither the rule nor the schema gives one. */
  readonly label: string
  /** As the app wrote it; none where validators alone judge the source. */
  readonly schema: unknown
  readonly rule: FullRule
  readonly where: string
}

/** All that can be worked out at start-up about one source of one route. */
export interface SourcePlan {
  readonly engine: Engine
  readonly source: Source
  readonly objectName: string
  readonly rule: FullRule
  readonly node: SchemaNode | undefined
  readonly shape: Shape
  readonly binding: (encoding: Encoding, useDefaults: boolean) => BindingStep
  /** Set where Ajv runs the schema as it was written. */
  readonly wholeSchema: WholeSchema | undefined
  /** Set for a Standard Schema, whose own `validate` has the last word. */
  readonly library: Library | undefined
  /** One for each step of a group sequence. */
  readonly passes: readonly Pass<Selection>[]
}

export function objectNameOf(node: SchemaNode | undefined, label: string): string {
  const id = idThroughRefs(node)
  const name = id && simpleName(id)
  return name ? name.charAt(0).toLowerCase() + name.slice(1) : label
}

export function resolveSchema({ resolver }: Registry, schema: unknown, where: string): SchemaNode | undefined {
  return schema === undefined ? undefined : resolver.resolve(resolver.add(schema, where), where)
}

export function planSource(registry: Registry, spec: SourceSpec): SourcePlan {
  const { engine } = registry
  const { source, rule, where } = spec
  const written = resolveSchema(registry, spec.schema, where)
  const node = written && rewritesFor(engine, spec).reduce((schema, rewrite) => rewrite(schema), written)
  const shape = Shape.of(node ? [node] : [])
  const named = [...rule.validators, ...rule.defaultValidators].filter((one) => supportsSource(one, shape))
  const selections = selectValidators(node, named, rule.lookup && node ? registry.validators : [], where)
  for (const { groups } of selections) engine.groups.expectPlain(groups ?? [], where)
  if (node !== undefined) compile(engine, node, where)
  const constraints = rule.schema ? engine.constraints : undefined
  const library = rule.schema ? libraryOf(spec.schema) : undefined
  const plan: SourcePlan = {
    engine,
    source,
    objectName: rule.name ?? objectNameOf(node, spec.label),
    rule,
    node,
    shape,
    binding: planBindings(engine, spec, shape),
    library,
    wholeSchema: written && rule.schema && !library ? planWholeSchema(registry, spec, written) : undefined,
    passes: engine.groups.stages(rule.groups, where).map((stage) => new Pass(stage, shape, selections, constraints))
  }
  if (node !== undefined && !library) warnOfMistakes(plan, node, spec)
  return plan
}

function rewritesFor(engine: Engine, { source, rule }: SourceSpec): Rewrite[] {
  const rewrites = [
    source === 'headers' && judgingAllHeaders,
    rule.keywords === 'java' && withJavaKeywords(engine.ajv),
    rule.readOnly === 'keep' ? keepingReadOnly : refusingReadOnly,
    rule.unknownProperties !== 'reject' && mergingClosedParts
  ]
  return rewrites.filter((rewrite) => rewrite !== false)
}

export function expectSupport({ validators = [] }: Rule, plans: readonly SourcePlan[], where: string): void {
  const stranger = validators.find((validator) => !plans.some(({ shape }) => supportsSource(validator, shape)))
  if (stranger !== undefined) throw new setup.UnsupportedSchema(where, describeSupport(stranger))
}

function planBindings(engine: Engine, { source, rule }: SourceSpec, shape: Shape): SourcePlan['binding'] {
  const hasId = idThroughRefs(shape.parts[0]) !== undefined
  const conversions = conversionsFor(rule.coerce, {
    ...engine.ajv.server.customOptions,
    isBean: hasId || source === 'body'
  })
  const steps: (BindingStep | undefined)[] = []
  return (encoding, useDefaults) =>
    (steps[(encoding === 'json' ? 0 : 2) + Number(useDefaults)] ??= bindingSteps({
      convert: conversions[encoding],
      isUnconverted:
        source === 'body' && encoding === 'text' ? conversions.isUnconvertedPart : conversions.isUnconverted,
      isForm: encoding === 'text' && (source === 'querystring' || source === 'body') && conversions.nestsKeys,
      blank: conversions.blank,
      stripsReadOnly: rule.readOnly === 'strip',
      alwaysSplitsAtCommas: source === 'headers' || source === 'params',
      trim: rule.trim,
      useDefaults,
      strips: rule.unknownProperties !== 'reject',
      isSecret: engine.isSecret,
      judgeOf: engine.judgeOf
    })(shape))
}

function compile(engine: Engine, node: SchemaNode, where: string): void {
  expectValidPatterns(node)
  engine.constraints.verify(node, where)
  try {
    engine.verdicts.of(node)
    // A branch is also judged on its own, where a `$data` pointer may find no parent: better to learn that now.
    if (engine.ajv.options.$data) {
      for (const { forks, not } of closure([node], (next) => next.subschemas)) {
        const tests = forks.flatMap((fork) => (fork.keyword === 'if' ? [fork.test] : fork.branches))
        for (const test of not ? [not, ...tests] : tests) engine.verdicts.of(test)
      }
    }
  } catch (cause) {
    throw new setup.InvalidSchema(where, `Ajv refuses the schema (${messageOf(cause)})`, { cause })
  }
}

const needsWholeSchema = reaching((node) => node.needsWholeSchema)
const hasUploadsOrHeaderNames = reaching((node) => node.binary || node.raw['x-header'] !== undefined)
// Fastify does not lower the names behind a `$ref`, so those headers would go unchecked.
const hasCapitals = reaching((node) => [...node.properties.keys()].some((key) => key !== key.toLowerCase()))
const refersToCapitals = reaching((node) => node.refs.some(hasCapitals))

function planWholeSchema(registry: Registry, spec: SourceSpec, node: SchemaNode): WholeSchema | undefined {
  const { engine, resolver } = registry
  const { source, rule, where } = spec
  const isNeeded = needsWholeSchema(node)
  const isBeyondFastify =
    rule.trim ||
    rule.keywords === 'java' ||
    rule.readOnly !== 'keep' ||
    hasUploadsOrHeaderNames(node) ||
    (source === 'headers' && refersToCapitals(node))
  if (!isNeeded && (rule.coerce !== 'fastify' || isBeyondFastify)) return undefined
  const { coerceTypes = 'array', useDefaults, removeAdditional } = engine.ajv.server.customOptions ?? {}
  const changes: Options = {
    coerceTypes: rule.coerce === 'fastify' || source !== 'body' ? coerceTypes : false,
    useDefaults: rule.useDefaults && (useDefaults || true),
    removeAdditional: { reject: false, strip: removeAdditional === 'failing' ? 'failing' : true, stripAll: 'all' }[
      rule.unknownProperties
    ] as Options['removeAdditional']
  }
  try {
    const schema = source === 'headers' ? withLowerCaseNames(spec.schema) : spec.schema
    return compileWholeSchema(engine.ajv, resolver, node, schema, changes)
  } catch (cause) {
    if (isNeeded) throw new setup.InvalidSchema(where, `Ajv refuses the schema (${messageOf(cause)})`, { cause })
    // Plain Fastify could not start with this schema, so there is no behavior to match.
    return undefined
  }
}
