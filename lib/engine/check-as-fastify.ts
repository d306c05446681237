import type { Options } from 'ajv'
import { messageOf, setup } from '../base/errors.js'
import { read } from '../base/values.js'
import type { BindingStep } from '../binding/binder.js'
import { mapHeaders, withLowerCaseNames } from '../binding/headers.js'
import { needsBinder } from '../binding/wire-types.js'
import { rejectionFor } from '../check/keyword-codes.js'
import { placeOfError } from '../check/pointer.js'
import { reaching, type SchemaNode } from '../schema/node.js'
import { hasPatch } from '../schema/patch.js'
import type { Resolver } from '../schema/resolver.js'
import { Shape } from '../schema/shape.js'
import { namedTypes } from '../schema/types.js'
import { hasUnchecked } from '../schema/unchecked.js'
import { type AjvOutcome, compileWholeSchema, type WholeSchema } from '../schema/whole-schema.js'
import { bind, type Bound, type Checker, checkValue, explain, type Input, rejectUnexplained, walk } from './checker.js'
import { planFastPath } from './fast-path.js'
import type { Planned, SourceSpec } from './source-plan.js'

const needsWholeSchema = reaching((node) => node.needsWholeSchema)
const hasUploadsOrHeaderNames = reaching((node) => node.binary || node.raw['x-header'] !== undefined)
// Fastify does not lower the names behind a `$ref`, so those headers would go unchecked.
const hasCapitals = reaching((node) => [...node.properties.keys()].some((key) => key !== key.toLowerCase()))
const refersToCapitals = reaching((node) => node.refs.some(hasCapitals))

/** Ajv runs the schema as it was written. None where the source does not ask for that, or needs more than Ajv can do. */
export function asFastify(
  plan: Planned,
  spec: SourceSpec,
  written: SchemaNode,
  resolver: Resolver
): Checker | undefined {
  const wholeSchema = compile(plan, spec, written, resolver)
  if (wholeSchema === undefined) return undefined
  const { node, rule, engine } = plan
  const { leavesToAjv } = plan.conversions
  const renamed = plan.source === 'headers' ? mapHeaders(written).fields.filter(({ otherwise }) => otherwise) : []

  function runAjv({ headers }: Input, value: unknown): AjvOutcome {
    if (headers === undefined) return wholeSchema!(value)
    const { errors, isDoubtful } = wholeSchema!(headers.all)
    // Ajv has not seen a header that came under its name in kebab-case.
    const isUnseen = errors.length === 0 && renamed.some(({ otherwise }) => read(headers.all, otherwise!) !== undefined)
    return { value: headers.read(headers.all), errors, isDoubtful: isDoubtful || isUnseen }
  }

  const check: Checker['check'] = (input, run) =>
    checkValue(input, run, (result, judge) => {
      let bound: Bound = leavesToAjv ? { value: input.value } : bind(input, judge, rule.useDefaults)
      const ajv = runAjv(input, bound.value)
      const isFinal = leavesToAjv && !ajv.isDoubtful
      // Ajv has stopped at the first error. The rest is converted for the list of errors.
      const isUnfinished = leavesToAjv && (ajv.isDoubtful || ajv.errors.length > 0)
      bound = { ...bound, value: ajv.value }
      if (isUnfinished) bound = bind({ ...input, value: ajv.value, stage: undefined }, judge, rule.useDefaults)
      judge.root = result.value = bound.value
      const errors = leavesToAjv && ajv.isDoubtful ? [] : ajv.errors.slice(0, engine.limits.errors)
      const isRefused = errors.length > 0 || (!isFinal && !judge.accepts(node!, bound.value, 0))
      if (!isRefused && !bound.hasUnconverted) return walk(plan, plan.passes[0]!, result, judge)
      if (errors.length > 0) result.quoteAjv(errors)
      const targets = explain(input, result, judge)
      for (const error of run.isFull || result.failedIn([]) ? [] : (result.ajvErrors ?? [])) {
        const { place, owner } = placeOfError(result.root, error)
        result.reject(rejectionFor(error, Shape.ANY), place, owner)
        result.isIncomplete = true
      }
      if (isRefused) rejectUnexplained(result)
      return targets
    })

  const { useDefaults, ...others } = engine.ajv.server.customOptions ?? {}
  const isProvable =
    leavesToAjv && !needsWholeSchema(written) && useDefaults !== 'empty' && engine.ajv.appliesAll(others)
  const keepsHeaders = renamed.length === 0 && !(plan.source === 'headers' && removesHeaders(plan))
  return {
    check,
    changesInPlace: true,
    fastPath: (encoding) => (isProvable && keepsHeaders ? planFastPath(plan, encoding, isReadAlike) : undefined)
  }
}

