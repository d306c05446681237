import { fitsDouble, type NumberKind, toExact } from '../base/decimal.js'
import {
  cached,
  cut,
  type Fields,
  isContainer,
  isFieldPart,
  isFile,
  isList,
  isStream,
  MAX_ECHO,
  put
} from '../base/values.js'
import type { BindingResult } from '../check/binding-result.js'
import type { Place } from '../check/place.js'
import { isStrayKey, isStrayValue } from '../check/strays.js'
import { REDACTED } from '../schema/secrets.js'
import { Shape } from '../schema/shape.js'

const FILE = '[file]'
const MORE = '…'
// 1 KiB, less room for the mark that says more was there.
const MAX_BYTES = 1024 - 16
const MAX_LEVELS = 32

function bytesOf(scalar: unknown): number {
  return typeof scalar === 'string' ? Buffer.byteLength(JSON.stringify(scalar)) : String(scalar).length
}

/** Java holds it as a number, and so a reply shows it as one. */
export function isExactNumber(text: string, { nonNull }: Shape): boolean {
  const kind = nonNull.find('x-number') as NumberKind | undefined
  return kind !== undefined && text.length <= MAX_ECHO && toExact(text, kind) === text
}

/** Copies values for a reply: secrets and uploads left out, and the rest cut to a size that is safe to send. */
export class Echo {
  private room = 0
  private isCut = false
  private hidesStrays = false
  private keys?: Map<object, string[]>

  constructor(private readonly result: BindingResult) {}

  /** None for a secret. */
  visibleShape(place: Place): Shape | undefined {
    return this.result.visibleShape(place)
  }

  show(value: unknown, visibleShape: Shape | undefined): unknown {
    if (value === undefined || value === null) return null
    return visibleShape === undefined ? REDACTED : this.of(value, visibleShape)
  }

  /** Without a shape, the value is the app's own. */
  of(value: unknown, shape?: Shape): unknown {
    this.hidesStrays = shape !== undefined && this.result.secrets !== 'none'
    this.room = MAX_BYTES
    this.isCut = false
    return this.copy(value, shape ?? Shape.ANY, 0)
  }

  private copy(value: unknown, shape: Shape, level: number): unknown {
    if (isFile(value) || isStream(value) || (typeof value === 'string' && shape.binary)) return FILE
    if (isFieldPart(value)) return level < MAX_LEVELS ? this.copy(value.value, shape, level + 1) : MORE
    // Inside a parent, a stray list or object keeps its form. Each of its members is then a stray too.
    const isWhole = value !== null && value !== undefined && (level === 0 || !isContainer(value))
    if (this.hidesStrays && isWhole && isStrayValue(value, shape)) return REDACTED
    if (value instanceof Date) return value.toJSON()
    if (typeof value === 'string') return isExactNumber(value, shape) && fitsDouble(value) ? Number(value) : cut(value)
    if (typeof value === 'boolean' || Number.isFinite(value)) return value
    if (typeof value === 'number' || typeof value === 'bigint') return cut(String(value))
    if (!isContainer(value)) return null
    if (level >= MAX_LEVELS) return MORE
    this.room -= 2
    return isList(value) ? this.list(value, shape.widest, level) : this.object(value, shape.widest, level)
  }

  private list(items: readonly unknown[], shape: Shape, level: number): unknown[] {
    const result: unknown[] = []
    for (let index = 0; index < items.length && !this.isCut; index++) {
      result.push(this.member(index, items[index], shape, level))
    }
    return result
  }

  private object(object: Fields, shape: Shape, level: number): Fields {
    const result: Fields = {}
    // Listing the keys of a huge object is slow, and many errors may show the same one.
    for (const key of cached((this.keys ??= new Map<object, string[]>()), object, Object.keys)) {
      if (this.isCut) break
      const name = this.hidesStrays && isStrayKey(key, object, shape) ? REDACTED : cut(key)
      this.room -= bytesOf(name) + 1
      if (this.room > 0) put(result, name, this.member(key, object[key], shape, level))
      else result[MORE] = this.stop()
    }
    return result
  }

  private member(key: string | number, value: unknown, parent: Shape, level: number): unknown {
    if (--this.room < 2) return this.stop()
    const shape = parent.child(key)
    const isSecret =
      value !== null && value !== undefined && (this.result.secrets === 'all' || this.result.run.isSecret(key, shape))
    const shown = isSecret ? REDACTED : this.copy(value, shape, level + 1)
    if (isContainer(shown)) return shown
    this.room -= bytesOf(shown)
    return this.room < 0 ? this.stop() : shown
  }

  private stop(): string {
    this.isCut = true
    return MORE
  }
}
