import { randomInt } from 'node:crypto'
import { cached, type Fields, isContainer, isFile, isList } from './values.js'

// Ajv's own comparison recurses, calls a caller's `valueOf` key, and compares every pair of items for `uniqueItems`.

function hasMembers(value: unknown): value is Fields | unknown[] {
  return isContainer(value) && !isFile(value) && !(value instanceof Date)
}

function plain(value: unknown): unknown {
  return value instanceof Date ? value.getTime() : value
}

/** JSON equality, without recursion. */
export function equal(left: unknown, right: unknown): boolean {
  const pending = [left, right]
  while (pending.length > 0) {
    const one = pending.pop()
    const other = pending.pop()
    if (plain(one) === plain(other)) continue
    if (!hasMembers(one) || !hasMembers(other)) return false
    if (isList(one) || isList(other)) {
      if (!isList(one) || !isList(other) || one.length !== other.length) return false
      for (let index = 0; index < one.length; index++) pending.push(other[index], one[index])
      continue
    }
    const keys = Object.keys(one)
    if (keys.length !== Object.keys(other).length) return false
    for (const key of keys) {
      if (!Object.hasOwn(other, key)) return false
      pending.push(other[key], one[key])
    }
  }
  return true
}

export function memberTest(values: readonly unknown[]): (value: unknown) => boolean {
  const scalars = new Set(values)
  const containers = values.filter(isContainer)
  return (value) => (isContainer(value) ? containers.some((member) => equal(member, value)) : scalars.has(value))
}

// Secret, so that a caller cannot prepare items whose hashes collide.
const SEED = randomInt(2 ** 31)
const float = new Float64Array(1)
const floatWords = new Uint16Array(float.buffer)

function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1)
  const again = Math.imul(product ^ (product >>> 15), 0x85ebca6b)
  return again ^ (again >>> 13)
}

function hashScalar(value: unknown): number {
  let hash = SEED
  if (typeof value === 'string') {
    for (let index = 0; index < value.length; index++) hash = mix(hash, value.charCodeAt(index))
    return hash
  }
  // Adding zero makes -0 into 0.
  float[0] = typeof value === 'number' ? value + 0 : value === true ? Infinity : value === false ? -Infinity : NaN
  for (let index = 0; index < 4; index++) hash = mix(hash, floatWords[index]! + 0x10000)
  return hash
}

interface Frame {
  container: Fields | unknown[]
  keys: string[] | undefined
  next: number
  hash: number
  nests: boolean
}

/** `known` keeps the hashes of nested containers, so that lists in lists are hashed once, not once a level. */
function hashOf(value: unknown, known: Map<object, number>): number {
  if (!hasMembers(value)) return hashScalar(plain(value))
  const stack: Frame[] = []
  const open = (container: Fields | unknown[]): void => {
    const keys = isList(container) ? undefined : Object.keys(container)
    stack.push({ container, keys, next: 0, hash: keys ? SEED : ~SEED, nests: false })
  }
  let hash = known.get(value)
  if (hash === undefined) open(value)
  for (let frame = stack.at(-1); frame !== undefined; frame = stack.at(-1)) {
    const { container, keys } = frame
    if (hash !== undefined) {
      // A sum, as the order of an object's keys does not count.
      frame.hash = keys ? (frame.hash + mix(hashScalar(keys[frame.next]), hash)) | 0 : mix(frame.hash, hash)
      frame.next++
    }
    if (frame.next === (keys ?? container).length) {
      hash = mix(frame.hash, SEED)
      if (frame.nests && stack.length <= REMEMBERED_LEVELS) known.set(container, hash)
      stack.pop()
      continue
    }
    const member = keys ? (container as Fields)[keys[frame.next]!] : (container as unknown[])[frame.next]
    if (!hasMembers(member)) {
      hash = hashScalar(plain(member))
      continue
    }
    // An app's own value may hold itself; the provisional entry ends that loop.
    if (!frame.nests && stack.length <= REMEMBERED_LEVELS) known.set(container, 0)
    frame.nests = true
    hash = known.get(member)
    if (hash === undefined) open(member)
  }
  return hash!
}

// No schema is followed deeper than the highest `limits.depth`.
const REMEMBERED_LEVELS = 1000

export function hasDuplicates(items: readonly unknown[], known: Map<object, number>): boolean {
  if (items.length < 2) return false
  const hashes = new Int32Array(items.length)
  // Open addressing: each slot holds an item's index plus one.
  const mask = (1 << (33 - Math.clz32(items.length))) - 1
  const slots = new Int32Array(mask + 1)
  for (let index = 0; index < items.length; index++) {
    const hash = (hashes[index] = hashOf(items[index], known))
    let slot = hash & mask
    for (; slots[slot] !== 0; slot = (slot + 1) & mask) {
      const other = slots[slot]! - 1
      if (hashes[other] === hash && equal(items[other], items[index])) return true
    }
    slots[slot] = index + 1
  }
  return false
}

/** The first of each set of equal items; the same list if there are no others. */
export function withoutDuplicates(items: unknown[]): unknown[] {
  const known = new Map<object, number>()
  if (!hasDuplicates(items, known)) return items
  const byHash = new Map<number, unknown[]>()
  return items.filter((item) => {
    const alike = cached(byHash, hashOf(item, known), () => [])
    return !alike.some((other) => equal(other, item)) && alike.push(item)
  })
}
