import { cut, isFile, isList } from '../base/values.js'
import { asConstraint, ownRejection, type Rejection } from '../constraints/rejection.js'
import type { Fault, Problem } from '../libraries/adapter.js'
import type { Path } from '../libraries/standard.js'
import type { BindingResult, Violation } from './binding-result.js'
import { enumRejection, MISSING, NULL } from './keyword-codes.js'
import { Place } from './place.js'
import { memberOf } from './pointer.js'

// The faults of a Standard Schema decide what is wrong. What we found by its JSON Schema gives them our details.

/** A number stays an index, also where the list was made from a text. */
export function placeAt(root: Place, path: Path): Place {
  return path.reduce((place, key) => {
    const member = memberOf(place, String(key))
    return typeof key === 'number' && member.key !== key ? new Place(place, key, member.value, member.shape) : member
  }, root)
}

/** As an attribute, which has to be JSON. */
function attributeOf(value: unknown): unknown {
  if (value instanceof Date) return value.toJSON()
  if (typeof value !== 'bigint') return value
  return Number.isSafeInteger(Number(value)) ? Number(value) : String(value)
}

function boundRejection({ side, limit, inclusive }: Problem & { kind: 'bound' }): Rejection {
  const [name, value] = [side === 'min' ? 'Min' : 'Max', attributeOf(limit)] as const
  return inclusive && (typeof value !== 'number' || Number.isInteger(value))
    ? asConstraint(name, `${side}imum`, { value })
    : asConstraint(`Decimal${name}`, `${side}imum`, { value, inclusive })
}

/** For a fault that the JSON Schema does not explain. */
function translate(problem: Problem, value: unknown): Rejection {
  if (problem.kind === 'refinement') return ownRejection(problem.code ?? 'Invalid', 'custom', {}, 'Invalid')
  if (problem.kind === 'unknownKey') return ownRejection('UnknownProperty', 'additionalProperties')
  if (problem.kind === 'badKey') return ownRejection('PropertyNames', 'propertyNames')
  if (problem.kind === 'readOnly') return asConstraint('Null', 'readOnly')
  if (value === undefined || value === null) return value === null ? NULL : MISSING
  switch (problem.kind) {
    case 'missing':
      return MISSING
    case 'empty':
      return asConstraint('NotEmpty', 'minLength')
    case 'type':
      return { ...ownRejection('typeMismatch', 'type'), attributes: { type: cut(problem.expected) } }
    case 'size': {
      const { min, max } = problem
      const keyword = (min === undefined ? 'max' : 'min') + (isList(value) ? 'Items' : 'Length')
      return asConstraint('Size', keyword, { ...(min !== undefined && { min }), ...(max !== undefined && { max }) })
    }
    case 'bound':
      return boundRejection(problem)
    case 'multiple':
      return ownRejection('MultipleOf', 'multipleOf', { value: attributeOf(problem.divisor) })
    case 'pattern':
      return asConstraint('Pattern', 'pattern', { regexp: problem.regexp })
    case 'format':
      if (problem.format === 'email') return asConstraint('Email', 'format')
      return ownRejection('Format', 'format', { format: problem.format })
    case 'literal':
      if (isFile(value))
        return ownRejection('ContentMediaType', 'contentMediaType', { types: problem.values.join(', ') })
      return enumRejection(problem.values.map(attributeOf), 'enum')
    case 'union':
      return ownRejection('Invalid', 'anyOf')
    case 'other':
      return ownRejection('Invalid', problem.name)
  }
}

/** The codes that can stand for a problem, the best first. A problem that is not here is one of the value's type. */
const CODES: Partial<Record<Problem['kind'], readonly string[]>> = {
  size: ['Size'],
  empty: ['Size'],
  bound: ['Min', 'Max', 'DecimalMin', 'DecimalMax'],
  multiple: ['MultipleOf'],
  pattern: ['Pattern'],
  format: ['Email', 'Format', 'Pattern'],
  unknownKey: ['UnknownProperty'],
  badKey: ['PropertyNames'],
  readOnly: ['Null'],
  refinement: []
}
const ABOUT_CONTENT = [...Object.values(CODES).flat(), 'AnyOf', 'OneOf']

/** The JSON Schema describes what is sent, and the library may have judged what a transform made of it. */
function hasSameLimit(problem: Problem, { attributes, keywords, ajv }: Rejection): boolean {
  if (problem.kind === 'bound')
    return String(attributes.value) === String(problem.limit) && keywords[0]!.toLowerCase().includes(problem.side)
  if (problem.kind !== 'size') return true
  const sides = (['min', 'max'] as const).filter((side) => ajv === undefined || keywords[0]!.startsWith(side))
  return sides.some((side) => attributes[side] === problem[side])
}

