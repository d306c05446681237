import { equal } from '../base/equality.js'
import { type Fields, isFile, isList, isRecord, read } from '../base/values.js'
import type { BindingStep } from '../binding/binder.js'
import { holdsUnconverted } from '../binding/text.js'
import { type Rejection, ownRejection, capitalize } from '../constraints/rejection.js'
import type { AjvEngine } from '../schema/ajv.js'
import { containsEnough } from '../schema/evaluated.js'
import type { Judge } from '../schema/judge.js'
import type { SchemaNode } from '../schema/node.js'
import { fits, hasLiteral, namedTypes } from '../schema/types.js'
import type { Broken } from './assertions.js'
import type { Miss } from './branches.js'
import { type Demands, demandsOf } from './demands.js'
import { type BindingResult } from './binding-result.js'
import type { Step } from './pass.js'
import type { Place } from './place.js'
import { memberOf } from './pointer.js'
import { unionRejection } from './ranking.js'
import { enumRejection, mismatchRejection, MISSING, rejectionFor } from './keyword-codes.js'

const BAD_NAME = ownRejection('PropertyNames', 'propertyNames')

/** Reports the standard keywords that one value breaks, leaving its members to the walk. */
export class Explainer {
  constructor(
    private readonly result: BindingResult,
    private readonly judge: Judge,
    private readonly engine: AjvEngine,
    private readonly binding: BindingStep['settings']
  ) {}

  isUnconverted(place: Place): boolean {
    const { isUnconverted, form } = this.binding.stepOf(place.narrowed).converter
    if (isUnconverted?.(place.value)) return true
    return form !== undefined && this.judge.unread?.get([form, ...place.path.map(({ key }) => key)]) === true
  }

  report(rejection: Rejection, place: Place, owner: Place = place): void {
    // Two parts of one shape may say the same.
    for (const { place: at, rejection: said } of this.result.violations) {
      if (at === place && said.code === rejection.code && equal(said.arguments, rejection.arguments)) return
    }
    this.result.reject(rejection, place, owner)
  }

  demands(step: Step): Demands {
    return (step.demands ??= demandsOf(step.shape, this.engine))
  }

  /** A value where the schema `false` stands. */
  forbidden({ forbidden }: Demands, place: Place): boolean {
    if (forbidden === undefined) return false
    this.report(forbidden.rejection, place, forbidden.byParent ? place.parent : place)
    if (forbidden.breaksType) place.markWrongType()
    return true
  }

  /** A wrong type is a value's only error. */
  mismatched(demands: Demands, place: Place): boolean {
    const { value, narrowed } = place
    const { mismatch } = this.binding.stepOf(narrowed).converter
    const converted = (this.binding.conversion ?? mismatch) !== undefined
    const types = converted ? narrowed.types : narrowed.declaredTypes
    const isInexact = Number.isInteger(value) && !this.judge.isExact(value as number) && !narrowed.types.has('number')
    const isUnconverted = (converted && isList(value) && holdsUnconverted(narrowed, value)) || this.isUnconverted(place)
    const isOfType = isFile(value)
      ? narrowed.binary || fits(types, value)
      : (fits(types, value) || types.size === 0) && !demands.needsFile
    if (isOfType && !isUnconverted && !(isInexact && narrowed.types.has('integer'))) return false
    const isTooLarge =
      isInexact && !mismatch && (narrowed.types.has('integer') || (converted && narrowed.types.has('string')))
    const rejection = converted || demands.needsFile ? demands.unconverted : demands.mismatch
    this.report(
      isTooLarge
        ? { ...rejection, text: 'typeMismatch.inexact' }
        : mismatch
          ? { ...rejection, ...mismatch }
          : rejection,
      place
    )
    place.skipsMembers = true
    place.markWrongType()
    return true
  }

