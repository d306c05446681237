import { isLosslessNumber, stringify } from 'lossless-json'
import type { Parameter, Route, Value } from '../model/types.js'
import type { HttpRequest } from './exchange.js'
import type { Sample } from './passes.js'

export type Samples = ReadonlyMap<Parameter, Sample>
type Pair = readonly [name: string, text: string]

/** `{id}`, `{id:\d{4}}` or `{*rest}`. */
export const PATH_VARIABLE = /\{\*?([^:{}]+)(?::((?:[^{}]|\{[^{}]*\})*))?\}/g

const FORM = 'application/x-www-form-urlencoded'
const MULTIPART = 'multipart/form-data'
const BOUNDARY = 'compare-boundary'
const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/
const TRANSPORT_HEADER = /^(?:host|content-length|transfer-encoding|connection|upgrade|expect)$/i

/** A header that a probe may have. */
export function isProbeHeader(name: string, value: string): boolean {
  return HEADER_NAME.test(name) && !TRANSPORT_HEADER.test(name) && /^[ -~]*$/.test(value)
}

export function isFile({ type }: Value): boolean {
  return type.kind === 'file' || (type.kind === 'list' && isFile(type.item))
}

/** Jackson reads it. Spring hands a `String` or a `byte[]` over as it came. */
export function isJson({ source, value }: Parameter, route: Route): boolean {
  if (source !== 'body' && source !== 'part') return false
  return !isFile(value) && !['string', 'bytes'].includes(value.type.kind) && route.consumes[0] !== FORM
}

function escape(text: string): string {
  return encodeURIComponent(Buffer.from(text).toString()).replaceAll("'", '%27')
}

function isScalar(sample: Sample): boolean {
  return typeof sample !== 'object' || isLosslessNumber(sample)
}

/** As Spring's binder reads it: `tags=a&tags=b`, `pets[0].name=c` and `notes[key]=d`. */
function flatten(name: string, sample: Sample, value: Value | undefined): [...Pair, Value | undefined][] {
  if (sample === undefined || sample === null) return []
  if (typeof sample !== 'object') return [[name, String(sample), value]]
  if (isLosslessNumber(sample)) return [[name, sample.value, value]]
  const type = value?.type
  return Object.entries(sample).flatMap(([key, item]) => {
    if (Array.isArray(sample) || (type?.kind === 'map' && name !== '')) {
      const isRepeated = Array.isArray(sample) && isScalar(item)
      return flatten(isRepeated ? name : `${name}[${key}]`, item, type && 'item' in type ? type.item : undefined)
    }
    const property = type?.kind === 'bean' ? type.bean.properties.find((own) => own.name === key) : undefined
    return flatten(name === '' ? key : `${name}.${key}`, item, property?.value)
  })
}

function urlEncoded(pairs: readonly Pair[]): string {
  return pairs.map(([name, text]) => `${escape(name)}=${escape(text)}`).join('&')
}

