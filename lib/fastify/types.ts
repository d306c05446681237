import type { ContextConfigDefault, FastifyBaseLogger, FastifyTypeProvider } from 'fastify'
import type { FastifyTypeProviderDefault, RawRequestDefaultExpression, RawServerBase, RawServerDefault } from 'fastify'
import type { FastifyPluginAsync, FastifyPluginOptions, FastifyReply, RouteGenericInterface } from 'fastify'
import type { FastifyRequestType, ResolveFastifyRequestType } from 'fastify/types/type-provider.js'
import type { Argument } from '../engine/argument.js'
import type { Validation } from '../engine/create-validation.js'
import type { RouteValidation } from '../engine/declaration.js'
import type { SpringException, SpringExceptionName } from '../formats/spring-exceptions.js'
import type { Infer, TypeOptions } from '../validators/infer.js'
import type { Errors, Validator } from '../validators/types.js'
import type { ExceptionHandler } from './exception-handlers.js'

type Content<Schema, Options> = Schema extends { content: infer Media }
  ? {
      [Type in keyof Media]: Media[Type] extends { schema: infer Inner } ? Infer<Inner, Options> : unknown
    }[keyof Media]
  : Infer<Schema, Options>

/** Zod 4 encodes a reply from its output type. Any other library parses it, and so takes its input type. */
type Reply<Schema, Options> = Schema extends { _zod: { output: infer Output } }
  ? Output
  : Schema extends { '~standard': { types?: infer Types } }
    ? NonNullable<Types> extends { input: infer Input }
      ? Input
      : unknown
    : Schema extends { content: infer Media }
      ? {
          [Type in keyof Media]: Media[Type] extends { schema: infer Inner extends { '~standard': unknown } }
            ? Reply<Inner, Options>
            : unknown
        }[keyof Media]
      : JsonReply<Schema, Options>

/** A reply is neither decoded nor filled with defaults, so plain JSON Schema leaves it untyped. */
type JsonReply<Schema, Options> = Schema extends { static: unknown } | { '~kind': string } | { '~unsafe': unknown }
  ? Infer<Schema, Options extends { references: infer References } ? { references: References } : unknown>
  : unknown

/**
 * Types handlers from their schemas: TypeBox, a Standard Schema, or JSON Schema written `as const`.
 *
 * @example
 * const app = Fastify().withTypeProvider<SpringTypeProvider<{ references: [typeof Address], decode: true }>>()
 */
export interface SpringTypeProvider<Options extends TypeOptions = object> extends FastifyTypeProvider {
  readonly validator: Content<this['schema'], Options>
  readonly serializer: Reply<this['schema'], Options>
  /** Only a type, which carries the options. */
  readonly springOptions?: Options
}

/**
 * A Fastify plugin whose handlers are typed by `SpringTypeProvider`.
 *
 * @example
 * const routes: SpringPluginAsync = async (app) => void app.post('/', { schema: { body: Order } }, ({ body }) => body.lines)
 */
export type SpringPluginAsync<
  PluginOptions extends FastifyPluginOptions = Record<never, never>,
  Options extends TypeOptions = object
> = FastifyPluginAsync<PluginOptions, RawServerDefault, SpringTypeProvider<Options>>

/** Through `infer`, so that a typed request stays assignable to a plain one. */
type Typed<Schema, Provider> = [Schema, Provider] extends [infer Same, infer Given]
  ? Infer<Same, Given extends { springOptions?: infer Options } ? Options : unknown>
  : never

/** Where a request keeps each source. Reading them off `this` keeps a typed request assignable to a plain one. */
interface Parts {
  headers: 'headerObject'
  params: 'params'
  querystring: 'query'
  query: 'query'
  cookies: 'cookieObject'
  body: 'body'
}

declare module 'fastify' {
  interface FastifyContextConfig {
    /** Whether and how to validate each source; `false` for nothing at all. */
    validate?: boolean | RouteValidation
  }

  interface FastifySchema {
    /** Validated where `config.validate.cookies` is set. */
    cookies?: unknown
  }

  interface FastifyInstance {
    /** Registers a validator for this scope and its children. */
    addValidator(validator: Validator): this
    /** Handles the errors of a class, or with a `code`, in this scope and its children. The most specific handler wins. */
    addExceptionHandler<Thrown>(
      type: abstract new (...args: never[]) => Thrown,
      handler: ExceptionHandler<Thrown>
    ): this
    addExceptionHandler(name: SpringExceptionName, handler: ExceptionHandler<SpringException>): this
    addExceptionHandler(code: string, handler: ExceptionHandler<Error & { code: string }>): this
    /** Answers an error as the plugin's own error handler does. */
    sendError(error: unknown, request: FastifyRequest, reply: FastifyReply): FastifyReply
    /** Validates a value outside a request, with this scope's schemas and validators. */
    validateValue: Validation['validateValue']
  }

  /* eslint-disable @typescript-eslint/no-unused-vars -- merging needs all of Fastify's type parameters */
  interface FastifyRequest<
    RouteGeneric extends RouteGenericInterface = RouteGenericInterface,
    RawServer extends RawServerBase = RawServerDefault,
    RawRequest extends RawRequestDefaultExpression<RawServer> = RawRequestDefaultExpression<RawServer>,
    SchemaCompiler extends FastifySchema = FastifySchema,
    TypeProvider extends FastifyTypeProvider = FastifyTypeProviderDefault,
    ContextConfig = ContextConfigDefault,
    Logger extends FastifyBaseLogger = FastifyBaseLogger,
    RequestType extends FastifyRequestType = ResolveFastifyRequestType<TypeProvider, SchemaCompiler, RouteGeneric>
  > {
    /** The headers that `schema.headers` declares, converted, under the schema's property names. */
    readonly headerObject: Typed<SchemaCompiler['headers'], TypeProvider>
    /** The cookies that `schema.cookies` declares, converted. Needs `config.validate.cookies`. */
    readonly cookieObject: Typed<SchemaCompiler['cookies'], TypeProvider>
    /** The validated value of an argument in `config.validate.arguments`. */
    argument<Schema>(definition: Argument<Schema>): Typed<Schema, TypeProvider>
    /** A source's errors, to add to and throw as a `ValidationError`. */
    bindingResult<Self, Part extends keyof Parts>(this: Self, source: Part): Errors<Self[Parts[Part] & keyof Self]>
    bindingResult<Schema>(source: Argument<Schema>): Errors<Infer<Schema>>
  }
  /* eslint-enable @typescript-eslint/no-unused-vars */
}
