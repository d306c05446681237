import type { FastifyReply, FastifyRequest, FastifySchemaCompiler, preParsingHookHandler, RouteOptions } from 'fastify'
import { asServerError, setup } from '../base/errors.js'
import { type Fields, isRecord, toList } from '../base/values.js'
import { ValidationError } from '../response/validation-error.js'
import { type Part, PARTS, schemasOf } from './declaration.js'
import { preparePayload } from './payload.js'
import { RoutePlan } from './route-plan.js'
import type { Hook } from './rule.js'
import type { Scope } from './scope.js'
import type { Work } from './session.js'
import { type SyncCheck, syncCheck } from './standalone.js'
import { Visit } from './visit.js'

export type Compiler = FastifySchemaCompiler<unknown>
export type RouteDeclaration = Pick<RouteOptions, 'schema' | 'config' | 'attachValidation' | 'validatorCompiler'> &
  Partial<Pick<RouteOptions, 'method' | 'url' | 'preParsing' | Hook>>
type Done = (error?: Error) => void

const ALL_PARTS = 0b1111

/** One route of the app: its hooks, and its place in Fastify's own validation step. */
export class Route {
  readonly where: string
  private readonly ownCompiler: Compiler | undefined
  private built: RoutePlan | undefined = undefined
  /** One bit for each part that Fastify's own step is about to ask for. */
  private waived = 0

  constructor(
    readonly options: RouteDeclaration,
    readonly scope: Scope
  ) {
    this.where = `${toList(options.method).join(',')} ${options.url}`
    this.ownCompiler = options.validatorCompiler as Compiler | undefined
  }

  get schemas(): unknown[] {
    return PARTS.flatMap((part) =>
      schemasOf(this.options.schema as Fields | undefined, part).map(([, schema]) => schema)
    )
  }

  /** The compiler that has this route's schemas in our place, if any. */
  get foreignCompiler(): Compiler | undefined {
    return this.ownCompiler ?? this.scope.registration.foreignCompiler(this.scope.instance, this.schemas)
  }

  get plan(): RoutePlan {
    return (this.built ??= this.build())
  }

  private build(): RoutePlan {
    const { where, options } = this
    const validate = options.config?.validate
    if ('validate' in options || (isRecord(options.schema) && 'validate' in options.schema)) {
      throw new setup.MisplacedValidate(where)
    }
    const isForeign = this.foreignCompiler !== undefined
    const overrules = (part: Part): boolean =>
      isRecord(validate) &&
      validate[part] !== undefined &&
      schemasOf(options.schema as Fields | undefined, part).length > 0
    if (isForeign && PARTS.some(overrules)) throw new setup.OwnCompiler(where)
    return new RoutePlan(this.scope, {
      where,
      schema: isForeign ? undefined : (options.schema as Fields | undefined),
      validate
    })
  }

  /** Puts our hooks last. The arrays may be shared with other routes, so they are replaced and never changed. */
  attach(): void {
    const { options } = this
    // On the route, since a scope that adds a schema falls back to Fastify's compiler whatever its parent has set.
    options.validatorCompiler = this.ownCompiler ?? this.compile
    const validate = options.config?.validate
    if (this.schemas.length === 0 && !validate) return
    const ours: unknown[] = [this.decodeBody, this.validateAndWaive, this.waive, this.validate]
    const append = (name: 'preParsing' | Hook, hook: unknown): void => {
      const others = toList<unknown>(options[name]).filter((other) => !ours.includes(other))
      options[name] = (hook === undefined ? others : [...others, hook]) as never
    }
    const isLate =
      ((isRecord(validate) && validate.hook) || this.scope.registration.engine.options.hook) === 'preHandler'
    const checksBody = options.schema?.body !== undefined || (isRecord(validate) && !!validate.body)
    if (checksBody) append('preParsing', this.decodeBody)
    append('preValidation', isLate ? this.waive : this.validateAndWaive)
    if (isLate || options.preHandler !== undefined) append('preHandler', isLate ? this.validate : undefined)
  }

  /**
   * Fastify runs these functions in its own step, straight after the last preValidation hook; that one call is
   * waived. Any other call comes from `request.validateInput`, and gets a real answer.
   */
  private readonly compile: Compiler = (definition) => {
    const foreign = this.foreignCompiler
    if (foreign !== undefined) return foreign(definition)
    const part = definition.httpPart as Part
    const bit = this.scope.registration.started ? 0 : 1 << PARTS.indexOf(part)
    let real: SyncCheck | undefined
    const check: SyncCheck = (data) => {
      if (this.waived & bit) {
        this.waived &= ~bit
        return true
      }
      const rule = bit === 0 ? undefined : this.plan.declared.find((one) => one.part === part)?.plan?.rule
      real ??= syncCheck(this.scope, definition.schema, rule ?? {}, bit !== 0 && part !== 'body')
      const verdict = real(data)
      check.errors = real.errors
      return verdict
    }
    return check
  }

  private readonly decodeBody: preParsingHookHandler = (request, _reply, payload, done) => {
    const { bodyRequired } = this.plan
    done(null, bodyRequired === undefined ? undefined : preparePayload(request, payload, bodyRequired))
  }

  /** Lets the request go on, past Fastify's own validation step. */
  private proceed(done: Done): void {
    this.waived = ALL_PARTS
    try {
      done()
    } finally {
      this.waived = 0
    }
  }

  private readonly waive = (request: FastifyRequest, _reply: FastifyReply, done: Done): void => {
    new Visit(this, this.scope, request)
    this.proceed(done)
  }

  private readonly validateAndWaive = (request: FastifyRequest, reply: FastifyReply, done: Done): void => {
    const visit = new Visit(this, this.scope, request)
    const work = this.plan.check(request, visit)
    if (work === undefined && visit.count === 0) this.proceed(done)
    else this.finish(visit, work, reply, (error) => (error ? done(error) : this.proceed(done)))
  }

  readonly validate = (request: FastifyRequest, reply: FastifyReply, done: Done): void => {
    const visit = new Visit(this, this.scope, request)
    this.finish(visit, this.plan.check(request, visit), reply, done)
  }

  private finish(visit: Visit, work: Work | undefined, reply: FastifyReply, done: Done): void {
    if (work === undefined) done(this.conclude(reply.request, visit))
    else visit.run(work, reply, (error) => done(error ?? this.conclude(reply.request, visit)))
  }

  private conclude(request: FastifyRequest, visit: Visit): Error | undefined {
    if (visit.count === 0) return undefined
    let error: ValidationError
    try {
      error = ValidationError.of(visit.report(visit.sources))
    } catch (thrown) {
      // The app's `locale` function may throw, and after an await nobody else would catch it.
      return asServerError(thrown)
    }
    if (!this.options.attachValidation) return error
    request.validationError = error
    return undefined
  }
}
