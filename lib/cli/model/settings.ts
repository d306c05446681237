import type { ClassPath } from '../classfile/class-path.js'
import type { Configuration } from './configuration.js'
import { namingStrategy, type NamingStrategy } from './naming.js'
import type { Paging, Settings } from './types.js'

export interface Version {
  readonly major: number
  readonly minor: number
}

/** The settings that decide how beans and parameters are read. They end up in the schemas. */
export interface BindingSettings {
  readonly jackson: 2 | 3
  readonly naming: NamingStrategy | undefined
  readonly failsOnUnknown: boolean
  readonly failsOnNullForPrimitives: boolean
  readonly unwrapsRoot: boolean
  readonly readsEnumsByToString: boolean
  /** `spring.jackson.visibility`, by `field`, `getter` or `setter`. */
  readonly visibility: Readonly<Record<string, string | undefined>>
  readonly jsonDateFormat: string | undefined
  readonly jsonTimeZone: string | undefined
  /** `spring.mvc.format`, by `date`, `time` or `date-time`. */
  readonly textFormats: Readonly<Record<string, string | undefined>>
  readonly paging: Paging
  /** The jar has a Bean Validation provider, or does not say. */
  readonly hasValidator: boolean
  /** Spring checks the constraints on parameters even without `@Validated` on the class. */
  readonly validatesMethods: boolean
}

const JACKSON = 'spring.jackson.'
const FEATURES = {
  unknown: `${JACKSON}deserialization.fail-on-unknown-properties`,
  primitives: `${JACKSON}deserialization.fail-on-null-for-primitives`,
  root: `${JACKSON}deserialization.unwrap-root-value`,
  enums: `${JACKSON}deserialization.read-enums-using-to-string`,
  enums3: `${JACKSON}datatype.enum.read-enums-using-to-string`
}
/** Settings that change how requests are read, and that have no counterpart. */
const UNMAPPED = [
  ...['deserialization', 'mapper', 'parser', 'json.read', 'datatype.enum'].map((name) => JACKSON + name),
  ...['spring.jackson2', 'spring.gson', 'spring.config.import', 'spring.mvc.message-codes-resolver-format'],
  ...['spring.mvc.apiversion', 'spring.mvc.hiddenmethod', 'spring.mvc.pathmatch.use-suffix-pattern']
]

export function isAtLeast({ major, minor }: Version, wantedMajor: number, wantedMinor = 0): boolean {
  return major > wantedMajor || (major === wantedMajor && minor >= wantedMinor)
}

function parseVersion(text: string | undefined): Version | undefined {
  const [, major, minor] = /(\d+)\.(\d+)/.exec(text ?? '') ?? []
  return major === undefined ? undefined : { major: Number(major), minor: Number(minor) }
}

/** For a war without Spring Boot, the version that comes with its Spring. */
export function bootVersion(classPath: ClassPath): Version | undefined {
  const library = (pattern: RegExp): string | undefined => classPath.libraries.find((name) => pattern.test(name))
  const boot = parseVersion(classPath.manifestValue('Spring-Boot-Version') ?? library(/^spring-boot-\d/))
  const spring = parseVersion(library(/^spring-web-\d/))
  return (
    boot ??
    (spring && (spring.major < 6 ? { major: 2, minor: 7 } : { major: spring.major - 3, minor: spring.minor * 2 }))
  )
}

function hasJackson3Defaults(configuration: Configuration, boot: Version): boolean {
  return boot.major >= 4 && !configuration.flag(`${JACKSON}use-jackson2-defaults`)
}

function bytesOf(size: string): number | undefined {
  const [, digits, unit = ''] = /^(-?\d+)\s*(?:([KMGT])?B)?$/i.exec(size) ?? []
  if (digits === undefined) return undefined
  return Number(digits) < 0 ? Infinity : Number(digits) * 1024 ** (unit ? 'KMGT'.indexOf(unit.toUpperCase()) + 1 : 0)
}

