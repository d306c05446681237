import type { FastifyRequest } from 'fastify'
import { asServerError, failure, setup, statusOf } from '../base/errors.js'
import { cut, type Fields, isThenable } from '../base/values.js'
import { FORM, mediaTypeOf } from '../binding/charset.js'
import { HeaderReader } from '../binding/headers.js'
import { unwrapFields } from '../binding/multipart.js'
import type { SchemaNode } from '../schema/node.js'
import { unwrapFluent } from '../schema/shared.js'
import { describeSupport, supportsSource } from '../validators/lookup.js'
import { type Argument, expectArgument } from './argument.js'
import { type Part, PARTS, readValidation, type RouteValidation, schemasOf } from './declaration.js'
import { hasContent } from './payload.js'
import { BODY_RULE_KEYS, type BodyRule, completeRule, expectRule, type Rule, RULE_KEYS } from './rule.js'
import type { Scope } from './scope.js'
import type { Session, Work } from './session.js'
import { SourcePlan, type SourceSpec } from './source-plan.js'

export interface RouteSpec {
  readonly where: string
  /** None where another compiler has the route's schemas. */
  readonly schema: Readonly<Fields> | undefined
  readonly validate: unknown
}

/** One schema of a route; a body may have one for each content type. */
export interface Declared {
  readonly part: Part
  readonly mediaType: string | undefined
  readonly node: SchemaNode | undefined
  /** None where the source is not validated. */
  readonly plan: SourcePlan | undefined
}

/** A route's options, worked out into what the hook runs. */
export class RoutePlan {
  readonly declared: readonly Declared[]
  readonly arguments: ReadonlyMap<Argument, SourcePlan>
  /** None where the body is not validated. */
  readonly bodyRequired: boolean | undefined
  private readonly headerReader: HeaderReader | undefined
  private readonly headers: SourcePlan | undefined
  private readonly params: SourcePlan | undefined
  private readonly querystring: SourcePlan | undefined
  /** The body's plan, where it is the same for every content type. */
  private readonly anyBody: SourcePlan | undefined
  private readonly bodies: ReadonlyMap<string, SourcePlan>

  constructor(
    private readonly scope: Scope,
    { where, schema, validate: given }: RouteSpec
  ) {
    const validate = readValidation(given, where)
    scope.registration.engine.groups.expectDeclared(validate.groups ?? [], where)
    this.declared = PARTS.flatMap((part) => this.planPart(part, schemasOf(schema, part), validate, `${where}, ${part}`))
    this.arguments = new Map(validate.arguments?.map((one) => [one, this.planArgument(one, validate, where)]))

    const first = (part: Part): Declared | undefined => this.declared.find((one) => one.part === part)
    const headerSchema = first('headers')?.node
    this.headerReader = headerSchema && new HeaderReader(headerSchema)
    this.headers = first('headers')?.plan
    this.params = first('params')?.plan
    this.querystring = first('querystring')?.plan
    this.bodyRequired = first('body')?.plan?.rule.required
    this.anyBody = first('body')?.mediaType === undefined ? first('body')?.plan : undefined
    this.bodies = new Map(
      this.declared.flatMap(({ mediaType, plan }) =>
        mediaType !== undefined && plan ? [[mediaTypeOf(mediaType), plan]] : []
      )
    )
  }

  private planPart(
    part: Part,
    schemas: [string | undefined, unknown][],
    validate: RouteValidation,
    where: string
  ): Declared[] {
    const own = validate[part]
    const rule = typeof own === 'object' ? own : {}
    expectRule(rule, where, part === 'body' ? BODY_RULE_KEYS : RULE_KEYS)
    if (schemas.length === 0) {
      if (!own) return []
      if (!rule.validators?.length) throw new setup.NothingToValidate(where)
      schemas = [[undefined, undefined]]
    }
    const declared = schemas.map(([mediaType, schema]): Declared => {
      const node = schema === undefined ? undefined : this.scope.resolve(schema, where)
      const plan =
        own === false ? undefined : this.planSource({ source: part, label: part, node, where }, rule, validate)
      return { part, mediaType, node, plan }
    })
    expectSupport(
      rule,
      declared.flatMap(({ plan }) => plan ?? []),
      where
    )
    return declared
  }

