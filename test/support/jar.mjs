import { readFileSync } from 'node:fs'
import { unzipSync } from 'fflate'

/** The files of a jar, as buffers by path. */
export function unpack(jar) {
  return Object.fromEntries(
    Object.entries(unzipSync(readFileSync(jar))).map(([path, bytes]) => [path, Buffer.from(bytes)])
  )
}

const LENGTHS = [0, 0, 0, 4, 4, 8, 8, 2, 2, 4, 4, 4, 4, 0, 0, 3, 2, 4, 4, 2, 2]

/** A class file with other texts among its constants. So a test can have names that no compiler would write. */
export function withTexts(bytes, change) {
  const parts = [bytes.subarray(0, 10)]
  let at = 10
  for (let index = 1; index < bytes.readUInt16BE(8); index++) {
    const tag = bytes[at]
    const end = at + 1 + (tag === 1 ? 2 + bytes.readUInt16BE(at + 1) : LENGTHS[tag])
    const before = tag === 1 && bytes.toString('utf8', at + 3, end)
    const text = tag === 1 && change(before) !== before && Buffer.from(change(before))
    parts.push(...(text ? [Buffer.from([1, text.length >> 8, text.length & 255]), text] : [bytes.subarray(at, end)]))
    if (tag === 5 || tag === 6) index++
    at = end
  }
  return Buffer.concat([...parts, bytes.subarray(at)])
}

/** The same change in the paths and the classes of a jar's files. */
export function renamed(files, change) {
  const entries = Object.entries(files).map(([path, bytes]) => [
    change(path),
    path.endsWith('.class') ? withTexts(bytes, change) : bytes
  ])
  return Object.fromEntries(entries)
}
