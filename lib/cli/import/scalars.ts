import { type DateFormat, dateReader } from '../../base/date-pattern.js'
import type { Json, Temporal, Type, Value } from '../model/types.js'

/** How a value without parts is written. */
interface Scalar {
  /** One of TypeBox's, or else one of the plugin's. */
  readonly builder: `Type.${string}` | 'Long' | 'BigDecimal'
  readonly keywords?: Readonly<Record<string, Json | undefined>>
  /** The Java type that the plugin assumes for it. Any other is written as `x-javaType`. */
  readonly assumed?: string
}

const text = (format: string, assumed?: string): Scalar => ({ builder: 'Type.String', keywords: { format }, assumed })

const TEMPORALS: Readonly<Record<Temporal, Scalar>> = {
  LocalDate: text('date', 'java.time.LocalDate'),
  LocalTime: text('time-local', 'java.time.LocalTime'),
  LocalDateTime: text('date-time-local', 'java.time.LocalDateTime'),
  OffsetDateTime: text('date-time', 'java.time.OffsetDateTime'),
  OffsetTime: text('time'),
  ZonedDateTime: text('date-time'),
  Instant: text('date-time'),
  Date: text('date-time'),
  Duration: text('duration', 'java.time.Duration'),
  Period: {
    builder: 'Type.String',
    keywords: { pattern: '[-+]?[Pp](?=.)([-+]?\\d+[Yy])?([-+]?\\d+[Mm])?([-+]?\\d+[Ww])?([-+]?\\d+[Dd])?' }
  },
  Year: { builder: 'Type.Integer', keywords: { format: 'int32' } },
  YearMonth: { builder: 'Type.String', keywords: { pattern: '\\d{4}-(0[1-9]|1[0-2])' } }
}

const SCALARS: Partial<Record<Type['kind'], Scalar>> = {
  string: { builder: 'Type.String', assumed: 'java.lang.String' },
  char: { builder: 'Type.String' },
  boolean: { builder: 'Type.Boolean', assumed: 'java.lang.Boolean' },
  uuid: text('uuid', 'java.util.UUID'),
  bytes: text('byte'),
  integer: { builder: 'Type.Integer', keywords: { format: 'int32' }, assumed: 'java.lang.Integer' },
  long: { builder: 'Long', assumed: 'java.lang.Long' },
  double: { builder: 'Type.Number', assumed: 'java.lang.Double' },
  decimal: { builder: 'BigDecimal', assumed: 'java.math.BigDecimal' },
  bigint: { builder: 'Type.String', keywords: { 'x-number': 'integer' }, assumed: 'java.math.BigInteger' }
}

export function scalarOf({ type, javaType, isOptional }: Value): Required<Omit<Scalar, 'assumed'>> | undefined {
  const scalar = type.kind === 'temporal' ? TEMPORALS[type.of] : SCALARS[type.kind]
  if (scalar === undefined) return undefined
  const keywords = {
    ...(type.kind === 'integer' && type.bits < 32 ? {} : scalar.keywords),
    ...(type.kind === 'temporal' && { 'x-dateFormat': type.pattern, 'x-timeZone': type.timezone }),
    'x-javaType': javaType !== scalar.assumed ? javaType : isOptional ? 'java.util.Optional' : undefined
  }
  return { builder: scalar.builder, keywords }
}

/** What a primitive is when nothing has set it. */
export function zeroOf({ type, isPrimitive }: Value): Json | undefined {
  const zeros: Partial<Record<Type['kind'], Json>> = { boolean: false, integer: 0, double: 0, long: '0', char: '\0' }
  return isPrimitive ? zeros[type.kind] : undefined
}

/** A parameter's `defaultValue` in the schema's type, or `undefined` if Spring makes it null or cannot convert it. */
export function fromText(given: string, { type }: Value): Json | undefined {
  const trimmed = given.trim()
  switch (type.kind) {
    case 'string':
    case 'char':
      return given
    case 'boolean':
      return /^(?:true|on|yes|1|false|off|no|0)$/i.test(trimmed) ? /^(?:true|on|yes|1)$/i.test(trimmed) : undefined
    case 'integer':
    case 'double':
      return trimmed !== '' && Number.isFinite(Number(trimmed)) ? Number(trimmed) : undefined
    case 'long':
    case 'bigint':
    case 'decimal':
      return /^-?\d+(?:\.\d+)?$/.test(trimmed) ? trimmed : undefined
    case 'enum':
      return type.values.find((value) => value === trimmed)
    case 'list':
      return (given === '' ? [] : given.split(',')).flatMap((item) => fromText(item.trim(), type.item) ?? [])
    case 'temporal': {
      const format = TEMPORALS[type.of].keywords?.format as DateFormat
      const read = type.pattern && dateReader(type.pattern, format, undefined, { isLegacy: type.of === 'Date' })
      return read ? read(trimmed) : trimmed || undefined
    }
    default:
      return trimmed || undefined
  }
}
