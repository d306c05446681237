import { cached } from '../base/values.js'
import { BindingResult, type Violation } from '../check/binding-result.js'
import { Place } from '../check/place.js'
import type { JavaMethodPlan } from '../engine/java-method.js'
import type { RoutePlan } from '../engine/route-plan.js'
import { idThroughRefs } from '../schema/names.js'
import type { SchemaNode } from '../schema/node.js'
import type { Shape } from '../schema/shape.js'

// A Java method has arguments where a route has sources. This sorts the engine's errors by argument.

export interface JavaArgument {
  /** A `part` is a bean in one part of a multipart form, and a `file` is an upload in one. */
  readonly kind: 'parameter' | 'file' | 'part' | 'bean'
  readonly result: BindingResult
  readonly objectName: string
  readonly violations: Violation[]
  /** Its position among the method's parameters. */
  readonly order: number
}

type Source = Pick<BindingResult, 'source' | 'shape'>

function isNamed({ shape }: Source): boolean {
  return idThroughRefs(shape.parts[0]) !== undefined
}

function isParameterList(source: Source): boolean {
  return source.source !== 'body' && source.source !== 'arguments' && !isNamed(source)
}

export function isListBody({ source, shape }: Source): boolean {
  return source === 'body' && !shape.types.has('object')
}

/** What is not listed comes after what is, in the order of the sources. */
export function orderOf({ parameters }: JavaMethodPlan, source: string, key?: string): number {
  if (parameters.length === 0) return 0
  const own = parameters.filter((one) => one.source === source)
  const entry =
    own.find(({ keys, objectName }) => (key === undefined ? objectName : keys?.has(key))) ??
    own.find(({ keys }) => keys === undefined)
  return entry ? parameters.indexOf(entry) : parameters.length
}

function kindOf(
  result: BindingResult,
  top: Place | undefined,
  isListed: boolean,
  isJsonBody: boolean
): JavaArgument['kind'] {
  if (isParameterList(result)) return 'parameter'
  if (result.source !== 'body' || isJsonBody || isNamed(result) || top === undefined) return 'bean'
  const { nonNull: shape } = top.shape
  if (shape.binary || shape.item(0).binary) return 'file'
  return !isListed ? 'bean' : shape.properties.size > 0 ? 'part' : 'parameter'
}

/** The arguments that have errors, in the order in which Spring resolves them. */
export function argumentsOf(
  results: readonly BindingResult[],
  java: JavaMethodPlan,
  isJsonBody: boolean
): JavaArgument[] {
  const found: JavaArgument[] = []
  for (const result of results) {
    for (const violation of result.violations) {
      const [top] = violation.place.path
      const key = top && String(top.key)
      const order = orderOf(java, result.source, key)
      const { keys, objectName } = java.parameters[order] ?? {}
      const kind = objectName ? 'bean' : kindOf(result, top, keys !== undefined, isJsonBody)
      const name = kind === 'bean' ? (objectName ?? result.objectName) : (key ?? '')
      const known = found.findLast((one) => one.result === result && one.kind === kind && one.objectName === name)
      if (known) known.violations.push(violation)
      else found.push({ kind, result, objectName: name, violations: [violation], order })
    }
  }
  return found.length > 1 ? found.sort((one, other) => one.order - other.order) : found
}

const CONSTRAINING = /^(?:min|max|exclusiveM|pattern$|x-constraints$)/

function isConstrained({ raw }: SchemaNode): boolean {
  if (raw['x-pageable'] !== undefined) return false
  return raw.format === 'email' || Object.keys(raw).some((keyword) => CONSTRAINING.test(keyword))
}

function hasAnnotation({ nonNull }: Shape): boolean {
  const isValidBean = (part: SchemaNode): boolean => part.ids.length > 0 && !part.isUnchecked
  return (
    nonNull.parts.some(isConstrained) ||
    nonNull.item(0).nonNull.parts.some((part) => isConstrained(part) || isValidBean(part))
  )
}

/**
 * A constraint on any parameter makes Spring validate the whole method at once, after it has bound every argument.
 * In a class with `@Validated` a proxy does that, and each bean is still validated as soon as it is bound.
 */
export function validatesMethod(route: RoutePlan): boolean {
  return cached(validatedMethods, route, hasConstrainedParameter)
}

const validatedMethods = new WeakMap<RoutePlan, boolean>()

function hasConstrainedParameter({ declared, java }: RoutePlan): boolean {
  const isParameter = (plan: Source, key: string): boolean => {
    const { keys, objectName } = java.parameters[orderOf(java, plan.source, key)] ?? {}
    return objectName === undefined && (isParameterList(plan) || (keys !== undefined && !isNamed(plan)))
  }
  return (
    !java.isValidated &&
    declared.some(({ plan }) => {
      if (plan === undefined) return false
      if (isListBody(plan)) return hasAnnotation(plan.shape)
      return [...plan.shape.properties].some(([key, shape]) => isParameter(plan, key) && hasAnnotation(shape))
    })
  )
}

/** The same place in a source that is one of its members. */
function withinMember(place: Place): Place {
  const { parent, key, value, shape, narrowed, hidesKey } = place
  const isRoot = place.depth <= 1
  return Object.assign(new Place(isRoot ? undefined : withinMember(parent!), isRoot ? '' : key, value, shape), {
    narrowed,
    hidesKey,
    original: place
  })
}

/** Some violations as a result of their own. With `isMember`, their fields start inside the source's members. */
export function resultOf(
  result: BindingResult,
  objectName: string,
  chosen: readonly Violation[],
  isMember = false
): BindingResult {
  const isWhole = !isMember && objectName === result.objectName && chosen.length === result.violations.length
  // A copy leaves out Ajv's own errors, which would reorder the message.
  if (isWhole && result.ajvErrors === undefined) return result
  const { source, shape, value, run } = result
  const isSecret = isMember && chosen.some(({ place }) => result.visibleShape(place.path[0] ?? place) === undefined)
  const violations = isMember
    ? chosen.map((one) => ({ ...one, place: withinMember(one.place), owner: withinMember(one.owner) }))
    : chosen
  const subject = { source, shape, objectName, secrets: isSecret ? 'all' : result.secrets } as const
  return Object.assign(new BindingResult(subject, value, run), { violations })
}
