import { BUILT_IN } from '../../constraints/built-in.js'
import { HIBERNATE } from '../../constraints/hibernate.js'
import { SUPPORT } from './support.js'

const MAX_LENGTH = 60

/** What the generated files import or declare themselves, JavaScript's keywords, and the globals that a handler needs. */
const RESERVED = [
  ...Object.keys({ ...BUILT_IN, ...HIBERNATE, ...SUPPORT }),
  ...`Type Static Self Long BigDecimal Unchecked Pageable Upload constraints defineConstraint defineValidator
    springValidation SpringPluginAsync FastifyInstance Fastify api app request reply prefix formbody multipart cookie
    Array Boolean Date Error JSON Map Math Number Object Promise Record Set String Symbol undefined
    any arguments await bigint boolean break case catch class const continue debugger default delete do else enum eval
    export extends false finally for function if implements import in instanceof interface let never new null number
    object package private protected public return static string super switch symbol this throw true try typeof unknown
    var void while with yield`.split(/\s+/)
]
/** Windows has no files with these names. */
const DEVICES = /^(?:con|prn|aux|nul|com\d|lpt\d)$/

export function upperFirst(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1)
}

/** `APIKey` gives `apiKey`. */
export function lowerFirst(name: string): string {
  return name.replace(/^\p{Lu}+(?=\p{Lu}\p{Ll})|^\p{Lu}+/u, (start) => start.toLowerCase())
}

/** Any text as an identifier: `user-id` gives `userId`. */
export function identifier(text: string): string {
  const [first = '', ...rest] = text.match(/(?:(?=[\0-\uffff])(?=\p{ID_Continue})[\p{L}\d_])+/gu) ?? []
  const joined = (first + rest.map(upperFirst).join('')).slice(0, MAX_LENGTH)
  return /^[\p{ID_Start}_]/u.test(joined) ? joined : `_${joined}`
}

/** Gives out names that are safe and distinct, in the order in which they are asked for. */
export class Names {
  private readonly identifiers = new Set(RESERVED)
  private readonly files = new Set<string>()

  /** The first of these that is free, or else the last with a number. */
  take(...wishes: [string, ...string[]]): string {
    const names = wishes.map(identifier)
    let name = names.find((one) => !this.identifiers.has(one))
    for (let number = 2; name === undefined || this.identifiers.has(name); number++) name = `${names.at(-1)}${number}`
    this.identifiers.add(name)
    return name
  }

  /** A module in a folder, named after an identifier. Its name has only letters, digits and hyphens. */
  file(folder: string, name: string): string {
    const words = identifier(name).replace(/(?<=[\p{Ll}\d])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})/gu, '_')
    const base =
      words
        .toLowerCase()
        .normalize()
        .match(/[\p{L}\d]+/gu)
        ?.join('-') ?? 'unnamed'
    let path = `${folder}/${DEVICES.test(base) ? `${base}-1` : base}.mts`
    for (let number = 2; this.files.has(path); number++) path = `${folder}/${base}-${number}.mts`
    this.files.add(path)
    return path
  }
}
