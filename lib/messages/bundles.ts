import { isUtf8 } from 'node:buffer'
import { setup } from '../base/errors.js'
import { a, expectKeys } from '../base/expect.js'
import { findFiles, type Folder, isFolder, pathOf, placeIn, readJson, readText } from '../base/files.js'
import { cached, isRecord } from '../base/values.js'
import type { Warn } from '../base/warnings.js'
import { normalizeTag } from './locale.js'
import { problemOfTemplate, type Syntax, type Template } from './template.js'

/**
 * A folder of bundles, or texts by locale and key.
 *
 * @example
 * const messages: MessagesOption = { en: { 'NotBlank.login': 'choose a login' } }
 */
export type MessagesOption = Folder | BundleFolder | Readonly<Record<string, Readonly<Record<string, string>>>>

/** As Spring Boot's `spring.messages`. */
interface BundleFolder {
  folder: Folder
  /** The bundles to read beside `ValidationMessages`. The first that has a key wins. Default: `['messages']`. */
  basenames?: readonly string[]
  /** Of the `.properties` files. Default: UTF-8. */
  encoding?: string
}

/** By language tag; the bundle without a locale is under `''`. */
export type Bundles = ReadonlyMap<string, ReadonlyMap<string, Template>>

const LOCALE = '[a-z]{2,3}(?:[-_][a-z\\d]{1,8}){0,4}'
// The folder may be Spring's resources, with application.properties and its passwords in it.
const SETTINGS =
  /^(?:application|bootstrap|config|log|junit|hibernate|git|build|banner|spring|liquibase|flyway|quartz|gradle)/i

export function loadBundles(option: MessagesOption, warn: Warn): Bundles {
  const bundles = new Map<string, Map<string, Template>>()
  const add = (tag: string, entries: Iterable<readonly [string, string]>, syntax: Syntax): void => {
    const bundle = cached(bundles, tag, () => new Map<string, Template>())
    for (const [key, text] of entries) {
      bundle.set(key, { text, syntax })
      const problem = problemOfTemplate(text)
      if (problem !== undefined) warn('FST_SPRING_WARN_MESSAGE', `messages, "${key}"`, problem)
    }
  }
  const settings = isFolder(option)
    ? { folder: option }
    : isFolder(option.folder)
      ? (option as BundleFolder)
      : undefined
  if (settings === undefined) {
    for (const [locale, texts] of Object.entries(option)) {
      const tag = normalizeTag(locale)
      const fail = (problem: string): Error => new setup.InvalidOption(`messages.${locale}`, problem)
      if (tag === undefined) throw fail('must be a language tag, such as en or pt-BR')
      add(tag, flatten(texts, '', fail), 'json')
    }
    return bundles
  }

  const folder: [(value: unknown) => boolean, string] = [isFolder, 'a folder']
  expectKeys('messages', { ...settings }, { folder, basenames: a.names, encoding: a.name })
  const files = findBundles(settings, warn)
  const origins = new Map<string, { path: string; text: string }>()
  for (const { path, tag, rank, isJson } of files.sort((one, other) => one.rank - other.rank)) {
    const fail = (problem: string): Error => new setup.UnreadableFile(path, problem)
    const entries = new Map(isJson ? flatten(readJson(path), '', fail) : readProperties(path, settings.encoding, warn))
    for (const [key, text] of entries) {
      const origin = cached(origins, `${rank} ${tag} ${key}`, () => ({ path, text }))
      if (origin.text !== text) throw fail(`"${key}" has another text in ${origin.path}`)
    }
    add(tag, entries, isJson ? 'json' : rank > 0 ? 'properties' : 'plain')
  }
  return bundles
}

