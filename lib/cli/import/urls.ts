import { identifier } from './names.js'

/** One of Spring's path patterns, for Fastify's router. */
export interface Url {
  readonly url: string
  /** Routes with the same shape are one route to Fastify. */
  readonly shape: string
  /** By Spring's name. */
  readonly variables: ReadonlyMap<string, Variable>
  /** Some requests that Spring matched do not match. */
  readonly isNarrower: boolean
}

interface Variable {
  /** Its key in `request.params`. */
  readonly key: string
  /** A regular expression that the router does not take, so that the schema must check it. */
  readonly regexp?: string
}

/** A variable, whose regular expression may have braces of its own, or a wildcard. */
const TOKEN = /\{(\*?)([^{}:]*)(?::((?:\\.|[^{}\\]|\{[^{}]*\})*))?\}|\*\*?|\?/g
const REST = /\/(?:\*\*|\{\*([^{}]*)\})$/

/** The router takes no flags and no capturing groups, and refuses a repetition inside a repetition. */
function forRouter(regexp: string): string | undefined {
  const bare = regexp.replace(/\\[dDwWsS\W]/g, 'x').replace(/\[[^[\]()\\&]+\]/g, 'x')
  if (/[\\[\]/]|\(\?[^:]|\)[*+?{]|[*+?}]\+/.test(bare) || (bare.match(/[*+?{]/g)?.length ?? 0) > 20) return undefined
  const source = regexp
    .replace(/^\^|(?<!\\)\$$/g, '')
    .replace(/\\.|\((?!\?)/g, (token) => (token === '(' ? '(?:' : token))
  try {
    new RegExp(source)
    return source
  } catch {
    return undefined
  }
}

function convert(path: string, rest?: string): Url {
  const variables = new Map<string, Variable>()
  const keys = new Set<string>()
  let [url, shape, position, isNarrower] = ['', '', 0, false]
  const addText = (text: string): void => {
    url += text.replaceAll(':', '::')
    shape += text
  }
  for (const { 0: token, 2: name, 3: written, index } of path.matchAll(TOKEN)) {
    addText(path.slice(position, index))
    position = index + token.length
    isNarrower ||= token === '**'
    let key = identifier(name || 'wildcard')
    while (keys.has(key)) key += '_'
    keys.add(key)
    const regexp = token === '?' ? '.' : /^\.[*+]$/.test(written ?? '') ? undefined : written
    // Without a regular expression, the router reads any text but these as more of the name.
    const source = (regexp && forRouter(regexp)) || (/^[^/.-]/.test(path.slice(position)) ? '.+' : undefined)
    url += source ? `:${key}(^${source}$)` : `:${key}`
    shape += source ? '\0()' : '\0'
    if (name) variables.set(name, { key, regexp: regexp && !forRouter(regexp) ? regexp : undefined })
  }
  addText(path.slice(position))
  if (rest === undefined) return { url: url || '/', shape: shape || '/', variables, isNarrower }
  if (rest !== '') variables.set(rest, { key: '*' })
  return { url: `${url}/*`, shape: `${shape}/*`, variables, isNarrower }
}

/** Spring's `/files/**` also matches `/files`, for which Fastify needs a second route. That one comes last. */
export function urlsOf(path: string): Url[] {
  const match = REST.exec(path)
  if (match === null) return [convert(path)]
  const start = path.slice(0, match.index)
  return [convert(start, match[1] ?? ''), ...(start === '' ? [] : [convert(start)])]
}
