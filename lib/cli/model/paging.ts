import type { Annotation } from '../classfile/annotations.js'
import { find, nestedIn, numberOf, textOf, textsOf } from './annotations.js'
import type { Paging } from './types.js'

const DATA = 'org.springframework.data.web.'

/** The service's paging, after a parameter's `@PageableDefault`, `@SortDefault` and `@Qualifier`. */
export function readPaging(annotations: readonly Annotation[], global: Paging): Paging {
  const defaults = find(annotations, `${DATA}PageableDefault`)
  const sortDefaults = annotations
    .flatMap((one) => [one, ...nestedIn(one)])
    .filter(({ name }) => name === `${DATA}SortDefault`)
  const sortOf = (annotation: Annotation | undefined, ...keys: string[]): string[] =>
    textsOf(annotation, ...keys).map((name) => `${name},${(textOf(annotation, 'direction') ?? 'asc').toLowerCase()}`)
  const qualifier = textOf(find(annotations, 'org.springframework.beans.factory.annotation.Qualifier'), 'value')
  const named = (name: string): string => (qualifier === undefined ? name : `${qualifier}_${name}`)
  return {
    ...global,
    page: numberOf(defaults, 'page') ?? 0,
    size: defaults ? (numberOf(defaults, 'size', 'value') ?? 10) : global.size,
    sort:
      sortDefaults.length > 0 ? sortDefaults.flatMap((one) => sortOf(one, 'sort', 'value')) : sortOf(defaults, 'sort'),
    names: { page: named(global.names.page), size: named(global.names.size), sort: named(global.names.sort) }
  }
}
