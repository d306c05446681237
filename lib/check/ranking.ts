import { cached, type Fields, isContainer, isList, isRecord, read } from '../base/values.js'
import { type Rejection, capitalize, ownRejection } from '../constraints/rejection.js'
import type { Judge } from '../schema/judge.js'
import { nameOf } from '../schema/names.js'
import type { SchemaNode, Union } from '../schema/node.js'
import { Shape } from '../schema/shape.js'
import { ANY_TYPE, fits, isNullOnly, literalsOf, namedTypes } from '../schema/types.js'

// Which branch of a union a caller meant. It only chooses the errors to show: the verdict has been given by then.

/** How far down to look for the deepest error. */
const MAX_LEVELS = 4

/** Higher is likelier. Each counts only among the branches that tie on those before it. */
const CRITERIA: readonly ((shape: Shape, value: unknown, judge: Judge, depth: number) => number)[] = [
  (shape, value, judge, depth) => {
    let score = 0
    for (const [key, child] of isRecord(value) ? shape.properties : []) {
      const member = read(value as Fields, key)
      if (member === undefined || child.parts.every((part) => literalsOf(part)?.length !== 1)) continue
      score += judge.acceptsAll(child, member, depth + 1) ? 1 : -1
    }
    return score
  },
  (shape, value) => countPresent(shape.required, value),
  (shape, value) => countPresent(shape.widest.properties.keys(), value),
  (shape, value, judge, depth) => depthOfError(shape, value, judge, depth, MAX_LEVELS),
  (shape, value) => countPresent(shape.required, value) - shape.required.size,
  // A lone special value, such as "none" beside a URL, is not what a caller mistypes.
  (shape) => (shape.parts.some((part) => literalsOf(part)?.length === 1) ? 0 : 1)
]

function countPresent(keys: Iterable<string>, value: unknown): number {
  return isRecord(value) ? [...keys].filter((key) => read(value, key) !== undefined).length : 0
}

/** Two for each level down to the first member that is wrong, and one if that has at least the right type. */
function depthOfError(shape: Shape, value: unknown, judge: Judge, depth: number, levels: number): number {
  if (!fits(shape.types, value) || shape.parts.some((part) => part.never)) return -1
  if (!isContainer(value) || levels === 0) return 1
  const { nonNull } = shape
  for (const key of isList(value) ? value.keys() : Object.keys(value)) {
    const child = nonNull.child(key)
    const member = (value as Fields)[key]
    if (child.parts.some((part) => part.never)) return 1
    if (!judge.acceptsAll(child, member, depth + 1))
      return 3 + depthOfError(child, member, judge, depth + 1, levels - 1)
  }
  return 1
}

export function likeliestBranch(
  branches: readonly SchemaNode[],
  value: unknown,
  judge: Judge,
  depth: number
): SchemaNode | undefined {
  let left = branches
  for (const criterion of CRITERIA) {
    const scores = left.map((branch) => criterion(Shape.alone(branch), value, judge, depth))
    const best = Math.max(...scores)
    left = left.filter((_, index) => scores[index] === best)
    if (left.length === 1) return left[0]
  }
  return undefined
}

function describe(branch: SchemaNode, siblings: readonly Shape[]): string {
  const shape = Shape.alone(branch)
  const literals = literalsOf(branch)
  if (literals !== undefined)
    return (
      literals
        .slice(0, 8)
        .map((one) => JSON.stringify(one))
        .join(', ') + (literals.length > 8 ? ', …' : '')
    )
  const ownKeys = [...shape.required].filter((key) => !siblings.every(({ required }) => required.has(key)))
  if (ownKeys.length > 0) return ownKeys.join(' + ')
  const [format, pattern, title] = ['format', 'pattern', 'title'].map(
    (keyword) => shape.find(keyword) as string | undefined
  )
  const types = shape.types === ANY_TYPE ? '' : namedTypes(shape.types).join(', ')
  const named = types === 'object' || types === '' ? (title ?? (branch.refs[0] && nameOf(branch.refs[0]))) : undefined
  return format ?? (pattern && `/${pattern}/`) ?? named ?? types
}

const rejections = new WeakMap<Union, Rejection>()

/** The one error for a union in which no branch stands out. It names the alternatives, where they differ in words. */
export function unionRejection(union: Union): Rejection {
  return cached(rejections, union, ({ keyword, branches }) => {
    const code = capitalize(keyword)
    const listed = branches.filter((branch) => !branch.never && !isNullOnly(branch))
    const siblings = listed.map((branch) => Shape.alone(branch))
    const names = [...new Set(listed.map((branch) => describe(branch, siblings)))].filter((name) => name !== '')
    const rejection = ownRejection(code, keyword)
    return names.length < 2
      ? rejection
      : { ...rejection, attributes: { alternatives: names.join('; ') }, text: `${code}.named` }
  })
}
