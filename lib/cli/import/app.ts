import { code } from '../model/todos.js'
import type { Service } from '../model/types.js'
import { type Export, type Module, PLUGIN, SUPPORT_FILE } from './module.js'
import type { Output } from './output.js'
import { docComment, printStatement } from './print.js'
import type { RouteWriter } from './routes.js'
import { SUPPORT } from './support.js'
import { array, atom, call, type Expression, literal, object, objectOrNothing, type Statement } from './syntax.js'

const APP_FILE = 'app.mts'

function errorOptions({ settings, boot }: Service): Expression | undefined {
  const { includesMessage, includesErrors, problemDetails } = settings
  const included = problemDetails
    ? []
    : [...(includesMessage ? ['message'] : []), ...(includesErrors ? ['errors'] : [])]
  return objectOrNothing({
    format: problemDetails && literal('problem'),
    include: included.length < 2 && literal(included),
    exposeServerErrors: includesMessage && literal(true),
    timestamp: boot >= 4 && !problemDetails && { kind: 'arrow', parameter: 'date', body: atom('date.toISOString()') }
  })
}

function pluginOptions(module: Module, output: Output, validators: readonly Export[]): Expression {
  const { service } = output
  const { settings, groups, bundles, warnings } = service
  const { basenames, locale } = settings
  const list = (exports: readonly Export[]): Expression | false =>
    exports.length > 0 && array(exports.map((one) => atom(module.useExport(one))))
  const folder = atom("new URL('messages', import.meta.url)")
  const hasUsualNames = basenames.every((name) => name === 'messages')
  const definitions = groups.map(({ name, sequence, extends: parents }) => ({
    key: name,
    value: object({ sequence: literal(sequence), extends: parents.length > 0 && literal(parents) })
  }))
  const options = {
    strict: literal(true),
    quiet: warnings.length > 0 && literal(warnings),
    preset: literal('spring-boot'),
    defaults: settings.failsOnNullForPrimitives && literal({ nullForPrimitives: 'reject' }),
    errors: errorOptions(service),
    messages: bundles.length > 0 && (hasUsualNames ? folder : object({ folder, basenames: literal(basenames) })),
    defaultLocale: literal(locale),
    locale: settings.hasFixedLocale && atom('() => undefined'),
    groups: groups.length > 0 && object(definitions),
    schemas: list([...output.referenced].map((bean) => output.bean(bean))),
    constraints: list([...output.customConstraints.values()]),
    validators: list(validators)
  }
  return object(options, true)
}

export function writeApp(output: Output, { plugins, needs }: RouteWriter, validators: readonly Export[]): void {
  const module = output.module(APP_FILE)
  const { name, settings } = output.service
  const register = (plugin: string, options?: Expression): Statement => ({
    lead: 'await ',
    value: call('app.register', atom(plugin), options)
  })
  const fileSize = Number.isFinite(settings.maxFileBytes) ? literal(settings.maxFileBytes) : atom('Infinity')
  const uploads = object({ attachFieldsToBody: literal(true), limits: object({ fileSize }) })
  const setUp = [
    needs.has('cookies') && register(module.useDefault('cookie', '@fastify/cookie')),
    needs.has('forms') && register(module.useDefault('formbody', '@fastify/formbody')),
    needs.has('multipart') && register(module.useDefault('multipart', '@fastify/multipart'), uploads),
    needs.has('conditions') && { value: call(output.helper(module, 'mappingStrategy'), atom('app')) },
    register(module.useDefault('springValidation', PLUGIN), pluginOptions(module, output, validators))
  ].filter((statement) => statement !== false)
  const hasPrefix = settings.contextPath !== ''
  const routes = [
    ...(hasPrefix
      ? [{ lead: 'const prefix = ', value: literal(settings.contextPath.replaceAll(':', '::').replaceAll('*', '%2A')) }]
      : []),
    ...plugins.map((plugin) =>
      register(module.useExport(plugin), hasPrefix ? object({ prefix: atom('prefix') }) : undefined)
    )
  ]
  const advice = output.todos.list().some(({ kind }) => kind === 'advice')
  const reminder = advice
    ? [[{ comments: ['TODO: Add the exception handlers here. TODO.md lists them under "Error replies".'] }]]
    : []
  const blocks = [setUp, ...reminder, routes].map((block) =>
    block.flatMap((statement) => printStatement(statement, '  ')).join('\n')
  )
  module.add(docComment(`The routes of ${code(name)}, with Spring's validation and its settings.`), [
    `export default async function api(app: ${module.use('type FastifyInstance', 'fastify')}): Promise<void> {`,
    blocks.join('\n\n'),
    '}'
  ])
}

/** The settings that belong to the server, which a plugin cannot make. */
export function writeServer(output: Output): void {
  const module = output.module('server.mts')
  const routerOptions = object({
    // Fastify's default of 100 characters is less than a token in a path needs.
    maxParamLength: literal(8192),
    ignoreTrailingSlash: output.service.settings.ignoresTrailingSlash && literal(true)
  })
  const options = object({
    logger: literal(true),
    frameworkErrors: atom(module.use('frameworkErrors', PLUGIN)),
    routerOptions
  })
  const comments = ['Spring has no limit for a JSON body. Fastify has one of 1 MB, which `bodyLimit` changes.']
  module.add(
    printStatement({ comments, lead: 'const app = ', value: call(module.useDefault('Fastify', 'fastify'), options) }),
    [
      `await app.register(${module.useDefault('api', APP_FILE)})`,
      "await app.listen({ host: '127.0.0.1', port: Number(process.env.PORT ?? 3000) })"
    ]
  )
}

/** Call it last, when it is known which helpers the other files use. */
export function writeSupport(output: Output): void {
  const used = new Set([...output.modules.values()].flatMap(({ imports }) => [...(imports.get(SUPPORT_FILE) ?? [])]))
  const module = output.module(SUPPORT_FILE)
  for (const [name, helper] of Object.entries(SUPPORT)) {
    if (!used.has(name)) continue
    for (const [from, names] of Object.entries<readonly string[]>(helper.imports))
      for (const one of names) module.use(one, from)
    module.add([helper.code])
  }
}
