import { setup } from '../base/errors.js'
import { type Fields, isRecord, toList } from '../base/values.js'
import { type Part, PARTS, schemasOf } from '../engine/declaration.js'
import { findOperation } from '../engine/route-operation.js'
import { planRoute, type RoutePlan } from '../engine/route-plan.js'
import type { Hook } from '../engine/rule.js'
import { referencesIn } from '../schema/replies.js'
import { isOurCompiler, otherCompiler, routeCompiler } from './compilers.js'
import { validationHook } from './hook.js'
import { emptyBodyHook, payloadHook, restoreContentTypeHook } from './payload.js'
import type { Compiler, Route, RouteDeclaration, Scope } from './scope.js'
import { takeReplies } from './serializer.js'

export function createRoute(options: RouteDeclaration, scope: Scope): Route {
  let plan: RoutePlan | undefined
  return {
    where: `${toList(options.method).join(',')} ${options.url}`,
    options,
    scope,
    get schemas() {
      const parts = PARTS.filter((part) => part !== 'cookies')
      return parts.flatMap((part) => schemasOf(options.schema as Fields | undefined, part).map(([, schema]) => schema))
    },
    get hasOtherCompiler() {
      const own = options.validatorCompiler as Compiler | undefined
      return (own !== undefined && !isOurCompiler(own)) || otherCompiler(scope, this.schemas) !== undefined
    },
    get plan() {
      return (plan ??= createPlan(this))
    }
  }
}

/** None where neither the route nor `defaults` says. */
export function validatesCookies({ config, schema }: RouteDeclaration, { registration }: Scope): boolean | undefined {
  const validate = config?.validate
  const own = isRecord(validate) ? validate.cookies : validate === false ? false : undefined
  if (own !== undefined) return own !== false
  return (schema as Fields | undefined)?.cookies === undefined
    ? undefined
    : registration.engine.options.defaults?.cookies
}

function createPlan({ where, options, scope, hasOtherCompiler }: Route): RoutePlan {
  const schema = options.schema as Fields | undefined
  const validate = options.config?.validate
  if ('validate' in options || (isRecord(schema) && 'validate' in schema)) throw new setup.MisplacedValidate(where)
  const overrules = (part: Part): boolean =>
    part !== 'cookies' && isRecord(validate) && validate[part] !== undefined && schemasOf(schema, part).length > 0
  if (hasOtherCompiler && PARTS.some(overrules)) throw new setup.OwnCompiler(where)
  if (validatesCookies(options, scope) && !scope.instance.hasRequestDecorator('cookies')) {
    throw new setup.InvalidOption(`${where}, cookies`, 'register @fastify/cookie, which reads them')
  }
  const address = { methods: toList(options.method), url: options.url!, prefix: scope.instance.prefix, schema }
  const operation = findOperation(scope.registration.operations, address)
  return planRoute(scope.registry, where, hasOtherCompiler ? { cookies: schema?.cookies } : schema, validate, operation)
}

/** Fastify gets a YAML file of a folder only if a response refers to it, as such a file may be no schema at all. */
function shareWithSerializer(scope: Scope, value: unknown, seen = new Set<unknown>()): void {
  const { instance, registration } = scope
  if (registration.shared.size === 0) return
  for (const id of referencesIn(value)) {
    const shared = registration.shared.get(id)
    if (shared === undefined || seen.has(shared)) continue
    if (instance.getSchema(shared.id) === undefined) instance.addSchema(shared.schema)
    else if (shared.isOptional) continue
    shareWithSerializer(scope, shared.schema, seen.add(shared))
  }
}

/** Call once every onRoute hook has seen the route: our hooks then come last, and no other plugin wraps or drops them. */
export function attach(route: Route): void {
  const { options } = route
  shareWithSerializer(route.scope, options.schema?.response)
  takeReplies(route)
  const validate = options.config?.validate
  // The arrays may be shared with other routes, so they are replaced and never changed.
  const append = (name: 'preParsing' | Hook, hook: unknown): void => {
    options[name] = [...toList<unknown>(options[name]), hook] as never
  }
  const own = isRecord(validate) ? validate : {}
  const hasBody = options.schema?.body !== undefined || own.body
  const mayGetBody = toList(options.method).some((method) => method !== 'GET' && method !== 'HEAD')
  if (!hasBody && mayGetBody && route.scope.registration.engine.style.ignoresEmptyBodies) {
    append('preParsing', emptyBodyHook)
    options.preValidation = [restoreContentTypeHook, ...toList<unknown>(options.preValidation)] as never
  }
  if (route.schemas.length === 0 && !validate && !validatesCookies(options, route.scope)) return
  options.validatorCompiler ??= routeCompiler(route)
  if (hasBody) append('preParsing', payloadHook(route))
  const hook = own.hook ?? route.scope.registration.engine.options.hook
  append(hook === 'preHandler' ? hook : 'preValidation', validationHook(route))
}