/** A higher `rank` wins. As in Spring Boot, `ValidationMessages` has the lowest. */
function findBundles(
  { folder, basenames }: BundleFolder,
  warn: Warn
): { path: string; tag: string; rank: number; isJson: boolean }[] {
  const names = ['ValidationMessages', ...(basenames ?? ['messages']).toReversed()]
  // Spring also writes a folder in front of a name, as in `i18n/errors` or `i18n.errors`.
  const patterns = names.map((name) => {
    const path = name
      .replace(/^classpath:\/?/, '')
      .replace(/[^\w/.-]/g, '\\$&')
      .replaceAll('.', '[./]')
    return new RegExp(`(?:^|/)${path}(?:[-_.](${LOCALE}))?\\.(?:properties|json)$`, 'i')
  })
  const skipped: string[] = []
  const files = findFiles(folder, /\.(?:properties|json)$/i).flatMap(({ path, relative }) => {
    const rank = patterns.findLastIndex((pattern) => pattern.test(relative))
    const [name, ...folders] = relative.split('/').reverse()
    const isJson = /\.json$/i.test(relative)
    if (rank === -1 && !isJson && basenames === undefined && !SETTINGS.test(name!)) skipped.push(path)
    const tag = normalizeTag(patterns[rank]?.exec(relative)![1] ?? folders.find(isLanguage))
    return rank === -1 ? [] : [{ path, tag: tag ?? '', rank, isJson }]
  })
  const missing = basenames?.find((name) => !files.some(({ rank }) => names[rank] === name))
  if (files.length === 0 || missing !== undefined) {
    throw new setup.EmptyFolder(
      pathOf(folder),
      `${missing ?? 'messages'}*.properties or ${missing ?? 'messages'}*.json`
    )
  }
  for (const path of skipped) {
    warn(
      'FST_SPRING_WARN_FILE_SKIPPED',
      path,
      'it is not read. List the bundles to read: messages: { folder, basenames }'
    )
  }
  return files
}

/** `de` in `de/messages.json`, but not `src` or `app`. */
function isLanguage(name: string): boolean {
  return (
    /^[a-z]{2}(?:[-_][a-z]{4})?(?:[-_][a-z]{2})?$/i.test(name) &&
    Intl.Collator.supportedLocalesOf(name.slice(0, 2)).length > 0
  )
}

function decode(bytes: Buffer, encoding: string, path: string): string {
  let decoder: InstanceType<typeof TextDecoder>
  try {
    decoder = new TextDecoder(encoding, { fatal: true })
  } catch (cause) {
    throw new setup.InvalidOption('messages', `"${encoding}" is not an encoding that Node knows`, { cause })
  }
  try {
    // As a stream, since some Node versions otherwise read windows-1252 as ISO-8859-1.
    return decoder.decode(bytes, { stream: true }) + decoder.decode()
  } catch (cause) {
    throw new setup.UnreadableFile(path, `not ${encoding}. Save it in that encoding, or change the option`, { cause })
  }
}

function readProperties(path: string, encoding: string | undefined, warn: Warn): [string, string][] {
  const text = readText(path, (bytes) => {
    if (encoding !== undefined) return decode(bytes, encoding, path)
    if (isUtf8(bytes)) return undefined
    const asUtf8 = bytes.toString()
    const problem =
      'not UTF-8, so the file is read as ISO-8859-1. Save it as UTF-8, or set messages: { folder, encoding }'
    warn('FST_SPRING_WARN_ENCODING', placeIn(path, asUtf8, asUtf8.indexOf('\ufffd')), problem)
    return bytes.toString('latin1')
  })
  // Java refuses these; the parser would drop the backslash and go on.
  const broken = /^(?![ \t\f]*[#!])(?:[^\\\n]|\\[^u\n]|\\u[\da-fA-F]{4})*(?=\\u(?![\da-fA-F]{4}))/m.exec(text)
  if (broken !== null) {
    throw new setup.UnreadableFile(placeIn(path, text, broken.index + broken[0].length), '\\u needs four hex digits')
  }
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded only by apps that have such files
  const { parseLines } = require('dot-properties') as typeof import('dot-properties')
  return parseLines(text, false).filter((line) => Array.isArray(line)) as [string, string][]
}

/** Nested objects stand for keys with dots. */
function flatten(texts: unknown, prefix: string, fail: (problem: string) => Error): [string, string][] {
  if (!isRecord(texts))
    throw fail(prefix === '' ? 'must be an object of texts' : `"${prefix.slice(0, -1)}" must be a text`)
  return Object.entries(texts).flatMap(([key, text]) =>
    typeof text === 'string' ? [[prefix + key, text] as [string, string]] : flatten(text, `${prefix}${key}.`, fail)
  )
}
