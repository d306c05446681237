import type { FastifyInstance } from 'fastify'
import { type Fields, isRecord } from '../base/values.js'
import { ValidationError } from '../engine/validation-error.js'
import { Components } from '../openapi/components.js'
import type { DescribedRoute, Description } from '../openapi/description.js'
import { finishDocument } from '../openapi/document.js'
import { forZodTransform, withReplies } from '../openapi/libraries.js'
import { MARK, routeMark, schemaMark } from '../openapi/marks.js'
import { describeRoute, describerFor } from '../openapi/operation.js'
import { repliedNodes } from '../openapi/replied.js'
import { subschemasOf } from '../schema/resources.js'
import { isStandardSchema } from '../schema/standard-schema.js'
import { matchHandler } from './exception-handlers.js'
import { isAppsHandler } from './handlers.js'
import { hasQuerystringParser } from './internals.js'
import type { Registration, Route } from './scope.js'
import { hasOtherSerializer, librariesOf } from './serializer.js'

/** Null for a document that is not built from routes, as in the static mode. */
export function describeApp(registrations: readonly Registration[], generate: () => unknown): Fields | null {
  const routes = registrations.flatMap((registration) => registration.routes)
  const originals = routes.map(({ options }) => options.schema)
  const instances = new Set(
    registrations.flatMap(({ scopes }) => scopes.map(({ instance }): FastifyInstance => instance))
  )
  const shared = [...instances]
    .flatMap((instance) => Object.entries(instance.getSchemas() as Record<string, Fields>))
    .flatMap(([id, schema]) => {
      const file = registrations.find((one) => one.shared.has(id))?.shared.get(id)?.file
      return [[id, schema] as const, ...definitionsIn(schema, `${file ?? id}#`)]
    })
  const roots = [
    ...registrations.flatMap(({ sharedNodes }) => sharedNodes),
    ...routes.flatMap(({ plan }) => plan.declared.flatMap(({ node }) => node ?? []))
  ]
  const responses = originals.map((schema) => schema?.response)
  const components = new Components(repliedNodes(responses, new Map(shared), roots))
  for (const registration of registrations) describeSharedSchemas(registration, components)
  const requests = routes.map((route) =>
    route.plan.declared.length > 0 || route.schemas.length > 0 || route.options.config?.validate
      ? describeRoute(factsOf(route), route.options.schema, isSharedIn(route.scope.instance), components)
      : undefined
  )
  const usesLibrary = routes.some((route) => route.schemas.some(isStandardSchema) || librariesOf(route).length > 0)
  const described = usesLibrary
    ? routes.map((route, index) => withLibraries(route, requests[index], components))
    : requests
  try {
    // Fastify has its own reference to each route's schema, and all is put back before anything else can run.
    for (const [index, { options }] of routes.entries()) {
      if (described[index]) options.schema = { ...described[index].schema, [MARK]: routeMark(index) } as object
    }
    for (const [id, schema] of shared) schema[MARK] = schemaMark(id)
    const generated = generate()
    return isRecord(generated) && JSON.stringify(generated).includes(MARK)
      ? finishDocument(generated, described, components)
      : null
  } finally {
    for (const [index, { options }] of routes.entries()) if (described[index]) options.schema = originals[index]
    for (const [, schema] of shared) Reflect.deleteProperty(schema, MARK)
  }
}

/** @fastify/swagger makes a component of each. They come with their locations, as nodes have them. */
function definitionsIn(schema: Fields, location: string): (readonly [string, Fields])[] {
  return [...subschemasOf(schema)].flatMap(([path, inner]) => {
    if (!isRecord(inner)) return []
    const below = definitionsIn(inner, `${location}/${path}`)
    const isMarkable = /^(?:definitions|\$defs)\//.test(path) && Object.isExtensible(inner)
    return isMarkable ? [[`${location}/${path}`, inner] as const, ...below] : below
  })
}

function withLibraries(
  route: Route,
  request: Description | undefined,
  components: Components
): Description | undefined {
  // A route that another plugin has all to itself is left to that plugin's transform.
  const isOthers = hasOtherSerializer(route) && (request === undefined || route.hasOtherCompiler)
  if (isOthers || librariesOf(route).length === 0) return request && forZodTransform(request)
  const description = request ?? { schema: { ...route.options.schema }, finish: () => {} }
  return forZodTransform(withReplies(description, { registry: route.scope.registry, where: route.where, components }))
}

function factsOf(route: Route): DescribedRoute {
  const { where, plan, hasOtherCompiler, scope } = route
  const hasOwnQueryParser = hasQuerystringParser(scope.instance)
  return { where, plan, hasOtherCompiler, hasOwnQueryParser, answersErrorsItself: answersErrorsItself(route) }
}

function answersErrorsItself({ options, scope, plan: { engine } }: Route): boolean {
  const sample: unknown = Object.create(ValidationError.prototype, { code: { value: 'FST_ERR_VALIDATION' } })
  return (
    options.errorHandler !== undefined ||
    options.attachValidation === true ||
    engine.errors.handler === false ||
    isAppsHandler(scope.instance) ||
    (engine.style.passesErrorsOn && scope.registration.hasOuterErrorHandler) ||
    matchHandler(scope, sample, false) !== undefined
  )
}

function isSharedIn(instance: FastifyInstance): (id: string) => boolean {
  return (id) => instance.getSchema(id) !== undefined
}

/** Those that no request uses too: @fastify/swagger lists them all, and misreads references between folders. */
function describeSharedSchemas({ app, engine, sharedNodes }: Registration, components: Components): void {
  const describer = describerFor(engine, components, isSharedIn(app))
  for (const node of sharedNodes) describer.underOwnName(node).reference(node)
}
