import { parseLines } from 'dot-properties'
import { setup } from '../base/errors.js'
import { findFiles, type Folder, isFolder, pathOf, placeIn, readJson, readText } from '../base/files.js'
import { cached, isRecord } from '../base/values.js'
import { normalizeTag } from './locale.js'
import type { Syntax, Template } from './template.js'

/**
 * A folder of bundles, or texts by locale and key.
 *
 * @example
 * const messages: MessagesOption = { en: { 'NotBlank.login': 'choose a login' } }
 */
export type MessagesOption = Folder | Readonly<Record<string, Readonly<Record<string, string>>>>

/** By language tag; the bundle without a locale is under `''`. */
export type Bundles = ReadonlyMap<string, ReadonlyMap<string, Template>>

// Only these names: the folder may be Spring's resources, with application.properties and its passwords in it.
const BUNDLE = /^(messages|ValidationMessages)(?:[-_.]([a-z]{2,3}(?:[-_][a-z\d]{1,8}){0,4}))?\.(properties|json)$/i

export function loadBundles(option: MessagesOption): Bundles {
  const bundles = new Map<string, Map<string, Template>>()
  const add = (tag: string, entries: Iterable<readonly [string, string]>, syntax: Syntax): void => {
    const bundle = cached(bundles, tag, () => new Map<string, Template>())
    for (const [key, text] of entries) bundle.set(key, { text, syntax })
  }
  if (!isFolder(option)) {
    for (const [locale, texts] of Object.entries(option)) {
      const tag = normalizeTag(locale)
      const fail = (problem: string): Error => new setup.InvalidOption(`messages.${locale}`, problem)
      if (tag === undefined) throw fail('must be a language tag, such as en or pt-BR')
      add(tag, flatten(texts, '', fail), 'json')
    }
    return bundles
  }

  const files = findFiles(option, BUNDLE).map(({ path, relative }) => {
    const [, base, locale, extension] = BUNDLE.exec(relative.split('/').at(-1)!)!
    return {
      path,
      tag: normalizeTag(locale) ?? '',
      isSpring: base!.toLowerCase() === 'messages',
      isJson: /json/i.test(extension!)
    }
  })
  if (files.length === 0) throw new setup.EmptyFolder(pathOf(option), 'messages*.properties or messages*.json')
  const origins = new Map<string, { path: string; text: string }>()
  // As in Spring Boot, messages outranks ValidationMessages.
  for (const { path, tag, isSpring, isJson } of files.sort((a, b) => Number(a.isSpring) - Number(b.isSpring))) {
    const fail = (problem: string): Error => new setup.UnreadableFile(path, problem)
    const entries = new Map(isJson ? flatten(readJson(path), '', fail) : readProperties(path))
    for (const [key, text] of entries) {
      const origin = cached(origins, `${isSpring} ${tag} ${key}`, () => ({ path, text }))
      if (origin.text !== text) throw fail(`"${key}" has another text in ${origin.path}`)
    }
    add(tag, entries, isJson ? 'json' : isSpring ? 'properties' : 'plain')
  }
  return bundles
}

function readProperties(path: string): [string, string][] {
  const text = readText(path, 'latin1')
  // Java refuses these; the parser would drop the backslash and go on.
  const broken = /^(?![ \t\f]*[#!])(?:[^\\\n]|\\[^u\n]|\\u[\da-fA-F]{4})*(?=\\u(?![\da-fA-F]{4}))/m.exec(text)
  if (broken !== null) {
    throw new setup.UnreadableFile(placeIn(path, text, broken.index + broken[0].length), '\\u needs four hex digits')
  }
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
