// The few functions that generated code shares. An app gets only those that it uses, and owns them from then on.

interface Helper {
  /** By package. */
  readonly imports: Readonly<Record<string, readonly string[]>>
  readonly code: string
}

export const SUPPORT = {
  notImplemented: {
    imports: { fastify: ['type FastifyReply', 'type FastifyRequest'] },
    code: `/** The reply of a handler that is not ported yet. It is sent directly, so no exception handler changes it. */
export function notImplemented(request: FastifyRequest, reply: FastifyReply, handler: string): FastifyReply {
  const message = \`Not ported: \${handler}\`
  request.log.warn(message)
  return reply.code(501).send({ status: 501, error: 'Not Implemented', message })
}`
  },
  notPorted: {
    imports: {},
    code: `/** A check that is not ported yet throws this, so that it cannot pass unnoticed. */
export function notPorted(check: string): Error {
  return new Error(\`Not ported: \${check}\`)
}`
  },
  Enum: {
    imports: { '@sinclair/typebox': ['Type', 'type SchemaOptions', 'type TUnsafe'] },
    code: `/** One of these values. */
export function Enum<const Value extends string | number>(values: Value[], keywords?: SchemaOptions): TUnsafe<Value> {
  return Type.Unsafe({ ...keywords, type: typeof values[0] === 'string' ? 'string' : 'number', enum: values })
}`
  },
  Nullable: {
    imports: { '@sinclair/typebox': ['Type', 'type TNull', 'type TSchema', 'type TUnion'] },
    code: `/** In Java, an item of a list can be null. */
export function Nullable<Schema extends TSchema>(schema: Schema): TUnion<[Schema, TNull]> {
  return Type.Union([schema, Type.Null()])
}`
  },
  Valid: {
    imports: { '@sinclair/typebox': ['Type', 'type SchemaOptions', 'type Static', 'type TSchema', 'type TUnsafe'] },
    code: `/** A nested bean that is validated, with the keywords of the field that holds it. */
export function Valid<Schema extends TSchema>(schema: Schema, keywords: SchemaOptions): TUnsafe<Static<Schema>> {
  return Type.Unsafe({ ...keywords, allOf: [schema] })
}`
  },
  formIntoQuery: {
    imports: { fastify: ['type FastifyRequest'] },
    code: `/** Spring takes a parameter from the query or from a form. This hook adds a form's text fields to the query. */
export async function formIntoQuery({ body, headers, query }: FastifyRequest): Promise<void> {
  const type = headers['content-type']?.toLowerCase() ?? ''
  const isMultipart = type.startsWith('multipart/form-data')
  if (!isMultipart && !type.startsWith('application/x-www-form-urlencoded')) return
  const parameters = query as Record<string, unknown>
  for (const [name, field] of Object.entries(body ?? {})) {
    const sent: unknown[] = [field].flat()
    const fields = isMultipart ? sent.map((part) => (part as { value?: unknown }).value) : sent
    const values = [parameters[name], ...fields].flat().filter((value) => typeof value === 'string')
    if (values.length > 0) parameters[name] = values.length === 1 ? values[0] : values
  }
}`
  },
  when: {
    imports: {},
    code: `/** What a Spring mapping asks of a request, such as \`params: ['mode=fast', '!draft']\`. */
interface Conditions {
  params?: string[]
  headers?: string[]
  consumes?: string[]
  produces?: string[]
  /** Only tells apart two routes whose URLs differ in nothing but a regular expression. */
  path?: string
}

/** The \`constraints\` of a route that only some requests reach. */
export function when(conditions: Conditions): { mapping: string } {
  return { mapping: JSON.stringify(conditions) }
}`
  },
  mappingStrategy: {
    imports: { 'node:http': ['type IncomingMessage'], fastify: ['type FastifyInstance'] },
    code: `function holds(condition: string, valueOf: (name: string) => string | null | undefined): boolean {
  const [, isAbsent, name = '', operator, wanted] = /^(!?)(.*?)(?:(!?=)(.*))?$/s.exec(condition) ?? []
  const value = valueOf(name) ?? undefined
  return operator ? (value === wanted) === (operator === '=') : (value === undefined) === Boolean(isAbsent)
}

function overlaps(types: string[] | undefined, header: string): boolean {
  const partsOf = (type: string): string[] => type.replace(/;.*/, '').trim().toLowerCase().split('/')
  const fits = (one: string[], other: string[]): boolean =>
    one.every((part, index) => part === '*' || other[index] === '*' || part === other[index])
  return types?.some((type) => header.split(',').some((sent) => fits(partsOf(type), partsOf(sent)))) ?? true
}

function matches(conditions: Conditions, { url = '', headers }: IncomingMessage): boolean {
  const query = new URLSearchParams(url.replace(/^[^?]*/, ''))
  return (
    (conditions.params ?? []).every((one) => holds(one, (name) => query.get(name))) &&
    (conditions.headers ?? []).every((one) => holds(one, (name) => headers[name.toLowerCase()]?.toString())) &&
    overlaps(conditions.consumes, headers['content-type'] ?? 'application/octet-stream') &&
    overlaps(conditions.produces, headers.accept ?? '*/*')
  )
}

/** Teaches Fastify's router the conditions of \`when\`. Of several routes that match, the last one wins. */
export function mappingStrategy(app: FastifyInstance): void {
  if (app.hasConstraintStrategy('mapping')) return
  const storage = () => {
    // The router keeps one bit for each route. It asks with a mapping while it adds routes, and later with a request.
    const routes = new Map<string, { conditions: Conditions; bits: number }>()
    return {
      set(mapping: string, bits: number) {
        routes.set(mapping, { conditions: JSON.parse(mapping) as Conditions, bits })
      },
      get(asked: string | IncomingMessage) {
        if (typeof asked === 'string') return routes.get(asked)?.bits
        return [...routes.values()].reduce((all, one) => (matches(one.conditions, asked) ? all | one.bits : all), 0)
      }
    }
  }
  // Fastify's types describe the stored values as handlers, but the router stores bits.
  app.addConstraintStrategy({ name: 'mapping', storage, deriveConstraint: (request: unknown) => request } as never)
}`
  }
} satisfies Record<string, Helper>

export type HelperName = keyof typeof SUPPORT
