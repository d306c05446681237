import { lstat, mkdir, rm, writeFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import type { Stats } from 'node:fs'
import { InputError } from '../classfile/input-error.js'

async function statsOf(path: string): Promise<Stats | undefined> {
  return lstat(path).catch(() => undefined)
}

/** Looks at every path first, so that a refusal leaves the folder as it was. */
async function expectFree(out: string, paths: readonly string[], force: boolean): Promise<void> {
  for (const folder of new Set(paths.map(dirname).filter((one) => one !== '.'))) {
    // A link would lead the files out of the folder.
    const isUsable = (await statsOf(join(out, folder)))?.isDirectory() ?? true
    if (!isUsable) throw new InputError(`${join(out, folder)} is a file or a link. Move it, or choose another folder`)
  }
  const existing: string[] = []
  for (const path of paths) {
    const stats = await statsOf(join(out, path))
    if (stats?.isDirectory()) throw new InputError(`${join(out, path)} is a folder. Move it, or choose another folder`)
    if (stats !== undefined) existing.push(join(out, path))
  }
  if (existing.length === 0 || force) return
  const subject =
    existing.length === 1 ? `${existing[0]} exists` : `${existing[0]} and ${existing.length - 1} more files exist`
  throw new InputError(`${subject}. Choose another folder, or overwrite with --force`)
}

/** `files` has each file's text by its path in `out`. */
export async function writeFiles(out: string, files: ReadonlyMap<string, string>, force: boolean): Promise<void> {
  await expectFree(out, [...files.keys()], force)
  try {
    for (const [path, text] of files) {
      const target = join(out, path)
      await mkdir(dirname(target), { recursive: true })
      // Removed first, so that a link is replaced and not written through.
      if (force) await rm(target, { force: true })
      await writeFile(target, text, { flag: 'wx' })
    }
  } catch (error) {
    const { code, path = out } = error as NodeJS.ErrnoException
    throw code === undefined ? error : new InputError(`Cannot write ${path} (${code})`)
  }
}
