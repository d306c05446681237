const MB = 1024 * 1024

/** docs/import.md states these. */
export const LIMITS = {
  /** Files in a jar and its libraries together, or in a folder. */
  entries: 1_000_000,
  /** One class, settings file or bundle, unpacked. */
  fileBytes: 16 * MB,
  /** A jar's table of contents, or a compressed library. */
  archiveBytes: 256 * MB,
  /** All that is unpacked. */
  totalBytes: 1024 * MB,
  /** Folders, annotations, type arguments and supertypes inside each other. */
  depth: 32,
  /** The classes that one generic type names. */
  typeSize: 256,
  /** Beans that requests can hold. A generic class counts once for each set of type arguments. */
  beans: 20_000
} as const

export function inMegabytes(bytes: number): string {
  return `${Math.round(bytes / MB)} MB`
}