  private planArgument(argument: unknown, validate: RouteValidation, route: string): SourcePlan {
    expectArgument(argument, `${route}, arguments`)
    const where = `${route}, argument ${argument.name}`
    const node = this.scope.resolve(unwrapFluent(argument.schema), where)
    const rule = { ...argument, schema: undefined }
    const plan = this.planSource({ source: 'arguments', label: argument.name, node, where }, rule, validate)
    expectSupport(rule, [plan], where)
    return plan
  }

  private planSource(
    spec: Omit<SourceSpec, 'rule' | 'registered'>,
    own: BodyRule,
    validate: RouteValidation
  ): SourcePlan {
    const { engine } = this.scope.registration
    const rule = completeRule(own, engine.options.defaults ?? {}, validate.groups)
    return new SourcePlan(engine, { ...spec, rule, registered: this.scope.view.validators })
  }

  /** Binds and checks the request's own sources, and returns the work that is left, if any. */
  check(request: FastifyRequest, session: Session): Work | undefined {
    const contentType = this.bodyRequired === undefined ? undefined : request.headers['content-type']
    if (this.headerReader !== undefined || this.headers !== undefined) this.checkHeaders(request, session)
    if (this.params !== undefined) request.params = this.params.bind(request.params, 'text', session)
    if (this.querystring !== undefined) request.query = this.querystring.bind(request.query, 'text', session)
    if (this.bodyRequired !== undefined) this.checkBody(request, contentType, session)
    return session.later !== undefined || this.arguments.size > 0 ? this.finish(request, session) : undefined
  }

  private checkHeaders(request: FastifyRequest, session: Session): void {
    const { headers } = request
    const converted = this.headers && this.headerReader?.readConverted(headers)
    const given = converted ?? this.headerReader?.read(headers) ?? { ...headers }
    const bound = (this.headers?.bind(given, converted ? 'json' : 'text', session) ?? given) as Fields
    session.headerObject = bound
    if (bound === given && converted === undefined) return
    this.headerReader?.writeBack(bound, headers)
    // Once a hook has set headers of its own, the getter hands out copies.
    if (headers !== request.raw.headers) request.headers = headers
  }

  private checkBody(request: FastifyRequest, contentType: string | undefined, session: Session): void {
    if (request.body === undefined && !hasContent(request)) {
      if (this.bodyRequired) throw new failure.MissingBody()
      return
    }
    const { bodies } = this
    const mediaType = contentType === 'application/json' ? contentType : mediaTypeOf(String(contentType ?? ''))
    const plan =
      this.anyBody ?? bodies.get(mediaType) ?? bodies.get(mediaType.replace(/\/.*/, '/*')) ?? bodies.get('*/*')
    if (plan === undefined) throw new failure.UnsupportedMediaType(cut(mediaType), [...bodies.keys()].join(' or '))
    // Content that its parser left as a stream cannot be checked, and must not pass for an optional body.
    if (request.body === undefined) throw new failure.MissingBody()
    const isMultipart = mediaType === 'multipart/form-data'
    const given = isMultipart ? unwrapFields(request.body, plan.shape) : request.body
    const wire = isMultipart || mediaType === FORM ? 'text' : 'json'
    // `bindingResult` could not tell later which of several schemas held.
    request.body = plan === this.anyBody ? plan.bind(given, wire, session) : plan.check(given, wire, session).value
  }

  private *finish(request: FastifyRequest, session: Session): Work {
    for (const [argument, plan] of this.arguments) {
      if (session.full) break
      let value: unknown
      try {
        value = argument.resolve(request)
        if (isThenable(value)) value = yield value
      } catch (error) {
        if (statusOf(error) !== undefined) throw error
        // It may have tripped over a source that is already refused, which is the caller's fault.
        if (session.count > 0) continue
        throw asServerError(error)
      }
      ;(session.arguments ??= new Map()).set(argument, plan.check(value, 'json', session))
    }
    for (const work of session.later ?? []) yield* work
  }
}

export function expectSupport({ validators = [] }: Rule, plans: readonly SourcePlan[], where: string): void {
  const stranger = validators.find((validator) => !plans.some(({ shape }) => supportsSource(validator, shape)))
  if (stranger !== undefined) throw new setup.UnsupportedSchema(where, describeSupport(stranger))
}
