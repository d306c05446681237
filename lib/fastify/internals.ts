import type { FastifyInstance, FastifyRequest, RouteOptions } from 'fastify'
import { cached, type Fields } from '../base/values.js'
import type { ServerAjv } from '../schema/ajv.js'

// All that the plugin needs of Fastify and cannot get through its public API. Each function does without what it
// cannot find, and test/fastify/internals.test.mjs fails when something has moved.

const symbols = new WeakMap<object, Map<string | undefined, symbol>>()

function symbolOf(instance: FastifyInstance, name: string): symbol | undefined {
  const byName = cached(symbols, instance, () => {
    const all: symbol[] = []
    for (let one: object | null = instance; one; one = Object.getPrototypeOf(one) as object | null) {
      all.push(...Object.getOwnPropertySymbols(one))
    }
    return new Map(all.map((symbol) => [symbol.description?.replace(/^fastify\./, ''), symbol]))
  })
  return byName.get(name)
}

function read<T>(instance: FastifyInstance, name: string): T | undefined {
  const symbol = symbolOf(instance, name)
  return symbol && ((Reflect.get(instance, symbol) as T | null) ?? undefined)
}

/** The `ajv` option of `Fastify()`. */
export function serverAjv(instance: FastifyInstance): ServerAjv & { mode?: string } {
  return read<{ ajv?: ServerAjv }>(instance, 'options')?.ajv ?? {}
}

/** Whether the app has given `Fastify()` a `querystringParser`. */
export function hasQuerystringParser(instance: FastifyInstance): boolean {
  const options = read<Fields & { routerOptions?: Fields }>(instance, 'options')
  return (options?.routerOptions?.querystringParser ?? options?.querystringParser) !== undefined
}

/** Whether the app has set `compilersFactory.buildValidator`. */
export function hasValidatorFactory(instance: FastifyInstance): boolean {
  return read<{ opts?: Fields }>(instance, 'schemaController')?.opts?.isCustomValidatorCompiler === true
}

interface SchemaController {
  readonly isCustomSerializerCompiler?: boolean
  setupSerializer?(options: unknown): void
}

/** Whether the app has set a serializer compiler for this scope, or `compilersFactory.buildSerializer`. */
export function hasOwnSerializer(instance: FastifyInstance): boolean {
  const controller = read<SchemaController>(instance, 'schemaController')
  return controller?.isCustomSerializerCompiler ?? instance.serializerCompiler !== undefined
}

/** The serializer compiler that a route of this scope gets without us. Fastify builds it only when a route needs it. */
export function fastifySerializer(instance: FastifyInstance): NonNullable<RouteOptions['serializerCompiler']> {
  read<SchemaController>(instance, 'schemaController')?.setupSerializer?.(read(instance, 'options'))
  return instance.serializerCompiler!
}

export function schemaErrorFormatter(instance: FastifyInstance): RouteOptions['schemaErrorFormatter'] {
  return read(instance, 'schemaErrorFormatter')
}

export function isLoggingDisabled(request: FastifyRequest): boolean {
  const { server } = request
  const controller = read<{ isLogDisabled?(request: FastifyRequest): boolean }>(server, 'logController')
  return controller?.isLogDisabled?.(request) ?? server.initialConfig.disableRequestLogging === true
}

export interface Parser {
  /** Fastify decodes the body for it, always as UTF-8. */
  readonly asString: boolean
  readonly asBuffer?: boolean
  readonly bodyLimit?: number
  readonly fn: { readonly name: string }
}

/** The content type parser that will get a request's body, if there is one. */
export function parserFor({ server }: FastifyRequest, contentType: string): Parser | undefined {
  const parsers = read<{ getParser?(type: string): Parser | undefined }>(server, 'contentTypeParser')
  if (parsers?.getParser) return parsers.getParser(contentType)
  return { asString: /^(?:application\/json|text\/plain)/i.test(contentType), fn: { name: 'defaultJsonParser' } }
}

/** Lets the app set an error handler after ours, as it could without us. Returns whether that worked. */
export function freeErrorHandlerSlot(instance: FastifyInstance): boolean {
  const symbol = symbolOf(instance, 'errorHandlerAlreadySet')
  return symbol !== undefined && Reflect.set(instance, symbol, false)
}

/** The scope whose prefix a not-found handler of this scope would serve. */
export function notFoundOwner(instance: FastifyInstance): FastifyInstance {
  return read(instance, '404LogLevelInstance') ?? instance
}

/** Lets the app replace our not-found handler. Fastify can only do that where there is no prefix. */
export function freeNotFoundSlot(instance: FastifyInstance): boolean {
  const symbol = instance.prefix === '' ? symbolOf(instance, 'canSetNotFoundHandler') : undefined
  return symbol !== undefined && Reflect.set(notFoundOwner(instance), symbol, true)
}
