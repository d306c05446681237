import { type Fields, isRecord, read, toList } from '../base/values.js'
import { isCopy } from '../schema/copies.js'
import type { Documents, Origin } from '../schema/documents.js'
import { OUR_KEYWORDS } from '../schema/keywords.js'
import type { Parameter } from '../schema/operations.js'

// What fastify-openapi-glue leaves out of a source's schema is put back from the document. A schema that is not
// what it would have made is the route's own, and stays as it is.

/** OpenAPI says to ignore parameters with these names. */
const NOT_A_PARAMETER = /^(?:accept|content-type|authorization)$/i

function propertiesOf({ properties }: Fields): Fields {
  return isRecord(properties) ? properties : {}
}

function isEmpty(schema: unknown): boolean {
  return isRecord(schema) && Object.keys(schema).every((key) => key === 'description')
}

/** Of a parameter in Swagger 2 it keeps no extensions, and it makes text of a file. */
function asCopied({ schema: { value }, isOwnSchema }: Parameter): unknown {
  if (!isOwnSchema || !isRecord(value)) return value
  const kept = Object.fromEntries(Object.entries(value).filter(([key]) => !key.startsWith('x-')))
  return value.type === 'file' ? { ...kept, type: 'string' } : kept
}

function checksMoreThanCopy({ schema: { value }, isOwnSchema }: Parameter): boolean {
  return isOwnSchema && isRecord(value) && (value.type === 'file' || OUR_KEYWORDS.some((key) => key in value))
}

function withParameters(given: Fields, parameters: readonly Parameter[], documents: Documents): Fields {
  // An app may have made text of its files, with @fastify/multipart's `onFile`, to get them past the copy.
  const schemaOf = (one: Parameter): unknown =>
    isRecord(one.schema.value) && one.schema.value.type === 'file'
      ? { anyOf: [one.schema.value, asCopied(one)] }
      : one.schema.value
  const addFrom = (whole: Fields, origin: Origin): Fields => {
    const own = parameters.filter(({ schema }) => schema.origin === origin)
    const value = { properties: Object.fromEntries(own.map((one) => [one.name, schemaOf(one)])) }
    const found = documents.toSchema({ value, origin })
    const required = [...toList(whole.required), ...own.flatMap(({ name, isRequired }) => (isRequired ? name : []))]
    return {
      ...whole,
      ...found,
      properties: { ...propertiesOf(whole), ...propertiesOf(found) },
      required: [...new Set(required)]
    }
  }
  return [...new Set(parameters.map(({ schema }) => schema.origin))].reduce(addFrom, given)
}

/** `parameters` are those of the source. Returns `given` itself if nothing is lost. */
export function withLostParameters(given: Fields, parameters: readonly Parameter[], documents: Documents): Fields {
  // An operation's parameters replace all of its path's in the same place, and not only those of the same name.
  const own = parameters.filter(({ isInherited }) => !isInherited)
  const copied = own.length > 0 ? own : parameters
  const properties = propertiesOf(given)
  const dropped = parameters.filter(
    (one) => !copied.includes(one) && !(one.place === 'header' && NOT_A_PARAMETER.test(one.name))
  )
  const [only] = copied
  if (only === undefined) return given
  // A lone object becomes the whole query, which is only right for the style `form`.
  if (only.place === 'query' && copied.length === 1 && isCopy(given, given, only.schema, documents)) {
    const isSpread = only.keywords['x-consume'] === undefined && (only.keywords.style ?? 'form') === 'form'
    return isSpread
      ? withParameters(given, dropped, documents)
      : withParameters({ type: 'object' }, [only, ...dropped], documents)
  }
  const hasLostContent = ({ name, keywords }: Parameter): boolean =>
    keywords['x-consume'] !== undefined && isEmpty(read(properties, name))
  const hasCopy = (one: Parameter): boolean =>
    isCopy(read(properties, one.name), given, { value: asCopied(one), origin: one.schema.origin }, documents)
  const lost = copied.filter((one) => hasLostContent(one) || (checksMoreThanCopy(one) && hasCopy(one)))
  const lacksDropped =
    dropped.length > 0 &&
    Object.keys(properties).length === copied.length &&
    copied.every((one) => hasLostContent(one) || hasCopy(one))
  return withParameters(given, lacksDropped ? [...lost, ...dropped] : lost, documents)
}
