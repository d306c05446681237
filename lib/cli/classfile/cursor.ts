import { InputError } from './input-error.js'

/** Reads a class file's big-endian numbers, and never past its end. */
export class Cursor {
  constructor(
    private readonly bytes: Buffer,
    public position = 0,
    private readonly end = bytes.length
  ) {}

  get isAtEnd(): boolean {
    return this.position >= this.end
  }

  /** Moves on, and returns where it was. */
  skip(length: number): number {
    const start = this.position
    if (length < 0 || start + length > this.end) throw new InputError('it is cut short')
    this.position += length
    return start
  }

  u1(): number {
    return this.bytes[this.skip(1)]!
  }

  u2(): number {
    return this.bytes.readUInt16BE(this.skip(2))
  }

  u4(): number {
    return this.bytes.readUInt32BE(this.skip(4))
  }

  take(length: number): Buffer {
    return this.bytes.subarray(this.skip(length), this.position)
  }

  /** A cursor for the next bytes, which this one skips. */
  section(length: number): Cursor {
    return new Cursor(this.bytes, this.skip(length), this.position)
  }

  list<Item>(read: () => Item, count = this.u2()): Item[] {
    const items: Item[] = []
    while (items.length < count) items.push(read())
    return items
  }
}