  missed({ union, literals, tag, guess }: Miss, place: Place): void {
    place.markWrongType()
    if (guess !== undefined) return
    place.skipsMembers = true
    if (literals !== undefined) return this.report(enumRejection(literals, 'enum', union.keyword), place)
    // Where the branches differ in type and none has the value's, the list of types says it all.
    if (namedTypes(place.narrowed.types).length > 1 && !fits(place.narrowed.types, place.value)) {
      return this.report(
        { ...mismatchRejection(place.narrowed.types, false), keywords: [union.keyword, 'type'] },
        place
      )
    }
    if (tag === undefined) return this.report(unionRejection(union), place)
    const at = memberOf(place, tag.name)
    // The schema around the union may declare the tag too, and the walk then reports it.
    const declared = place.narrowed.properties.get(tag.name)
    if (at.value === undefined || at.value === null) {
      const isReported =
        at.value === null ? declared?.types.has('null') === false : place.narrowed.required.has(tag.name)
      if (!isReported) this.report(MISSING, at, place)
    } else if (declared === undefined || this.judge.acceptsAll(declared, at.value, at.depth)) {
      this.report(enumRejection([...tag.branches.keys()], 'enum', 'discriminator', union.keyword), at, place)
    }
  }

  keywords(demands: Demands, place: Place): void {
    // First, as a keyword of the app's may change the value.
    const broken: Broken[] = []
    for (const assertions of demands.assertions) assertions(place, this.judge, broken)
    for (const { node, rejection } of demands.literals) {
      if (hasLiteral(node, place.value)) continue
      this.report(rejection, place)
      place.markWrongType()
    }
    for (const { rejection, place: at, owner, quotes } of broken) {
      const isSecret = quotes !== undefined && this.result.visibleShape(quotes) === undefined
      this.report(isSecret ? ownRejection(rejection.code, rejection.keywords[0]!, {}, 'Invalid') : rejection, at, owner)
      // A tuple's length is part of its type.
      if ((demands.isTuple && rejection.code === 'Size') || at.value === undefined) place.markWrongType()
    }
    for (const node of demands.others) this.others(node, place)
  }

  private others(node: SchemaNode, place: Place): void {
    const { value, depth } = place
    if (node.not !== undefined && this.judge.accepts(node.not, value, depth)) {
      this.report(ownRejection('Not', 'not'), place)
      // `{ not: {} }` is how TypeBox writes `never`.
      if (Object.keys(node.not.raw).length === 0) place.markWrongType()
    }
    if (isList(value) && node.contains !== undefined && !containsEnough(node, value, this.judge, depth)) {
      this.report(ownRejection('Contains', 'contains'), place)
    }
    if (isRecord(value)) this.keys(node, value, place)
  }

  private keys(node: SchemaNode, object: Fields, place: Place): void {
    for (const { keyword, trigger, names } of node.dependentRequired) {
      if (read(object, trigger) === undefined) continue
      const rejection = ownRejection(capitalize(keyword), keyword, { property: trigger }, 'DependentRequired')
      for (const name of names)
        if (read(object, name) === undefined) this.report(rejection, memberOf(place, name), place)
    }
    const { headerNames } = node
    if (headerNames !== undefined && !this.judge.hasHeaderCount(headerNames)) {
      const isShort = this.judge.headerNames.length < headerNames.min
      const [keyword, limit] = isShort ? ['minProperties', headerNames.min] : ['maxProperties', headerNames.max]
      const message = `must NOT have ${isShort ? 'fewer' : 'more'} than ${limit} properties`
      this.report(rejectionFor({ keyword, params: { limit }, message }, place.narrowed), place)
    }
    for (const name of this.judge.refusedHeaders(node)) this.report(BAD_NAME, memberOf(place, name), place)
    if (node.propertyNames === undefined) return
    for (const key of Object.keys(object)) {
      if (this.result.run.isFull) return
      if (this.judge.accepts(node.propertyNames, key, place.depth)) continue
      this.report(BAD_NAME, memberOf(place, key), place)
    }
  }
}
