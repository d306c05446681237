import { bold, count, printable } from '../terminal.js'
import { curlLine, variableOf } from './curl.js'
import type { Cause, Comparison, Difference } from './differences.js'
import { type Reply, VALID_VALUE } from './exchange.js'

export interface ReportOptions {
  /** Where the curl lines go. */
  readonly address: string
  readonly ownHeaders: readonly string[]
  /** Shows every difference, and not only one for each cause. */
  readonly all: boolean
}

const WIDTH = 300
const LISTED = 5

function excerpt(text: string, from = 0): string {
  const shown = text.slice(from, from + WIDTH)
  return printable((from > 0 ? '…' : '') + shown + (from + WIDTH < text.length ? '…' : ''))
}

function replyLine({ status, body, problem }: Reply): string {
  return `${status || 'no reply'} ${excerpt(problem ?? body.replace(/\s*\n\s*/g, ' '))}`
}

function differenceLines(difference: Difference, { address, ownHeaders }: ReportOptions): string[] {
  const { probe, mismatches } = difference
  const details = mismatches.slice(0, LISTED).flatMap(({ path, old, new: next }) => {
    let same = 0
    while (same < old.length && old[same] === next[same]) same++
    const from = same < WIDTH - 40 ? 0 : same - 40
    const place = printable(path && `${path}: `)
    return [`old  ${place}${excerpt(old, from)}`, `new  ${place}${excerpt(next, from)}`]
  })
  if (details.length === 0) details.push(`old  ${replyLine(difference.old)}`, `new  ${replyLine(difference.new)}`)
  return [
    printable(`${probe.route}, ${probe.field && `${probe.field}: `}${probe.change}`),
    ...[...details, curlLine(address, probe.request, ownHeaders)].map((line) => `  ${line}`)
  ]
}

function listed(routes: readonly string[], all: boolean): string {
  const shown = all ? routes : routes.slice(0, LISTED)
  return printable(shown.join(', ')) + (shown.length < routes.length ? `, and ${routes.length - LISTED} more` : '')
}

/** The shortest of those that have the change that the title names. */
function exampleOf(title: string, differences: readonly Difference[]): Difference {
  const size = ({ probe }: Difference): number =>
    (title.endsWith(probe.change) || probe.change === VALID_VALUE ? 0 : 1e9) + JSON.stringify(probe.request).length
  return differences.reduce((best, other) => (size(other) < size(best) ? other : best))
}

function causeLines({ title, hint, differences }: Cause, index: number, options: ReportOptions): string[] {
  const routes = [...new Set(differences.map(({ probe }) => probe.route))]
  const shown = options.all ? differences : [exampleOf(title, differences)]
  const lines = [
    `${count(differences.length, 'request')}, on ${listed(routes, options.all)}`,
    ...(hint === undefined ? [] : [printable(hint)]),
    ...shown.flatMap((difference) => ['', ...differenceLines(difference, options)])
  ]
  return [bold(printable(`${index + 1}. ${title}`)), ...lines.map((line) => line && `   ${line}`), '']
}

export function reportLines(comparison: Comparison, options: ReportOptions): string[] {
  const { total, causes, notPorted, failedInOld, neverAccepted } = comparison
  const sizeOf = (some: readonly Cause[]): number => some.reduce((sum, { differences }) => sum + differences.length, 0)
  const different = sizeOf(causes)
  // Rounded down, so that 100% means all.
  const percent = Math.floor((1000 * (total - different)) / total) / 10
  const lines = causes.flatMap((cause, index) => causeLines(cause, index, options))
  if (different > 0 && options.ownHeaders.length > 0) {
    const variables = options.ownHeaders.map(variableOf).join(' and ')
    lines.push(`Before you paste a curl line, set ${variables} to what you gave to --header.`, '')
  }
  lines.push(bold(`${total - different} of ${total} replies are the same (${percent}%).`))
  if (different > 0) {
    const verdicts = sizeOf(causes.filter(({ isVerdict }) => isVerdict))
    lines.push(`Different: ${different}, with ${count(causes.length, 'cause')}. Different verdicts: ${verdicts}.`)
  }
  if (notPorted > 0) {
    const failed =
      failedInOld > 0 ? ` The old handler answered ${failedInOld} of them with an error such as 404 or 500.` : ''
    lines.push(
      `Counted as the same: ${count(notPorted, 'request')} that reached a handler that is not ported (501).${failed}`
    )
  }
  if (neverAccepted.length > 0) {
    lines.push(
      `The old service accepted no request for ${count(neverAccepted.length, 'route')}, so the result says less there: ` +
        `${listed(neverAccepted, options.all)}. Check --old, --header and --value.`
    )
  }
  return lines
}
