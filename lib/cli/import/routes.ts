import { toList } from '../../base/values.js'
import { PARTS } from '../../engine/declaration.js'
import { simpleName } from '../model/classes.js'
import { code } from '../model/todos.js'
import type { Controller } from '../model/types.js'
import { type Endpoint, hasBody, planEndpoints } from './endpoints.js'
import { type Export, type Module, PLUGIN } from './module.js'
import { lowerFirst } from './names.js'
import { type Output, qualifier } from './output.js'
import { docComment, printStatement } from './print.js'
import { RuleWriter } from './rules.js'
import { FORM, MULTIPART, SourceWriter } from './sources.js'
import type { ValidatorStubs } from './stubs.js'
import { atom, call, entriesOf, literal, object, objectOrNothing, type Statement } from './syntax.js'
import { uncheckedOpaques } from './unchecked.js'

/** What app.mts must set up for the routes. */
export type Need = 'forms' | 'multipart' | 'cookies' | 'conditions'

/** Writes one file for each controller. */
export class RouteWriter {
  readonly plugins: Export[] = []
  readonly needs = new Set<Need>()

  constructor(
    private readonly output: Output,
    private readonly stubs: ValidatorStubs
  ) {
    for (const [controller, endpoints] of planEndpoints(output.service, output.todos)) {
      if (endpoints.length > 0) this.plugins.push(this.writeController(controller, endpoints))
    }
  }

  private writeController(controller: Controller, endpoints: readonly Endpoint[]): Export {
    const { output } = this
    const { javaName } = controller
    const subject = simpleName(javaName).replace(
      /(?<=.)(?:Rest)?(?:Controller|Resource|Handler|Endpoint)(?:Impl)?(?=(?:V\d+)?$)/,
      ''
    )
    const name = output.names.take(`${lowerFirst(subject)}Routes`, `${lowerFirst(qualifier(javaName))}${subject}Routes`)
    const module = output.module(output.names.file('routes', name.replace(/Routes(?=\d*$)/, '')))
    const routes = endpoints.map((endpoint) => printStatement(this.writeRoute(endpoint, controller, module), '  '))
    const notes = printStatement({ comments: output.commentsAt({ javaName }) }, '  ')
    module.add(
      docComment(`The routes of ${code(javaName)}.`),
      [`export const ${name}: ${module.use('type SpringPluginAsync', PLUGIN)} = async (app) => {`],
      [notes, ...routes]
        .filter((lines) => lines.length > 0)
        .flatMap((lines, index) => (index > 0 ? ['', ...lines] : lines)),
      ['}']
    )
    return { name, path: module.path }
  }

  private writeRoute(endpoint: Endpoint, controller: Controller, module: Module): Statement {
    const { output, needs } = this
    const { route, url, methods, conditions, hidesHead } = endpoint
    const site = { javaName: controller.javaName, member: route.handler }
    if (url.isNarrower)
      output.todos.add('route', site, 'A `**` in the middle of its path now matches exactly one segment.')
    const sources = new SourceWriter(endpoint, site, module, output)
    const schema = objectOrNothing({
      consumes: sources.consumesOnlyJson && literal(['application/json']),
      ...Object.fromEntries(PARTS.map((part) => [part, sources.schemaOf(part)]))
    })
    const validate = new RuleWriter(sources, module, output, this.stubs).write(route, controller)

    const hasParameters = route.takesAllParams || sources.in('querystring').length > 0
    const readsForm =
      hasParameters && methods.some(hasBody) && !route.parameters.some(({ source }) => source === 'body')
    if (readsForm || sources.contentTypes.includes(FORM)) needs.add('forms')
    if ([...sources.contentTypes, ...route.consumes].includes(MULTIPART)) needs.add('multipart')
    if (sources.in('cookies').length > 0) needs.add('cookies')
    if (conditions) needs.add('conditions')
    const keepsErrors = route.parameters.some(({ hasBindingResult }) => hasBindingResult)
    if (keepsErrors) {
      output.todos.add(
        'advice',
        site,
        'It gets its errors in a `BindingResult`. Answer `request.validationError` as it does.'
      )
    }

    const options = entriesOf({
      method: literal(methods.length === 1 ? methods[0] : methods),
      url: literal(url.url),
      constraints: conditions && call(output.helper(module, 'when'), literal(conditions)),
      exposeHeadRoute: hidesHead && literal(false),
      preValidation: readsForm && atom(output.helper(module, 'formIntoQuery')),
      schema: schema?.kind === 'object' && object(schema.entries, schema.entries.length > 1),
      config: objectOrNothing({ validate }),
      attachValidation: keepsErrors && literal(true)
    })
    const unported = [...route.unported, ...sources.lost.map(({ javaName }) => `the checks of ${javaName}`)]
    for (const check of unported)
      output.todos.add('constraint', site, `Port ${code(check)}, and remove it from the route's \`preHandler\`.`)
    const unread = uncheckedOpaques(route.parameters.map(({ value }) => value))
    if (unported.length + unread.length > 0) {
      const hint = '`NotPorted` does not run inside `Unchecked`. Remove this hook when those schemas are written.'
      const value = call(output.helper(module, 'notPorted'), literal([...unported, ...unread].join('; ')))
      const comments = unread.length > 0 ? [hint] : []
      options.push({ comments, method: 'async preHandler()', body: [{ lead: 'throw ', value }] })
    }
    const mayLackBody =
      sources.in('body').length > 0 && sources.in('body').every(({ parameter }) => !parameter.required)
    const handler = literal(`${simpleName(controller.javaName)}.${route.handler}`)
    const body: Statement[] = [
      { comments: output.commentsAt(site) },
      {
        comments: mayLackBody ? ['`request.body` is `undefined` if none was sent, which its type does not show.'] : []
      },
      { lead: keepsErrors ? 'if (request.validationError) throw request.validationError' : '' },
      { lead: 'return ', value: call(output.helper(module, 'notImplemented'), atom('request'), atom('reply'), handler) }
    ]
    return {
      comments: [
        ...toList(route.description),
        route.signature + (route.status === undefined ? '' : `, with status ${route.status}`)
      ],
      value: call('app.route', object([...options, { method: 'async handler(request, reply)', body }]))
    }
  }
}
