import { type Fields, isList, isRecord, put, toList } from '../base/values.js'
import { wireName } from '../binding/headers.js'
import { defaultStyle, isJson, kindOf, type Style, STYLES, type TextSource, usualStyle } from '../binding/styles.js'
import type { Declared } from '../engine/route-plan.js'
import { Shape } from '../schema/shape.js'
import type { Describer } from './describe.js'
import type { DescribedRoute, Description, Generated } from './description.js'

const PLACES = { params: 'path', querystring: 'query', headers: 'header', cookies: 'cookie', body: 'formData' } as const
/** In a schema these mean nothing. They are said again where OpenAPI looks for them. */
const STYLE_KEYWORDS = ['style', 'explode', 'collectionFormat', 'x-consume']
/** What Swagger 2 allows in a parameter that is not the body, beside extensions. */
const SIMPLE =
  /^(?:type|format|items|default|enum|const|pattern|multipleOf|uniqueItems|(?:exclusiveM|m)(?:in|ax)(?:imum|Length|Items)|x-.*)$/

/** One parameter, or one field of a form. */
export interface Field {
  readonly source: TextSource
  readonly key: string
  /** The name that a client sends. */
  readonly name: string
  readonly shape: Shape
  readonly schema: Fields
  readonly isRequired: boolean
  /** None where the source is not validated, so that the app reads it in its own way. */
  readonly style: (Style & { readonly isRead?: boolean }) | undefined
}

export function fieldsOf({ part, plan }: Pick<Declared, 'part' | 'plan'>, root: Shape, describer: Describer): Field[] {
  return [...root.widest.properties].map(([key, shape]) => {
    const owners = root.properties.get(key)?.parts.length ? root.parts : root.widest.parts
    const writer = isJson(plan?.styles.get(key)?.mediaType) ? describer.forJson : describer
    const schemas = owners.flatMap((owner) => owner.properties.get(key) ?? []).map((one) => writer.schema(one))
    const schema = schemas.length > 1 ? { [owners === root.parts ? 'allOf' : 'anyOf']: schemas } : schemas[0]
    // Where Ajv converts `request.headers`, a handler looks there, under the property's own name.
    const keepsName =
      part !== 'headers' || (plan?.conversions.leavesToAjv && shape.widest.find('x-header') === undefined)
    return {
      ...{ source: part, key, name: keepsName ? key : wireName(key, shape), shape },
      schema: schema ?? { type: 'string' },
      isRequired: describer.isRequired(root, key),
      style: plan && (plan.styles.get(key) ?? usualStyle(part, shape, plan.conversions))
    }
  })
}

/** Start-up cannot know this: an app's hook may read the text. But a client that follows the document may not get through. */
export function warnIfUnread({ where, plan, hasOwnQueryParser }: DescribedRoute, { source, key, style }: Field): void {
  if (style?.isRead !== false || (source === 'querystring' && hasOwnQueryParser)) return
  const problem = `the route does not read this ${style.kind} in the form that the document shows. Give its schema a "style", or "x-consume": "application/json"`
  plan.engine.warnLate('FST_SPRING_WARN_NO_EFFECT', `${where}, ${source}, "${key}"`, problem)
}

function without(schema: unknown, keywords: readonly string[]): Fields {
  return Object.fromEntries(Object.entries(isRecord(schema) ? schema : {}).filter(([key]) => !keywords.includes(key)))
}

/** `style` and `explode`, where they are not OpenAPI's defaults. */
export function styleKeywords({ source, style }: Field, { version }: Generated): Fields {
  if (style === undefined || (style.kind === 'scalar' && style.name !== 'label' && style.name !== 'matrix')) return {}
  const name = style.name === 'cookie' && version !== '3.2' ? 'form' : style.name
  const isUsual = name === defaultStyle(source) && style.explode === (STYLES[name].explodes ?? false)
  // Clients disagree on the defaults of a cookie and of a form's fields.
  return isUsual && source !== 'cookies' && source !== 'body' ? {} : { style: name, explode: style.explode }
}

function inOpenApi(given: Fields, field: Field, generated: Generated): Fields {
  const { style, source } = field
  const { required } = field.schema
  if (given.content !== undefined) return without(given, ['style', 'explode', 'allowReserved'])
  if (style === undefined) return given
  // @fastify/swagger takes an object's `required` for the parameter's.
  const schema = { ...without(given.schema, STYLE_KEYWORDS), ...(isList(required) && { required }) }
  const bare = without(given, ['style', 'explode', 'schema'])
  if (style.mediaType !== undefined)
    return { ...without(bare, ['allowReserved']), content: { [style.mediaType]: { schema } } }
  if (style.items !== undefined || !STYLES[style.name].sources.includes(source))
    return { ...bare, schema: { type: 'string' }, 'x-collectionFormat': STYLES[style.name].collectionFormat }
  const keywords = styleKeywords(field, generated)
  const isAllowed =
    given.style === undefined ||
    Object.entries(STYLES).some(([name, { sources }]) => name === given.style && sources.includes(source))
  const isSame =
    (given.style ?? defaultStyle(source)) === style.name && (given.explode ?? style.explode) === style.explode
  return { ...(isAllowed && (style.kind === 'scalar' || isSame) ? given : bare), schema, ...keywords }
}

