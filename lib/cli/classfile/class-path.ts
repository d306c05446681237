import { type ClassFile, parseClassFile } from './class-file.js'
import type { Entry } from './zip.js'

const CLASS_FOLDERS = ['BOOT-INF/classes/', 'WEB-INF/classes/']
const LIBRARY = /^(?:BOOT-INF\/lib|WEB-INF\/lib(?:-provided)?)\/([^/]+\.jar)$/
const CLASS = /^(?!META-INF\/)(?!(?:.*\/)?(?:module|package)-info\.class$).*\.class$/s

/** The classes and other files of a service, as its class loader would find them. */
export class ClassPath {
  /** The file names of the nested jars. */
  readonly libraries: string[] = []
  /** The classes that are not from a nested jar. */
  readonly ownClasses: string[] = []
  /** The files that are not classes, by path. The service's own hide those of its libraries. */
  readonly resources = new Map<string, Entry>()
  private readonly manifest: string
  private readonly classes = new Map<string, Entry>()
  private readonly parsed = new Map<string, ClassFile>()

  constructor(entries: Entry[], isFolder: boolean) {
    // Sorted, so that the order of the files in the jar or on the disk changes nothing.
    entries.sort((a, b) => (a.path < b.path ? -1 : 1))
    const root = CLASS_FOLDERS.find((folder) => entries.some(({ path }) => path.startsWith(folder))) ?? ''
    const manifest = entries.find(({ path }) => path === 'META-INF/MANIFEST.MF')
    this.manifest = (manifest?.read().toString() ?? '').replace(/\r?\n /g, '')

    for (const entry of entries) {
      if (!entry.path.startsWith(root)) {
        // Spring Boot's plugins leave a project's META-INF at the top of the jar.
        if (entry.path.startsWith('META-INF/')) this.add(entry.path, entry)
        continue
      }
      const path = entry.path.slice(root.length)
      // A folder may be above the root of its packages, so its classes are asked for their names.
      const name = isFolder && CLASS.test(path) ? parseClassFile(entry.read(), entry.path).name : undefined
      const added = this.add(name === undefined ? path : `${name.replaceAll('.', '/')}.class`, entry)
      if (added !== undefined) this.ownClasses.push(added)
    }
    for (const entry of entries) {
      const [, library] = LIBRARY.exec(entry.path) ?? []
      if (library === undefined) continue
      this.libraries.push(library)
      for (const nested of entry.entries()) this.add(nested.path, nested)
    }
  }

  get classNames(): Iterable<string> {
    return this.classes.keys()
  }

  manifestValue(key: string): string | undefined {
    const line = this.manifest.split(/\r?\n/).find((one) => one.startsWith(`${key}:`))
    return line?.slice(key.length + 1).trim()
  }

  find(name: string): ClassFile | undefined {
    const entry = this.classes.get(name)
    if (entry === undefined) return undefined
    let parsed = this.parsed.get(name)
    if (parsed === undefined) this.parsed.set(name, (parsed = parseClassFile(entry.read(), entry.path)))
    return parsed
  }

  /** Returns the name of a class that is new. */
  private add(path: string, entry: Entry): string | undefined {
    if (!CLASS.test(path)) {
      if (!this.resources.has(path)) this.resources.set(path, entry)
      return undefined
    }
    const name = path.slice(0, -'.class'.length).replaceAll('/', '.')
    if (this.classes.has(name)) return undefined
    this.classes.set(name, entry)
    return name
  }
}
