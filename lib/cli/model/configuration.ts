import { isUtf8 } from 'node:buffer'
import { parseLines } from 'dot-properties'
import { parseAllDocuments } from 'yaml'
import { isList, isRecord } from '../../base/values.js'
import type { ClassPath } from '../classfile/class-path.js'
import { LIMITS } from '../classfile/limits.js'
import type { Todos } from './todos.js'

type Document = Map<string, Setting>

interface Setting {
  /** As the file spells it. */
  readonly key: string
  readonly value: string
  readonly file: string
}

const SECRET = /password|passwd|secret|credential|(?:token|key|pwd|pass)$/i
const INNERMOST_PLACEHOLDER = /\$\{([^{}:]*)(?::([^{}]*))?\}/g
const MAX_LENGTH = 10_000

/** Spring Boot takes `context-path`, `contextPath` and `context_path` for the same key. */
function relaxed(key: string): string {
  return key.toLowerCase().replace(/[-_]/g, '')
}

export function decodeProperties(bytes: Buffer): string {
  return bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1').replace(/^\ufeff/, '')
}

export function parseProperties(text: string): [string, string][] {
  return parseLines(text, false).filter((line) => Array.isArray(line)) as [string, string][]
}

function flatten(value: unknown, key: string, depth = 0): [string, string][] {
  if (depth > LIMITS.depth) throw new RangeError('nested too deeply')
  if (isList(value)) return [[key, value.filter((item) => typeof item === 'string').join()]]
  if (!isRecord(value)) return typeof value === 'string' ? [[key, value]] : []
  return Object.entries(value).flatMap(([name, inner]) => flatten(inner, key ? `${key}.${name}` : name, depth + 1))
}

function parseFile(text: string, file: string): [string, string][][] {
  if (file.endsWith('.properties')) return text.split(/^[#!]---\r?$/m).map(parseProperties)
  const options = { schema: 'failsafe', merge: true, uniqueKeys: false, logLevel: 'silent' } as const
  return parseAllDocuments(text, options).map((document) => {
    if (document.errors[0]) throw document.errors[0]
    return flatten(document.toJS(), '')
  })
}

/** The service's `application.properties` and YAML files, with the profiles that they switch on. */
export class Configuration {
  private readonly profiles: string[]
  private readonly settings: Document = new Map()

  constructor(
    private readonly classPath: ClassPath,
    private readonly todos: Todos
  ) {
    const profileOf = (document: Document): string | undefined =>
      (document.get('spring.config.activate.onprofile') ?? document.get('spring.profiles'))?.value
    const base = this.read('application')
    this.apply(base.filter((document) => profileOf(document) === undefined))

    const active = [...this.list('spring.profiles.include'), ...this.list('spring.profiles.active')]
    const chosen = active.length > 0 ? active : [...this.list('spring.profiles.default'), 'default']
    this.profiles = chosen.flatMap((name) => [name, ...this.list(`spring.profiles.group.${name}`)])
    const isActive = (document: Document): boolean =>
      (profileOf(document)?.split(/[,|]/) ?? ['!']).some((term) =>
        term.split('&').every((name) => name.includes('!') !== this.profiles.includes(name.replace(/[!()\s]/g, '')))
      )
    this.apply([...base, ...this.profiles.flatMap((name) => this.read(`application-${name}`))].filter(isActive))
  }

  get isEmpty(): boolean {
    return this.settings.size === 0
  }

  /** The value of the first of these keys that is set. */
  get(...keys: string[]): string | undefined {
    const setting = keys.map((key) => this.settings.get(relaxed(key))).find(Boolean)
    if (setting === undefined) return undefined
    const value = this.fill(setting.value)?.trim()
    if (value === undefined) this.report(setting.key, 'gets its value from outside the jar, so it was not copied')
    return value
  }

  flag(key: string): boolean | undefined {
    const value = this.get(key)
    return value === undefined ? undefined : /^(?:true|on|yes)$/i.test(value)
  }

  list(key: string): string[] {
    return (this.get(key) ?? '').split(/\s*,\s*/).filter(Boolean)
  }

  /** The keys that start with `prefix`, except those in `known`. */
  keysUnder(prefix: string, known: readonly string[]): string[] {
    const skipped = new Set(known.map(relaxed))
    return [...this.settings]
      .filter(([name]) => name.startsWith(relaxed(prefix)) && !skipped.has(name))
      .map(([, { key }]) => key)
  }

  /** Only names the key, since its value may be a secret. */
  report(key: string, problem: string): void {
    const javaName = this.settings.get(relaxed(key))?.file ?? 'application.properties'
    this.todos.add('setting', { javaName, member: key }, `This setting ${problem}.`)
  }

  /** Fills in each `${key:default}`. Gives `undefined` if one has no value, or is named like a secret. */
  fill(template: string): string | undefined {
    let text = template
    for (let round = 0; round < LIMITS.depth && text.length < MAX_LENGTH; round++) {
      if (!text.includes('${')) return text
      text = text.replace(INNERMOST_PLACEHOLDER, (whole, key: string, fallback?: string) =>
        SECRET.test(key) ? whole : (this.settings.get(relaxed(key))?.value.slice(0, MAX_LENGTH) ?? fallback ?? whole)
      )
    }
    return undefined
  }

  private apply(documents: readonly Document[]): void {
    for (const document of documents) for (const [name, setting] of document) this.settings.set(name, setting)
  }

  /** In the order in which they override each other. */
  private read(name: string): Document[] {
    const files = ['', 'config/'].flatMap((folder) =>
      ['yaml', 'yml', 'properties'].map((end) => `${folder}${name}.${end}`)
    )
    return files.flatMap((file) => {
      const bytes = this.classPath.resources.get(file)?.read()
      try {
        const documents = bytes ? parseFile(decodeProperties(bytes), file) : []
        return documents.map((pairs) => new Map(pairs.map(([key, value]) => [relaxed(key), { key, value, file }])))
      } catch {
        // The parser's message would quote the file, which may hold passwords.
        this.todos.add(
          'setting',
          { javaName: file },
          'This file could not be parsed, so none of its settings were copied.'
        )
        return []
      }
    })
  }
}
