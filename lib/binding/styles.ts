import type { Fields } from '../base/values.js'
import type { Shape } from '../schema/shape.js'
import { ANY_TYPE, literalsOf, namedTypes } from '../schema/types.js'
import type { Conversions } from './conversions.js'

// How a parameter is written, in OpenAPI's words. styled-text.ts reads requests by this, and openapi/ publishes it.

/** The sources that arrive as text. A body does so as a form. */
export type TextSource = 'params' | 'querystring' | 'headers' | 'cookies' | 'body'

export type StyleName =
  | ('simple' | 'label' | 'matrix' | 'form' | 'cookie' | 'deepObject')
  | ('spaceDelimited' | 'pipeDelimited' | 'tabDelimited')

interface Syntax {
  /** Where OpenAPI 3 allows it. */
  readonly sources: readonly TextSource[]
  /** Between the items or members of a value that is not exploded. */
  readonly separator: string
  /** Its name in Swagger 2, which allows it anywhere. */
  readonly collectionFormat?: string
  readonly explodes?: true
}

const FORMS = ['querystring', 'body'] as const

/** The first style that a source allows is its default. */
export const STYLES: Readonly<Record<StyleName, Syntax>> = {
  simple: { sources: ['params', 'headers'], separator: ',', collectionFormat: 'csv' },
  label: { sources: ['params'], separator: ',' },
  matrix: { sources: ['params'], separator: ',' },
  form: { sources: [...FORMS, 'cookies'], separator: ',', collectionFormat: 'csv', explodes: true },
  cookie: { sources: ['cookies'], separator: ',', explodes: true },
  spaceDelimited: { sources: FORMS, separator: ' ', collectionFormat: 'ssv' },
  pipeDelimited: { sources: FORMS, separator: '|', collectionFormat: 'pipes' },
  tabDelimited: { sources: [], separator: '\t', collectionFormat: 'tsv' },
  deepObject: { sources: FORMS, separator: ',', explodes: true }
}
const NAMES = Object.keys(STYLES) as StyleName[]

export interface Style {
  readonly name: StyleName
  readonly explode: boolean
  readonly kind: 'scalar' | 'list' | 'object'
  /** Set where the whole value is one text of this media type. `name` and `explode` then say nothing. */
  readonly mediaType?: string
  /** A list in a form whose `contentType` is JSON. Clients send each item on its own, or the whole list as one text. */
  readonly takesJson?: true
  /** Swagger 2: how each item of a list of lists is written. */
  readonly items?: Style
}

export function defaultStyle(source: TextSource): StyleName {
  return NAMES.find((name) => STYLES[name].sources.includes(source))!
}

export function isJson(mediaType: unknown): boolean {
  return typeof mediaType === 'string' && /^[^;]*[/+]json\s*(?:;|$)/i.test(mediaType)
}

export function kindOf(shape: Shape): Style['kind'] {
  const { types, widest } = shape
  if (types !== ANY_TYPE) return types.has('array') ? 'list' : types.has('object') ? 'object' : 'scalar'
  return widest.properties.size > 0 ? 'object' : widest.item(0).parts.length > 0 ? 'list' : 'scalar'
}

export function isFreeText(item: Shape): boolean {
  return (
    namedTypes(item.types).includes('string') && !item.parts.some(literalsOf) && item.find('x-number') === undefined
  )
}

function fromCollectionFormat(source: TextSource, shape: Shape, format: unknown): Style | string {
  const kind = kindOf(shape)
  const usual = defaultStyle(source)
  if (format === 'multi' && usual === 'form') return { name: usual, explode: true, kind }
  const name = [usual, ...NAMES].find((one) => STYLES[one].collectionFormat === format)
  if (name === undefined) return `the collectionFormat "${String(format)}" cannot be read here`
  const item = shape.widest.item(0)
  if (kindOf(item) !== 'list' || item.recursive) return { name, explode: false, kind }
  const items = fromCollectionFormat('params', item, item.widest.find('collectionFormat') ?? 'csv')
  return typeof items === 'string' ? items : { name, explode: false, kind, items }
}

