import { messageOf, setup } from '../base/errors.js'
import type { Fields } from '../base/values.js'
import type { BindingStep } from '../binding/binder.js'
import { type Conversions, conversionsFor } from '../binding/conversions.js'
import { judgingAllHeaders } from '../binding/headers.js'
import { forBinding, withLibraryTypes } from '../binding/library.js'
import { withParts } from '../binding/multipart.js'
import { bindingSteps } from '../binding/steps.js'
import { afterStyles } from '../binding/styled-text.js'
import type { Source, Subject } from '../check/binding-result.js'
import { Pass, testOf } from '../check/pass.js'
import { isPure } from '../constraints/catalogue.js'
import { belongsTo } from '../constraints/groups.js'
import { withJavaKeywords } from '../constraints/java-keywords.js'
import { expectValidPatterns } from '../schema/keywords.js'
import { idThroughRefs, simpleName } from '../schema/names.js'
import { closure, type SchemaNode } from '../schema/node.js'
import { patching, withPatches } from '../schema/patch.js'
import type { Rewrite } from '../schema/rewrite.js'
import { keepingReadOnly, mergingClosedParts, refusingReadOnly } from '../schema/rule-rewrites.js'
import { Shape } from '../schema/shape.js'
import { type Library, libraryOf } from '../schema/standard-schema.js'
import { withoutKeywords, withUnchecked } from '../schema/unchecked.js'
import { withExactBounds } from '../schema/wire-keywords.js'
import { describeSupport, type Selection, selectValidators, supportsSource } from '../validators/lookup.js'
import { asFastify } from './check-as-fastify.js'
import { byLibrary } from './check-by-library.js'
import { bySchema } from './check-by-schema.js'
import type { Checker } from './checker.js'
import type { Registry } from './registry.js'
import type { Engine } from './engine.js'
import { warnOfLibrary } from './library-mistakes.js'
import { warnOfMistakes } from './mistakes.js'
import type { FullRule, Rule } from './rule.js'
import { planStyles, type SourceStyles } from './source-styles.js'

/** How a source's values arrive. */
export type Encoding = 'json' | 'text'

export interface SourceSpec {
  readonly source: Source
  /** The `objectName`, where neither the rule nor the schema gives one. */
  readonly label: string
  /** As the app wrote it; none where validators alone judge the source. */
  readonly schema: unknown
  /** The same, with references in place of the copies of a document's components. */
  readonly named?: unknown
  /** How the route's operation says that each parameter or form field is written. */
  readonly styles?: ReadonlyMap<string, Fields>
  readonly rule: FullRule
  readonly where: string
}

/** All that start-up knows of one source of one route, before it chooses a checker. */
export interface Planned extends Subject, SourceStyles {
  readonly engine: Engine
  readonly where: string
  readonly rule: FullRule
  readonly node: SchemaNode | undefined
  readonly conversions: Conversions
  readonly binding: (encoding: Encoding, useDefaults: boolean) => BindingStep
  /** Set for a Standard Schema, whose own `validate` has the last word. */
  readonly library: Library | undefined
  /** One for each step of a group sequence. */
  readonly passes: readonly Pass<Selection>[]
}

export interface SourcePlan extends Planned {
  readonly checker: Checker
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
  const written = resolveSchema(registry, spec.named ?? spec.schema, where)
  const isBean = idThroughRefs(written) !== undefined || source === 'body'
  const conversions = conversionsFor(rule.coerce, { ...engine.ajv.server.customOptions, isBean })
  const node = written && rewritesFor(engine, spec, conversions).reduce((schema, rewrite) => rewrite(schema), written)
  const shape = Shape.of(node ? [node] : [])
  const library = rule.schema ? libraryOf(spec.schema) : undefined
  const named = [...rule.validators, ...rule.defaultValidators].filter((one) => supportsSource(one, shape))
  const selections = selectValidators(node, named, rule.lookup && node ? registry.validators : [], {
    where,
    warn: engine.warn,
    library
  })
  for (const { groups } of selections) engine.groups.expectPlain(groups ?? [], where)
  if (node !== undefined) compile(engine, node, where)
  const constraints = rule.schema ? engine.constraints : undefined
  if (library && skipsKeywords(engine, spec)) {
    const problem =
      'keywordGroups cannot switch off the checks of a Standard Schema. Give this route a schema without them'
    engine.warn('FST_SPRING_WARN_NO_EFFECT', where, problem)
  }
  const passes = engine.groups
    .stages(rule.groups, where)
    .map((stage) => new Pass(stage, shape, selections, constraints))
  const { styles, readStyles } = planStyles(engine, spec, shape, conversions)
  const planned: Planned = {
    ...{ engine, where, source, rule, node, shape, library, passes, conversions, styles, readStyles },
    objectName: rule.name ?? objectNameOf(node, spec.label),
    secrets: library?.isDescribed === false ? 'all' : secretsOf(engine, source, written),
    binding: bindingFor(
      engine,
      spec,
      library ? Shape.of([forBinding(library)(node!)]) : shape,
      conversions,
      passes,
      styles
    )
  }
  const checker = library
    ? byLibrary(planned, library)
    : ((written && rule.schema ? asFastify(planned, spec, written, registry.resolver) : undefined) ?? bySchema(planned))
  const plan = { ...planned, checker }
  if (library) warnOfLibrary(plan, library, written!)
  else if (node !== undefined) warnOfMistakes(plan, node, spec)
  return plan
}