function keyOf(place: Place): string {
  return place.path.map(({ key }) => `${JSON.stringify(String(key))},`).join('')
}

function kindOf(value: unknown): string {
  return isList(value) ? 'list' : typeof value
}

/** The one branch of a union whose type and tags the value has. */
function meantBranch({ problem, path }: Fault): readonly Fault[] | undefined {
  const rulesOut = (fault: Fault): boolean =>
    fault.problem.kind === 'literal'
      ? fault.path.length <= path.length + 1
      : fault.path.length === path.length && CODES[fault.problem.kind] === undefined
  if (problem.kind !== 'union' || problem.branches.length < 2) return undefined
  const left = problem.branches.filter((faults) => !faults.some(rulesOut))
  return left.length === 1 && left[0]!.length > 0 ? left[0] : undefined
}

/** Adds one error for each fault. */
export class FaultReporter {
  /** A wrong type is a value's only error. */
  private readonly refused = new Set<string>()
  private found: readonly { violation: Violation; key: string }[]

  constructor(
    private readonly result: BindingResult,
    /** What the JSON Schema refuses, which counts only where a fault agrees. */
    found: readonly Violation[],
    /** A secret may have been moved, so only what was sent is shown. */
    private readonly hidesOutput: boolean,
    private readonly showsSecret: (message: string, fault: Fault, sent: Place) => boolean
  ) {
    this.found = found.map((violation) => ({ violation, key: keyOf(violation.place) }))
  }

  addAll(faults: Iterable<Fault>): void {
    for (const fault of faults) {
      if (this.result.run.isFull) return
      const meant = fault.message === undefined || fault.isGlobal ? meantBranch(fault) : undefined
      if (meant) this.addAll(meant)
      else this.add(fault)
    }
  }

  private add(fault: Fault): void {
    const { problem, path, value } = fault
    const sent = placeAt(this.result.root, path)
    const key = keyOf(sent)
    if (this.refused.has(key)) return
    const isMade =
      value !== undefined &&
      (sent.value === undefined || (/size|bound/.test(problem.kind) && kindOf(value) !== kindOf(sent.value)))
    const matches = isMade ? [] : this.take(problem, key)
    for (const one of matches) this.result.add({ ...one, rejection: this.worded(one.rejection, fault, one.place) })
    if (matches.length === 0) {
      const isHidden = this.hidesOutput && sent.value === undefined
      const place = isMade ? sent.holding(value, isHidden) : sent
      const isParents = place.value === undefined || problem.kind === 'unknownKey'
      const rejection = this.worded(translate(problem, place.value), fault, place)
      this.result.reject(rejection, place, isParents ? place.parent : place)
    }
    const last = this.result.violations.at(-1)!
    if (last.rejection.code === 'typeMismatch') this.refused.add(keyOf(last.place))
  }

  /** Those of our violations that stand for a problem. Each is used once. */
  private take(problem: Problem, key: string): Violation[] {
    const here = this.found.filter((one) => one.key === key)
    const withCode = (code: string): typeof here =>
      here.filter(({ violation: { rejection } }) => rejection.code === code && hasSameLimit(problem, rejection))
    const takesAny = problem.kind === 'union' || problem.kind === 'other'
    const fitting =
      CODES[problem.kind]?.flatMap(withCode) ??
      here.filter(({ violation }) => takesAny || !ABOUT_CONTENT.includes(violation.rejection.code))
    const taken =
      fitting.length === 0 && takesAny ? this.found.filter((one) => one.key.startsWith(key)) : fitting.slice(0, 1)
    this.found = this.found.filter((one) => !taken.includes(one))
    return taken.map(({ violation }) => violation)
  }

  /** With the app's own message, which in a union may be that of a branch. */
  private worded(rejection: Rejection, fault: Fault, place: Place): Rejection {
    const { problem } = fault
    const fits = (inner: Fault): boolean =>
      inner.message !== undefined &&
      inner.path.length === place.depth &&
      keyOf(placeAt(this.result.root, inner.path)) === keyOf(place) &&
      (rejection.keywords[0] === 'anyOf' || rejection.code === translate(inner.problem, place.value).code)
    const author =
      problem.kind === 'union' && (fault.message === undefined || fault.isGlobal)
        ? (problem.branches.flat().find(fits) ?? fault)
        : fault
    const literal = author.message
    if (literal === undefined || this.showsSecret(literal, author, placeAt(this.result.root, author.path)))
      return rejection
    // A code of the app's own is there to be translated, as a validator's is.
    const hasCode = problem.kind === 'refinement' && problem.code !== undefined
    return { ...rejection, literal, outranksBundles: !author.isGlobal && !hasCode }
  }
}