export function readSettings(
  configuration: Configuration,
  boot: Version
): Omit<Settings, 'basenames' | 'failsOnNullForPrimitives'> {
  const errors = boot.major >= 4 ? 'spring.web.error' : 'server.error'
  const includes = (what: string): boolean => {
    const value = configuration.get(`${errors}.include-${what}`)?.toLowerCase()
    if (value?.startsWith('on')) configuration.report(`${errors}.include-${what}`, 'needs an `errors.format` function')
    return value === undefined
      ? /^(?:message|binding)/.test(what) && !isAtLeast(boot, 2, 3)
      : /^(?:always|true)$/.test(value)
  }
  for (const what of ['stacktrace', 'exception']) {
    if (includes(what)) configuration.report(`${errors}.include-${what}`, 'needs an `errors.format` function')
  }
  for (const key of UNMAPPED.flatMap((prefix) => configuration.keysUnder(prefix, Object.values(FEATURES)))) {
    configuration.report(key, 'can change how requests are read, and was not translated')
  }
  const paths = [
    configuration.get('server.servlet.context-path', 'spring.webflux.base-path'),
    configuration.get('spring.mvc.servlet.path')
  ]
  const segments = paths.flatMap((path) => path?.split('/') ?? []).filter(Boolean)
  const locale = configuration.get('spring.web.locale', 'spring.mvc.locale')?.replaceAll('_', '-')
  return {
    contextPath: segments.map((segment) => `/${segment}`).join(''),
    includesMessage: includes('message'),
    includesErrors: includes('binding-errors'),
    problemDetails: configuration.flag('spring.mvc.problemdetails.enabled') ?? false,
    ignoresTrailingSlash: boot.major < 3,
    locale: /^[a-z]{2,3}(?:-[a-z\d]{2,8}){0,3}$/i.test(locale ?? '') ? locale : undefined,
    hasFixedLocale: /^fixed$/i.test(
      configuration.get('spring.web.locale-resolver', 'spring.mvc.locale-resolver') ?? ''
    ),
    maxFileBytes: bytesOf(configuration.get('spring.servlet.multipart.max-file-size') ?? '') ?? 1024 * 1024
  }
}

function readPaging(configuration: Configuration): Paging {
  const get = (key: string): string | undefined => configuration.get(`spring.data.web.${key}`)
  const prefix = get('pageable.prefix') ?? ''
  return {
    page: 0,
    size: Number(get('pageable.default-page-size')) || 20,
    maxSize: Number(get('pageable.max-page-size')) || 2000,
    sort: [],
    isOneIndexed: configuration.flag('spring.data.web.pageable.one-indexed-parameters') ?? false,
    names: {
      page: prefix + (get('pageable.page-parameter') ?? 'page'),
      size: prefix + (get('pageable.size-parameter') ?? 'size'),
      sort: get('sort.sort-parameter') ?? 'sort'
    }
  }
}

export function readBindingSettings(
  configuration: Configuration,
  boot: Version,
  classPath: ClassPath
): BindingSettings {
  const hasLibrary = (pattern: RegExp): boolean => classPath.libraries.some((name) => pattern.test(name))
  const byKey = (prefix: string, keys: string[]): Record<string, string | undefined> =>
    Object.fromEntries(keys.map((key) => [key, configuration.get(prefix + key)]))
  const strategy = configuration.get(`${JACKSON}property-naming-strategy`)
  const naming = strategy === undefined ? undefined : namingStrategy(strategy)
  if (strategy !== undefined && naming === undefined) {
    configuration.report(
      `${JACKSON}property-naming-strategy`,
      "is not one of Jackson's. Rename the keys of the schemas"
    )
  }
  const enums = configuration.flag(FEATURES.enums) ?? configuration.flag(FEATURES.enums3)
  return {
    jackson: boot.major >= 4 ? 3 : 2,
    naming,
    failsOnUnknown: configuration.flag(FEATURES.unknown) ?? false,
    failsOnNullForPrimitives: configuration.flag(FEATURES.primitives) ?? hasJackson3Defaults(configuration, boot),
    unwrapsRoot: configuration.flag(FEATURES.root) ?? false,
    readsEnumsByToString: enums ?? hasJackson3Defaults(configuration, boot),
    visibility: byKey(`${JACKSON}visibility.`, ['field', 'getter', 'setter']),
    jsonDateFormat: configuration.get(`${JACKSON}date-format`),
    jsonTimeZone: configuration.get(`${JACKSON}time-zone`),
    textFormats: byKey('spring.mvc.format.', ['date', 'time', 'date-time']),
    paging: readPaging(configuration),
    hasValidator: !hasLibrary(/^spring-web-\d/) || hasLibrary(/^(?:hibernate-validator|bval-jsr)-/),
    validatesMethods: isAtLeast(boot, 3, 2)
  }
}
