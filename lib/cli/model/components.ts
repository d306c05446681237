import type { ClassFile } from '../classfile/class-file.js'
import type { ClassPath } from '../classfile/class-path.js'
import { CONTEXT, nestedIn, textsOf, withMeta } from './annotations.js'
import { APPLICATION, type Classes, packageOf } from './classes.js'

/** The classes that the team wrote: the jar's own, and those of its libraries that Spring scans. */
export interface Components {
  readonly files: readonly ClassFile[]
  /** The component scan finds it. True for all, if the application's class is not known. */
  isScanned(name: string): boolean
}

/** The packages, or single classes, that a configuration class adds to the scan. */
function scannedBy(file: ClassFile, classes: Classes): string[] {
  const all = withMeta(file.annotations, classes).flatMap((one) => [one, ...nestedIn(one)])
  const imported = all.filter(({ name }) => name === `${CONTEXT}Import`).flatMap((one) => textsOf(one, 'value'))
  const scans = all.filter(({ name }) => name === APPLICATION || name === `${CONTEXT}ComponentScan`)
  const packages = scans.flatMap((scan) => {
    const named = [
      ...textsOf(scan, 'value', 'basePackages', 'scanBasePackages').flatMap((list) => list.split(/[,;\s]+/)),
      ...textsOf(scan, 'basePackageClasses', 'scanBasePackageClasses').map(packageOf)
    ]
    return named.length > 0 ? named.map((name) => name.replace(/\.?\*.*/, '')) : packageOf(file.name)
  })
  return [...imported, ...packages]
}

function isIn(name: string, root: string): boolean {
  return root === '' || name === root || (name.startsWith(root) && '.$'.includes(name[root.length]!))
}

export function findComponents(classPath: ClassPath, classes: Classes): Components {
  const main = classPath.manifestValue('Start-Class') ?? classPath.manifestValue('Main-Class')
  // A shaded jar has its libraries' classes among its own, so only the scan can tell them apart.
  const isShaded = classPath.libraries.length === 0 && classPath.ownClasses.includes(APPLICATION) && main !== undefined
  const own = isShaded
    ? classPath.ownClasses.filter((name) => isIn(name, packageOf(main)))
    : classPath.ownClasses.filter((name) => !name.startsWith('org.springframework.boot.loader.'))
  const files = new Map(own.map((name) => [name, classPath.find(name)!]))
  const foreign = [...classPath.classNames].filter((name) => !files.has(name) && !classes.isFramework(name))

  const roots = new Set<string>()
  const add = (root: string): void => {
    // A package such as `com` would take in every library.
    if (root.length <= 3) return
    for (const name of foreign) if (isIn(name, root) && !files.has(name)) files.set(name, classPath.find(name)!)
  }
  for (const file of files.values()) {
    for (const root of scannedBy(file, classes).filter((one) => !roots.has(one))) {
      roots.add(root)
      add(root)
    }
  }
  return {
    files: [...files].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, file]) => file),
    isScanned: (name) => roots.size === 0 || [...roots].some((root) => isIn(name, root))
  }
}
