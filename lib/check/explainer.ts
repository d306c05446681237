import { equal } from '../base/equality.js'
import { type Fields, isFile, isList, isRecord, read } from '../base/values.js'
import { holdsUnconverted } from '../binding/binder.js'
import { type Complaint, ownComplaint, raised } from '../constraints/complaint.js'
import type { AjvEngine } from '../schema/ajv.js'
import { containsEnough } from '../schema/evaluated.js'
import type { Judge } from '../schema/judge.js'
import type { SchemaNode } from '../schema/node.js'
import { fits, hasLiteral } from '../schema/types.js'
import type { Miss } from './branches.js'
import { type Demands, demandsOf } from './demands.js'
import { type Findings, Origin } from './findings.js'
import type { Step } from './pass.js'
import type { Place } from './place.js'
import { memberOf } from './pointer.js'
import { enumComplaint, MISSING } from './standard.js'

/** Reports the standard keywords that one value breaks, leaving its members to the walk. */
export class Explainer {
  constructor(
    private readonly findings: Findings,
    private readonly judge: Judge,
    private readonly engine: AjvEngine,
    /** The value was converted from text, or coerced. */
    private readonly converted: boolean
  ) {}

  report(complaint: Complaint, place: Place, owner: Place = place): void {
    // Two parts of one shape may say the same.
    for (const { place: at, complaint: said } of this.findings.violations) {
      if (at === place && said.code === complaint.code && equal(said.arguments, complaint.arguments)) return
    }
    this.findings.add({ complaint, place, owner, origin: Origin.Schema, groups: undefined })
  }

  demands(step: Step): Demands {
    return (step.demands ??= demandsOf(step.shape, this.engine))
  }

  /** A value where the schema `false` stands. */
  forbidden({ forbidden }: Demands, place: Place): boolean {
    if (forbidden === undefined) return false
    this.report(forbidden.complaint, place, forbidden.byParent ? place.parent : place)
    if (forbidden.breaksType) place.markBroken()
    return true
  }

  /** A wrong type is a value's only error. */
  mismatched(demands: Demands, place: Place): boolean {
    const { value, settled } = place
    const types = this.converted ? settled.types : settled.declaredTypes
    const isUnconverted = this.converted && isList(value) && holdsUnconverted(settled, value)
    if (!isUnconverted && (fits(types, value) || types.size === 0 || (isFile(value) && settled.binary))) return false
    this.report(this.converted ? demands.unconverted : demands.mismatch, place)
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

  keywords(demands: Demands, place: Place): void {
    for (const { node, complaint } of demands.literals) {
      if (hasLiteral(node, place.value)) continue
      this.report(complaint, place)
      place.markBroken()
    }
    for (const assertions of demands.assertions) {
      for (const complaint of assertions.brokenBy(place, this.judge)) {
        this.report(complaint, place)
        // A tuple's length is part of its type.
        if (demands.isTuple && complaint.code === 'Size') place.markBroken()
      }
    }
    for (const node of demands.others) this.others(node, place)
  }

  private others(node: SchemaNode, place: Place): void {
    const { value, depth } = place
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
