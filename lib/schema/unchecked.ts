import type { Fields } from '../base/values.js'
import { ASSERTIONS } from './keywords.js'
import { type Fork, reaching, type SchemaNode } from './node.js'
import { type Rewrite, rewriting } from './rewrite.js'
import type { Shape } from './shape.js'

// In Java a value always has its type, and only some of the time its constraints. These rewrites leave the types.

const TYPE_FORMATS = /^(?:date|date-time|date-time-local|time-local|duration|uuid|int32|int64|binary|byte|password)$/

function isPartOfType(keyword: string, { raw }: SchemaNode): boolean {
  if (keyword === 'format') return TYPE_FORMATS.test(String(raw.format))
  return (
    keyword === 'x-number' ||
    raw['x-pageable'] !== undefined ||
    (keyword === 'uniqueItems' && raw['x-javaType'] === 'java.util.Set')
  )
}

function only(keywords: Readonly<Fields>, isKept: (keyword: string) => boolean): Fields {
  const result = { ...keywords }
  for (const keyword of Object.keys(result)) if (!isKept(keyword)) Reflect.deleteProperty(result, keyword)
  return result
}

/** Without its tag, a subtype could not be told from the others. */
function isTag(key: string, { parts, forks, properties }: Shape): boolean {
  const isNamed = (fork: Fork): boolean => fork.keyword !== 'if' && fork.discriminator?.name === key
  return (
    forks.some(isNamed) || (parts.some((part) => part.forks[0]) && properties.get(key)?.find('const') !== undefined)
  )
}

function dropKeywords(copy: SchemaNode, whole: Shape, node: SchemaNode): void {
  const isKept = (keyword: string): boolean => isPartOfType(keyword, node)
  copy.raw = only(node.raw, (keyword) => isKept(keyword) || !(ASSERTIONS.has(keyword) || keyword === 'required'))
  copy.assertions = only(node.assertions, isKept)
  copy.textTests = node.textTests.filter(({ keyword }) => isKept(keyword))
  copy.required = node.required.filter((key) => isTag(key, whole))
  copy.forks = copy.forks.map((fork, index) => {
    const written = node.forks[index]!
    // A condition still chooses as it was written. Without their constraints, several branches may match.
    if (fork.keyword === 'if') return { ...fork, test: written.keyword === 'if' ? written.test : fork.test }
    return fork.discriminator?.tags ? fork : { ...fork, keyword: 'anyOf' }
  })
  const none = { not: undefined, contains: undefined, propertyNames: undefined, patternError: undefined }
  Object.assign(copy, none, { dependentRequired: [] })
}

/** For a rule whose groups are not among its `keywordGroups`. */
export const withoutKeywords: Rewrite = rewriting(() => true, dropKeywords)

const typesOnly = rewriting(
  () => true,
  (copy, whole, node) => {
    dropKeywords(copy, whole, node)
    copy.raw = { ...only(copy.raw, (keyword) => keyword !== 'x-constraints'), 'x-valid': false }
  }
)

export const hasUnchecked = reaching((node) => node.isUnchecked)

/** `x-valid: false`. The keywords beside it are the field's own, and stay. */
export const withUnchecked: Rewrite = rewriting(
  (node) => node.isUnchecked,
  (copy, _whole, node) => {
    if (!node.isUnchecked) return
    const { refs, allOf, forks, required, properties, patternProperties, prefixItems, items, ...rest } = typesOnly(node)
    const { additionalProperties, unevaluatedProperties, unevaluatedItems } = rest
    Object.assign(copy, { refs, allOf, forks, required, properties, patternProperties, prefixItems, items })
    Object.assign(copy, { additionalProperties, unevaluatedProperties, unevaluatedItems })
  }
)
