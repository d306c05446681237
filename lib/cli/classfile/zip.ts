import { crc32, inflateRawSync } from 'node:zlib'
import { InputError } from './input-error.js'
import { inMegabytes, LIMITS } from './limits.js'

// A service's jar is mostly libraries, of which a few classes matter. So this reads the tables of contents in place,
// also those of nested jars, and unpacks a file only when it is asked for.

/** Bytes that can be read at any position: a file, a part of one, or a buffer. */
export interface Bytes {
  readonly length: number
  read(start: number, length: number): Buffer
}

/** A file in a jar or in a folder. */
export interface Entry {
  /** With forward slashes. */
  readonly path: string
  read(): Buffer
  /** Opens it as a nested jar. */
  entries(): Entry[]
}

/** What is left of the limits, for one jar or folder and all that it holds. */
export class Budget {
  private entries: number = LIMITS.entries
  private bytes: number = LIMITS.totalBytes

  constructor(private readonly name: string) {}

  countEntry(): void {
    if (--this.entries < 0) throw new InputError(`${this.name} has more than ${LIMITS.entries} files`)
  }

  countBytes(file: string, length: number, limit: number): void {
    if (length > limit) throw new InputError(`${file} is larger than ${inMegabytes(limit)}`)
    this.bytes -= length
    if (this.bytes < 0) throw new InputError(`${this.name} unpacks to more than ${inMegabytes(LIMITS.totalBytes)}`)
  }
}

const MARK = { end: 0x06054b50, end64: 0x06064b50, listed: 0x02014b50, local: 0x04034b50 } as const
const LENGTH = { end: 22, end64: 56, locator64: 20, listed: 46, local: 30, comment: 0xffff } as const
const METHOD = { stored: 0, deflated: 8 } as const
const IN_ZIP64_FIELD = 0xffffffff

export function bytesOf(buffer: Buffer): Bytes {
  return { length: buffer.length, read: (start, length) => buffer.subarray(start, start + length) }
}

class Zip {
  /** The length of a launch script in front of the archive, if the offsets leave it out. */
  private shift = 0

  constructor(
    private readonly bytes: Bytes,
    readonly name: string,
    readonly budget: Budget
  ) {}

  damaged(): InputError {
    return new InputError(`${this.name} is cut short or damaged. Build or copy it again`)
  }

  /** A part of the archive, without a copy. */
  slice(start: number, length: number): Bytes {
    if (start < 0 || start + length > this.bytes.length) throw this.damaged()
    return { length, read: (from, count) => this.bytes.read(start + from, count) }
  }

  list(): Entry[] {
    const table = this.tableOfContents()
    const entries: Entry[] = []
    for (let at = 0; at < table.length;) {
      if (at + LENGTH.listed > table.length || table.readUInt32LE(at) !== MARK.listed) throw this.damaged()
      const nameEnd = at + LENGTH.listed + table.readUInt16LE(at + 28)
      const path = table.toString('utf8', at + LENGTH.listed, nameEnd).replaceAll('\\', '/')
      this.budget.countEntry()
      if (!path.endsWith('/')) entries.push(new ZipEntry(path, this, table, at))
      at = nameEnd + table.readUInt16LE(at + 30) + table.readUInt16LE(at + 32)
    }
    return entries
  }

  /** The packed content of the file whose header is at `offset`. */
  content(offset: number, length: number): Bytes {
    const start = offset + this.shift
    const header = this.read(start, LENGTH.local)
    if (header.readUInt32LE(0) !== MARK.local) throw this.damaged()
    return this.slice(start + LENGTH.local + header.readUInt16LE(26) + header.readUInt16LE(28), length)
  }

  private read(start: number, length: number): Buffer {
    return this.slice(start, length).read(0, length)
  }

