import type { ErrorObject } from 'ajv'
import { cached, type Fields, isFile, isList } from '../base/values.js'
import { BUILT_IN } from '../constraints/built-in.js'
import { asConstraint, ownRejection, type Rejection } from '../constraints/rejection.js'
import type { AjvEngine } from '../schema/ajv.js'
import { dataContext, type Judge } from '../schema/judge.js'
import { ASSERTIONS, isDataReference } from '../schema/keywords.js'
import type { SchemaNode } from '../schema/node.js'
import type { Shape } from '../schema/shape.js'
import { fileFits, hasMediaType } from '../schema/verdicts.js'
import type { Place } from './place.js'
import { placeOfError, valueAt } from './pointer.js'
import { rejectionFor, sizeRejection } from './keyword-codes.js'

export interface Broken {
  readonly rejection: Rejection
  readonly place: Place
  readonly owner: Place
  /** The place of a value that `$data` has put into the rejection. */
  readonly quotes?: Place
}

/** Asks Ajv which of one node's own keywords a value breaks, and adds them to a list. */
export type Assertions = (place: Place, judge: Judge, into: Broken[]) => void

const NOT_UNIQUE = ownRejection('UniqueElements', 'uniqueItems')

export function compileAssertions(node: SchemaNode, shape: Shape, engine: AjvEngine): Assertions {
  const entries = Object.entries(node.assertions)
  const plain = Object.fromEntries(entries.filter(([key, value]) => !isDataReference(value) && key !== 'uniqueItems'))
  const referring = entries.flatMap(([key, value]) => (isDataReference(value) ? [[key, value.$data] as const] : []))
  const check = engine.compile(plain)
  const textTests = node.textTests.map(({ keyword, name, attributes, holds }) => ({
    holds,
    rejection:
      name in BUILT_IN ? asConstraint(name as 'Size', keyword, attributes) : ownRejection(name, keyword, attributes)
  }))
  const known = new Map<string, Rejection>()

  function translate(error: ErrorObject): Rejection[] {
    // Inside the app's own macro keywords ajv-errors picks the text, and wraps the errors that it stands for.
    if (error.keyword === 'errorMessage') {
      const inner = error.params.errors as ErrorObject[]
      return inner.map((one) => ({ ...rejectionFor(one, shape), literal: error.message, ajv: undefined }))
    }
    return [rejectionFor(error, shape)]
  }

  const { binary, modifiesValue } = node
  const isUnique = node.assertions.uniqueItems === true
  const hasAppKeywords = Object.keys(plain).some((keyword) => !ASSERTIONS.has(keyword))

  /** The app's own keywords may read the value's surroundings, and change it there. */
  function checkInPlace(place: Place, judge: Judge): boolean {
    const { value, parent } = place
    const [holder, key] = parent ? [parent.value as Fields, place.key] : [{ value } as Fields, 'value']
    const isValid = check(value, dataContext(holder, key, judge.root))
    if (modifiesValue) place.value = holder[key]
    return isValid
  }

  return (place, judge, into) => {
    const { value } = place
    const add = (rejection: Rejection): void => void into.push({ rejection, place, owner: place })
    if (binary && isFile(value)) {
      if (!fileFits(node, value)) add(sizeRejection('maxLength', shape, undefined))
      if (!hasMediaType(node, value))
        add(ownRejection('ContentMediaType', 'contentMediaType', { types: node.raw.contentMediaType }))
      return
    }
    if (!(hasAppKeywords ? checkInPlace(place, judge) : check(value))) {
      // Ajv keeps its errors on the function: they are read here, before any other code can run.
      for (const error of check.errors!) {
        if (!hasAppKeywords) add(cached(known, error.keyword, () => rejectionFor(error, shape)))
        else for (const rejection of translate(error)) into.push({ rejection, ...placeOfError(place, error) })
      }
    }
    for (const { holds, rejection } of textTests) if (typeof value === 'string' && !holds(value)) add(rejection)
    for (const [keyword, pointer] of referring) {
      // On its own the value has no neighbours, so the one that `$data` means is put beside it.
      const beside = engine.compile({ properties: { value: { ...plain, [keyword]: { $data: '1/other' } } } })
      const quotes = valueAt(place, pointer)
      if (beside({ value, other: quotes?.value })) continue
      for (const error of beside.errors!)
        if (error.keyword === keyword) into.push({ rejection: rejectionFor(error, shape), place, owner: place, quotes })
    }
    if (isUnique && isList(value) && judge.hasDuplicates(value)) add(NOT_UNIQUE)
  }
}
