import type { RouteOptions } from 'fastify'
import { failure } from '../base/errors.js'
import { cut, isThenable } from '../base/values.js'
import type { Library } from '../schema/standard-schema.js'
import { hasBuriedLibrary, libraryOfReply, replyLibrariesOf } from '../schema/replies.js'
import { fastifySerializer, hasOwnSerializer } from './internals.js'
import type { Route } from './scope.js'

type Compiler = NonNullable<RouteOptions['serializerCompiler']>

const ours = new WeakSet<object>()

export function librariesOf({ options }: Route): Library[] {
  return replyLibrariesOf(options.schema?.response)
}

/** Whether the app has set a serializer for the route. That one then gets all its response schemas. */
export function hasOtherSerializer({ options: { serializerCompiler: own }, scope }: Route): boolean {
  return own !== undefined && !ours.has(own) ? true : hasOwnSerializer(scope.instance)
}

function serializerFor(library: Library, where: string): (data: unknown) => string {
  return (data) => {
    const outcome = library.write(data)
    if (isThenable(outcome)) {
      Promise.resolve(outcome).catch(() => {})
      throw new failure.Misuse(`${where} is async, but a serializer cannot wait`)
    }
    if (outcome.faults === undefined) return JSON.stringify(outcome.value)
    const [{ path, problem } = { path: [], problem: { kind: 'other' } }] = outcome.faults
    // The log shows the cause, and no reply does.
    const cause = new Error(`${where} does not match its schema at /${cut(path.join('/'))} (${problem.kind})`)
    throw new failure.InvalidResponse({ cause })
  }
}

/** Lets the library write the replies that have a Standard Schema. Routes without one stay as they are. */
export function takeReplies(route: Route): void {
  if (route.options.serializerCompiler !== undefined || librariesOf(route).length === 0) return
  const compiler: Compiler = (definition) => {
    const library = hasOtherSerializer(route) ? undefined : libraryOfReply(definition.schema)
    if (library === undefined) return fastifySerializer(route.scope.instance)(definition)
    return serializerFor(library, `The response ${definition.httpStatus} of ${route.where}`)
  }
  ours.add(compiler)
  route.options.serializerCompiler = compiler
}

export function warnOfReplies(route: Route): void {
  const { warn } = route.scope.registration.engine
  const { response } = route.options.schema ?? {}
  if (hasBuriedLibrary(response) && !hasOtherSerializer(route)) {
    const problem =
      'a Standard Schema inside a plain object is ignored. Write z.object({ ... }), or the like in your library'
    warn('FST_SPRING_WARN_RESPONSE', `${route.where}, response`, problem, response)
  }
  for (const library of librariesOf(route)) {
    if (library.writeProblem !== undefined && !hasOtherSerializer(route))
      warn('FST_SPRING_WARN_RESPONSE', `${route.where}, response`, library.writeProblem, library)
  }
}
