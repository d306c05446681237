import { LosslessNumber, parse } from 'lossless-json'
import { parseDecimal } from '../../base/decimal.js'
import { isList, isRecord, read } from '../../base/values.js'
import type { Reply } from './exchange.js'

export interface BodyRules {
  /** What `--ignore` says. */
  readonly ignored: ReadonlySet<string>
  /** Both replies are errors, so the order of their lists does not count. */
  readonly areErrors: boolean
}

/** One place where two bodies differ. */
export interface Mismatch {
  /** Such as `errors[].code`. Empty for the whole body. */
  readonly path: string
  readonly old: string
  readonly new: string
}

/** A body without all that does not count. A leaf is its JSON text. */
type Tree = string | Tree[] | Map<string, Tree>

const DATE_TIME = /\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:?\d\d)?/g
const TIMESTAMP_KEY = /^time_?stamp$/i
/** A time without an offset can be from any time zone. */
const ANY_ZONE_MS = 27 * 3600_000
const CLOCK_DRIFT_MS = 3600_000
const MAX_DEPTH = 200

/** The JSON of a reply with its exact numbers, or else its text. */
export function contentOf({ body }: Reply): unknown {
  try {
    return parse(body)
  } catch {
    return body
  }
}

function canonicalNumber(text: string): string {
  const decimal = parseDecimal(text)
  if (decimal === undefined || !/[.e]/i.test(text) || Math.abs(decimal.scale) > 400) return text
  const { sign, digits, scale } = decimal
  const all = digits.padStart(scale + 1, '0') + '0'.repeat(Math.max(-scale, 0))
  const point = all.length - Math.max(scale, 0)
  return `${sign < 0 ? '-' : ''}${all.slice(0, point) || 0}.${all.slice(point)}`.replace(/\.?0*$/, '')
}

function textOf(tree: Tree | undefined): string {
  if (tree === undefined || typeof tree === 'string') return tree ?? '(missing)'
  if (Array.isArray(tree)) return `[${tree.map(textOf).join(',')}]`
  const members = [...tree].map(([key, member]) => `${JSON.stringify(key)}:${textOf(member)}`)
  return `{${members.sort().join(',')}}`
}

function treeOf(reply: Reply, { ignored, areErrors }: BodyRules): Tree {
  const isNow = (time: number, within: number): boolean => Math.abs(time - reply.at) < within
  const visit = (value: unknown, key: string, isInList: boolean, depth: number): Tree => {
    if (depth > MAX_DEPTH) throw new RangeError('too deep')
    const isTimestamp = TIMESTAMP_KEY.test(key)
    if (value instanceof LosslessNumber) {
      const isTime = isTimestamp || [1, 1000].some((unit) => isNow(Number(value.value) * unit, CLOCK_DRIFT_MS))
      return isTime ? '(a time)' : canonicalNumber(value.value)
    }
    if (typeof value === 'string') {
      const mask = (time: string): string => (isNow(Date.parse(time), ANY_ZONE_MS) ? '(a time)' : time)
      return JSON.stringify(isTimestamp ? '(a time)' : value.replace(DATE_TIME, mask))
    }
    if (isList(value)) {
      if (isTimestamp) return '[(a time)]'
      const items = value.map((item) => visit(item, '', true, depth + 1))
      // A list inside an error, such as its `codes`, has an order.
      if (!areErrors || isInList) return items
      const sorted = items.map((item) => ({ item, text: textOf(item) })).sort((a, b) => (a.text < b.text ? -1 : 1))
      return sorted.map(({ item }) => item)
    }
    if (!isRecord(value)) return String(value)
    const keys = Object.keys(value).filter((name) => !ignored.has(name))
    return new Map(keys.map((name) => [name, visit(read(value, name), name, isInList, depth + 1)]))
  }
  try {
    return visit(contentOf(reply), '', false, 0)
  } catch {
    return reply.body
  }
}

/** Some advice joins its errors into one message, in Spring's order, which changes from run to run. */
function isReordered(one: string, other: string): boolean {
  const pieces = (text: string): string =>
    text
      .split(/\s*(?:[,;[\]{}"]|\\n)\s*/)
      .sort()
      .join()
  return one.length === other.length && pieces(one) === pieces(other)
}

/** Every place where two bodies differ, apart from timestamps and the order of errors. */
export function mismatches(old: Reply, next: Reply, rules: BodyRules): Mismatch[] {
  const found = new Map<string, Mismatch>()
  const visit = (one: Tree | undefined, other: Tree | undefined, path: string): void => {
    if (one instanceof Map && other instanceof Map) {
      for (const key of new Set([...one.keys(), ...other.keys()]))
        visit(one.get(key), other.get(key), path === '' ? key : `${path}.${key}`)
    } else if (Array.isArray(one) && Array.isArray(other) && one.length === other.length) {
      one.forEach((item, index) => visit(item, other[index], `${path}[]`))
    } else if (one !== other && !found.has(path)) {
      if (rules.areErrors && typeof one === 'string' && typeof other === 'string' && isReordered(one, other)) return
      found.set(path, { path, old: textOf(one), new: textOf(other) })
    }
  }
  visit(treeOf(old, rules), treeOf(next, rules), '')
  return [...found.values()]
}
