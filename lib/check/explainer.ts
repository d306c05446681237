import { equal } from '../base/equality.js'
import { type Fields, isFile, isList, isRecord, read } from '../base/values.js'
import { holdsUnconverted } from '../binding/binder.js'
import { closes } from '../binding/plan.js'
import { asConstraint, type Complaint, ownComplaint, raised } from '../constraints/complaint.js'
import { containsEnough } from '../schema/evaluated.js'
import type { Judge } from '../schema/judge.js'
import type { SchemaNode } from '../schema/node.js'
import { fits, hasLiteral, namedTypes } from '../schema/types.js'
import { type Assertions, enumComplaint } from './assertions.js'
import type { Miss } from './branches.js'
import { type Findings, Origin } from './findings.js'
import type { Place } from './place.js'
import { memberOf } from './pointer.js'

export const MISSING = asConstraint('NotNull', 'required')
export const NULL = asConstraint('NotNull', 'type')

/** Reports the standard keywords that one value breaks, leaving its members to the walk. */
export class Explainer {
  constructor(
    private readonly findings: Findings,
    private readonly judge: Judge,
    private readonly assertions: Assertions,
    /** The value was converted from text, or coerced. */
    private readonly converted: boolean
  ) {}

  report(complaint: Complaint, place: Place, owner: Place = place, bindingFailure = false): void {
    // Two parts of one shape may say the same.
    const isRepeat = this.findings.violations.some(
      (other) =>
        other.place === place &&
        other.complaint.code === complaint.code &&
        equal(other.complaint.arguments, complaint.arguments)
    )
    if (!isRepeat) this.findings.add({ complaint, place, owner, origin: Origin.Schema, bindingFailure })
  }

  /** A value that the schema `false` stands for. */
  forbidden(place: Place): boolean {
    const node = place.settled.parts.find((part) => part.never)
    if (node === undefined) return false
    const { role } = node
    if (closes(node)) this.report(ownComplaint('UnknownProperty', role), place, place.parent)
    else {
      const isItem = /items$/i.test(role)
      this.report(ownComplaint(isItem ? raised(role) : 'Not', role, {}, 'Not'), place, isItem ? place.parent : place)
      place.markBroken()
    }
    return true
  }

  /** A wrong type is a value's only error. */
  mismatched(place: Place): boolean {
    const { value, settled } = place
    const types = this.converted ? settled.types : settled.declaredTypes
    const isUnconverted = this.converted && isList(value) && holdsUnconverted(settled, value)
    if (types.size === 0 || (!isUnconverted && (fits(types, value) || (isFile(value) && settled.binary)))) return false
    const complaint = {
      ...ownComplaint('typeMismatch', 'type'),
      attributes: { type: namedTypes(types).join(', ') || 'null' }
    }
    this.report(complaint, place, place, this.converted)
    place.opaque = true
    place.markBroken()
    return true
  }

  missed({ union, literals, tag }: Miss, place: Place): void {
    place.opaque = true
    place.markBroken()
    if (literals !== undefined) return this.report(enumComplaint(literals, 'enum', union.keyword), place)
    if (tag === undefined) return this.report(ownComplaint(raised(union.keyword), union.keyword), place)
    const at = memberOf(place, tag.name)
    // The schema around the union may declare the tag too, and the walk then reports it.
    const declared = place.settled.properties.get(tag.name)
    if (at.value === undefined || at.value === null) {
      const isReported =
        at.value === null ? declared?.types.has('null') === false : place.settled.required.has(tag.name)
      if (!isReported) this.report(MISSING, at, place)
    } else if (declared === undefined || this.judge.acceptsAll(declared, at.value, at.depth)) {
      this.report(enumComplaint([...tag.branches.keys()], 'enum', 'discriminator', union.keyword), at, place)
    }
  }

  keywords(node: SchemaNode, place: Place): void {
    const { value, depth } = place
    if (node.literals !== undefined && !hasLiteral(node, value)) {
      this.report(enumComplaint(node.literals, node.raw.enum === undefined ? 'const' : 'enum'), place)
      place.markBroken()
    }
    for (const complaint of this.assertions.brokenBy(node, place, this.judge)) {
      this.report(complaint, place)
      // A tuple's length is part of its type.
      if (complaint.code === 'Size' && node.prefixItems.length > 0) place.markBroken()
    }
    if (node.not !== undefined && this.judge.accepts(node.not, value, depth)) {
      this.report(ownComplaint('Not', 'not'), place)
      // `{ not: {} }` is how TypeBox writes `never`.
      if (Object.keys(node.not.raw).length === 0) place.markBroken()
    }
    if (isList(value) && node.contains !== undefined && !containsEnough(node, value, this.judge, depth)) {
      this.report(ownComplaint('Contains', 'contains'), place)
    }
    if (isRecord(value)) this.keys(node, value, place)
  }

  private keys(node: SchemaNode, object: Fields, place: Place): void {
    for (const { keyword, trigger, names } of node.dependentRequired) {
      if (read(object, trigger) === undefined) continue
      const complaint = ownComplaint(raised(keyword), keyword, { property: trigger }, 'DependentRequired')
      for (const name of names)
        if (read(object, name) === undefined) this.report(complaint, memberOf(place, name), place)
    }
    if (node.propertyNames === undefined) return
    for (const key of Object.keys(object)) {
      if (this.findings.tally.full) return
      if (this.judge.accepts(node.propertyNames, key, place.depth)) continue
      this.report(ownComplaint('PropertyNames', 'propertyNames'), memberOf(place, key), place)
    }
  }
}
