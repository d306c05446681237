import { cut, isList } from '../base/values.js'
import { asConstraint, ownRejection, type Rejection } from '../constraints/rejection.js'
import type { Issue } from '../schema/standard-schema.js'
import type { BindingResult, Violation } from './binding-result.js'
import type { Place } from './place.js'
import { memberOf } from './pointer.js'
import { MISSING } from './keyword-codes.js'

// The issues of a Standard Schema decide what is wrong. What we found by its JSON Schema gives them our codes.

const REFINEMENT = /^(?:custom|predicate|(?:raw|partial)?check.*|(?:every|some)item)$/
const BOUND = /^(?:toosmall|toobig|nonempty|(?:min|max|gt|lt|exact)?(?:length|value|size)|min|max)$/
const TEXT = /^(?:invalidformat|pattern|regex|email|url|uuid|iso.*)$/
const BOUND_CODES = ['Size', 'Min', 'Max', 'DecimalMin', 'DecimalMax']

/** Zod and ArkType have a `code`, and Valibot a `type`. */
function kindOf({ code, type }: Issue): string {
  return (
    [code, type]
      .find((name) => typeof name === 'string')
      ?.replaceAll('_', '')
      .toLowerCase() ?? 'custom'
  )
}

/** None for a library's built-in message, which is in English and may quote the value. */
function customMessage({ message, expected }: Issue, vendor: string, kind: string): string | undefined {
  if (vendor === 'zod')
    return /^(?:Invalid (?:input|option|key|value|string|number|email|ISO|[A-Z]|\w+ in )|Too (?:small|big): expected|Unrecognized key)/.test(
      message
    ) && !(kind === 'custom' && message !== 'Invalid input')
      ? undefined
      : message
  if (vendor === 'valibot') return /^Invalid [\w -]+: (?:Expected|Received) /.test(message) ? undefined : message
  if (vendor !== 'arktype' || !(message.includes(`must be ${String(expected)}`) || message.endsWith('must be removed')))
    return message
  return kind === 'predicate' && !/predicate$|^valid according/.test(String(expected))
    ? `must be ${String(expected)}`
    : undefined
}

/** For an issue that the JSON Schema does not explain. */
function translate(issue: Issue, kind: string, { value }: Place): Rejection {
  const limit = issue.requirement ?? issue.minimum ?? issue.maximum ?? issue.rule
  if (REFINEMENT.test(kind)) {
    const { code } = (issue.params ?? {}) as { code?: unknown }
    return ownRejection(typeof code === 'string' ? code : 'Invalid', 'custom', {}, 'Invalid')
  }
  if (value === undefined || value === null) return MISSING
  if (issue.expected === 'never') return ownRejection('UnknownProperty', 'additionalProperties')
  if (kind === 'nonempty') return asConstraint('NotEmpty', 'minLength')
  if (BOUND.test(kind) && typeof limit === 'number') {
    const side = /^(?:min|gt|toosmall)/.test(kind) ? 'min' : /^(?:max|lt|toobig)/.test(kind) ? 'max' : undefined
    if (typeof value !== 'number')
      return asConstraint('Size', `${side ?? 'min'}Length`, side ? { [side]: limit } : { min: limit, max: limit })
    const inclusive = !/^[gl]t/.test(kind) && issue.inclusive !== false
    const name = side === 'min' ? 'Min' : 'Max'
    if (side && inclusive && Number.isInteger(limit)) return asConstraint(name, `${side}imum`, { value: limit })
    if (side) return asConstraint(`Decimal${name}`, `${side}imum`, { value: limit, inclusive })
  }
  if (kind === 'email' || issue.format === 'email') return asConstraint('Email', 'format')
  if (kind === 'regex' && limit instanceof RegExp) return asConstraint('Pattern', 'pattern', { regexp: limit.source })
  if (TEXT.test(kind))
    return ownRejection(
      'Format',
      'format',
      { format: issue.format ?? issue.type },
      kind === 'pattern' ? 'Invalid' : 'Format'
    )
  if (/^(?:picklist|enum|literal)$/.test(kind))
    return ownRejection('Enum', 'enum', {
      values: String(issue.expected)
        .replace(/^\(|\)$/g, '')
        .split(' | ')
    })
  const isType = kind === 'invalidtype' || issue.kind === 'schema' || kind === 'integer'
  if (!isType) return ownRejection('Invalid', kind)
  return {
    ...ownRejection('typeMismatch', 'type'),
    attributes: { type: cut(typeof issue.expected === 'string' ? issue.expected : kind) }
  }
}

function isWithin(place: Place | undefined, outer: Place): boolean {
  while (place !== undefined && place.depth > outer.depth) place = place.parent
  return (
    place !== undefined &&
    (place.parent === undefined || (String(place.key) === String(outer.key) && isWithin(place.parent, outer.parent!)))
  )
}

/** Those of our violations that stand for an issue. */
function matching(issue: Issue, kind: string, place: Place, ours: readonly Violation[]): Violation[] {
  const within = REFINEMENT.test(kind)
    ? []
    : ours.filter((one) => one.place.depth >= place.depth && isWithin(one.place, place))
  const here = within.filter((one) => one.place.depth === place.depth)
  const first = (codes: string[]): Violation[] =>
    codes.flatMap((code) => here.filter(({ rejection }) => rejection.code === code)).slice(0, 1)
  if (BOUND.test(kind)) return first(BOUND_CODES)
  if (TEXT.test(kind))
    return first(kind === 'regex' || issue.format === 'regex' ? ['Pattern'] : ['Email', 'Format', 'Pattern'])
  if (kind === 'unrecognizedkeys')
    return within.filter((one) => one.place.depth === place.depth + 1 && one.rejection.code === 'UnknownProperty')
  return here.length > 0 ? here.slice(0, 1) : within
}

/** Adds one error for each issue. `found` is what the JSON Schema refuses, which counts only where an issue agrees. */
export function addIssues(
  issues: readonly Issue[],
  vendor: string,
  found: readonly Violation[],
  result: BindingResult
): void {
  let ours = found
  const refused = new Set<string>()
  for (const issue of issues.flatMap((one) =>
    isList(one.errors) && one.code === 'intersection' ? (one.errors as Issue[]) : [one]
  )) {
    if (result.run.isFull) return
    const keys = [...(issue.path ?? [])].map((step) => String(typeof step === 'object' ? step.key : step))
    const path = JSON.stringify(keys)
    // A wrong type is a value's only error.
    if (refused.has(path)) continue
    const place = keys.reduce(memberOf, result.root)
    const kind = kindOf(issue)
    const literal = customMessage(issue, vendor, kind)
    const worded = (rejection: Rejection): Rejection => (literal === undefined ? rejection : { ...rejection, literal })
    const matches = matching(issue, kind, place, ours)
    ours = ours.filter((one) => !matches.includes(one))
    for (const one of matches) result.add({ ...one, rejection: worded(one.rejection) })
    if (matches.length === 0)
      result.reject(worded(translate(issue, kind, place)), place, place.value === undefined ? place.parent : place)
    if (result.violations.at(-1)!.rejection.code === 'typeMismatch')
      refused.add(JSON.stringify(result.violations.at(-1)!.place.path.map(({ key }) => String(key))))
  }
}
