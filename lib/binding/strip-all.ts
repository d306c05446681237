import { emptyLike, isContainer, isFieldPart, isFile, isList, put } from '../base/values.js'
import type { Judge } from '../schema/judge.js'
import type { SchemaNode } from '../schema/node.js'
import type { Shape } from '../schema/shape.js'
import { UnionAnalysis } from '../schema/union.js'

/** With every branch that the value matches, or that it could have meant. */
function withBranches(shape: Shape, value: unknown, judge: Judge, depth: number): Shape {
  for (let index = 0; index < shape.forks.length; index++) {
    const fork = shape.forks[index]!
    if (fork.keyword === 'if') {
      // The keys that the test reads must stay, or it would have another outcome afterwards.
      const outcome = judge.outcome(fork, value, depth)
      shape = shape.andAll(outcome ? [fork.test, outcome] : [fork.test])
      continue
    }
    const candidates = UnionAnalysis.of(fork).candidates(value)
    const matching = candidates.length > 1 ? candidates.filter((one) => judge.accepts(one, value, depth)) : []
    shape = shape.andAll(matching.length > 0 ? matching : candidates)
  }
  return shape
}

function isMap({ additionalProperties, unevaluatedProperties }: SchemaNode): boolean {
  return Object.keys((additionalProperties ?? unevaluatedProperties)?.raw ?? {}).length > 0
}

/** Whether an object keeps the keys that its schema does not declare: a map, or one without `properties`. */
export function keepsOtherKeys({ parts }: Shape): boolean {
  return parts.some(isMap) || !parts.some(({ raw }) => raw.properties !== undefined)
}

function declares(part: SchemaNode, key: string): boolean {
  return (
    part.patternProperties.some(({ pattern }) => pattern.test(key)) ||
    part.dependentRequired.some(({ trigger, names }) => trigger === key || names.includes(key))
  )
}

/** `unknownProperties: 'stripAll'`: drops the keys that no part of an object's schema declares. */
export function stripUndeclared(declared: Shape, value: unknown, judge: Judge, depth: number): unknown {
  if (!isContainer(value) || declared.parts.length === 0 || isFile(value) || isFieldPart(value)) return value
  if (declared.recursive) judge.enter(value, depth)
  const shape = withBranches(declared, value, judge, depth)
  if (isList(value)) return value.map((item, index) => stripUndeclared(shape.item(index), item, judge, depth + 1))
  const { parts, properties } = shape
  const keepsOthers = keepsOtherKeys(shape)
  if (keepsOthers && !shape.describesOtherKeys && properties.size === 0) return value
  const result = emptyLike(value)
  for (const key of Object.keys(value)) {
    if (!keepsOthers && !properties.has(key) && !parts.some((part) => declares(part, key))) continue
    const member = value[key]
    put(result, key, isContainer(member) ? stripUndeclared(shape.property(key), member, judge, depth + 1) : member)
  }
  return result
}
