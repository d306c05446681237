/** Ties an operation to its route, and a component to its shared schema, while the document is generated. */
export const MARK = 'x-spring-validation'

/** Never falsy, as an app's `transform` may drop such keys. */
export function routeMark(index: number): unknown {
  return index + 1
}

/** A schema of its own, which comes back as an `enum` unless the app has set `convertConstToEnum: false`. */
export function schemaMark(id: string): unknown {
  return { const: id }
}
