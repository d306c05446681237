import { isUtf8 } from 'node:buffer'
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { messageOf, setup } from './errors.js'

export type Folder = string | URL

export interface FoundFile {
  path: string
  /** From the folder, with forward slashes on every system. */
  relative: string
}

// Left behind by editors, archivers and package managers.
const STRAY = /^(?:[.~#]|__MACOSX$|node_modules$|package(?:-lock)?\.json$|[jt]sconfig\.json$)/

export function isFolder(value: unknown): value is Folder {
  return typeof value === 'string' || value instanceof URL
}

export function pathOf(folder: Folder): string {
  return typeof folder === 'string' && !folder.startsWith('file:') ? resolve(folder) : fileURLToPath(folder)
}

/** The files below a folder whose names match, in an order that is the same on every system. */
export function findFiles(folder: Folder, pattern: RegExp): FoundFile[] {
  const list = (directory: string, prefix: string): FoundFile[] =>
    readdirSync(directory)
      .filter((name) => !STRAY.test(name))
      .sort()
      .flatMap((name) => {
        const path = join(directory, name)
        if (statSync(path, { throwIfNoEntry: pattern.test(name) })?.isDirectory())
          return list(path, `${prefix}${name}/`)
        return pattern.test(name) ? [{ path, relative: prefix + name }] : []
      })
  try {
    return list(pathOf(folder), '')
  } catch (cause) {
    throw new setup.UnreadableFile(String(folder), `not a readable folder (${messageOf(cause)})`, { cause })
  }
}

/** Reads UTF-8 or UTF-16, with or without a byte-order mark, and turns every line ending into `\n`. */
export function readText(path: string, decodeOther?: (bytes: Buffer) => string | undefined): string {
  let bytes: Buffer
  try {
    bytes = readFileSync(path)
  } catch (cause) {
    throw new setup.UnreadableFile(path, messageOf(cause), { cause })
  }
  return decode(path, bytes, decodeOther)
    .replace(/^\ufeff/, '')
    .replace(/\r\n?/g, '\n')
}

function decode(path: string, bytes: Buffer, decodeOther?: (bytes: Buffer) => string | undefined): string {
  const [first, second] = bytes
  const bigEndian = (first === 0xfe && second === 0xff) || first === 0
  if (bigEndian || (first === 0xff && second === 0xfe) || second === 0) {
    if (bytes.length % 2 === 1) throw new setup.UnreadableFile(path, 'UTF-16 text that ends in half a character')
    const text = (bigEndian ? bytes.swap16() : bytes).toString('utf16le')
    if (text.includes('\0')) throw new setup.UnreadableFile(path, 'not UTF-8 or UTF-16 text; save it as UTF-8')
    return text
  }
  const other = first === 0xef && second === 0xbb ? undefined : decodeOther?.(bytes)
  if (other !== undefined || isUtf8(bytes)) return other ?? bytes.toString()
  const text = bytes.toString()
  throw new setup.UnreadableFile(placeIn(path, text, text.indexOf('\ufffd')), 'not UTF-8; save it as UTF-8')
}

export function placeIn(path: string, text: string, offset: number): string {
  const lines = text.slice(0, offset).split('\n')
  return `${path}, line ${lines.length}, column ${lines.at(-1)!.length + 1}`
}

export function isSingleFile(path: Folder): boolean {
  return existsSync(pathOf(path)) && statSync(pathOf(path)).isFile()
}

export function readYaml(path: string): unknown {
  const text = readText(path)
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- few apps need it, so it is loaded at first use
    const value: unknown = (require('yaml') as typeof import('yaml')).parse(text, { merge: true, logLevel: 'error' })
    // This spells out the aliases, whose number the parser limits, and refuses one that holds itself.
    return JSON.parse(JSON.stringify(value))
  } catch (cause) {
    throw new setup.UnreadableFile(path, `not valid YAML (${messageOf(cause).split('\n')[0]})`, { cause })
  }
}

/** The same positions, with spaces for the comments. */
function withoutComments(text: string): string {
  return text.replace(/"(?:[^"\\\n]|\\.)*"|\/\/.*|\/\*[^]*?\*\//g, (token) =>
    token[0] === '"' ? token : token.replace(/./g, ' ')
  )
}

export function readJson(path: string): unknown {
  const text = withoutComments(readText(path))
  try {
    return JSON.parse(text)
  } catch (cause) {
    throw new setup.UnreadableFile(placeIn(path, text, faultOffset(text)), `not JSON (${messageOf(cause)})`, { cause })
  }
}

/** V8 leaves the position out of some messages, so find the longest prefix whose only fault is that it ends. */
function faultOffset(text: string): number {
  let [sound, faulty] = [0, text.length + 1]
  while (faulty - sound > 1) {
    const middle = (sound + faulty) >> 1
    if (onlyEndsEarly(text.slice(0, middle))) sound = middle
    else faulty = middle
  }
  return sound
}

function onlyEndsEarly(prefix: string): boolean {
  try {
    JSON.parse(prefix)
    return true
  } catch (error) {
    const position = /at position (\d+)/.exec(messageOf(error))?.[1]
    return position === undefined ? messageOf(error).startsWith('Unexpected end') : Number(position) >= prefix.length
  }
}
