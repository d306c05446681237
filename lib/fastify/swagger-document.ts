import type { FastifyInstance } from 'fastify'
import { type Fields, isRecord } from '../base/values.js'
import { Components } from '../openapi/components.js'
import { Describer } from '../openapi/describe.js'
import { finishDocument, MARK } from '../openapi/document.js'
import { describeRoute } from '../openapi/operation.js'
import type { Registration } from './scope.js'

/** Null for a document that is not built from routes, as in the static mode. */
export function describeApp(registrations: readonly Registration[], generate: () => unknown): Fields | null {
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
