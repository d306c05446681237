import { cached } from '../base/values.js'
import { closes } from '../binding/plan.js'
import { type Complaint, ownComplaint, raised } from '../constraints/complaint.js'
import type { AjvEngine } from '../schema/ajv.js'
import type { SchemaNode } from '../schema/node.js'
import type { Shape } from '../schema/shape.js'
import { Assertions } from './assertions.js'
import { enumComplaint, mismatchComplaint } from './standard.js'

/** What the standard keywords of one shape ask of a value. Its complaints are made once, so their wording is too. */
export interface Demands {
  /** Set where a part is the schema `false`, or no type satisfies all parts. */
  readonly forbidden: { complaint: Complaint; byParent: boolean; breaksType: boolean } | undefined
  readonly mismatch: Complaint
  readonly unconverted: Complaint
  readonly literals: readonly { node: SchemaNode; complaint: Complaint }[]
  readonly assertions: readonly Assertions[]
  /** The parts with `not`, `contains`, `propertyNames` or dependencies. */
  readonly others: readonly SchemaNode[]
  readonly isTuple: boolean
}

const NO_TYPE = { complaint: ownComplaint('Not', 'type'), byParent: false, breaksType: true }

const known = new WeakMap<Shape, Demands>()

/** Worked out at a shape's first refused value, so that start-up compiles one function for each schema and no more. */
export function demandsOf(shape: Shape, engine: AjvEngine): Demands {
  const { parts } = shape
  return cached(known, shape, () => ({
    forbidden:
      parts.filter((part) => part.never).map(forbidding)[0] ?? (shape.declaredTypes.size === 0 ? NO_TYPE : undefined),
    mismatch: mismatchComplaint(shape.declaredTypes, false),
    unconverted: mismatchComplaint(shape.types, true),
    literals: parts.flatMap((node) =>
      node.literals
        ? { node, complaint: enumComplaint(node.literals, node.raw.enum === undefined ? 'const' : 'enum') }
        : []
    ),
    assertions: parts
      .filter((part) => Object.keys(part.assertions).length > 0)
      .map((part) => new Assertions(part, shape, engine)),
    others: parts.filter((part) => part.not ?? part.contains ?? part.propertyNames ?? part.dependentRequired[0]),
    isTuple: parts.some((part) => part.prefixItems.length > 0)
  }))
}

function forbidding(node: SchemaNode): Demands['forbidden'] {
  const { role } = node
  if (closes(node)) return { complaint: ownComplaint('UnknownProperty', role), byParent: true, breaksType: false }
  const isItem = /items$/i.test(role)
  return { complaint: ownComplaint(isItem ? raised(role) : 'Not', role, {}, 'Not'), byParent: isItem, breaksType: true }
}
