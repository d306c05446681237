import { failure } from '../base/errors.js'
import { cached, copy, type Fields, isList, put, read, toList } from '../base/values.js'
import type { Shape } from '../schema/shape.js'
import { ANY_TYPE, literalsOf, namedTypes } from '../schema/types.js'
import type { BindingStep, Conversion } from './binder.js'
import type { Conversions } from './conversions.js'
import { expandKeys } from './nested-keys.js'
import { isFreeText, isJson, kindOf, type Style, STYLES, type TextSource } from './styles.js'
import { parseJson } from './text.js'
import { aliasesOf } from './wire-types.js'

// Cuts text into lists and objects of text, by its declared style. The binder then converts those. Text that does not
// fit its style stays as it came, so the check reports it.

/** The texts that were sent under a name, before their percent-encoding was undone. One list for each name. */
export type EncodedTexts = (name: string) => readonly string[]

/** Gives a copy of a source in which each styled parameter is a list, an object or parsed JSON. */
export type StyleReader = (given: Fields, encoded: EncodedTexts) => Fields

/** Reads one parameter of `given` into `result`. */
type Reader = (given: Fields, result: Fields, encoded: EncodedTexts) => void

interface Parameter {
  readonly source: TextSource
  readonly key: string
  readonly style: Style
  readonly shape: Shape
  readonly root: Shape
  /** Those of all the source's parameters. */
  readonly styles: ReadonlyMap<string, Style>
}

export function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text)
  } catch {
    return text
  }
}

function isText(value: unknown): value is string {
  return typeof value === 'string'
}

/** None for a member without a value, or one that could lead an app to a prototype. A repeated name gives a list. */
function toObject(members: readonly (readonly (string | undefined)[])[]): Fields | undefined {
  const object: Fields = {}
  for (const [name, value] of members) {
    if (name === undefined || value === undefined || name === '__proto__') return undefined
    const known = read(object, name) as string | string[] | undefined
    if (isList(known)) known.push(value)
    else object[name] = known === undefined ? value : [known, value]
  }
  return object
}

function cutAtEquals(piece: string): string[] {
  const at = piece.indexOf('=')
  return at === -1 ? [piece] : [piece.slice(0, at), piece.slice(at + 1)]
}

/** Without the start that `label` and `matrix` give a value, and with what stands between its parts. */
function unwrap({ key, style, shape }: Parameter, text: string): [content: string, separator: string] {
  const { name, explode, kind } = style
  if (name === 'label') {
    // OpenAPI had dots here until 3.0.4, and has commas since. A dot is also a decimal point.
    const { types } = shape.widest.item(0)
    const hasDots = explode || !(text.includes(',') || (types !== ANY_TYPE && types.has('number')))
    return [text.replace(/^\./, ''), hasDots ? '.' : ',']
  }
  if (name !== 'matrix') return [text, STYLES[name].separator]
  if (explode && kind === 'object') return [text.replace(/^;/, ''), ';']
  const start = `;${key}=`
  return [text === `;${key}` ? '' : text.startsWith(start) ? text.slice(start.length) : text, explode ? start : ',']
}

const byDecoded = new WeakMap<readonly string[], ReadonlyMap<string, string>>()

/** A key may be repeated thousands of times, so its texts are decoded once. */
function asSent(text: string, sent: readonly string[]): string | undefined {
  return cached(byDecoded, sent, () => new Map(sent.toReversed().map((one) => [percentDecoded(one), one]))).get(text)
}

/** The parts of one text. A separator that is percent-encoded is part of a value, unless all of them are. */
function partsOf(parameter: Parameter, text: string, encoded: EncodedTexts): string[] {
  const [content, separator] = unwrap(parameter, text)
  if (content === '') return []
  const parts = content.split(separator)
  const sent = parts.length > 2 && asSent(text, encoded(parameter.key))
  const [sentContent, sentSeparator] = sent ? unwrap(parameter, sent) : []
  const exact = separator !== ' ' && sentSeparator === separator ? sentContent!.split(separator) : []
  if (exact.length > 1) return exact.map(percentDecoded)
  return parameter.source === 'headers' ? parts.map((part) => part.trim()) : parts
}

function toItem(text: string, style: Style | undefined): unknown {
  return style ? text.split(STYLES[style.name].separator).map((item) => toItem(item, style.items)) : text
}

