import { cached } from '../base/values.js'
import { closes } from '../binding/steps.js'
import { asConstraint, type Rejection, ownRejection, capitalize } from '../constraints/rejection.js'
import type { AjvEngine } from '../schema/ajv.js'
import type { SchemaNode } from '../schema/node.js'
import type { Shape } from '../schema/shape.js'
import { ANY_TYPE, namedTypes } from '../schema/types.js'
import { type Assertions, compileAssertions } from './assertions.js'
import { enumRejection, mismatchRejection } from './keyword-codes.js'

/** What the standard keywords of one shape ask of a value. Its rejections are made once, so their wording is too. */
export interface Demands {
  /** Set where a part is the schema `false`, or no type satisfies all parts. */
  readonly forbidden: { rejection: Rejection; byParent: boolean; breaksType: boolean } | undefined
  readonly mismatch: Rejection
  readonly unconverted: Rejection
  readonly literals: readonly { node: SchemaNode; rejection: Rejection }[]
  readonly assertions: readonly Assertions[]
  /** The parts with `not`, `contains`, `propertyNames` or dependencies. */
  readonly others: readonly SchemaNode[]
  readonly isTuple: boolean
  readonly needsFile: boolean
}

const NO_TYPE = { rejection: ownRejection('Not', 'type'), byParent: false, breaksType: true }

const known = new WeakMap<Shape, Demands>()

/** Worked out at a shape's first refused value, so that start-up compiles one function for each schema and no more. */
export function demandsOf(shape: Shape, engine: AjvEngine): Demands {
  const { parts } = shape
  return cached(known, shape, () => ({
    forbidden:
      parts.filter((part) => part.never).map(forbidding)[0] ?? (shape.declaredTypes.size === 0 ? NO_TYPE : undefined),
    mismatch: mismatchRejection(shape.declaredTypes, false),
    unconverted: unconvertedRejection(shape),
    literals: parts.flatMap((node) =>
      node.literals
        ? { node, rejection: enumRejection(node.literals, node.raw.enum === undefined ? 'const' : 'enum') }
        : []
    ),
    assertions: parts
      .filter((part) => part.binary || part.textTests.length > 0 || Object.keys(part.assertions).length > 0)
      .map((part) => compileAssertions(part, shape, engine)),
    others: parts.filter(
      (part) => part.not ?? part.contains ?? part.propertyNames ?? part.headerNames ?? part.dependentRequired[0]
    ),
    isTuple: parts.some((part) => part.prefixItems.length > 0),
    needsFile: parts.some((part) => part.isUpload)
  }))
}

function unconvertedRejection(shape: Shape): Rejection {
  const rejection = mismatchRejection(shape.types, true)
  if (shape.binary) return { ...rejection, text: 'typeMismatch.file' }
  const { items } = shape.nonNull
  if (rejection.attributes.type !== 'array' || items.length > 1 || items[0]!.types === ANY_TYPE) return rejection
  const itemType = namedTypes(items[0]!.types).join(', ')
  return { ...rejection, attributes: { ...rejection.attributes, itemType }, text: 'typeMismatch.items' }
}

function forbidding(node: SchemaNode): Demands['forbidden'] {
  const { role } = node
  if (closes(node)) return { rejection: ownRejection('UnknownProperty', role), byParent: true, breaksType: false }
  if (role === 'readOnly') return { rejection: asConstraint('Null', role), byParent: false, breaksType: false }
  const isItem = /items$/i.test(role)
  return {
    rejection: ownRejection(isItem ? capitalize(role) : 'Not', role, {}, 'Not'),
    byParent: isItem,
    breaksType: true
  }
}
