import { setup } from '../base/errors.js'
import { type Fields, isContainer, isList, isRecord } from '../base/values.js'
import type { Warn } from '../base/warnings.js'
import { type Documents, isDocument, type Origin, type Written } from './documents.js'

// The operations of the loaded documents, in one form for OpenAPI 3 and Swagger 2.

const METHODS = ['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace', 'query']
/** In Swagger 2 a parameter is its own schema, apart from these. */
const NOT_SCHEMA = ['name', 'in', 'required', 'allowEmptyValue']

export interface Parameter {
  readonly name: string
  /** The value of `in`. Empty where there is none. */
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
    place: typeof given.in === 'string' ? given.in : '',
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

/** OpenAPI 3.2 can describe the whole query as a form. Its fields are then the query's parameters. */
function fieldsOfQuery({ value, origin }: Written, isInherited: boolean): Parameter[] | undefined {
  const { in: place, content } = fieldsOf(value)
  const form = fieldsOf(content)['application/x-www-form-urlencoded']
  if (place !== 'querystring' || !isRecord(form)) return undefined
  return Object.entries(fieldsOf(form.encoding)).map(([name, keywords]) => ({
    ...parameterOf({ value: { name, in: 'query' }, origin }, false, isInherited),
    keywords: fieldsOf(keywords)
  }))
}

/** With the defaults of its variables. */
function urlOf(server: unknown): unknown {
  const { url, variables } = fieldsOf(server)
  const fill = (whole: string, name: string): string => {
    const value = fieldsOf(fieldsOf(variables)[name]).default
    return typeof value === 'string' ? value : whole
  }
  return typeof url === 'string' ? url.replace(/\{([^}]*)\}/g, fill) : undefined
}

function basePathsOf({ basePath, servers }: Fields): string[] {
  const listed = isList(servers) ? servers : []
  const urls = [basePath, ...listed.flatMap((server) => [fieldsOf(server).url, urlOf(server)])]
  return urls
    .filter((url) => typeof url === 'string')
    .map((url) =>
      url
        .replace(/^[^/]*\/\/[^/]*/, '')
        .replace(/^\.?\/?/, '/')
        .replace(/\/$/, '')
    )
}

function operationsAt(documents: Documents, document: Origin, path: string, given: unknown): Operation[] {
  const { content } = document
  const { value, origin } = documents.dereference({ value: given, origin: document })
  const item = fieldsOf(value)
  const at = (value: unknown): Written => documents.dereference({ value, origin })
  const listedIn = ({ parameters }: Fields, isInherited: boolean): Parameter[] =>
    Object.values(isContainer(parameters) ? parameters : [])
      .map(at)
      .flatMap((one) => fieldsOfQuery(one, isInherited) ?? parameterOf(one, 'swagger' in content, isInherited))
  const byMethod = [
    ...METHODS.map((method) => [method, item[method]] as const),
    ...Object.entries(fieldsOf(item.additionalOperations))
  ]
  return byMethod.flatMap(([method, operation]): Operation[] => {
    if (!isRecord(operation)) return []
    const all = [...listedIn(item, true), ...listedIn(operation, false)]
    const parameters = [...new Map(all.map((one) => [`${one.place} ${one.name}`, one])).values()]
    const body = requestBody(at(operation.requestBody)) ?? swaggerBody(parameters, origin)
    // This reads the files that its schemas refer to, so that a broken one shows here.
    if (document.file !== undefined)
      for (const { schema } of [...parameters, ...(body?.content.values() ?? [])]) documents.toSchema(schema)
    const bases = new Set(['', ...[content, item, operation].flatMap(basePathsOf)])
    const paths = [...bases].map((base) => base + path)
    return [{ documents, id: operation.operationId, method: method.toUpperCase(), paths, parameters, body }]
  })
}

export function operationsOf(documents: Documents, warn: Warn): Operation[] {
  return documents.origins.flatMap((document) => {
    if (!isDocument(document.content)) return []
    return Object.entries(fieldsOf(document.content.paths)).flatMap(([path, given]) => {
      try {
        return operationsAt(documents, document, path, given)
      } catch (error) {
        if (!(error instanceof setup.UnreadableFile)) throw error
        warn('FST_SPRING_WARN_FILE_SKIPPED', `schemas, ${path}`, `${error.message} Its operations are not read`)
        return []
      }
    })
  })
}
