import { setup } from '../base/errors.js'
import { toList } from '../base/values.js'
import type { Part } from '../engine/declaration.js'
import { type SyncCheck, syncCheck } from '../engine/validate-value.js'
import { isForeignSchema } from '../schema/fingerprint.js'
import type { Compiler, Route, Scope } from './scope.js'

const ours = new WeakSet<Compiler>()
const realChecks = new WeakMap<object, () => SyncCheck>()

export function isOurCompiler(compiler: Compiler | undefined): boolean {
  return compiler !== undefined && ours.has(compiler)
}

/** A compiler set after ours takes all of a scope's routes; one set before keeps those that have no JSON Schema. */
export function otherCompiler({ instance, registration }: Scope, schemas: readonly unknown[]): Compiler | undefined {
  const current = instance.validatorCompiler as Compiler | undefined
  if (current !== undefined && !ours.has(current)) return current
  return schemas.some(isForeignSchema) ? registration.earlierCompiler : undefined
}

/** Fastify asks a scope's compiler about `request.compileValidationSchema`, and about routes that we never saw. */
export function scopeCompiler(scope: Scope): Compiler {
  const compiler: Compiler = (definition) => {
    const { earlierCompiler, started, missed } = scope.registration
    if (earlierCompiler && isForeignSchema(definition.schema)) return earlierCompiler(definition)
    if (started) return syncCheck(scope.registry, definition.schema, {}, 'json')
    missed.push(`${toList(definition.method).join(',')} ${definition.url}`)
    return () => ({ error: new setup.RouteMissed(definition.url) })
  }
  ours.add(compiler)
  return compiler
}

/** Our hook validates the route, so Fastify's own step gets functions that pass everything. */
export function routeCompiler(route: Route): Compiler {
  const compiler: Compiler = (definition) => {
    const other = otherCompiler(route.scope, route.schemas)
    if (other !== undefined) return other(definition)
    const part = definition.httpPart as Part
    const pass = (): boolean => true
    let check: SyncCheck | undefined
    realChecks.set(pass, () => {
      const rule = route.plan.declared.find((one) => one.part === part)?.plan?.rule
      return (check ??= syncCheck(
        route.scope.registry,
        definition.schema,
        rule ?? {},
        part === 'body' ? 'json' : 'text'
      ))
    })
    return pass
  }
  ours.add(compiler)
  return compiler
}

/** What the app gets in place of a function that passes everything. A body may have one for each content type. */
export function withRealChecks(compiled: unknown): unknown {
  if (typeof compiled === 'function') return realChecks.get(compiled)?.() ?? compiled
  if (typeof compiled !== 'object' || compiled === null) return compiled
  return Object.fromEntries(Object.entries(compiled).map(([type, check]) => [type, withRealChecks(check)]))
}
