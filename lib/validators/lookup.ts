import { failure, setup } from '../base/errors.js'
import { didYouMean } from '../base/expect.js'
import { isThenable, toList } from '../base/values.js'
import type { Warn } from '../base/warnings.js'
import type { Selected } from '../check/pass.js'
import { closure, type SchemaNode } from '../schema/node.js'
import { isPatch } from '../schema/patch.js'
import { Shape } from '../schema/shape.js'
import { isMark, type Library } from '../schema/standard-schema.js'
import { identityOf, supportedIds } from './define.js'
import type { Validator } from './types.js'

/** A validator that applies to a source. */
export interface Selection extends Selected {
  readonly validator: Validator
  /** The rule names it, so its errors at the root come first. */
  readonly named: boolean
  /** It judges the whole source. */
  readonly atRoot: boolean
  /** It is registered, so it judges nested values too. */
  readonly isLookedUp: boolean
}

function supportsPart({ supports }: Validator, part: SchemaNode): boolean {
  return toList(supports).some((one) => {
    const id = identityOf(one)
    if (id !== undefined) return part.identities.includes(id)
    const answer = (one as (schema: object) => unknown)(part.raw)
    if (isThenable(answer)) throw new failure.Misuse('"supports" of a validator must be synchronous')
    return answer
  })
}

/** A schema counts as those that it extends. */
export function supportsSource(validator: Validator, shape: Shape): boolean {
  return validator.supports === undefined || shape.parts.some((part) => supportsPart(validator, part))
}

export function describeSupport(validator: Validator): string {
  const names = supportedIds(validator).map((id) => (isMark(id) ? 'another Standard Schema' : `"${id}"`))
  return names.length === 0 ? 'what its predicate picks' : names.join(' or ')
}

/** The validators of one source, in the order in which they run. */
export function selectValidators(
  root: SchemaNode | undefined,
  named: readonly Validator[],
  registered: readonly Validator[],
  { where, warn, library }: { where: string; warn: Warn; library?: Library }
): Selection[] {
  if (named.length + registered.length === 0) return []
  const shape = Shape.of(root ? [root] : [])
  const nodes = [...closure(shape.parts, (node) => node.subschemas)]
  const walked = closure(shape.parts, (node) => node.subschemas.filter((inner) => inner !== node.contains?.node))
  const selections = [...new Set([...named, ...registered])].flatMap((validator): Selection[] => {
    const { supports, groups, fields } = validator
    const ids = registered.includes(validator) ? supportedIds(validator) : []
    const roots = shape.parts.filter((part) => supportsPart(validator, part))
    const nested = nodes.filter((node) => node.identities.some((id) => ids.includes(id)))
    const isWhole = (node: SchemaNode): boolean => !node.isPartial || isPatch(node) || Boolean(fields?.length)
    const warnOfSkip = (problem: string): void =>
      warn(
        'FST_SPRING_WARN_VALIDATOR_SKIPPED',
        where,
        `a validator for ${describeSupport(validator)} does not run ${problem}`
      )
    if (![...roots, ...nested].every(isWhole))
      warnOfSkip('on a Patch, which may lack any field. Give the validator "fields", or give the rule lookup: false')
    if (nested.some((node) => !walked.has(node))) warnOfSkip('under "contains". Name the schema under "items" too')
    const atRoot = supports === undefined || roots.some(isWhole)
    const targets = new Set(nested.filter(isWhole))
    // A library's JSON Schema does not show all the schemas in it.
    const isInside = ids.some((id) => library?.names.has(id))
    if (isInside && !library!.readsTree)
      warnOfSkip('on a part of this schema, as only Zod 4 shows its parts. Let it support the whole schema')
    if (!atRoot && targets.size === 0 && !(isInside && library!.readsTree)) return []
    if (!library?.movesValues) expectFields(validator, atRoot ? shape : Shape.of([...targets]), where)
    return [
      { validator, groups, named: atRoot && named.includes(validator), atRoot, targets, isLookedUp: ids.length > 0 }
    ]
  })
  return selections.sort((one, other) => (one.validator.order ?? 0) - (other.validator.order ?? 0))
}

function expectFields({ fields = [], supports }: Validator, shape: Shape, where: string): void {
  const { properties } = shape.widest
  // A predicate may pick schemas that have only some of the fields.
  if (properties.size === 0 || toList(supports).some((one) => identityOf(one) === undefined)) return
  const unknown = fields.find((field) => !properties.has(field))
  if (unknown === undefined) return
  const hint = didYouMean(unknown, properties.keys())
  throw new setup.InvalidValidator(
    where,
    `a validator's "fields" has "${unknown}", but the schema does not. ${hint}Name its own properties`
  )
}
