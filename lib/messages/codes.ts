import { cached, cut } from '../base/values.js'
import type { Shape } from '../schema/shape.js'
import { namedTypes } from '../schema/types.js'

const BY_FORMAT: Readonly<Record<string, string>> = {
  'integer int64': 'java.lang.Long',
  'string long': 'java.lang.Long',
  'string integer': 'java.math.BigInteger',
  'string decimal': 'java.math.BigDecimal',
  'string time-local': 'java.time.LocalTime',
  'string duration': 'java.time.Duration',
  'string uuid': 'java.util.UUID',
  'string date': 'java.time.LocalDate',
  'string date-time-local': 'java.time.LocalDateTime',
  'string date-time': 'java.time.OffsetDateTime'
}
const BY_TYPE: Readonly<Record<string, string>> = {
  string: 'java.lang.String',
  integer: 'java.lang.Integer',
  number: 'java.lang.Double',
  boolean: 'java.lang.Boolean',
  array: 'java.util.List'
}
const javaTypes = new WeakMap<Shape, string>()

export function javaTypeOf(declared: Shape): string {
  return cached(javaTypes, declared, ({ nonNull: shape }) => {
    const named = shape.find('x-javaType') as string | undefined
    if (named !== undefined) return named
    const types = namedTypes(shape.types).join()
    const known = BY_FORMAT[`${types} ${String(shape.find('x-number') ?? shape.find('format'))}`] ?? BY_TYPE[types]
    if (known !== undefined) return known
    const hasEntries = shape.parts.some(
      (part) => part.patternProperties[0] ?? part.additionalProperties?.never === false
    )
    if (hasEntries && shape.properties.size === 0) return 'java.util.Map'
    return (shape.types.has('object') && shape.parts.find((part) => part.ids[0])?.ids[0]) || 'java.lang.Object'
  })
}

/** The name, then the name without each of its indexes in turn, from the last. */
function withoutIndexes(segments: readonly string[]): string[] {
  const rest = [...segments]
  const names = [cut(rest.join(''))]
  for (let index = rest.length - 1; index >= 0; index--) {
    if (!rest[index]!.startsWith('[')) continue
    rest[index] = ''
    names.push(cut(rest.join('')))
  }
  return names
}

/** As Spring's `DefaultMessageCodesResolver` lists them, from the most specific. */
export function fieldCodes(code: string, objectName: string, segments: readonly string[], javaType: string): string[] {
  if (segments.length === 1 && !segments[0]!.startsWith('[')) {
    return [`${code}.${objectName}.${segments[0]}`, `${code}.${segments[0]}`, `${code}.${javaType}`, code]
  }
  const names = withoutIndexes(segments)
  const last = segments.findLastIndex((segment, index) => index > 0 && segment.startsWith('.'))
  const tails = last === -1 ? [] : withoutIndexes([segments[last]!.slice(1), ...segments.slice(last + 1)])
  return [
    ...[...new Set(names)].map((name) => `${code}.${objectName}.${name}`),
    ...[...new Set([...names, ...tails])].map((name) => `${code}.${name}`),
    `${code}.${javaType}`,
    code
  ]
}