function listReader(parameter: Parameter): Reader {
  const { source, key, style, shape } = parameter
  const isRepeated = style.explode && source !== 'params' && source !== 'headers'
  const takesScalar = shape.types !== ANY_TYPE && namedTypes(shape.types).length > 1
  const isForm = source === 'querystring' || source === 'body'
  const item = shape.widest.item(0)
  const isNoItem = (text: string): boolean =>
    text.includes(',') &&
    (isRepeated || !text.includes(STYLES[style.name].separator)) &&
    item.types !== ANY_TYPE &&
    kindOf(item) === 'scalar' &&
    !isFreeText(item) &&
    !item.parts.some((part) => literalsOf(part)?.includes(text))
  // @fastify/cookie keeps only the first cookie of a name. Some clients put all of them into one.
  const cookies = (encoded: EncodedTexts): string[] =>
    encoded(key).flatMap((one) =>
      `&${percentDecoded(one)}`.split(`&${key}=`).flatMap((text, at) => (at > 0 ? text : text.slice(1) || []))
    )
  return (given, result, encoded) => {
    const value = read(given, key)
    // An empty input of a form counts as missing.
    if (value === undefined || (value === '' && isRepeated)) return
    const sent = source === 'cookies' ? cookies(encoded) : []
    const texts = toList(sent.length > 1 || (sent.length > 0 && isRepeated) ? sent : value)
    if (!texts.every(isText)) return
    // No item can hold this comma, so the text is read as without a style, as Spring reads `ids=1,2`.
    if (isForm && texts.length === 1 && value === texts[0] && isNoItem(texts[0])) return
    const items = isRepeated ? texts : texts.flatMap((text) => partsOf(parameter, text, encoded))
    put(result, key, takesScalar && items.length === 1 ? items[0] : items.map((one) => toItem(one, style.items)))
  }
}

function objectIn(parameter: Parameter, text: string, encoded: EncodedTexts): Fields | undefined {
  const { style, source } = parameter
  if (source === 'cookies' && style.explode && text.includes('=')) return toObject(text.split('&').map(cutAtEquals))
  const parts = partsOf(parameter, text, encoded)
  if (!style.explode || source === 'cookies')
    return toObject(parts.flatMap((part, index) => (index % 2 === 0 ? [[part, parts[index + 1]]] : [])))
  const members: string[][] = []
  for (const part of parts) {
    const last = members.at(-1)
    if (style.name === 'label' && last?.[1] !== undefined && !part.includes('=')) last[1] += `.${part}`
    else members.push(cutAtEquals(part))
  }
  return toObject(members)
}

/** For a value that is one text. `parse` gives `undefined` for a text that stays as it is. */
function textReader(key: string, parse: (text: string, encoded: EncodedTexts) => unknown): Reader {
  return (given, result, encoded) => {
    const text = read(given, key)
    const value = isText(text) && text !== '' ? parse(text, encoded) : undefined
    if (value !== undefined) put(result, key, value)
  }
}

function objectReader(parameter: Parameter): Reader {
  // A query or form can always hold an object as JSON.
  return textReader(parameter.key, (text, encoded) =>
    text.startsWith('{') ? undefined : objectIn(parameter, text, encoded)
  )
}

function isNameless({ kind, explode, name }: Style): boolean {
  return kind === 'object' && explode && name !== 'deepObject'
}

function namesIn({ widest }: Shape): string[] {
  return [...widest.properties.keys(), ...(aliasesOf(widest)?.keys() ?? [])]
}

