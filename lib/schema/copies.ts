import { type Fields, isContainer, isList, isRecord, toList } from '../base/values.js'
import { type Component, type Documents, follow, isModern, type Written } from './documents.js'
import { ANNOTATIONS } from './keywords.js'
import { mapSubschemas, subschemasOf } from './resources.js'

// Route generators such as fastify-openapi-glue replace each `$ref` by a copy. The references are put back, so that
// errors have the component's name and its validators are found.

/** What fastify-openapi-glue calls every schema that is recursive. */
const GLUE_ID = 'http://example.com/fastifySchema'

/** A component, and the documents that its references lead into. */
export type Original = Component & { readonly documents: Documents }

/** Whether a part of the route's schema `root` says the same as a part of a document, with references spelled out. */
export function isCopy(part: unknown, root: unknown, original: Written, documents: Documents): boolean {
  const assumed = new Map<unknown, Set<unknown>>()
  const resolve = (value: unknown, hops = 16): unknown => {
    const reference = isRecord(value) && hops > 0 ? value.$ref : undefined
    return typeof reference === 'string' && reference.startsWith('#')
      ? resolve(follow(root, reference.slice(1)), hops - 1)
      : value
  }
  // A generator writes a parameter's description into its schema.
  const keysOf = (value: object): string[] =>
    Object.entries(value).flatMap(([key, one]) => (/^(?:\$id|description)$/.test(key) && !isContainer(one) ? [] : key))
  const isSame = (given: unknown, wanted: Written): boolean => {
    const [one, { value: other, origin }] = [resolve(given), documents.dereference(wanted)]
    if (!isContainer(one) || !isContainer(other) || isList(one) !== isList(other)) return one === other
    if (assumed.get(one)?.has(other)) return true
    assumed.set(one, (assumed.get(one) ?? new Set()).add(other))
    const keys = keysOf(one)
    return (
      keys.length === keysOf(other).length &&
      keys.every((key) => isSame((one as Fields)[key], { value: (other as Fields)[key], origin }))
    )
  }
  return isSame(part, original)
}

function checksBesideReference({ value, origin }: Written): boolean {
  if (!isRecord(value) || value.$ref === undefined || !isModern(origin)) return false
  return Object.keys(value).some((keyword) => keyword !== '$ref' && !ANNOTATIONS.includes(keyword))
}

/** Whether a copy would check less than its original: fastify-openapi-glue drops the keywords beside a `$ref`. */
export function losesChecks(original: Written, documents: Documents, seen = new Set<unknown>()): boolean {
  const { value, origin } = original
  if (!isRecord(value) || seen.has(value)) return false
  seen.add(value)
  const target = typeof value.$ref === 'string' ? documents.target(value.$ref, origin).written : undefined
  const below = [...toList(target), ...[...subschemasOf(value)].map(([, inner]) => ({ value: inner, origin }))]
  return checksBesideReference(original) || below.some((one) => losesChecks(one, documents, seen))
}

function replaceParts(schema: Fields, replace: (inner: unknown, pointer: string) => unknown): Fields {
  // Both functions visit the subschemas in the same order.
  const pointers = [...subschemasOf(schema)].map(([pointer]) => `/${pointer}`)
  let isChanged = schema.$id === GLUE_ID
  const copy = mapSubschemas(schema, (inner) => {
    const replaced = replace(inner, pointers.shift() ?? '')
    isChanged ||= replaced !== inner
    return replaced
  })
  delete copy.$id
  return isChanged ? copy : schema
}

function isAnonymous(schema: unknown): schema is Fields {
  return isRecord(schema) && (schema.$id ?? GLUE_ID) === GLUE_ID
}

/**
 * Puts a reference wherever the route's operation has one, and the route a copy of its target. `onChanged` gets the
 * components in whose place the route has something else.
 */
export function restoreReferences(
  root: unknown,
  original: Written,
  documents: Documents,
  onChanged: (id: string) => void
): unknown {
  const restore = (schema: unknown, written: Written, hops = 16): unknown => {
    const { value, origin } = written
    if (!isAnonymous(schema) || !isRecord(value)) return schema
    if (typeof value.$ref !== 'string')
      return replaceParts(schema, (inner, pointer) => restore(inner, { value: follow(value, escape(pointer)), origin }))
    const target = documents.target(value.$ref, origin)
    if (target.written === undefined || hops === 0 || schema.$ref !== undefined) return schema
    if (target.shared === undefined) {
      const restored = restore(schema, target.written, hops - 1)
      if (!checksBesideReference(written)) return restored
      const beside = documents.toSchema({ value: { ...value, $ref: undefined }, origin })
      return { ...beside, allOf: [restored, ...toList(beside.allOf)] }
    }
    const { description } = schema
    if (isCopy(schema, root, written, documents))
      return { ...(typeof description === 'string' && { description }), ...documents.toSchema(written) }
    onChanged(target.shared)
    return restore(schema, target.written, hops - 1)
  }
  return restore(root, original)
}

/** `follow` takes a URI's fragment. */
function escape(pointer: string): string {
  return pointer.replaceAll('%', '%25')
}

/** The components that a compound part of a schema is equal to. */
function originalsOf(part: Fields, root: unknown, components: readonly Original[]): Original[] {
  if (!['properties', 'allOf', 'oneOf', 'anyOf'].some((keyword) => keyword in part)) return []
  return components.filter((one) => one.value.$ref === undefined && isCopy(part, root, one, one.documents))
}

/** The components that a schema has copies of, although nothing says that it means them. */
export function copiedIn(root: unknown, components: readonly Original[]): string[] {
  const within = (part: unknown): string[] => {
    if (!isAnonymous(part)) return []
    const below = [...subschemasOf(part)].flatMap(([, inner]) => within(inner))
    return [...originalsOf(part, root, components).map(({ id }) => id), ...below]
  }
  return components.length > 0 ? within(root) : []
}

/** For a schema that fastify-openapi-glue has marked as a copy from a document, where no operation is known. */
export function restoreMarkedCopy(root: unknown, components: readonly Original[]): unknown {
  const restore = (schema: unknown): unknown => {
    if (!isAnonymous(schema)) return schema
    const [original, ...others] = originalsOf(schema, root, components)
    return original && others.length === 0 ? { $ref: original.id } : replaceParts(schema, restore)
  }
  return isRecord(root) && root.$id === GLUE_ID ? restore(root) : root
}
