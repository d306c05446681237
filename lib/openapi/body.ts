import { type Fields, isRecord, toList } from '../base/values.js'
import type { Declared } from '../engine/route-plan.js'
import { reaching } from '../schema/node.js'
import { Shape } from '../schema/shape.js'
import type { Describer } from './describe.js'
import type { DescribedRoute, Description, Generated } from './description.js'
import { type Field, fieldsOf, inSwagger, styleKeywords, warnIfUnread } from './parameters.js'

const [JSON_TYPE, MERGE_PATCH, MULTIPART] = ['application/json', 'application/merge-patch+json', 'multipart/form-data']

/** A form cannot share such a schema's component with a JSON body. */
const hasTextDates = reaching(({ raw }) => isRecord(raw['x-dateFormat']))

function isForm(mediaType: string): boolean {
  return /^(?:multipart\/form-data|application\/x-www-form-urlencoded)/i.test(mediaType)
}

function isPartial({ plan }: Declared): boolean {
  return plan?.shape.isPartial === true
}

/** The `encoding` of a form, for the fields that are not written in OpenAPI's default way. */
function encodingOf(fields: readonly Field[], mediaType: string, generated: Generated): Fields | undefined {
  const entries = fields.flatMap((field): [string, Fields][] => {
    const { name, shape, style } = field
    const isUsualPart = mediaType.startsWith(MULTIPART) && style?.isRead !== undefined
    const contentType = shape.binary
      ? shape.widest.find('contentMediaType')
      : isUsualPart
        ? undefined
        : style?.mediaType
    const keywords = contentType
      ? { contentType }
      : isUsualPart || style?.name === 'tabDelimited'
        ? {}
        : styleKeywords(field, generated)
    return Object.keys(keywords).length > 0 ? [[name, keywords]] : []
  })
  return entries.length > 0 ? Object.fromEntries(entries) : undefined
}

/** `declared` has one schema for all media types, or one for each. */
export function describeBody(
  route: DescribedRoute,
  written: Fields,
  declared: readonly Declared[],
  describer: Describer
): Description {
  const [first] = declared as [Declared]
  const byType = new Map(
    declared.flatMap((one) => (one.mediaType === undefined ? [] : [[one.mediaType, one] as const]))
  )
  const json = first.mediaType === undefined ? first : byType.get(JSON_TYPE)
  const takesPatch = json !== undefined && isPartial(json)
  const schemaFor = ({ node, plan, mediaType, consumes }: Declared): Fields => {
    const types = mediaType === undefined ? consumes : [mediaType]
    if (types.length > 0 && types.every(isForm))
      return (hasTextDates(node!) ? describer.forText : describer).schema(node!)
    const [rootName, bean] = [plan?.rule.rootName, describer.schema(node!)]
    if (rootName === undefined) return bean
    return { type: 'object', properties: { [rootName]: bean }, required: [rootName], additionalProperties: false }
  }
  const schema: Fields = {}
  if (first.mediaType === undefined) {
    schema.body = schemaFor(first)
    if (first.consumes.length > 0) schema.consumes = first.consumes
    else if (takesPatch) schema.consumes = [JSON_TYPE, MERGE_PATCH]
  } else {
    if (takesPatch && !byType.has(MERGE_PATCH)) byType.set(MERGE_PATCH, json)
    const { content } = written.body as { content: Record<string, Fields> }
    const described = [...byType].map(([type, one]) => [type, { ...content[type], schema: schemaFor(one) }])
    schema.body = { content: { ...content, ...(Object.fromEntries(described) as Fields) } }
  }
  const required = route.plan.bodyRule?.required ?? false
  const fieldsFor = (one: Declared): Field[] => fieldsOf(one, Shape.of([one.node!]), describer.forText)

  function finishOpenApi(generated: Generated): void {
    const body = generated.operation.requestBody
    if (!isRecord(body)) return
    body.required = required
    for (const [type, media] of Object.entries((body.content ?? {}) as Record<string, Fields>)) {
      const fields = isForm(type) ? fieldsFor(byType.get(type) ?? first) : []
      if (!type.startsWith(MULTIPART)) for (const field of fields) warnIfUnread(route, field)
      media.encoding ??= encodingOf(fields, type, generated)
    }
  }

  /** Swagger 2 has one schema for a body, and a form is a list of parameters. */
  function finishSwagger({ operation, document }: Generated): void {
    const types = byType.size > 0 ? [...byType.keys()] : (toList(operation.consumes ?? document.consumes) as string[])
    const chosen = byType.get(types.find((type) => !isForm(type)) ?? types[0] ?? '') ?? first
    const parameters = toList(operation.parameters) as Fields[]
    const at = parameters.findIndex((one) => one.in === 'body' || one.in === 'formData')
    if (at === -1) return
    const isFormOnly = types.length > 0 && types.every(isForm)
    if (byType.size > 0) operation.consumes = types.filter((type) => isForm(type) === isFormOnly)
    const body = { ...parameters[at], required, ...(byType.size > 0 && { schema: schemaFor(chosen) }) }
    const own = isFormOnly ? fieldsFor(chosen).flatMap((field) => inSwagger(field, describer.forText)) : [body]
    operation.parameters = parameters
      .filter((one) => one.in !== 'body' && one.in !== 'formData')
      .toSpliced(at, 0, ...own)
  }

  return { schema, finish: (generated) => (generated.version === '2.0' ? finishSwagger : finishOpenApi)(generated) }
}
