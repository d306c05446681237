import { createContext, Script } from 'node:vm'
import { isLosslessNumber, type LosslessNumber } from 'lossless-json'
import { cached, read } from '../../base/values.js'
import { BUILT_IN, type ConstraintType, type Test } from '../../constraints/built-in.js'
import { HIBERNATE } from '../../constraints/hibernate.js'
import type { Pattern } from '../../schema/node.js'
import type { Constraint } from '../model/types.js'

/** A value for a request. `undefined` is one that is left out. */
export type Sample =
  undefined | null | boolean | string | LosslessNumber | readonly Sample[] | { readonly [key: string]: Sample }

const TYPES = { ...BUILT_IN, ...HIBERNATE }
const CLOCK = { now: () => new Date('2050-01-01') }
const PATTERN_MS = 250
const MATCH = new Script('pattern.test(text)')
const context = createContext()
const tests = new WeakMap<Constraint, Test>()

/** A service's pattern can backtrack for hours on a long text. One that is slow once is not asked again. */
function withTimeLimit(source: string, flags: string): Pattern {
  const pattern = new RegExp(source, flags)
  let isSlow = false
  return {
    test(text) {
      try {
        return isSlow || MATCH.runInContext(Object.assign(context, { pattern, text }), { timeout: PATTERN_MS }) === true
      } catch {
        return (isSlow = true)
      }
    }
  }
}

function typeOf({ name, custom }: Constraint): ConstraintType | undefined {
  return custom ? undefined : (read(TYPES, name) as ConstraintType | undefined)
}

function testOf(constraint: Constraint): Test {
  const type = typeOf(constraint)
  // A date may have a pattern of its own, so whoever makes one says whether it is past.
  if (type === undefined || type.temporal) return () => true
  return type.test({ ...type.defaults, ...constraint.attributes }, withTimeLimit)
}

/** Whether a sample satisfies the constraints that we can run. It helps to choose requests, and judges no reply. */
export function passes(sample: Sample, constraints: readonly Constraint[]): boolean {
  return constraints.every((constraint) => {
    if (sample === undefined || sample === null) return !typeOf(constraint)?.rejectsNull
    try {
      return cached(tests, constraint, testOf)(isLosslessNumber(sample) ? sample.value : sample, CLOCK)
    } catch {
      // The constraint has a pattern or a type that the plugin does not support.
      return true
    }
  })
}
