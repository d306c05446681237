import { cached } from '../../base/values.js'
import { type Mismatch, mismatches } from './bodies.js'
import { type Exchange, type Probe, type Reply, VALID, VALID_VALUE } from './exchange.js'
import { learnVerdicts, NOT_PORTED, type Verdict } from './verdicts.js'

export interface Pair {
  readonly probe: Probe
  readonly old: Reply
  readonly new: Reply
}

export interface Difference extends Pair {
  /** Where only the bodies differ. */
  readonly mismatches: readonly Mismatch[]
}

/** Differences that probably have the same fix. */
export interface Cause {
  readonly title: string
  readonly hint?: string
  /** One service accepts what the other does not. */
  readonly isVerdict: boolean
  readonly differences: Difference[]
}

export interface Comparison {
  readonly total: number
  /** Those with differing verdicts come first, and then the largest. */
  readonly causes: readonly Cause[]
  /** Of the same replies, those where a 501 stood for the handler's reply. */
  readonly notPorted: number
  /** Of those, the ones where the old service answered with an error of its handler. */
  readonly failedInOld: number
  /** The routes for which the old service accepted no request. */
  readonly neverAccepted: readonly string[]
}

type Finding = Omit<Cause, 'differences'> & { readonly mismatches?: readonly Mismatch[] }

const ADVICE = 'Port the advice if TODO.md lists one, or see "Remaining differences" in docs/from-spring.md.'
const OWN_CHECK = 'The check may be in the Java handler, in a JPA entity, or in a validator that TODO.md lists.'

function verdictFinding({ old, new: next }: Pair, was: Verdict, is: Verdict, change: string): Finding {
  if (was === 'denies') {
    const hint = 'Send credentials with --header, or port the security that TODO.md lists.'
    return { title: `The old service denies (${old.status}) and the new one does not`, hint, isVerdict: true }
  }
  if (is === 'denies')
    return { title: `The new service denies (${next.status}) and the old one does not`, isVerdict: true }
  return {
    title: `The old service ${was} (${old.status}) and the new one ${is} (${next.status}): ${change}`,
    hint: next.status === NOT_PORTED ? OWN_CHECK : undefined,
    isVerdict: true
  }
}

/** A stub throws whatever the old service did, so all its requests have one cause. */
function stubFinding({ stubs }: Probe): Finding {
  const hint = 'Such a check throws until you port it. TODO.md says where it is.'
  return { title: `The new service fails (500) on a route with ${stubs.join(', ')}`, hint, isVerdict: true }
}

function replyFinding({ old, new: next }: Pair, areErrors: boolean, ignored: ReadonlySet<string>): Finding | undefined {
  const finding = (title: string): Finding => ({ title, hint: areErrors ? ADVICE : undefined, isVerdict: false })
  if (old.status !== next.status) return finding(`The status ${old.status} is now ${next.status}`)
  if (old.type !== next.type)
    return finding(`The content type of a ${old.status} was ${old.type || 'not set'}, and is ${next.type || 'not set'}`)
  if (old.location !== next.location && !ignored.has('Location')) {
    const mismatch = { path: 'Location', old: old.location ?? '(missing)', new: next.location ?? '(missing)' }
    return { ...finding(`The Location of a ${old.status} differs`), mismatches: [mismatch] }
  }
  const found = mismatches(old, next, { ignored, areErrors })
  if (found.length === 0) return undefined
  const paths = found.map(({ path }) => path).sort()
  const places = paths.slice(0, 5).join(', ') + (paths.length > 5 ? ' and more' : '')
  return { ...finding(`The body of a ${old.status} differs${places && ` in ${places}`}`), mismatches: found }
}

function incomplete({ old, new: next }: Pair): Finding | undefined {
  const [side, reply] = next.problem === undefined ? (['old', old] as const) : (['new', next] as const)
  if (reply.problem === undefined) return undefined
  // Beside a 501, only the status is needed.
  if (side === 'old' && old.status !== 0 && next.status === NOT_PORTED) return undefined
  return { title: `The ${side} service's reply cannot be compared: ${reply.problem}`, isVerdict: false }
}

/**
 * The change that made the verdicts differ. That is an earlier request's, if it got the same replies and this one only
 * builds on it. `roots` collects those requests for one route.
 */
function changeBehind(pair: Pair, roots: Pair[], ignored: ReadonlySet<string>): string {
  const root = roots.find(({ probe, old, new: next }) => {
    if (old.status !== pair.old.status || next.status !== pair.new.status) return false
    const isInside =
      pair.probe.field.startsWith(probe.field) && !/^[^.[]/.test(pair.probe.field.slice(probe.field.length))
    return probe.change === VALID || (isInside && mismatches(old, pair.old, { ignored, areErrors: true }).length === 0)
  })
  if (root === undefined) roots.push(pair)
  const { field, change } = (root ?? pair).probe
  return change === VALID_VALUE ? `${change} for ${field}` : change
}

export function compareReplies(pairs: readonly Pair[], ignored: ReadonlySet<string>): Comparison {
  const verdictOf = learnVerdicts(pairs.map(({ probe, old }): Exchange => ({ probe, reply: old })))
  const causes = new Map<string, Cause>()
  const roots = new Map<string, Pair[]>()
  const neverAccepted = new Set(pairs.map(({ probe }) => probe.route))
  let [notPorted, failedInOld] = [0, 0]

  for (const pair of pairs) {
    const { probe, old, new: next } = pair
    const [was, is] = [verdictOf(old), verdictOf(next)]
    if (was === 'accepts' && old.status !== 0) neverAccepted.delete(probe.route)

    let finding = incomplete(pair)
    const hasStub = old.status === NOT_PORTED || next.status === NOT_PORTED
    if (finding === undefined && hasStub && is === 'accepts' && (was === 'accepts' || was === 'fails')) {
      notPorted++
      if (was === 'fails') failedInOld++
      continue
    }
    const agree = was === is || (old.status === next.status && old.status >= 400)
    finding ??= agree
      ? replyFinding(pair, was !== 'accepts', ignored)
      : verdictFinding(
          pair,
          was,
          is,
          changeBehind(
            pair,
            cached(roots, probe.route, () => []),
            ignored
          )
        )
    if (finding === undefined) continue
    if (is === 'fails' && next.status === 500 && was !== 'denies' && probe.stubs.length > 0)
      finding = stubFinding(probe)
    const { mismatches = [], ...cause } = finding
    const { differences } = cached(causes, cause.title + cause.hint, (): Cause => ({ ...cause, differences: [] }))
    differences.push({ ...pair, mismatches })
  }

  const sorted = [...causes.values()].sort(
    (one, other) => Number(other.isVerdict) - Number(one.isVerdict) || other.differences.length - one.differences.length
  )
  return { total: pairs.length, causes: sorted, notPorted, failedInOld, neverAccepted: [...neverAccepted] }
}