function removesHeaders({ shape, rule }: Planned): boolean {
  return rule.unknownProperties === 'stripAll' || shape.describesOtherKeys
}

/** Whether Ajv converts, fills in and judges a value of this shape just as we do. */
function isReadAlike({ shape, settings, default: fallback }: BindingStep): boolean {
  const [part, ...others] = shape.unaliased.parts
  if (part === undefined) return true
  const { raw, types, additionalProperties } = part
  const hasOneType = types ? namedTypes(types).length === 1 : part.literals === undefined
  // Ajv fills in a default only where it stands on the property itself, and also one that is not valid.
  const hasSameDefault = !settings.useDefaults || shape.parts[0]!.raw.default === fallback
  const keepsOthers = additionalProperties?.never === false || part.required.some((key) => !part.properties.has(key))
  const removesMore = settings.stripsAll && keepsOthers
  const isSimple = others.length + part.inPlace.length === 0 && !(part.contains ?? part.propertyNames)
  return isSimple && hasOneType && hasSameDefault && !removesMore && !raw.readOnly && raw.multipleOf === undefined
}

function compile(
  { engine, rule, source, conversions, readStyles }: Planned,
  { schema, where }: SourceSpec,
  node: SchemaNode,
  resolver: Resolver
): WholeSchema | undefined {
  const isNeeded = needsWholeSchema(node)
  if (isNeeded && (needsBinder(node) || hasUnchecked(node))) {
    const problem =
      'a keyword such as "select" makes Ajv run the whole schema, which cannot read x-number, x-dateFormat, x-aliases, x-initial, x-pageable or x-valid; use if/then in its place'
    throw new setup.InvalidSchema(where, problem)
  }
  const isBeyondFastify =
    rule.trim ||
    rule.keywords === 'java' ||
    rule.readOnly !== 'keep' ||
    hasUploadsOrHeaderNames(node) ||
    hasPatch(node) ||
    needsBinder(node) ||
    hasUnchecked(node) ||
    rule.keywordGroups.length > 0 ||
    (source === 'headers' && (refersToCapitals(node) || readStyles !== undefined))
  if (!isNeeded && (!conversions.leavesToAjv || isBeyondFastify)) return undefined
  const { coerceTypes = 'array', useDefaults, removeAdditional } = engine.ajv.server.customOptions ?? {}
  const removal = { reject: false, strip: removeAdditional === 'failing' ? 'failing' : true, stripAll: 'all' } as const
  const changes: Options = {
    coerceTypes: conversions.leavesToAjv || source !== 'body' ? coerceTypes : false,
    useDefaults: rule.useDefaults && (useDefaults || true),
    removeAdditional: removal[rule.unknownProperties]
  }
  try {
    const written = source === 'headers' ? withLowerCaseNames(schema) : schema
    return compileWholeSchema(engine.ajv, resolver, node, written, changes)
  } catch (cause) {
    if (isNeeded) throw new setup.InvalidSchema(where, `Ajv refuses the schema (${messageOf(cause)})`, { cause })
    // Plain Fastify could not start with this schema, so there is no behavior to match.
    return undefined
  }
}