  private tableOfContents(): Buffer {
    const { length: total } = this.bytes
    const zip64 = LENGTH.end64 + LENGTH.locator64
    const tailStart = Math.max(0, total - zip64 - LENGTH.end - LENGTH.comment)
    const tail = this.read(tailStart, total - tailStart)
    // In a jar that is cut short, the last end record is that of a library, so it must also end the file.
    const isEnd = (at: number): boolean =>
      tail.readUInt32LE(at) === MARK.end && at + LENGTH.end + tail.readUInt16LE(at + 20) === tail.length
    let end = tail.length - LENGTH.end
    while (end >= 0 && !isEnd(end)) end--
    if (end < 0) {
      const startsLikeJar = /^(?:PK|#!)/.test(this.read(0, Math.min(2, total)).toString('latin1'))
      throw startsLikeJar ? this.damaged() : new InputError(`${this.name} is not a jar, a war or a folder of classes`)
    }
    let [length, offset] = [tail.readUInt32LE(end + 12), tail.readUInt32LE(end + 16)]
    if (end >= zip64 && tail.readUInt32LE(end - zip64) === MARK.end64) {
      end -= zip64
      length = Number(tail.readBigUInt64LE(end + 40))
      offset = Number(tail.readBigUInt64LE(end + 48))
    }
    const start = tailStart + end - length
    this.shift = start - offset
    if (this.shift < 0) throw this.damaged()
    this.budget.countBytes(`The table of contents of ${this.name}`, length, LIMITS.archiveBytes)
    return this.read(start, length)
  }
}

class ZipEntry implements Entry {
  constructor(
    readonly path: string,
    private readonly zip: Zip,
    private readonly table: Buffer,
    private readonly at: number
  ) {}

  read(limit: number = LIMITS.fileBytes): Buffer {
    const { table, at, zip } = this
    const { packed, size, method } = this.locate()
    zip.budget.countBytes(this.fullName, Math.max(size, packed.length), limit)
    let content = packed.read(0, packed.length)
    try {
      if (method === METHOD.deflated) content = inflateRawSync(content, { maxOutputLength: size + 1 })
    } catch {
      throw zip.damaged()
    }
    if (content.length !== size || crc32(content) !== table.readUInt32LE(at + 16)) throw zip.damaged()
    return content
  }

  entries(): Entry[] {
    const { packed, method } = this.locate()
    const bytes = method === METHOD.stored ? packed : bytesOf(this.read(LIMITS.archiveBytes))
    return listZip(bytes, this.fullName, this.zip.budget)
  }

  private get fullName(): string {
    return `${this.path} in ${this.zip.name}`
  }

  private locate(): { packed: Bytes; size: number; method: number } {
    const { table, at } = this
    const method = table.readUInt16LE(at + 10)
    if (table.readUInt16LE(at + 8) & 1) throw new InputError(`${this.fullName} is encrypted`)
    if (method !== METHOD.stored && method !== METHOD.deflated)
      throw new InputError(`${this.fullName} is compressed in a way that Java does not read`)
    const large = this.zip64Numbers()
    const [size, length, offset] = [24, 20, 42].map((field) => {
      const number = table.readUInt32LE(at + field)
      return number === IN_ZIP64_FIELD ? (large.shift() ?? number) : number
    })
    return { packed: this.zip.content(offset!, length!), size: size!, method }
  }

  private zip64Numbers(): number[] {
    const { table, at } = this
    const start = at + LENGTH.listed + table.readUInt16LE(at + 28)
    const extra = table.subarray(start, start + table.readUInt16LE(at + 30))
    for (let field = 0; field + 4 <= extra.length; field += 4 + extra.readUInt16LE(field + 2)) {
      if (extra.readUInt16LE(field) !== 1) continue
      const data = extra.subarray(field + 4, field + 4 + extra.readUInt16LE(field + 2))
      return Array.from({ length: data.length >> 3 }, (_, index) => Number(data.readBigUInt64LE(index * 8)))
    }
    return []
  }
}

export function listZip(bytes: Bytes, name: string, budget: Budget): Entry[] {
  return new Zip(bytes, name, budget).list()
}