function part(name: string, text: string, more = ''): string {
  const quoted = name.replace(/["\r\n]/g, escape)
  return `--${BOUNDARY}\r\nContent-Disposition: form-data; name="${quoted}"${more}\r\n\r\n${text}\r\n`
}

function json(sample: Sample, { type }: Value): string {
  const rootName = type.kind === 'bean' ? type.bean.rootName : undefined
  return stringify(rootName === undefined ? sample : { [rootName]: sample }) ?? ''
}

/** What a mapping's `params` or `headers` ask for. */
function conditions(list: readonly string[], sent: readonly Pair[]): Pair[] {
  return list.flatMap((condition) => {
    const [, name, text] = /^([^!=]+)(?:=(.*))?$/.exec(condition) ?? []
    return name === undefined || sent.some(([other]) => other === name) ? [] : [[name, text ?? '1'] as const]
  })
}

function fillPath(pattern: string, variables: readonly Pair[]): string {
  const fill = (name: string): string => {
    const texts = variables.filter(([other]) => other === name).map(([, text]) => escape(text))
    return texts.join(',')
  }
  const literal = (text = ''): string => text.replace(/\*+|\?/g, 'x').replace(/[^\w/.~:@,;=+-]+/gu, escape)
  // `split` gives the text before each variable, then its name and its pattern.
  const pieces = pattern.split(PATH_VARIABLE)
  return pieces.map((piece, index) => [literal, fill, () => ''][index % 3]!(piece)).join('') || '/'
}

/** Writes the values of a route's parameters as a request. `path` is the route's pattern with the context path. */
export function encode(route: Route, method: string, path: string, samples: Samples): HttpRequest {
  const [variables, query, headers, cookies, fields]: [Pair[], Pair[], Pair[], Pair[], Pair[]] = [[], [], [], [], []]
  const parts: string[] = []
  const consumed = route.consumes.find((type) => !/[*!]/.test(type))
  const hasBody = route.parameters.some(({ source }) => source === 'body')
  const takesForm = !hasBody && !['GET', 'HEAD', 'DELETE'].includes(method)
  const isMultipart = takesForm && (consumed === MULTIPART || route.parameters.some(needsMultipart))
  let body: { type: string; text: string } | undefined

  for (const [parameter, sample] of samples) {
    const { source, name, value } = parameter
    if (source === 'body') {
      const type = consumed ?? (isJson(parameter, route) ? 'application/json' : 'text/plain')
      const pairs = flatten('', sample, value).map(([key, text]) => [key, text] as const)
      const raw = typeof sample === 'string' ? sample : urlEncoded(pairs)
      body = { type, text: sample === undefined ? '' : isJson(parameter, route) ? json(sample, value) : raw }
    } else if (source === 'part' && isJson(parameter, route)) {
      if (sample !== undefined) parts.push(part(name, json(sample, value), '\r\nContent-Type: application/json'))
    } else {
      const isSpread = ['model', 'pageable', 'sort'].includes(source) || value.type.kind === 'map'
      const isField = isMultipart || (takesForm && (consumed === FORM || (source === 'model' && !consumed)))
      const target = { path: variables, header: headers, cookie: cookies, pageable: query, sort: query }[
        source as string
      ]
      for (const [key, text, leaf] of flatten(isSpread ? '' : name, sample, value)) {
        if (leaf?.type.kind === 'file') parts.push(part(key, text, '; filename="a.txt"\r\nContent-Type: text/plain'))
        else (target ?? (isField ? fields : query)).push([key, text])
      }
    }
  }

  if (isMultipart) {
    const text = [...fields.map(([name, value]) => part(name, value)), ...parts, `--${BOUNDARY}--\r\n`].join('')
    body = { type: `${MULTIPART}; boundary=${BOUNDARY}`, text }
  } else if (fields.length > 0 || (!hasBody && consumed !== undefined)) {
    body = { type: consumed ?? FORM, text: urlEncoded(fields) }
  }
  query.push(...conditions(route.conditions.params, [...query, ...fields]))
  headers.push(...conditions(route.conditions.headers, headers))
  if (cookies.length > 0) headers.push(['Cookie', cookies.map((pair) => urlEncoded([pair])).join('; ')])
  const [produced] = route.produces
  if (produced !== undefined && !produced.includes('json')) headers.push(['Accept', `${produced}, */*;q=0.1`])
  return {
    method,
    path: fillPath(path, variables) + (query.length > 0 ? `?${urlEncoded(query)}` : ''),
    headers: joinHeaders(headers, body?.type),
    ...(body?.text && method !== 'HEAD' && { body: body.text })
  }
}

function needsMultipart({ source, value }: Parameter): boolean {
  const properties = source === 'model' && value.type.kind === 'bean' ? value.type.bean.properties : []
  return source === 'part' || isFile(value) || properties.some((property) => isFile(property.value))
}

function joinHeaders(pairs: readonly Pair[], contentType: string | undefined): Record<string, string> {
  const headers = new Map<string, string>()
  for (const [name, text] of pairs) {
    const [key, value] = [name.toLowerCase(), text.replace(/[^ -~]+/gu, escape).trim()]
    headers.set(key, headers.has(key) ? `${headers.get(key)},${value}` : value)
  }
  if (contentType !== undefined) headers.set('content-type', contentType)
  return Object.fromEntries([...headers].filter(([name, value]) => isProbeHeader(name, value)))
}
