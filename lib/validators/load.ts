import { pathToFileURL } from 'node:url'
import { messageOf, setup } from '../base/errors.js'
import { findFiles, type Folder, isFolder, pathOf } from '../base/files.js'
import { type Fields, isList, isRecord } from '../base/values.js'
import { isDefinedValidator, looksLikeValidator } from './define.js'
import type { Validator } from './types.js'

export interface Registered {
  readonly validator: Validator
  /** For messages: its file, or how it was registered. */
  readonly where: string
}

const MODULE = /(?<!\.(?:d|test|spec))\.[cm]?[jt]s$/i

/** Reads the `validators` option. */
export async function loadValidators(entries: readonly (Folder | Validator)[]): Promise<Registered[]> {
  const found: Registered[] = []
  for (const [index, entry] of entries.entries()) {
    if (isFolder(entry)) found.push(...(await loadFolder(entry)))
    else found.push({ validator: entry, where: `validators[${index}]` })
  }
  return found
}

async function loadFolder(folder: Folder): Promise<Registered[]> {
  const paths = findFiles(folder, MODULE).map(({ path }) => path)
  const found: Registered[] = []
  for (const path of paths) {
    // A compiled file beside its source holds the same validators.
    if (path.endsWith('ts') && paths.includes(path.replace(/ts$/, 'js'))) continue
    let exports: Fields
    try {
      exports = (await import(pathToFileURL(path).href)) as Fields
    } catch (cause) {
      throw new setup.UnreadableFile(path, `cannot be imported (${messageOf(cause)})`, { cause })
    }
    for (const validator of validatorsIn({ ...exports }, 3)) found.push({ validator, where: path })
  }
  if (found.length === 0) throw new setup.EmptyFolder(pathOf(folder), 'module that exports a validator')
  return found
}

/** CommonJS exports arrive under `default`, and a compiled default export under `default.default`. */
function validatorsIn(value: unknown, levels: number): Validator[] {
  if (isDefinedValidator(value) || (looksLikeValidator(value) && 'supports' in value)) return [value]
  if (levels === 0 || !(isList(value) || isRecord(value))) return []
  return Object.values(value).flatMap((member) => validatorsIn(member, levels - 1))
}