/** An exploded object in a query or form has no name of its own: its members stand among the parameters. */
function membersReader({ key, shape, root, styles }: Parameter): Reader {
  const { properties, parts } = shape.widest
  const others = new Set(namesIn(root))
  const own = new Set(namesIn(shape))
  const spread = new Set(
    [...styles].flatMap(([name, style]) => (isNameless(style) ? namesIn(root.widest.property(name)) : []))
  )
  const isOpen =
    properties.size === 0 ||
    parts.some((part) => part.additionalProperties?.never === false || part.patternProperties[0])
  const isMember = (name: string): boolean =>
    own.has(name) ||
    (isOpen && name !== '__proto__' && !spread.has(name) && !others.has(name) && !others.has(name.split(/[.[]/, 1)[0]!))
  return (given, result) => {
    if (read(given, key) !== undefined && !properties.has(key)) return
    const names = Object.keys(given).filter(isMember)
    for (const name of names) if (!others.has(name)) Reflect.deleteProperty(result, name)
    if (names.length > 0) put(result, key, Object.fromEntries(names.map((name) => [name, given[name]])))
  }
}

/** Each member is a cookie. The style `form` joins them with `&`, which makes them one cookie, named like the first. */
function cookieMembersReader(parameter: Parameter): Reader {
  const { key, shape, style } = parameter
  const names = [...shape.widest.properties.keys()]
  const readWhole = objectReader(parameter)
  return (given, result, encoded) => {
    if (read(given, key) !== undefined && !names.includes(key)) return readWhole(given, result, encoded)
    const sent = names.flatMap((name) =>
      encoded(name)
        .slice(0, 1)
        .map((text) => `${name}=${text}`)
    )
    const members = style.name === 'form' ? sent.flatMap((text) => text.split('&')) : sent
    if (sent.length > 0)
      put(result, key, toObject(members.map((one) => cutAtEquals(one).map(percentDecoded))) ?? sent.join('&'))
  }
}

/** For a conversion that leaves nested keys alone. */
function deepReader({ key, root }: Parameter, maxDepth: number): Reader {
  return (given, result) => {
    const own = Object.entries(given).filter(([name]) => name === key || name.startsWith(`${key}[`))
    for (const [name] of own) Reflect.deleteProperty(result, name)
    for (const [name, value] of Object.entries(expandKeys(root, Object.fromEntries(own), maxDepth)))
      put(result, name, value)
  }
}

function jsonReader({ key, shape }: Parameter): Reader {
  // Elsewhere the text itself is of the wrong type, which gives an error at its field.
  const couldPass = shape.types.has('string') || shape.types.has('array')
  return textReader(key, (text) => {
    const value = parseJson(text)
    if (value === undefined && couldPass) throw new failure.BadKey(key, 'must have JSON as its value')
    return value
  })
}

/** The whole list may be one JSON text, or each object in it. Other items are text, as without a style. */
function jsonItemsReader({ key, shape }: Parameter): Reader {
  const hasObjects = kindOf(shape.widest.item(0)) === 'object'
  const parsed = (value: unknown, start: string): unknown =>
    isText(value) && value.startsWith(start) ? parseJson(value) : undefined
  return (given, result) => {
    const value = read(given, key)
    if (value === undefined || value === '') return
    const items = (): unknown[] => toList(value).map((item) => parsed(item, '{') ?? item)
    put(result, key, parsed(value, '[') ?? (hasObjects && value !== null ? items() : value))
  }
}

/** None where the text is already what the binder needs. */
function readerFor(parameter: Parameter, { nestsKeys }: Conversions, maxDepth: number): Reader | undefined {
  const { source, key, style } = parameter
  const { name, kind, explode, mediaType } = style
  if (mediaType !== undefined) return isJson(mediaType) ? jsonReader(parameter) : undefined
  if (kind === 'scalar')
    return name === 'label' || name === 'matrix' ? textReader(key, (text) => unwrap(parameter, text)[0]) : undefined
  if (name === 'deepObject') return nestsKeys ? undefined : deepReader(parameter, maxDepth)
  if (kind === 'list') return style.takesJson ? jsonItemsReader(parameter) : listReader(parameter)
  if (!explode || source === 'params' || source === 'headers') return objectReader(parameter)
  return source === 'cookies' ? cookieMembersReader(parameter) : membersReader(parameter)
}

/** None for a source whose styles change nothing. */
export function styleReader(
  source: TextSource,
  root: Shape,
  styles: ReadonlyMap<string, Style>,
  conversions: Conversions,
  maxDepth: number
): StyleReader | undefined {
  const aliases = source === 'querystring' || source === 'body' ? [...(aliasesOf(root.widest) ?? [])] : []
  const readers = [...styles].flatMap(([declared, style]) => {
    const shape = root.widest.property(declared)
    const keys = [declared, ...aliases.flatMap(([alias, key]) => (key === declared && !isNameless(style) ? alias : []))]
    return keys.flatMap((key) => readerFor({ source, key, style, styles, root, shape }, conversions, maxDepth) ?? [])
  })
  if (readers.length === 0) return undefined
  return (given, encoded) => {
    const result = copy(given)
    for (const reader of readers) reader(given, result, encoded)
    return result
  }
}

/** What a style has read is not cut up again, and what was JSON is converted as JSON. */
export function afterStyles(
  conversion: Conversion,
  root: Shape,
  styles: ReadonlyMap<string, Style>,
  jsonStep: (step: BindingStep) => BindingStep
): Conversion {
  if (styles.size === 0) return conversion
  const byNode = new Map(
    [...styles].flatMap(([key, style]) => root.widest.parts.map((part) => [part.properties.get(key), style] as const))
  )
  return (step) => {
    const style = step.shape.parts[0] && byNode.get(step.shape.parts[0])
    if (style === undefined) return conversion(step)
    if (!isJson(style.mediaType))
      return conversion({ ...step, settings: { ...step.settings, alwaysSplitsAtCommas: false } })
    return { keepsValid: false, convert: (value, binder, depth) => binder.bindJson(jsonStep(step), value, depth) }
  }
}
