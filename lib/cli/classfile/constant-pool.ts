import { Cursor } from './cursor.js'
import { InputError } from './input-error.js'

export interface MemberReference {
  readonly owner: string
  readonly name: string
  readonly descriptor: string
}

export type Constant = string | number | bigint | { readonly kind: 'class'; readonly name: string }

const TAG = { text: 1, int: 3, float: 4, long: 5, double: 6, class: 7, string: 8, nameAndType: 12 } as const
const MEMBER_TAGS = [9, 10, 11]
const INVOKE_DYNAMIC = 18
/** The length of each kind of entry after its tag, except text. */
const LENGTHS = [0, 0, 0, 4, 4, 8, 8, 2, 2, 4, 4, 4, 4, 0, 0, 3, 2, 4, 4, 2, 2]

/** Java's "modified UTF-8" writes U+0000 in two bytes, and each half of a surrogate pair on its own. */
function decodeText(bytes: Buffer): string {
  if (bytes.every((byte) => byte < 0x80)) return bytes.toString('latin1')
  const cursor = new Cursor(bytes)
  const next = (): number => cursor.u1() & 0x3f
  let text = ''
  while (!cursor.isAtEnd) {
    const first = cursor.u1()
    if (first < 0x80) text += String.fromCharCode(first)
    else if (first < 0xe0) text += String.fromCharCode(((first & 0x1f) << 6) | next())
    else text += String.fromCharCode(((first & 0x0f) << 12) | (next() << 6) | next())
  }
  return text
}

/** The shortest decimal that Java reads as this float: 0.1, and not 0.10000000149. */
function shortestFloat(value: number): number {
  for (let digits = 1; digits < 10; digits++) {
    const short = Number(value.toPrecision(digits))
    if (Math.fround(short) === value) return short
  }
  return value
}

/** A class file's constants. Each is decoded when it is first asked for. */
export class ConstantPool {
  private readonly offsets: number[] = []
  private readonly texts: string[] = []

  constructor(
    private readonly bytes: Buffer,
    cursor: Cursor
  ) {
    const count = cursor.u2()
    for (let index = 1; index < count; index++) {
      this.offsets[index] = cursor.position
      const tag = cursor.u1()
      if (tag !== TAG.text && !LENGTHS[tag]) throw new InputError(`it has a constant of the unknown kind ${tag}`)
      cursor.skip(tag === TAG.text ? cursor.u2() : LENGTHS[tag]!)
      if (tag === TAG.long || tag === TAG.double) index++
    }
  }

  text(index: number): string {
    const known = this.texts[index]
    if (known !== undefined) return known
    const entry = this.entry(index, [TAG.text])
    return (this.texts[index] = decodeText(entry.take(entry.u2())))
  }

  /** With dots, as Java writes it. */
  className(index: number): string {
    return this.text(this.entry(index, [TAG.class]).u2()).replaceAll('/', '.')
  }

  member(index: number): MemberReference {
    const entry = this.entry(index, [...MEMBER_TAGS, INVOKE_DYNAMIC])
    const ownerIndex = entry.u2()
    const owner = this.tagOf(index) === INVOKE_DYNAMIC ? '' : this.className(ownerIndex)
    const names = this.entry(entry.u2(), [TAG.nameAndType])
    return { owner, name: this.text(names.u2()), descriptor: this.text(names.u2()) }
  }

  /** `undefined` for a method handle, or a constant that is computed at run time. */
  constant(index: number): Constant | undefined {
    const tag = this.tagOf(index)
    const start = this.offsets[index]! + 1
    if (tag === TAG.int) return this.bytes.readInt32BE(start)
    if (tag === TAG.float) return shortestFloat(this.bytes.readFloatBE(start))
    if (tag === TAG.long) return this.bytes.readBigInt64BE(start)
    if (tag === TAG.double) return this.bytes.readDoubleBE(start)
    if (tag === TAG.string) return this.text(this.bytes.readUInt16BE(start))
    return tag === TAG.class ? { kind: 'class', name: this.className(index) } : undefined
  }

  private tagOf(index: number): number {
    const offset = this.offsets[index]
    if (offset === undefined) throw new InputError(`it refers to constant ${index}, which it does not have`)
    return this.bytes[offset]!
  }

  private entry(index: number, tags: readonly number[]): Cursor {
    if (!tags.includes(this.tagOf(index))) throw new InputError(`its constant ${index} is of the wrong kind`)
    return new Cursor(this.bytes, this.offsets[index]! + 1)
  }
}