export function secretsOf({ isSecret }: Engine, source: Source, node: SchemaNode | undefined): Subject['secrets'] {
  return source === 'cookies' ? 'all' : node && isSecret.isIn(node) ? 'some' : 'none'
}

function skipsKeywords({ groups }: Engine, { rule, where }: SourceSpec): boolean {
  const { keywordGroups } = rule
  groups.expectPlain(keywordGroups, where)
  return keywordGroups.length > 0 && !groups.stages(rule.groups, where).some((stage) => belongsTo(stage, keywordGroups))
}

function rewritesFor(engine: Engine, spec: SourceSpec, { blank }: Conversions): Rewrite[] {
  const { source, rule, where } = spec
  const mayBeAbsent = ({ parts }: Shape): boolean => {
    const uses = parts.flatMap((part) => engine.constraints.of(part, where)).filter(({ type }) => type.rejectsNull)
    return !engine.groups
      .stages(rule.groups, where)
      .some((stage) => uses.some(({ groups }) => belongsTo(stage, groups)))
  }
  const rewrites = [
    source === 'headers' && judgingAllHeaders,
    withExactBounds,
    rule.keywords === 'java' && withJavaKeywords(engine.ajv),
    skipsKeywords(engine, spec) && withoutKeywords,
    withUnchecked,
    rule.readOnly === 'keep' ? keepingReadOnly : refusingReadOnly,
    rule.unknownProperties !== 'reject' && mergingClosedParts,
    blank === 'null' ? patching(mayBeAbsent) : withPatches
  ]
  return rewrites.filter((rewrite) => rewrite !== false)
}

export function expectSupport({ validators = [] }: Rule, plans: readonly SourcePlan[], where: string): void {
  const stranger = validators.find((validator) => !plans.some(({ shape }) => supportsSource(validator, shape)))
  if (stranger !== undefined) throw new setup.UnsupportedSchema(where, describeSupport(stranger))
}

function bindingFor(
  engine: Engine,
  { source, rule, schema }: SourceSpec,
  shape: Shape,
  conversions: Conversions,
  passes: readonly Pass[],
  styles: Planned['styles']
): Planned['binding'] {
  const keepsConstraints = (one: Shape, value: unknown): boolean =>
    passes.every((pass) =>
      value === null
        ? pass.step(one).presence.length === 0
        : pass.step(one.nonNull).constraints.every((use) => !isPure(use) || testOf(use, one)(value, engine))
    )
  const asJson = (step: BindingStep): BindingStep =>
    binding('json', step.settings.useDefaults).settings.stepOf(step.shape)
  const library = rule.schema ? libraryOf(schema) : undefined
  const fromText = library ? withLibraryTypes(conversions.text) : conversions.text
  const text = afterStyles(source === 'body' ? withParts(fromText) : fromText, shape, styles, asJson)
  const steps: (BindingStep | undefined)[] = []
  const binding: Planned['binding'] = (encoding, useDefaults) =>
    (steps[(encoding === 'json' ? 0 : 2) + Number(useDefaults)] ??= bindingSteps({
      conversion: encoding === 'json' ? conversions.json : text,
      isForm: encoding === 'text' && (source === 'querystring' || source === 'body') && conversions.nestsKeys,
      blank: conversions.blank,
      isText: encoding === 'text',
      readsJavaTypes: conversions.isJava === true,
      hasSpringKeys: conversions.isJava === true && (source === 'body' || shape.parts.some((part) => part.ids[0])),
      nullForPrimitives: rule.nullForPrimitives,
      alwaysSplitsAtCommas: source === 'headers' || source === 'params',
      trim: rule.trim,
      useDefaults,
      strips: rule.unknownProperties !== 'reject',
      stripsAll: rule.unknownProperties === 'stripAll' && !library?.dropsUnknownKeys,
      stripsReadOnly: rule.readOnly === 'strip',
      isSecret: engine.isSecret,
      keepsConstraints,
      judgeOf: engine.judgeOf
    })(shape))
  return binding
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
