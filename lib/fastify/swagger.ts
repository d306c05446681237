import type { FastifyInstance } from 'fastify'
import { cached, type Fields, isRecord } from '../base/values.js'
import { Components } from '../openapi/components.js'
import { Describer } from '../openapi/describe.js'
import { finishDocument, MARK } from '../openapi/document.js'
import { describeRoute } from '../openapi/operation.js'
import type { Registration } from './scope.js'

// A route's `swaggerTransform` would switch the app's own `transform` off, and no schema can say that a body is
// optional. So `app.swagger` is wrapped instead, which also costs nothing until the document is asked for.

type Generate = (options?: { yaml?: boolean }) => unknown
interface Owner {
  swagger: Generate
}

const documented = new WeakMap<Owner, Set<Registration>>()

function ownerOf(instance: object | null): Owner | undefined {
  if (instance === null || typeof (instance as Partial<Owner>).swagger !== 'function') return undefined
  return Object.hasOwn(instance, 'swagger') ? (instance as Owner) : ownerOf(Object.getPrototypeOf(instance) as object)
}

/** Call at start-up, when @fastify/swagger has loaded whether it came before us or after. */
export function documentRoutes(registration: Registration): void {
  for (const { instance } of registration.scopes) {
    const owner = ownerOf(instance)
    if (owner !== undefined) cached(documented, owner, wrap).add(registration)
  }
}

function wrap(owner: Owner): Set<Registration> {
  const registrations = new Set<Registration>()
  const generate = owner.swagger
  let document: Fields | null | undefined
  let yaml: string | undefined
  owner.swagger = (options) => {
    if (document === undefined) document = describe([...registrations], generate)
    if (document === null) return generate(options)
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded only by apps that serve YAML
    return options?.yaml ? (yaml ??= (require('yaml') as typeof import('yaml')).stringify(document)) : document
  }
  return registrations
}

/** Null for a document that is not built from routes, as in the static mode. */
function describe(registrations: readonly Registration[], generate: Generate): Fields | null {
  const components = new Components()
  const routes = registrations.flatMap((registration) => registration.routes)
  const originals = routes.map(({ options }) => options.schema)
  const instances = new Set(
    registrations.flatMap(({ scopes }) => scopes.map(({ instance }): FastifyInstance => instance))
  )
  const shared = [...instances].flatMap((instance) => Object.entries(instance.getSchemas() as Record<string, Fields>))
  for (const registration of registrations) describeSharedSchemas(registration, components)
  const described = routes.map(
    (route) =>
      (route.schemas.length > 0 || route.options.config?.validate) &&
      describeRoute(route, route.options.schema, isSharedIn(route.scope.instance), components)
  )
  try {
    // Fastify has its own reference to each route's schema, and all is put back before anything else can run.
    for (const [index, { options }] of routes.entries()) {
      if (described[index]) options.schema = { ...described[index], [MARK]: index } as object
    }
    for (const [id, schema] of shared) schema[MARK] = id
    const generated = generate()
    return isRecord(generated) && JSON.stringify(generated).includes(MARK)
      ? finishDocument(generated, routes, components)
      : null
  } finally {
    for (const [index, { options }] of routes.entries()) if (described[index]) options.schema = originals[index]
    for (const [, schema] of shared) Reflect.deleteProperty(schema, MARK)
  }
}

function isSharedIn(instance: FastifyInstance): (id: string) => boolean {
  return (id) => instance.getSchema(id) !== undefined
}

/** Those that no request uses too: @fastify/swagger lists them all, and misreads references between folders. */
function describeSharedSchemas({ app, engine, sharedNodes }: Registration, components: Components): void {
  const describer = new Describer(components, engine.constraints, new Set(['Default']), '', isSharedIn(app))
  for (const node of sharedNodes) describer.reference(node)
}
