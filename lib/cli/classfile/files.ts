import { closeSync, fstatSync, openSync, readdirSync, readFileSync, readSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { InputError } from './input-error.js'
import { LIMITS } from './limits.js'
import { Budget, bytesOf, type Entry, listZip } from './zip.js'

/** Gives the file system's errors one clear line. */
function fromDisk<Result>(path: string, read: () => Result): Result {
  try {
    return read()
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException
    if (syscall === undefined) throw error
    throw new InputError(code === 'ENOENT' ? `${path} does not exist` : `Cannot read ${path} (${code})`)
  }
}

/** Links are skipped, so that nothing outside the folder is read. */
function listFolder(root: string, budget: Budget, folder = '', depth = 0): Entry[] {
  if (depth > LIMITS.depth) throw new InputError(`${root} has folders that are nested more than ${LIMITS.depth} deep`)
  const children = fromDisk(join(root, folder), () => readdirSync(join(root, folder), { withFileTypes: true }))
  return children.flatMap((child) => {
    budget.countEntry()
    const path = folder + child.name
    if (child.isDirectory()) return listFolder(root, budget, `${path}/`, depth + 1)
    const file = join(root, path)
    const read = (limit: number = LIMITS.fileBytes): Buffer =>
      fromDisk(file, () => {
        budget.countBytes(file, statSync(file).size, limit)
        return readFileSync(file)
      })
    return child.isFile()
      ? { path, read, entries: () => listZip(bytesOf(read(LIMITS.archiveBytes)), file, budget) }
      : []
  })
}

/** Calls `use` with the files of a jar, a war or a folder. They can be read until it returns. */
export function withEntries<Result>(path: string, use: (entries: Entry[], isFolder: boolean) => Result): Result {
  const budget = new Budget(path)
  const stats = fromDisk(path, () => statSync(path))
  if (stats.isDirectory()) return use(listFolder(path, budget), true)
  if (!stats.isFile()) throw new InputError(`${path} is not a jar, a war or a folder of classes`)
  const descriptor = fromDisk(path, () => openSync(path, 'r'))
  const read = (start: number, length: number): Buffer => {
    const buffer = Buffer.allocUnsafe(length)
    if (fromDisk(path, () => readSync(descriptor, buffer, 0, length, start)) === length) return buffer
    throw new InputError(`${path} changed while it was read`)
  }
  try {
    return use(listZip({ length: fstatSync(descriptor).size, read }, path, budget), false)
  } finally {
    closeSync(descriptor)
  }
}
