import type { Temporal, Type } from './types.js'

// The classes of the JDK and the frameworks that are values, and not beans.

function all(type: Type, ...names: string[]): [string, Type][] {
  return names.map((name) => [/^[A-Z]/.test(name) ? `java.lang.${name}` : name, type])
}

function jdkEnum(javaName: string, values: string): [string, Type] {
  return [javaName, { kind: 'enum', javaName, values: values.split(' ') }]
}

const JAVA_TIME: readonly Temporal[] = [
  ...(['LocalDate', 'LocalTime', 'LocalDateTime', 'OffsetDateTime', 'OffsetTime', 'ZonedDateTime'] as const),
  ...(['Instant', 'Duration', 'Period', 'Year', 'YearMonth'] as const)
]

export const SCALARS: ReadonlyMap<string, Type> = new Map([
  ...all({ kind: 'string' }, 'String', 'CharSequence', 'StringBuilder', 'java.util.Locale', 'java.util.TimeZone'),
  ...all({ kind: 'char' }, 'char', 'Character'),
  ...all({ kind: 'boolean' }, 'boolean', 'Boolean'),
  ...all({ kind: 'integer', bits: 8 }, 'byte', 'Byte'),
  ...all({ kind: 'integer', bits: 16 }, 'short', 'Short'),
  ...all({ kind: 'integer', bits: 32 }, 'int', 'Integer', 'java.util.OptionalInt'),
  ...all({ kind: 'long' }, 'long', 'Long', 'java.util.OptionalLong'),
  ...all({ kind: 'double' }, 'double', 'Double', 'float', 'Float', 'Number', 'java.util.OptionalDouble'),
  ...all({ kind: 'decimal' }, 'java.math.BigDecimal'),
  ...all({ kind: 'bigint' }, 'java.math.BigInteger'),
  ...all({ kind: 'uuid' }, 'java.util.UUID'),
  ...all(
    { kind: 'any' },
    'Object',
    'java.io.Serializable',
    'com.fasterxml.jackson.databind.JsonNode',
    'tools.jackson.databind.JsonNode'
  ),
  ...all(
    { kind: 'file' },
    'org.springframework.web.multipart.MultipartFile',
    'org.springframework.http.codec.multipart.FilePart'
  ),
  ...all({ kind: 'file' }, 'javax.servlet.http.Part', 'jakarta.servlet.http.Part'),
  ...all({ kind: 'temporal', of: 'Date' }, 'java.util.Date', 'java.util.Calendar', 'java.sql.Timestamp'),
  ...all({ kind: 'temporal', of: 'LocalDate' }, 'java.sql.Date'),
  ...all({ kind: 'temporal', of: 'LocalTime' }, 'java.sql.Time'),
  ...JAVA_TIME.flatMap((of) => all({ kind: 'temporal', of }, `java.time.${of}`)),
  jdkEnum('java.time.DayOfWeek', 'MONDAY TUESDAY WEDNESDAY THURSDAY FRIDAY SATURDAY SUNDAY'),
  jdkEnum('java.time.Month', 'JANUARY FEBRUARY MARCH APRIL MAY JUNE JULY AUGUST SEPTEMBER OCTOBER NOVEMBER DECEMBER'),
  jdkEnum('org.springframework.data.domain.Sort$Direction', 'ASC DESC')
])

export const PRIMITIVE = /^(?:boolean|byte|char|short|int|long|float|double)$/
export const LIST =
  /^(?:java\.util\.[\w.]*(?:List|Set|Collection|Queue|Deque|Vector)|java\.lang\.Iterable|reactor\.core\.publisher\.Flux)$/
export const MAP =
  /^(?:java\.util\.[\w.]*(?:Map|Hashtable|Properties)|[\w.]+\.jackson\.databind\.node\.ObjectNode|org\.springframework\.util\.MultiValueMap)$/
/** These stand for their type argument. */
export const WRAPPER =
  /^(?:java\.util\.(?:Optional|concurrent\.atomic\.AtomicReference)|org\.openapitools\.jackson\.nullable\.JsonNullable|reactor\.core\.publisher\.Mono)$/
