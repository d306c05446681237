import { didYouMean } from '../base/expect.js'
import { cached, toList } from '../base/values.js'
import type { WarningCode } from '../base/warnings.js'
import { problemOfTemplate } from '../messages/template.js'
import { OUR_KEYWORDS } from '../schema/keywords.js'
import { branchesOf, closure, type SchemaNode } from '../schema/node.js'
import { hasUntaggedUnion, isPatch } from '../schema/patch.js'
import { placeOf } from '../schema/resolver.js'
import { Shape, soleBranch } from '../schema/shape.js'
import { isNullOnly } from '../schema/types.js'
import { datePatternProblems, withSkippedBounds } from '../schema/wire-keywords.js'
import { hasDecoder } from './decode.js'
import type { Engine } from './engine.js'
import type { SourcePlan, SourceSpec } from './source-plan.js'

const visited = new WeakMap<Engine, WeakSet<SchemaNode>>()

/** Warns of what a schema seems to say, but does not. */
export function warnOfMistakes(plan: SourcePlan, root: SchemaNode, given: SourceSpec): void {
  const { engine, shape } = plan
  const { source, rule, where } = given
  if (!rule.schema) return
  const warn = (code: WarningCode, node: SchemaNode, problem: string): void =>
    engine.warn(code, placeOf(where, node), problem, node)
  const seen = cached(visited, engine, () => new WeakSet())
  const isNew = (node: SchemaNode): boolean => !seen.has(node)
  for (const node of closure([root].filter(isNew), (next) => next.subschemas.filter(isNew))) {
    seen.add(node)
    for (const problem of withoutEffect(engine, node)) warn('FST_SPRING_WARN_NO_EFFECT', node, problem)
    // A ported pattern does what it did in Java, mistakes included.
    for (const problem of datePatternProblems(node))
      if (!plan.binding('json', true).settings.readsJavaTypes) warn('FST_SPRING_WARN_NO_EFFECT', node, problem)
    const texts = [
      node.raw.errorMessage,
      ...engine.constraints.of(node).map(({ rejection }) => rejection.message ?? rejection.template)
    ]
    engine.misspelledKeys.noteUses(texts)
    for (const text of texts) {
      const problem = typeof text === 'string' ? problemOfTemplate(text) : undefined
      if (problem !== undefined) warn('FST_SPRING_WARN_MESSAGE', node, problem)
    }
    for (const child of rule.useDefaults ? node.properties.values() : []) {
      const step = plan.binding('json', true).settings.stepOf(Shape.of([child]))
      if (step.default !== undefined || step.shape.find('default') === undefined || step.shape.mayBeLeftOut) continue
      warn(
        'FST_SPRING_WARN_INVALID_DEFAULT',
        child,
        'its own schema refuses the default. Correct the default, or remove it'
      )
    }
  }
  const hasAliases = [...shape.properties.values()].some((child) => child.find('x-aliases'))
  if (hasAliases && (source === 'headers' || source === 'cookies'))
    warn('FST_SPRING_WARN_NO_EFFECT', root, `"x-aliases" is not read for ${source}. Declare each name as a property`)
  if (!rule.decode && hasDecoder(root)) {
    warn('FST_SPRING_WARN_NO_EFFECT', root, "TypeBox's Transform or Codec is not run. Set the rule key decode: true")
  }
  if (source === 'body' && given.label === 'body' && shape.properties.size > 0 && shape.types.has('boolean')) {
    warn('FST_SPRING_WARN_NO_TYPE', root, `without a type, a body that is not an object passes. Add type: 'object'`)
  }
  if (source === 'headers' && !plan.checker.changesInPlace && stripsHeaders(engine, root)) {
    const problem =
      'plain Fastify removes or refuses the headers that this schema does not declare, but here they stay in ' +
      `request.headers. Read request.headerObject and list this code in "quiet", or set coerce: 'fastify'`
    warn('FST_SPRING_WARN_HEADERS_KEPT', root, problem)
  }
}

function withoutEffect(engine: Engine, node: SchemaNode): string[] {
  const problems: string[] = []
  for (const key of Object.keys(node.raw)) {
    const isOthers = key.startsWith('x-') && !OUR_KEYWORDS.includes(key) && key.length > 7
    const hint = isOthers ? didYouMean(key, OUR_KEYWORDS) : ''
    if (hint) problems.push(`"${key}" is ignored. ${hint}If so, rename it`)
  }
  if (isPatch(node) && hasUntaggedUnion(node))
    problems.push(
      'a Patch cannot tell which branch of its union is meant, so any one may match. Give them a tag property'
    )
  if (node.discriminatorProblem)
    problems.push(`${node.discriminatorProblem}. Add that schema to the discriminator's mapping, or give it a const`)
  if (node.raw['x-timeZone'] !== undefined && node.raw['x-dateFormat'] === undefined)
    problems.push('"x-timeZone" is only read beside "x-dateFormat". Add a pattern, or remove it')
  for (const [key, child] of node.properties) {
    const taken = toList(child.raw['x-aliases'] as string[] | undefined).find(
      (name) => name !== key && node.properties.has(name)
    )
    if (taken !== undefined)
      problems.push(`the alias "${taken}" of "${key}" is a property of its own. Remove the alias`)
  }
  for (const key of withSkippedBounds(node))
    problems.push(
      `"${key}" is an exact number, so a bound on it needs "x-number" too. Write it with Long() or BigDecimal()`
    )
  const isConverted = (branch: SchemaNode): boolean =>
    ['x-number', 'x-dateFormat'].some((key) => Shape.alone(branch).find(key))
  if (node.forks.some((fork) => soleBranch(fork) === undefined && branchesOf(fork).some(isConverted)))
    problems.push(
      '"x-number" and "x-dateFormat" convert nothing in one of several branches. Use a union with null only'
    )
  for (const tag of node.subtypes?.unmapped ?? [])
    problems.push(
      `the discriminator maps "${tag}" to a schema that does not exist. Correct its name, or add the schema`
    )
  const hasNotNull = (one: SchemaNode): boolean =>
    engine.constraints.of(one).some(({ rejection }) => rejection.code === 'NotNull')
  for (const fork of node.role === 'patch' ? [] : node.forks) {
    if (fork.keyword === 'if' || !fork.branches.some(isNullOnly) || hasNotNull(node)) continue
    if (fork.branches.some((branch) => !isNullOnly(branch) && hasNotNull(branch))) {
      problems.push('NotNull inside a branch never sees null, which takes the other branch. Move it to the union')
    }
  }
  return problems
}

function stripsHeaders(engine: Engine, root: SchemaNode): boolean {
  const stripsAll = engine.ajv.server.customOptions?.removeAdditional === 'all'
  const { parts } = Shape.of([root]).widest
  return parts.some((part) => part.additionalProperties?.never === true || (stripsAll && part.properties.size > 0))
}
