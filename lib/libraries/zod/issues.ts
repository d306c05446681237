import { type Fields, isList } from '../../base/values.js'
import { type Fault, lazily, type Problem } from '../adapter.js'
import { type Issue, type Path, pathOf } from '../standard.js'
import { english, type ErrorMap, textOf } from './installed.js'
import { globalConfig, partsOf, type Zod } from './tree.js'

/** The code of the issue that our copy of a schema adds under `readOnly: 'reject'`. */
export const READ_ONLY = 'read_only'

function boundOf(issue: Issue): Problem {
  const { origin } = issue
  const side = issue.code === 'too_small' ? 'min' : 'max'
  const limit = side === 'min' ? issue.minimum : issue.maximum
  if (/^(?:string|array|set|map|file)$/.test(String(origin)))
    return { kind: 'size', ...(issue.exact ? { min: Number(limit), max: Number(limit) } : { [side]: Number(limit) }) }
  const inclusive = issue.inclusive !== false
  return { kind: 'bound', side, limit: origin === 'date' ? new Date(Number(limit)) : limit, inclusive }
}

function problemOf(issue: Issue, below: (issues: unknown) => Fault[]): Problem {
  const { code, input, format } = issue
  switch (code) {
    case 'invalid_type':
      return input === undefined ? { kind: 'missing' } : { kind: 'type', expected: String(issue.expected) }
    case 'too_small':
    case 'too_big':
      return boundOf(issue)
    case 'not_multiple_of':
      return { kind: 'multiple', divisor: issue.divisor }
    case 'invalid_format':
      if (format !== 'regex') return { kind: 'format', format: String(format) }
      return { kind: 'pattern', regexp: String(issue.pattern).replace(/^\/(.*)\/\w*$/s, '$1') }
    case 'invalid_value':
      if (input === undefined) return { kind: 'missing' }
      return { kind: 'literal', values: issue.values as unknown[] }
    case 'invalid_union':
      if (isList(issue.options)) return { kind: 'literal', values: issue.options }
      return input === undefined ? { kind: 'missing' } : { kind: 'union', branches: (issue.errors as []).map(below) }
    case 'invalid_key':
      return { kind: 'badKey' }
    case READ_ONLY:
      return { kind: 'readOnly' }
    case 'custom': {
      const own = (issue.params as Fields | undefined)?.code
      return { kind: 'refinement', code: typeof own === 'string' ? own : undefined }
    }
    default:
      return { kind: 'other', name: String(code) }
  }
}

const FALLBACK = 'Invalid input'

function isEnglish(locale: ErrorMap | undefined): boolean {
  return locale === undefined || textOf(locale({ code: 'custom', path: [] })) === FALLBACK
}

/** Zod wraps a message that is given as a text in a function without parameters. */
export function hasFixedMessage(schema: Zod, text: string): boolean {
  const definitions = partsOf(schema).flatMap(({ _zod: { def } }) => [
    def,
    ...(def.checks ?? []).map(({ _zod }) => _zod.def)
  ])
  return definitions.some(({ error }) => {
    try {
      return typeof error === 'function' && error.length === 0 && textOf((error as () => string)()) === text
    } catch {
      // It reads the issue after all, as `(...args) => …` does.
      return false
    }
  })
}

/** Listens to one parse, to learn which messages are Zod's own, and which come from `z.config`. */
export class Listener {
  private authors: Map<string, 'zod' | 'config'> | undefined = undefined
  /** The codes of the issues that a config which we cannot read may have worded. */
  private leftToConfig: Set<unknown> | undefined = undefined

  constructor(private readonly schema: Zod) {}

  /** Zod asks this only where the schema has no message. It answers as Zod would, since a `catch` may read the text. */
  readonly error = (issue: Fields): string | undefined => {
    const config = globalConfig(this.schema)
    const authors = (this.authors ??= new Map([[FALLBACK, 'zod']]))
    const builtIn = config ? undefined : english()
    if (builtIn !== undefined) {
      authors.set(textOf(builtIn(issue)) ?? FALLBACK, 'zod')
      ;(this.leftToConfig ??= new Set()).add(issue.code)
      return undefined
    }
    const custom = textOf(config?.customError?.(issue))
    const text = custom ?? textOf(config?.localeError?.(issue)) ?? FALLBACK
    if (!authors.has(text)) authors.set(text, custom === undefined && isEnglish(config?.localeError) ? 'zod' : 'config')
    return text
  }

  faults(issues: readonly Issue[]): Iterable<Fault> {
    return lazily(issues, (issue) => this.faultsOf(issue, []))
  }

  private faultsOf(issue: Issue, outer: Path): Fault[] {
    const path = [...outer, ...pathOf(issue)]
    const worded = [issue, ...(issue.code === 'invalid_key' ? (issue.issues as Issue[]) : [])]
    const own = worded.find((one) => !this.authors?.has(one.message))
    const message = (own ?? worded.find((one) => this.authors?.get(one.message) === 'config'))?.message
    const words = { message, isGlobal: own === undefined || this.leftToConfig?.has(own.code) }
    if (issue.code === 'unrecognized_keys')
      return (issue.keys as string[]).map((key) => ({
        problem: { kind: 'unknownKey' },
        path: [...path, key],
        ...words
      }))
    const problem = problemOf(issue, (issues) => (issues as Issue[]).flatMap((one) => this.faultsOf(one, path)))
    // What `coerce` could not convert is no value, and an unknown tag's input is the whole object.
    const hasValue = issue.received === undefined && issue.discriminator === undefined && issue.code !== 'invalid_key'
    return [{ problem, path, ...words, value: hasValue ? issue.input : undefined }]
  }
}
