import { failure, setup } from '../base/errors.js'
import { didYouMean } from '../base/expect.js'
import { isThenable } from '../base/values.js'
import type { Selected } from '../check/pass.js'
import { closure, type SchemaNode } from '../schema/node.js'
import { Shape } from '../schema/shape.js'
import { isStandardSchema } from '../schema/standard-schema.js'
import { supportedId } from './define.js'
import type { Validator } from './types.js'

/** A validator that applies to a source. */
export interface Selection extends Selected {
  readonly validator: Validator
  /** The rule names it, so its errors at the root come first. */
  readonly named: boolean
  /** It judges the whole source. */
  readonly atRoot: boolean
}

export function supportsSource(validator: Validator, shape: Shape): boolean {
  const { supports } = validator
  if (supports === undefined) return true
  const id = supportedId(validator)
  if (id !== undefined) return shape.parts.some((part) => part.identities.includes(id))
  // A schema counts as those that it extends.
  return shape.parts.some((part) => {
    const answer = (supports as (schema: object) => unknown)(part.raw)
    if (isThenable(answer)) throw new failure.Misuse('"supports" of a validator must be synchronous')
    return answer
  })
}

export function describeSupport(validator: Validator): string {
  const id = supportedId(validator)
  if (isStandardSchema(validator.supports)) return 'another Standard Schema'
  return id === undefined ? 'what its predicate picks' : `"${id}"`
}

/** The validators of one source, in the order in which they run. */
export function selectValidators(
  root: SchemaNode | undefined,
  named: readonly Validator[],
  registered: readonly Validator[],
  where: string
): Selection[] {
  if (named.length + registered.length === 0) return []
  const shape = Shape.of(root ? [root] : [])
  const nodes = [...closure(shape.parts, (node) => node.subschemas)]
  const selections = [...new Set([...named, ...registered])].flatMap((validator): Selection[] => {
    const id = supportedId(validator)
    const atRoot = supportsSource(validator, shape)
    const nested =
      id !== undefined && registered.includes(validator) ? nodes.filter((node) => node.identities.includes(id)) : []
    if (!atRoot && nested.length === 0) return []
    expectFields(validator, atRoot ? shape : Shape.of(nested), where)
    return [
      {
        validator,
        groups: validator.groups,
        named: atRoot && named.includes(validator),
        atRoot,
        cascadesTo: nested.length > 0 ? id : undefined
      }
    ]
  })
  return selections.sort((one, other) => (one.validator.order ?? 0) - (other.validator.order ?? 0))
}

function expectFields({ fields = [], supports }: Validator, shape: Shape, where: string): void {
  const { properties } = shape.widest
  // A predicate may pick schemas that have only some of the fields.
  if (properties.size === 0 || (typeof supports === 'function' && !isStandardSchema(supports))) return
  const unknown = fields.find((field) => !properties.has(field))
  if (unknown === undefined) return
  const hint = didYouMean(unknown, properties.keys())
  throw new setup.InvalidValidator(
    where,
    `a validator's "fields" has "${unknown}", but the schema does not. ${hint}Name its own properties`
  )
}