/** As much of a schema as Swagger 2 can say of a parameter. */
function simple(given: unknown, style: Style | undefined): Fields {
  const schema = flat(given)
  const [type, ...others] = toList(schema.type).filter((one) => one !== 'null')
  if (type === undefined || type === 'object' || others.length > 0)
    return { type: 'string', enum: type ? undefined : schema.enum }
  const kept = Object.fromEntries(Object.entries(schema).filter(([key]) => SIMPLE.test(key) && key !== 'x-consume'))
  if (type !== 'array') return kept
  const isRepeated = style?.explode === true && style.name !== 'simple'
  const format = style && (isRepeated ? 'multi' : STYLES[style.name].collectionFormat)
  const collectionFormat = schema.collectionFormat ?? (format === 'csv' ? undefined : format)
  return { ...kept, items: simple(schema.items, style?.items), collectionFormat }
}

/** With the keywords of its `allOf`, and of the one branch that is not null. */
function flat(given: unknown): Fields {
  const { allOf, anyOf, oneOf, ...own } = isRecord(given) ? given : ({} as Fields)
  const choices = toList(anyOf ?? oneOf).filter((choice) => (choice as Fields).type !== 'null')
  const parts = [...toList(allOf), ...(choices.length === 1 ? choices : [])]
  return parts.reduce<Fields>((all, part) => ({ ...flat(part), ...all }), own)
}

/** Swagger 2 has no objects outside the body. Their members become parameters where they can, and else they are text. */
export function inSwagger(field: Field, describer: Describer, schema = field.schema): Fields[] {
  const { source, name, style, shape, isRequired } = field
  const parameter = {
    description: schema.description,
    in: PLACES[source],
    name,
    required: source === 'params' || isRequired
  }
  if (source === 'body' && (shape.binary || shape.widest.item(0).binary)) return [{ ...parameter, type: 'file' }]
  if (style?.mediaType !== undefined || style?.name === 'label' || style?.name === 'matrix') {
    const start = style.mediaType ? undefined : style.name === 'label' ? '^\\.' : '^;'
    return [{ ...parameter, type: 'string', pattern: start }]
  }
  const members = shape.nonNull
  const isSpread =
    style?.kind === 'object' && (style.name === 'deepObject' || (style.explode && style.name !== 'simple'))
  if (!isSpread || members.recursive || members.widest.properties.size === 0)
    return [{ ...simple(schema, style), ...parameter }]
  return fieldsOf({ part: source, plan: undefined }, members, describer).flatMap((member) => {
    const kind = kindOf(member.shape)
    return inSwagger(
      {
        ...member,
        name: style.name === 'deepObject' ? `${name}[${member.key}]` : member.key,
        isRequired: isRequired && member.isRequired,
        style: { name: kind === 'object' ? style.name : 'form', explode: true, kind }
      },
      describer
    )
  })
}

/** The headers of the operation's security schemes, in lower case. A client sends them as credentials, not as parameters. */
function credentialHeaders({ operation, document }: Generated): string[] {
  const schemes = (document.securityDefinitions ??
    (document.components as Fields | undefined)?.securitySchemes ??
    {}) as Record<string, Fields | undefined>
  return [...toList(document.security), ...toList(operation.security)]
    .flatMap((requirement) => Object.keys(requirement as Fields))
    .flatMap((name) =>
      schemes[name]?.in === 'header'
        ? String(schemes[name].name).toLowerCase()
        : schemes[name]?.scheme === 'bearer'
          ? 'authorization'
          : []
    )
}

/** One flat object, with a property for each parameter under the name that a client sends. */
export function describeParameters(route: DescribedRoute, declared: Declared, describer: Describer): Description {
  const { part, node } = declared
  const root = Shape.of([node!])
  const fields = fieldsOf(declared, root, describer)
  const properties: Fields = {}
  for (const { name, schema } of fields) put(properties, name, schema)
  const required = fields.filter(({ isRequired }) => isRequired).map(({ name }) => name)
  const style = ['style', 'explode', 'allowReserved'].map((keyword) => [keyword, root.find(keyword)] as const)

  function finish(generated: Generated): void {
    const { operation, version } = generated
    if (!isList(operation.parameters)) return
    const credentials = part === 'headers' ? credentialHeaders(generated) : []
    const parameters = (operation.parameters as Fields[]).flatMap((given) => {
      const field = given.in === PLACES[part] ? fields.find(({ name }) => name === given.name) : undefined
      if (field === undefined) return [given]
      const alias = field.shape.widest.find('x-header') === undefined ? field.key : field.name
      if ([field.name, alias].some((name) => credentials.includes(name.toLowerCase()))) return []
      warnIfUnread(route, field)
      return version === '2.0' ? inSwagger(field, describer, given) : [inOpenApi(given, field, generated)]
    })
    operation.parameters = parameters.length > 0 ? parameters : undefined
  }
  return { schema: { [part]: { type: 'object', properties, required, ...Object.fromEntries(style) } }, finish }
}
