import { didYouMean } from '../base/expect.js'
import { type Fields, isRecord } from '../base/values.js'
import { closure } from '../schema/node.js'
import { subschemasOf } from '../schema/resources.js'
import { isMark, libraryOf } from '../schema/standard-schema.js'
import { supportedIds } from '../validators/define.js'
import { formatterOf } from './hook.js'
import { hasValidatorFactory, serverAjv } from './internals.js'
import { validatesCookies } from './route.js'
import type { Compiler, Route } from './scope.js'
import { warnOfReplies } from './serializer.js'

/** A compiler for another library, such as Zod's, throws for a JSON Schema. It has never protected such a route. */
function canCompile(compiler: Compiler, schema: unknown, { options }: Route): boolean {
  try {
    const result: unknown = compiler({ schema, method: String(options.method), url: options.url!, httpPart: 'body' })(
      null
    )
    Promise.resolve(result).catch(() => {})
    return !(isRecord(result) && result.error instanceof TypeError)
  } catch {
    return false
  }
}

function replacedCompiler(route: Route): string | undefined {
  const { instance, registration } = route.scope
  if (serverAjv(instance).mode === 'JTD') return "the server's JTD mode"
  if (hasValidatorFactory(instance)) return 'compilersFactory.buildValidator'
  const { earlierCompiler } = registration
  return earlierCompiler && canCompile(earlierCompiler, route.schemas[0], route)
    ? 'an earlier setValidatorCompiler'
    : undefined
}

/** Goes by the `$id`s in a schema, which need not be one that we can read. */
function hasValidators({ scope }: Route, given: unknown): boolean {
  const supported = scope.registry.validators.flatMap(supportedIds)
  if (supported.length === 0) return false
  const below = (schema: Fields): Fields[] => [...subschemasOf(schema)].map(([, inner]) => inner).filter(isRecord)
  const namesOf = (schema: Fields): unknown[] => [
    schema.$id,
    typeof schema.$ref === 'string' && schema.$ref.replace(/#$/, ''),
    ...Object.keys(schema).filter(isMark)
  ]
  const library = libraryOf(given)
  const parts = closure([library?.json ?? given].filter(isRecord), below)
  return [...[...parts].flatMap(namesOf), ...(library?.names ?? [])].some((name) => supported.includes(name as string))
}

/** Routes may share a params schema with optional keys, so such a key counts only beside a parameter without a schema. */
function warnOfParams({ where, options, plan }: Route): void {
  const shape = plan.declared.find(({ part }) => part === 'params')?.plan?.shape
  if (shape === undefined) return
  const path = options.url!.replaceAll('::', '')
  const names = [...path.matchAll(/:([^/:(?.-]+)|\*$/g)].map(([whole, name]) => name ?? whole)
  const unchecked = names.filter((name) => !shape.widest.properties.has(name))
  for (const [key, child] of shape.properties) {
    const isNeeded = shape.required.has(key) || unchecked.length > 0
    if (names.includes(key) || !isNeeded || child.find('default') !== undefined) continue
    const hint = unchecked.length > 0 ? `It has "${unchecked.join('", "')}". ` : ''
    plan.engine.warn(
      'FST_SPRING_WARN_NO_EFFECT',
      `${where}, params`,
      `the path has no parameter "${key}". ${hint}Use the same name in both`,
      options.url
    )
  }
}

/** Warns of what a route would do without the plugin but does not with it, and of options that nothing reads. */
export function warnOfRoute(route: Route): void {
  const { where, options, plan, scope } = route
  const { warn, style } = plan.engine
  const config = (options.config ?? {}) as Fields
  for (const key of Object.keys(config)) {
    const isMeant =
      key === 'validation' || (key !== 'validate' && key.length > 6 && didYouMean(key, ['validate']) !== '')
    if (isMeant)
      warn('FST_SPRING_WARN_NO_EFFECT', where, `config.${key} is ignored. Rename it to config.validate`, options.url)
  }
  warnOfReplies(route)
  if (route.hasOtherCompiler) {
    const problem =
      'a registered validator supports its schema, but another validator compiler has the route. Remove that compiler: the plugin reads JSON Schema and Standard Schemas itself'
    if (route.schemas.some((schema) => hasValidators(route, schema)))
      warn('FST_SPRING_WARN_VALIDATOR_SKIPPED', where, problem, options.schema)
    return
  }
  if ((options.schema as Fields | undefined)?.cookies !== undefined && validatesCookies(options, scope) === undefined) {
    warn(
      'FST_SPRING_WARN_NO_EFFECT',
      where,
      'schema.cookies is not validated. Set config.validate.cookies or defaults.cookies to true, or to false if that is meant',
      options.schema
    )
  }
  if (route.schemas.length === 0) return
  warnOfParams(route)
  const replaced = replacedCompiler(route)
  if (replaced !== undefined) {
    const problem =
      `the plugin validates this route in place of ${replaced}. To keep that, register the plugin in a child ` +
      `scope without this route. If the plugin's checks are enough, remove it`
    warn('FST_SPRING_WARN_COMPILER_REPLACED', where, problem, scope.registration)
  }
  const formatter = formatterOf(route)
  if (formatter !== undefined && !style.usesAjvWords) {
    const problem = "schemaErrorFormatter is not called. Set errors.format to 'fastify', or remove the formatter"
    warn('FST_SPRING_WARN_FORMATTER_IGNORED', where, problem, formatter)
  }
}
