import { isRecord, read } from '../base/values.js'
import type { Judge } from '../schema/judge.js'
import type { SchemaNode, Union } from '../schema/node.js'
import type { Shape } from '../schema/shape.js'
import { type Tag, UnionAnalysis } from '../schema/union.js'

import { likeliestBranch } from './ranking.js'

/** A union in which no branch was meant. */
export interface Miss {
  readonly union: Union
  /** Set where the value is none of a union of literals. */
  readonly literals?: readonly unknown[]
  /** Set where the tag is missing or unknown. */
  readonly tag?: Tag
  /** Set where the value matches none of several branches that it could have meant. */
  readonly candidates?: readonly SchemaNode[]
  /** Set where one branch stands out. Its errors are reported, but nothing says that the value is of its type. */
  readonly guess?: SchemaNode
}

/** The shape with the branches that the value takes, or that it was meant to take. */
export function narrow(shape: Shape, value: unknown, judge: Judge, depth: number, misses?: Miss[]): Shape {
  // A branch may bring forks of its own, which the next round settles.
  for (let index = 0; index < shape.forks.length;) {
    const taken: SchemaNode[] = []
    for (; index < shape.forks.length; index++) {
      const fork = shape.forks[index]!
      const branch = fork.keyword === 'if' ? judge.outcome(fork, value, depth) : choose(fork, value, judge, depth)
      if (branch === undefined) continue
      if (!('union' in branch)) taken.push(branch)
      else if (misses !== undefined) {
        const guess = branch.candidates && likeliestBranch(branch.candidates, value, judge, depth)
        if (guess !== undefined) taken.push(guess)
        misses.push({ ...branch, guess })
      }
    }
    shape = shape.andAll(taken)
  }
  return shape
}

function choose(union: Union, value: unknown, judge: Judge, depth: number): SchemaNode | Miss {
  const analysis = UnionAnalysis.of(union)
  const { literals, tag } = analysis
  if (literals !== undefined && !literals.has(value)) return { union, literals: literals.values }
  const candidates = analysis.candidates(value)
  const tagged = analysis.tagged(value)
  const hasWrongTag = tag !== undefined && isRecord(value) && tagged === undefined
  // No other branch can match, so this one's faults are the union's.
  if (candidates.length === 1 && !hasWrongTag) return candidates[0]!
  if (candidates.length === 0) return hasWrongTag && tag.isDecisive ? { union, tag } : (analysis.sole ?? { union })

  let accepting: SchemaNode | undefined
  for (const branch of candidates) {
    if (!judge.accepts(branch, value, depth)) continue
    if (union.keyword === 'anyOf' || (tag?.isDecisive && !hasWrongTag)) return branch
    if (accepting !== undefined) return hasWrongTag && tag.isDecisive ? { union, tag } : { union }
    accepting = branch
  }
  if (accepting !== undefined) return accepting
  if (tagged?.length === 1) return tagged[0]!
  return hasWrongTag && (tag.required || read(value, tag.name) !== undefined) ? { union, tag } : { union, candidates }
}