/** None if the keywords declare no style, and a text that says why if they declare one that cannot be read. */
function fromKeywords(source: TextSource, shape: Shape, keywords: Fields): Style | string | undefined {
  const { style, explode, collectionFormat, contentType, 'x-consume': consumed } = keywords
  const kind = kindOf(shape)
  const usual = defaultStyle(source)
  // A form's `contentType` may also be that of a file.
  const mediaType = consumed ?? (isJson(contentType) && !shape.binary && kind === 'object' ? contentType : undefined)
  if (typeof mediaType === 'string') {
    const isRead = isJson(mediaType) || (kind === 'scalar' && mediaType.startsWith('text/plain'))
    return isRead ? { name: usual, explode: false, kind, mediaType } : `the media type "${mediaType}" cannot be read`
  }
  if (collectionFormat !== undefined) return fromCollectionFormat(source, shape, collectionFormat)
  if (style === undefined && explode === undefined)
    return kind === 'list' && isJson(contentType) && !shape.widest.item(0).binary
      ? { name: usual, explode: true, kind, takesJson: true }
      : undefined
  const name = NAMES.find((one) => one === (style ?? usual) && STYLES[one].sources.includes(source))
  if (name === undefined) return `the style ${JSON.stringify(style)} cannot be read here`
  if (explode !== undefined && typeof explode !== 'boolean') return '"explode" must be true or false'
  return { name, explode: explode ?? STYLES[name].explodes ?? false, kind }
}

/** The text is cut up before a branch is chosen, so it cannot be a list for one branch and a string for another. */
function hasSeveralKinds(shape: Shape): boolean {
  return (
    kindOf(shape) === 'scalar' &&
    shape.parts.some((part) => part.types?.has('array') || part.types?.has('object')) &&
    namedTypes(shape.types).length === 0
  )
}

function keywordsIn({ widest }: Shape, names: readonly string[]): Fields {
  return Object.fromEntries(names.map((name) => [name, widest.find(name)]))
}

/**
 * The styles that a source's schema declares, on a property or for all of them, or else its operation in a document.
 * `onProblem` gets those that cannot be read.
 */
export function declaredStyles(
  source: TextSource,
  root: Shape,
  documented: ReadonlyMap<string, Fields> | undefined,
  onProblem: (key: string, problem: string) => void
): Map<string, Style> {
  const styles = new Map<string, Style>()
  const forAll = source === 'body' ? {} : keywordsIn(root, ['style', 'explode'])
  const named = (name: string): string => (source === 'headers' ? name.toLowerCase() : name)
  const inDocument = new Map([...(documented ?? [])].map(([name, keywords]) => [named(name), keywords]))
  for (const [key, shape] of root.widest.properties) {
    const own = keywordsIn(shape, ['style', 'explode', 'collectionFormat', 'x-consume'])
    const operation = inDocument.get(named((shape.widest.find('x-header') as string | undefined) ?? key))
    const style =
      fromKeywords(source, shape, {
        ...own,
        style: own.style ?? forAll.style,
        explode: own.explode ?? forAll.explode
      }) ??
      (operation && (fromKeywords(source, shape, operation) ?? impliedStyle(source, shape)))
    if (typeof style === 'string') onProblem(key, style)
    else if (style !== undefined && style.mediaType === undefined && hasSeveralKinds(shape))
      onProblem(key, 'its style needs the same type in every branch of the union')
    else if (style !== undefined) styles.set(key, style)
  }
  return styles
}

/** OpenAPI's default, for a parameter of a document. A list in a query is read as without one, which takes that form too. */
function impliedStyle(source: TextSource, shape: Shape): Style | undefined {
  const kind = kindOf(shape)
  if (kind === 'scalar' || source === 'body' || (kind === 'list' && source === 'querystring')) return undefined
  const name = defaultStyle(source)
  return { name, explode: name === 'form' && kind === 'object', kind }
}

/** How a value without a declared style is best written, and whether the source's conversion reads it so. */
export function usualStyle(source: TextSource, shape: Shape, conversions: Conversions): Style & { isRead: boolean } {
  const kind = kindOf(shape)
  const name = defaultStyle(source)
  const isForm = source === 'querystring' || source === 'body'
  const { widest } = shape
  const members = kind === 'list' ? widest.items : [...widest.properties.values(), widest.property('')]
  const isFlat = widest.find('x-pageable') !== undefined || members.every((member) => kindOf(member) === 'scalar')
  if (kind === 'scalar' || (kind === 'list' && isForm))
    return { name, explode: isForm, kind, isRead: kind === 'scalar' || isFlat }
  if (kind === 'object' && !isForm) return { name, explode: false, kind, isRead: false }
  if (kind === 'object') {
    const isRead = conversions.nestsKeys
    // OpenAPI does not say how a deepObject nests.
    return {
      name: 'deepObject',
      explode: true,
      kind,
      isRead,
      ...(isRead && !isFlat && { mediaType: 'application/json' })
    }
  }
  const separator = widest.find('x-separator') ?? (source === 'cookies' && members.some(isFreeText) ? '' : ',')
  return { name, explode: false, kind, isRead: isFlat && separator === ',' && !conversions.leavesToAjv }
}
