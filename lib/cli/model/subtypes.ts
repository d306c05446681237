import type { Annotation } from '../classfile/annotations.js'
import { has } from '../classfile/class-file.js'
import { find, JACKSON, nestedIn, textOf, textsOf, withMeta } from './annotations.js'
import { packageOf, simpleName } from './classes.js'
import type { Context } from './context.js'

export const TYPE_INFO = `${JACKSON}JsonTypeInfo`

export interface Polymorphism {
  readonly property: string
  /** The tags of each class that a value can have. */
  readonly options: ReadonlyMap<string, readonly string[]>
  /** The class for a value without a known tag. */
  readonly fallback: string | undefined
}

const DEFAULT_PROPERTY: Readonly<Record<string, string>> = {
  ...{ NAME: '@type', SIMPLE_NAME: '@type', CLASS: '@class', MINIMAL_CLASS: '@c' }
}

/** The classes that `@JsonSubTypes` lists, also on those that it lists, with the names given there. */
function listedSubtypes(
  base: string,
  onProperty: readonly Annotation[],
  { classes, settings }: Context
): Map<string, string[]> {
  const listed = new Map<string, string[]>(classes.hierarchy(base).map(({ type }) => [type.name, []]))
  const add = (annotations: readonly Annotation[]): void => {
    for (const entry of nestedIn(find(withMeta(annotations, classes), `${JACKSON}JsonSubTypes`))) {
      const name = textOf(entry, 'value') ?? ''
      listed.set(
        name,
        [...(listed.get(name) ?? []), ...textsOf(entry, 'name'), ...textsOf(entry, 'names')].filter(Boolean)
      )
    }
  }
  add(onProperty)
  for (const name of listed.keys()) {
    const file = classes.find(name)
    add(file?.annotations ?? [])
    // Jackson 3 also finds the subclasses of a sealed class.
    for (const one of settings.jackson === 3 ? (file?.permitted ?? []) : []) if (!listed.has(one)) listed.set(one, [])
  }
  return listed
}

/** What `@JsonTypeInfo` means for a class, or why it cannot be translated. */
export function readPolymorphism(
  base: string,
  info: Annotation,
  onProperty: readonly Annotation[],
  context: Context
): Polymorphism | string {
  const { classes, components } = context
  const use = textOf(info, 'use') ?? ''
  const include = textOf(info, 'include') ?? 'PROPERTY'
  if (!Object.hasOwn(DEFAULT_PROPERTY, use)) return `has @JsonTypeInfo(use = ${use})`
  if (include !== 'PROPERTY' && include !== 'EXISTING_PROPERTY') return `has @JsonTypeInfo(include = ${include})`

  const isByClass = use.endsWith('CLASS')
  const listed = isByClass
    ? new Map(components.files.map(({ name }) => [name, []]))
    : listedSubtypes(base, onProperty, context)
  const options = new Map<string, string[]>()
  for (const [name, given] of listed) {
    const file = classes.find(name)
    if (file === undefined || has(file, 'abstract') || classes.ancestor(name, base) === undefined) continue
    const own = textOf(find(file.annotations, `${JACKSON}JsonTypeName`), 'value')
    const usual = use === 'SIMPLE_NAME' ? simpleName(name) : name.slice(name.lastIndexOf('.') + 1)
    const relative =
      use === 'MINIMAL_CLASS' && name.startsWith(packageOf(base)) ? [name.slice(packageOf(base).length)] : []
    options.set(name, isByClass ? [...relative, name] : given.length > 0 ? [...new Set(given)] : [own ?? usual])
  }
  if (options.size === 0) return 'has subtypes that are registered in code'
  return {
    property: textOf(info, 'property') ?? DEFAULT_PROPERTY[use]!,
    options,
    fallback: textOf(info, 'defaultImpl')
  }
}
