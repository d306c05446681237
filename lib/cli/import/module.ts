import { posix } from 'node:path'
import { cached } from '../../base/values.js'
import { printImport } from './print.js'
import { quote } from './syntax.js'

export const PLUGIN = 'fastify-spring-validation'
export const TYPEBOX = '@sinclair/typebox'
export const SUPPORT_FILE = 'support.mts'

/** Something that a generated file exports. */
export interface Export {
  readonly name: string
  readonly path: string
}

function byName(a: string, b: string): number {
  const [left, right] = [a, b].map((name) => name.replace(/^type /, '').toLowerCase())
  return left! < right! ? -1 : left! > right! ? 1 : a < b ? -1 : 1
}

/** One generated file. It imports what its code has asked for. */
export class Module {
  /** By package, or by the path of a generated file. */
  readonly imports = new Map<string, Set<string>>()
  private readonly defaults = new Map<string, string>()
  private readonly blocks: string[] = []

  constructor(readonly path: string) {}

  /** `name` may start with `type`. */
  use(name: string, from: string): string {
    if (from !== this.path) cached(this.imports, from, () => new Set()).add(name)
    return name.replace(/^type /, '')
  }

  useDefault(name: string, from: string): string {
    cached(this.imports, from, () => new Set())
    this.defaults.set(from, name)
    return name
  }

  useExport({ name, path }: Export): string {
    return this.use(name, path)
  }

  /** `Type.String`, for example. */
  typebox(builder: string): string {
    return `${this.use('Type', TYPEBOX)}.${builder}`
  }

  /** Adds lines, with an empty one before them. */
  add(...lines: readonly string[][]): void {
    this.blocks.push(lines.flat().join('\n'))
  }

  toString(): string {
    const rank = (from: string): string => `${Number(from.endsWith('.mts'))}${this.specifier(from)}`
    const ordered = [...this.imports.keys()].sort((a, b) => byName(rank(a), rank(b)))
    const imports = ordered.flatMap((from) => this.importOf(from)).join('\n')
    return `${[imports, ...this.blocks].filter(Boolean).join('\n\n')}\n`
  }

  private specifier(from: string): string {
    if (!from.endsWith('.mts')) return from
    const relative = posix.relative(`/${posix.dirname(this.path)}`, `/${from}`)
    return relative.replace(/\.mts$/, '.mjs').replace(/^(?!\.)/, './')
  }

  private importOf(from: string): string[] {
    const names = [...this.imports.get(from)!].sort(byName)
    const source = quote(this.specifier(from))
    const main = this.defaults.get(from)
    if (main !== undefined)
      return names.length > 0 ? printImport(`import ${main},`, names, source) : [`import ${main} from ${source}`]
    const areTypes = names.every((name) => name.startsWith('type '))
    return areTypes
      ? printImport(
          'import type',
          names.map((name) => name.slice(5)),
          source
        )
      : printImport('import', names, source)
  }
}
