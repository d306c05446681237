import { Blob } from 'node:buffer'

export type JsonType = 'null' | 'boolean' | 'integer' | 'number' | 'string' | 'array' | 'object'
export type Fields = Record<string, unknown>

export function isContainer(value: unknown): value is Fields | unknown[] {
  return typeof value === 'object' && value !== null
}

export function isRecord(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

export function isList(value: unknown): value is unknown[] {
  return Array.isArray(value)
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | null | undefined)?.then === 'function'
}

export function toList<T>(value: T | readonly T[] | undefined): readonly T[] {
  return value === undefined ? [] : Array.isArray(value) ? (value as readonly T[]) : [value as T]
}

/** The narrowest JSON type of a value; none for what JSON cannot hold, such as `Infinity`. */
export function typeOf(value: unknown): JsonType | undefined {
  if (typeof value === 'string') return 'string'
  if (typeof value === 'number') return Number.isInteger(value) ? 'integer' : isFinite(value) ? 'number' : undefined
  if (typeof value === 'boolean') return 'boolean'
  if (typeof value === 'object') return value === null ? 'null' : Array.isArray(value) ? 'array' : 'object'
  return undefined
}

const inheritedKeys = new Set(Object.getOwnPropertyNames(Object.prototype))

/** `constructor`, `toString`, `__proto__`...: keys that every object seems to have. */
export function isInheritedKey(key: string): boolean {
  return inheritedKeys.has(key)
}

export function read(object: Readonly<Fields>, key: string): unknown {
  const value = object[key]
  // Only functions and prototypes are inherited from Object, so plain data skips the slower test.
  if (typeof value !== 'function' && key !== '__proto__') return value
  return Object.hasOwn(object, key) || !inheritedKeys.has(key) ? value : undefined
}

export function put(object: Fields, key: string, value: unknown): void {
  if (key !== '__proto__') object[key] = value
  else Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true })
}

/** It keeps the prototype: query objects have none, on purpose. */
export function emptyLike(object: Fields): Fields {
  const prototype = Object.getPrototypeOf(object) as object | null
  return prototype === Object.prototype ? {} : (Object.create(prototype) as Fields)
}

export function copy(object: Fields): Fields {
  return Object.getPrototypeOf(object) === Object.prototype ? { ...object } : Object.assign(emptyLike(object), object)
}

/** Uploads, dates and anything past the highest `limits.depth` are shared with the original. */
export function deepCopy(value: unknown, levels = 500): unknown {
  if (!isContainer(value) || levels === 0 || value instanceof Date || isFile(value) || isFieldPart(value)) return value
  if (isList(value)) return value.map((item) => deepCopy(item, levels - 1))
  const result = emptyLike(value)
  for (const key of Object.keys(value)) put(result, key, deepCopy(value[key], levels - 1))
  return result
}

/** JSON cannot forge the methods. */
export function isStream(value: unknown): boolean {
  return isRecord(value) && (typeof value.pipe === 'function' || typeof value.getReader === 'function')
}

/** The size in bytes of an upload (a Buffer, a File, or a file part of @fastify/multipart); none for any other value. */
export function fileSize(value: unknown): number | undefined {
  if (!isRecord(value)) return undefined
  if (value instanceof Uint8Array) return value.byteLength
  if (typeof value.arrayBuffer === 'function' && value instanceof Blob) return value.size
  // JSON cannot forge the method.
  if (typeof value.toBuffer !== 'function' || value.type !== 'file') return undefined
  return (value.file as { bytesRead?: number } | undefined)?.bytesRead ?? 0
}

export function isFile(value: unknown): boolean {
  return fileSize(value) !== undefined
}

/** A text part of @fastify/multipart. Its `fields` lead back to it, and JSON cannot forge such a cycle. */
export function isFieldPart(value: unknown): value is Fields {
  if (!isRecord(value) || value.type !== 'field' || typeof value.fieldname !== 'string') return false
  return isRecord(value.fields) && toList(read(value.fields, value.fieldname)).includes(value)
}

const NEEDS_ESCAPE = /[^ !#-[\]-\ud7ff]/

/** `JSON.stringify`, which takes longer to start than a number or a plain text takes to write. */
export function toJsonText(value: unknown): string {
  if (typeof value === 'string' && !NEEDS_ESCAPE.test(value)) return `"${value}"`
  return Number.isFinite(value) ? String(value) : JSON.stringify(value)
}

export const MAX_ECHO = 256

export function cut(text: string, max: number = MAX_ECHO): string {
  if (text.length <= max) return text
  return `${text.slice(0, max - 1).replace(/[\ud800-\udbff]$/, '')}…`
}

interface Cache<K, V> {
  get(key: K): V | undefined
  set(key: K, value: V): unknown
}

export function cached<K, V>(cache: Cache<K, V>, key: K, create: (key: K) => V): V {
  let value = cache.get(key)
  if (value === undefined) cache.set(key, (value = create(key)))
  return value
}
