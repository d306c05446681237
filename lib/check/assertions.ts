import type { ErrorObject } from 'ajv'
import { cached, type Fields, isFile, isList } from '../base/values.js'
import { UNBOUNDED } from '../constraints/built-in.js'
import { asConstraint, type Complaint, ownComplaint, raised } from '../constraints/complaint.js'
import type { AjvEngine } from '../schema/ajv.js'
import { dataContext, type Judge } from '../schema/judge.js'
import { isDataReference } from '../schema/keywords.js'
import type { SchemaNode } from '../schema/node.js'
import type { Shape } from '../schema/shape.js'
import { fileFits } from '../schema/verdicts.js'
import type { Place } from './place.js'
import { valueAt } from './pointer.js'

export function enumComplaint(values: readonly unknown[], ...keywords: string[]): Complaint {
  return { ...ownComplaint('Enum', 'enum', { values }), keywords }
}

/** Both bounds, from wherever in the shape they stand, as one `@Size` would have them. */
function sizeComplaint(keyword: string, shape: Shape, limit: unknown): Complaint {
  const bounds = (side: string): number[] =>
    [keyword.startsWith(side) && limit, ...shape.parts.map((part) => part.assertions[side + keyword.slice(3)])].filter(
      (bound) => typeof bound === 'number'
    )
  return asConstraint('Size', keyword, {
    min: Math.max(0, ...bounds('min')),
    max: Math.min(UNBOUNDED, ...bounds('max'))
  })
}

/** One of Ajv's errors under Bean Validation's code. */
export function complaintFor(error: Pick<ErrorObject, 'keyword' | 'params' | 'message'>, shape: Shape): Complaint {
  const { keyword } = error
  const params = error.params as Fields
  const bound = /^(exclusive)?(?:(min)|max)imum$/i.exec(keyword)
  if (bound !== null && typeof params.limit === 'number') {
    const side = bound[2] ? 'Min' : 'Max'
    if (!bound[1] && Number.isInteger(params.limit)) return asConstraint(side, keyword, { value: params.limit })
    return asConstraint(`Decimal${side}`, keyword, { value: params.limit, inclusive: !bound[1] })
  }
  if (/^(?:min|max)(?:Length|Items|Properties)$/.test(keyword)) return sizeComplaint(keyword, shape, params.limit)
  if (keyword === 'pattern') return asConstraint('Pattern', keyword, { regexp: params.pattern })
  if (keyword === 'format' && params.format === 'email') return asConstraint('Email', keyword)
  if (keyword === 'format') return ownComplaint('Format', keyword, { format: params.format })
  if (keyword === 'multipleOf') return ownComplaint('MultipleOf', keyword, { value: params.multipleOf })
  if (keyword === 'uniqueItems') return ownComplaint('UniqueElements', keyword)
  // Only `$data` brings these here, and its values are the caller's, so they are not listed.
  if (keyword === 'const' || keyword === 'enum') return ownComplaint('Enum', keyword, {}, 'Invalid')
  return { ...ownComplaint(raised(keyword), keyword, {}, 'Invalid'), literal: error.message }
}

const NONE: readonly Complaint[] = []
const splits = new WeakMap<SchemaNode, { plain: Fields; referring: [string, string][] }>()

function splitAssertions(node: SchemaNode): { plain: Fields; referring: [string, string][] } {
  const entries = Object.entries(node.assertions)
  return {
    plain: Object.fromEntries(entries.filter(([key, value]) => !isDataReference(value) && key !== 'uniqueItems')),
    referring: entries.flatMap(([key, value]) =>
      isDataReference(value) ? [[key, value.$data] as [string, string]] : []
    )
  }
}

/** Asks Ajv which of one node's own keywords a value breaks. */
export class Assertions {
  private readonly checks = new WeakMap<SchemaNode, ReturnType<AjvEngine['compile']> | null>()

  constructor(private readonly engine: AjvEngine) {}

  brokenBy(node: SchemaNode, place: Place, judge: Judge): readonly Complaint[] {
    const { value, settled } = place
    if (node.binary && isFile(value))
      return fileFits(node, value) ? NONE : [sizeComplaint('maxLength', settled, undefined)]
    const { plain, referring } = cached(splits, node, splitAssertions)
    const check = cached(this.checks, node, () => (Object.keys(plain).length > 0 ? this.engine.compile(plain) : null))
    const context = dataContext(place.parent?.value ?? [value], place.parent ? place.key : 0, judge.root)
    // Ajv keeps its errors on the function: they are read here, before any other code can run.
    const errors = check === null || check(value, context) ? [] : [...(check.errors ?? [])]
    for (const [keyword, pointer] of referring) {
      // On its own the value has no neighbours, so the one that `$data` means is put beside it.
      const beside = this.engine.compile({ properties: { value: { ...plain, [keyword]: { $data: '1/other' } } } })
      if (beside({ value, other: valueAt(place, pointer)?.value })) continue
      errors.push(...beside.errors!.filter((error) => error.keyword === keyword))
    }
    const complaints = errors.flatMap((error) => complaintsFor(error, settled))
    if (node.assertions.uniqueItems === true && isList(value) && judge.hasDuplicates(value)) {
      complaints.push(ownComplaint('UniqueElements', 'uniqueItems'))
    }
    return complaints
  }
}

/** Inside the app's own macro keywords ajv-errors picks the text, and wraps the errors that it stands for. */
function complaintsFor(error: ErrorObject, shape: Shape): Complaint[] {
  if (error.keyword !== 'errorMessage') return [complaintFor(error, shape)]
  const wrapped = error.params.errors as ErrorObject[]
  return wrapped.map((inner) => ({ ...complaintFor(inner, shape), literal: error.message }))
}
