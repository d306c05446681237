import type { ErrorObject, ValidateFunction } from 'ajv'
import { cached, type Fields, isFile, isList } from '../base/values.js'
import { type Complaint, ownComplaint } from '../constraints/complaint.js'
import type { AjvEngine } from '../schema/ajv.js'
import { dataContext, type Judge } from '../schema/judge.js'
import { ASSERTIONS, isDataReference } from '../schema/keywords.js'
import type { SchemaNode } from '../schema/node.js'
import type { Shape } from '../schema/shape.js'
import { fileFits } from '../schema/verdicts.js'
import type { Place } from './place.js'
import { valueAt } from './pointer.js'
import { complaintFor, sizeComplaint } from './standard.js'

const NONE: readonly Complaint[] = []
const NOT_UNIQUE = ownComplaint('UniqueElements', 'uniqueItems')

/** Asks Ajv which of one node's own keywords a value breaks. */
export class Assertions {
  private readonly plain: Fields
  private readonly check: ValidateFunction
  /** The keywords whose value is a `$data` pointer. */
  private readonly referring: readonly (readonly [keyword: string, pointer: string])[]
  private readonly isUnique: boolean
  private readonly isBinary: boolean
  private readonly complaints = new Map<string, Complaint>()

  constructor(
    private readonly node: SchemaNode,
    private readonly shape: Shape,
    private readonly engine: AjvEngine
  ) {
    const entries = Object.entries(node.assertions)
    this.plain = Object.fromEntries(entries.filter(([key, value]) => !isDataReference(value) && key !== 'uniqueItems'))
    this.check = engine.compile(this.plain)
    this.referring = entries.flatMap(([key, value]) => (isDataReference(value) ? [[key, value.$data] as const] : []))
    this.isUnique = node.assertions.uniqueItems === true
    this.isBinary = node.binary
  }

  brokenBy(place: Place, judge: Judge): readonly Complaint[] {
    const { value, parent } = place
    if (this.isBinary && isFile(value))
      return fileFits(this.node, value) ? NONE : [sizeComplaint('maxLength', this.shape, undefined)]
    const isSound = this.check(value, dataContext(parent?.value ?? [value], parent ? place.key : 0, judge.root))
    if (isSound && !this.isUnique && this.referring.length === 0) return NONE

    const complaints: Complaint[] = []
    // Ajv keeps its errors on the function: they are read here, before any other code can run.
    if (!isSound) for (const error of this.check.errors ?? []) this.translate(error, complaints)
    for (const [keyword, pointer] of this.referring) {
      // On its own the value has no neighbours, so the one that `$data` means is put beside it.
      const beside = this.engine.compile({ properties: { value: { ...this.plain, [keyword]: { $data: '1/other' } } } })
      if (beside({ value, other: valueAt(place, pointer)?.value })) continue
      for (const error of beside.errors!)
        if (error.keyword === keyword) complaints.push(complaintFor(error, this.shape))
    }
    if (this.isUnique && isList(value) && judge.hasDuplicates(value)) complaints.push(NOT_UNIQUE)
    return complaints
  }

  private translate(error: ErrorObject, into: Complaint[]): void {
    const { keyword, schemaPath, message, params } = error
    if (keyword === 'errorMessage') {
      // Inside the app's own macro keywords ajv-errors picks the text, and wraps the errors that it stands for.
      for (const inner of params.errors as ErrorObject[])
        into.push({ ...complaintFor(inner, this.shape), literal: message })
    } else if (ASSERTIONS.has(keyword))
      into.push(cached(this.complaints, schemaPath, () => complaintFor(error, this.shape)))
    else into.push(complaintFor(error, this.shape))
  }
}
