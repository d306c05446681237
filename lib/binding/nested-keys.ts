import { failure } from '../base/errors.js'
import { copy, cut, emptyLike, type Fields, isList, put, read, toList } from '../base/values.js'
import type { SchemaNode } from '../schema/node.js'
import type { Shape } from '../schema/shape.js'
import { ANY_TYPE } from '../schema/types.js'
import { aliasesOf } from './wire-types.js'

/** Spring's `autoGrowCollectionLimit`, less one. */
const MAX_INDEX = 255
/** The items that indexes may skip in one source. Each skipped item takes memory that the caller did not pay for. */
const MAX_SKIPPED = 1024
const SEGMENT = /\.([^.[\]]+)|\[([^[\]]*)\]/y

type Container = Fields | unknown[]

function nests({ types, properties }: SchemaNode): boolean {
  return types ? types.has('object') || types.has('array') : properties.size > 0
}

function declaredKey(shape: Shape, sent: string): string {
  return aliasesOf(shape)?.get(sent) ?? sent
}

/** `a[0].b` gives `a`, `0` and `b`. None for a key that does not lead into a declared object or list. */
function segmentsOf(key: string, shape: Shape, maxDepth: number, unquotes = false): string[] | undefined {
  const start = key.search(/[.[]/)
  if (start <= 0 || shape.properties.has(declaredKey(shape, key))) return undefined
  const root = shape.properties.get(declaredKey(shape, key.slice(0, start)))
  if (!root?.widest.parts.some(nests)) return undefined
  const segments = [key.slice(0, start)]
  for (SEGMENT.lastIndex = start; SEGMENT.lastIndex < key.length;) {
    const match = SEGMENT.exec(key)
    const segment = match?.[1] ?? (unquotes ? match?.[2]?.replace(/^(['"])(.*)\1$/s, '$2') : match?.[2])
    // An app that merges objects could be led to a prototype by these.
    if (segment === undefined || segment === '__proto__' || segment === 'prototype' || segments.at(-1) === '')
      return undefined
    if (segments.push(segment) > maxDepth) throw new failure.BadKey(cut(key), `has more than ${maxDepth} levels`)
  }
  return segments
}

/** Whether `expandKeys` leaves a key as it is, whatever the schema. */
export function isPlainKey(key: string): boolean {
  return !/[.[]|^\ufeff/.test(key)
}

function emptyValueOf({ nonNull: { types, properties } }: Shape): unknown {
  if (types === ANY_TYPE) return null
  if (types.has('boolean')) return false
  return types.has('array') ? [] : types.has('object') && properties.size === 0 ? {} : null
}

/** For a field that is not sent, such as a checkbox that is off: `!name` gives its value, and `_name` makes it empty. */
function withMarkedFields(root: Shape, given: Fields, maxDepth: number): Fields {
  const markers = Object.keys(given).filter((key) => /^[!_]./.test(key) && !root.properties.has(key))
  if (markers.length === 0) return given
  const result = copy(given)
  // Sorted, so that `!` comes first.
  for (const marker of markers.sort()) {
    const key = marker.slice(1)
    const shape = (segmentsOf(key, root, maxDepth, true) ?? [key]).reduce(
      ({ widest }, segment) => widest.child(widest.parts.some((part) => part.items) ? 0 : segment),
      root
    )
    if (shape.parts.length === 0 || shape.parts.some((part) => part.never)) continue
    if (read(result, key) === undefined) put(result, key, marker[0] === '!' ? given[marker] : emptyValueOf(shape))
    Reflect.deleteProperty(result, marker)
  }
  return result
}

/** Binds the keys of a query or form such as `a.b`, `a[b]`, `a[0].b` and `a[]`. It also drops a byte-order mark. */
export function expandKeys(declared: Shape, sent: Fields, maxDepth: number, hasSpringKeys = false): Fields {
  const given = hasSpringKeys ? withMarkedFields(declared.widest, sent, maxDepth) : sent
  const keys = Object.keys(given)
  if (keys.every(isPlainKey)) return given
  const root = declared.widest
  const result = emptyLike(given)
  const made = new Set<unknown>()
  let skipped = 0

  function set(parent: Container, segment: string, value: unknown, key: string): void {
    if (!isList(parent)) return put(parent, segment, value)
    const index = Number(segment)
    if (index > MAX_INDEX) throw new failure.BadKey(cut(key), `has a list index above ${MAX_INDEX}`)
    if ((skipped += Math.max(0, index - parent.length)) > MAX_SKIPPED)
      throw new failure.BadKey(cut(key), 'skips too many list items')
    while (parent.length < index) parent.push(null)
    parent[index] = value
  }

  function insert(key: string, segments: readonly string[], value: unknown): boolean {
    let [parent, shape]: [Container, Shape] = [result, root]
    for (const [level, segment] of segments.entries()) {
      if (isList(parent) && segment === '') {
        for (const item of toList(value)) parent.push(item)
        break
      }
      if (isList(parent) && !/^\d+$/.test(segment)) return false
      const present: unknown = read(parent as Fields, isList(parent) ? String(Number(segment)) : segment) ?? undefined
      const next = segments[level + 1]
      // Two values for one place are both kept, like a repeated key, so that the check reports them.
      if (next === undefined) {
        if (isList(present) && made.has(present)) for (const item of toList(value)) present.push(item)
        else set(parent, segment, present === undefined ? value : [...toList(present), ...toList(value)], key)
        break
      }
      shape = shape.child(isList(parent) ? Number(segment) : declaredKey(shape, segment)).widest
      const wantsList = /^\d*$/.test(next) && (next === '' || shape.parts.some((part) => part.types?.has('array')))
      // An object cannot stand where only a list is declared, so such a key is not one of ours.
      if (level === 0 && !wantsList && shape.types.has('array') && !shape.types.has('object')) return false
      let child = present as Container
      if (!made.has(present)) {
        child = wantsList ? [...toList(present)] : {}
        made.add(child)
        set(parent, segment, wantsList || present === undefined ? child : [...toList(present), child], key)
      }
      parent = child
    }
    return true
  }

  for (const name of keys) {
    const key = name.replace(/^\ufeff/, '')
    const segments = segmentsOf(key, root, maxDepth, hasSpringKeys)
    if (segments === undefined || !insert(key, segments, given[name])) insert(key, [key], given[name])
  }
  return result
}
