import { type Fields, isContainer, isList, isRecord } from '../base/values.js'
import { type Documents, isDocument, type Origin, type Written } from './documents.js'

// The operations of the loaded documents, in one form for OpenAPI 3 and Swagger 2.

const METHODS = ['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace', 'query']
/** In Swagger 2 a parameter is its own schema, apart from these. */
const NOT_SCHEMA = ['name', 'in', 'required', 'allowEmptyValue']

export interface Parameter {
  readonly name: string
  /** The value of `in`. */
  readonly place: string
  readonly isRequired: boolean | undefined
  /** It stands on the path, and holds for all its operations. */
  readonly isInherited: boolean
  /** Swagger 2 has a parameter's keywords in the parameter itself. */
  readonly isOwnSchema: boolean
  readonly schema: Written
  /** `style`, `explode`, `collectionFormat`, and the media type of `content` as `x-consume`. */
  readonly keywords: Fields
}

export interface Body {
  /** None where the document does not say. Handlers then rely on a body, whatever OpenAPI's default is. */
  readonly isRequired: boolean | undefined
  /** By media type. Swagger 2 has one schema for all, under `undefined`. */
  readonly content: ReadonlyMap<string | undefined, { readonly schema: Written; readonly encoding: Fields }>
}

export interface Operation {
  readonly documents: Documents
  readonly id: unknown
  /** In upper case. */
  readonly method: string
  /** As written, and then under each base path of the document. */
  readonly paths: readonly string[]
  readonly parameters: readonly Parameter[]
  readonly body: Body | undefined
}

function fieldsOf(value: unknown): Fields {
  return isRecord(value) ? value : {}
}

function requiredIn({ required }: Fields): boolean | undefined {
  return typeof required === 'boolean' ? required : undefined
}

function parameterOf({ value, origin }: Written, isSwagger: boolean, isInherited: boolean): Parameter {
  const given = fieldsOf(value)
  const { style, explode, collectionFormat = 'csv' } = given
  const [mediaType, media] = Object.entries(fieldsOf(given.content))[0] ?? []
  const own = isSwagger && Object.fromEntries(Object.entries(given).filter(([key]) => !NOT_SCHEMA.includes(key)))
  return {
    name: String(given.name),
    place: String(given.in),
    isRequired: requiredIn(given),
    isInherited,
    isOwnSchema: isSwagger,
    schema: { value: given.schema ?? fieldsOf(media).schema ?? (own || {}), origin },
    keywords: isSwagger
      ? given.type === 'array'
        ? { collectionFormat }
        : {}
      : { style, explode, 'x-consume': mediaType }
  }
}

function swaggerBody(parameters: readonly Parameter[], origin: Origin): Body | undefined {
  const fields = parameters.filter(({ place }) => place === 'formData')
  const whole = parameters.find(({ place }) => place === 'body')
  if (whole === undefined && fields.length === 0) return undefined
  const properties = Object.fromEntries(fields.map(({ name, schema }) => [name, schema.value]))
  const encoding = Object.fromEntries(fields.map(({ name, keywords }) => [name, keywords]))
  return {
    isRequired: whole ? whole.isRequired : fields.every(({ isRequired }) => isRequired === false) ? false : undefined,
    content: new Map([[undefined, { schema: whole?.schema ?? { value: { properties }, origin }, encoding }]])
  }
}

function requestBody({ value, origin }: Written): Body | undefined {
  if (!isRecord(value)) return undefined
  const content = Object.entries(fieldsOf(value.content)).map(([mediaType, media]) => {
    const { schema, encoding } = fieldsOf(media)
    return [mediaType, { schema: { value: schema, origin }, encoding: fieldsOf(encoding) }] as const
  })
  return { isRequired: requiredIn(value), content: new Map(content) }
}

function basePathsOf({ basePath, servers }: Fields): string[] {
  const urls = [basePath, ...(isList(servers) ? servers.map((server) => fieldsOf(server).url) : [])]
  return urls.filter((url) => typeof url === 'string').map((url) => url.replace(/^(?:[^/]*\/\/[^/]*)|\/$/g, ''))
}

export function operationsOf(documents: Documents): Operation[] {
  return documents.origins.flatMap((document) => {
    const { content } = document
    if (!isDocument(content)) return []
    return Object.entries(fieldsOf(content.paths)).flatMap(([path, given]) => {
      const { value: item, origin } = documents.dereference({ value: given, origin: document })
      const at = (value: unknown): Written => documents.dereference({ value, origin })
      const listedIn = ({ parameters }: Fields, isInherited: boolean): Parameter[] =>
        Object.values(isContainer(parameters) ? parameters : []).map((one) =>
          parameterOf(at(one), 'swagger' in content, isInherited)
        )
      return METHODS.filter((method) => isRecord(fieldsOf(item)[method])).map((method): Operation => {
        const operation = fieldsOf(fieldsOf(item)[method])
        const all = [...listedIn(fieldsOf(item), true), ...listedIn(operation, false)]
        const parameters = [...new Map(all.map((one) => [`${one.place} ${one.name}`, one])).values()]
        return {
          documents,
          id: operation.operationId,
          method: method.toUpperCase(),
          paths: ['', ...basePathsOf(content)].map((base) => base + path),
          parameters,
          body: requestBody(at(operation.requestBody)) ?? swaggerBody(parameters, origin)
        }
      })
    })
  })
}
