import { cached } from './values.js'

/** The keys from a source's root to a value. */
export type Path = readonly (string | number)[]

/** A map whose keys are paths. Joining them into text would copy a caller's long key for each value below it. */
export class PathMap<Value> {
  private value: Value | undefined = undefined
  private members: Map<string | number, PathMap<Value>> | undefined = undefined

  get(path: Path): Value | undefined {
    return path.reduce<PathMap<Value> | undefined>((map, key) => map?.members?.get(key), this)?.value
  }

  set(path: Path, value: Value): void {
    const member = (map: PathMap<Value>, key: string | number): PathMap<Value> =>
      cached((map.members ??= new Map<string | number, PathMap<Value>>()), key, () => new PathMap<Value>())
    path.reduce(member, this).value = value
  }
}
