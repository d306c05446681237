import { SchemaNode } from './node.js'
import { type Rewrite, rewriting } from './rewrite.js'
import type { Shape } from './shape.js'

// What a rule's keys mean for its schema, worked out at start-up.

function isReadOnly(shape: Shape | undefined): boolean {
  return shape?.nonNull.find('readOnly') === true
}

function forReadOnly(isAllowed: boolean): Rewrite {
  return rewriting(
    (node) => node.raw.readOnly === true,
    (copy, whole) => {
      copy.required = copy.required.filter((key) => !isReadOnly(whole.properties.get(key)))
      for (const [key, { raw, location }] of isAllowed ? [] : copy.properties) {
        if (!isReadOnly(whole.properties.get(key))) continue
        const { writeOnly, format, 'x-header': header } = raw
        copy.properties.set(
          key,
          Object.assign(new SchemaNode({ writeOnly, format, 'x-header': header }, location, 'readOnly'), {
            never: true
          })
        )
      }
    }
  )
}

/** A `readOnly` property is never missing. */
export const keepingReadOnly = forReadOnly(true)
/** Nor may it be sent. */
export const refusingReadOnly = forReadOnly(false)

/** Stripping by each closed part of an `allOf` would leave nothing, so each takes the properties of the others. */
export const mergingClosedParts = rewriting(
  (node) => node.allOf.length + node.refs.length > (node.properties.size > 0 ? 0 : 1),
  (copy, whole) => {
    if (!copy.additionalProperties?.never) return
    const isClosed = (part: SchemaNode): boolean => part.additionalProperties?.never === true
    for (const key of whole.parts.filter(isClosed).flatMap((part) => [...part.properties.keys()])) {
      if (!copy.properties.has(key)) copy.properties.set(key, new SchemaNode({}, copy.location, 'properties'))
    }
  }
)
