import { cached, isList } from '../../base/values.js'
import { simpleName } from '../model/classes.js'
import { NOT_PORTED } from '../model/constraints.js'
import { DEFAULT } from '../model/groups.js'
import { code } from '../model/todos.js'
import type { Bean, BeanCheck, Constraint, Json } from '../model/types.js'
import { type Export, type Module, PLUGIN } from './module.js'
import { lowerFirst, upperFirst } from './names.js'
import { type Output, VALIDATORS_FILE } from './output.js'
import { docComment, printStatement } from './print.js'
import {
  atom,
  call,
  entriesOf,
  type Entry,
  type Expression,
  key,
  literal,
  object,
  type Options,
  quote
} from './syntax.js'

// A check that is not translated gets a function of the right shape, which throws.

function stub(method: string, check: Expression, module: Module, output: Output, comments: string[] = []): Entry {
  return { method, body: [{ comments, lead: 'throw ', value: call(output.helper(module, 'notPorted'), check) }] }
}

/** The TypeScript type that all these values have. */
function typeOf(values: readonly Json[]): string {
  const lists = values.filter(isList) as Json[][]
  const items = lists.length > 0 ? typeOf(lists.flat()) : ''
  const names = values.map((value) =>
    isList(value) ? (items.includes('|') ? `(${items})[]` : `${items}[]`) : typeof value
  )
  return [...new Set(names)].sort().join(' | ') || 'string'
}

function attributeLines(uses: readonly Constraint['attributes'][]): string[] {
  return [...new Set(uses.flatMap(Object.keys))].map((name) => {
    const values = uses.flatMap((use) => (Object.hasOwn(use, name) ? [use[name]!] : []))
    return `  ${key(name)}${values.length < uses.length ? '?' : ''}: ${typeOf(values)}`
  })
}

export function writeConstraintStubs(output: Output): void {
  for (const [custom, { name, path, uses }] of output.customConstraints) {
    const module = output.module(path)
    const lines = attributeLines(uses)
    const attributes = lines.length > 0 ? output.names.take(`${name}Attributes`) : undefined
    if (attributes) module.add([`interface ${attributes} {`, ...lines, '}'])
    const isGeneral = custom === NOT_PORTED
    const source = custom.validators.map(simpleName).join(', ')
    const parameters = attributes ? '(value, attributes)' : '(value)'
    const definition = [
      ...entriesOf({ name: literal(custom.name), message: literal(custom.message) }),
      isGeneral
        ? stub('isValid(_value, { check })', atom('check'), module, output)
        : stub('isValid()', literal(source || `@${custom.name}`), module, output, [
            `Take ${parameters}, and return whether it is valid.`
          ])
    ]
    const purpose = isGeneral
      ? 'Marks a check that was not translated. Replace each use, and then delete this.'
      : `Port ${[custom.javaName, ...custom.validators].map(code).join(' with ')} here.`
    const value = call(
      module.use('defineConstraint', PLUGIN) + (attributes ? `<${attributes}>` : ''),
      object(definition)
    )
    module.add(docComment(purpose), printStatement({ lead: `export const ${name} = `, value }))
  }
}

/** Writes validators.mts. */
export class ValidatorStubs {
  /** Those that run on every value of their schema. */
  readonly registered: Export[] = []
  private readonly ofBinders = new Map<string, Export>()

  constructor(private readonly output: Output) {
    for (const bean of output.service.beans)
      for (const check of bean.constraints) this.registered.push(this.ofCheck(bean, check))
  }

  /** A Spring `Validator`, for the rules of the routes that have it. */
  ofBinder(javaName: string): Export {
    return cached(this.ofBinders, javaName, () => {
      const { service } = this.output
      const users = service.controllers
        .flatMap(({ routes }) => routes.flatMap(({ parameters }) => parameters))
        .filter(({ validators }) => validators?.includes(javaName))
      const [bean, another] = new Set(
        users.map(({ source, value: { type } }) => source === 'body' && type.kind === 'bean' && type.bean)
      )
      const supports = bean && another === undefined ? this.schemaOf(bean) : undefined
      return this.write(
        lowerFirst(simpleName(javaName)),
        `Port ${code(javaName)} here.`,
        { supports },
        simpleName(javaName)
      )
    })
  }

  private get module(): Module {
    return this.output.module(VALIDATORS_FILE)
  }

  private schemaOf(bean: Bean): Expression {
    return atom(this.module.useExport(this.output.bean(bean)))
  }

  private ofCheck(bean: Bean, check: BeanCheck): Export {
    const { name, annotation, field, message, groups, isInAllGroups, custom } = check
    const place = [simpleName(bean.javaName), field].filter(Boolean).join('.')
    const validators = custom.validators.map((one) => ` with ${code(one)}`).join('')
    // Without groups, a validator would run in all of them.
    const own =
      groups.length > 0 ? groups : this.output.service.groups.length > 0 && !isInAllGroups ? [DEFAULT] : undefined
    const args = [name, ...(message === undefined ? [] : [message])].map(quote).join(', ')
    const hint = field === undefined ? `errors.reject(${args})` : `errors.rejectValue(${quote(field)}, ${args})`
    return this.write(
      lowerFirst(bean.name) + upperFirst(field ?? name),
      `Port ${code(annotation)} on ${code(place)}${validators} here.`,
      { supports: this.schemaOf(bean), groups: literal(own) },
      `@${name} on ${place}`,
      hint
    )
  }

  private write(
    wish: string,
    purpose: string,
    options: Options,
    check: string,
    hint = "errors.rejectValue('field', 'code')"
  ): Export {
    const comments = [`Take (target, errors). To refuse the target, call ${hint}.`]
    const { module, output } = this
    const name = output.names.take(wish, `${wish}Validator`)
    const definition = [...entriesOf(options), stub('validate()', literal(check), module, output, comments)]
    const value = call(module.use('defineValidator', PLUGIN), object(definition))
    module.add(docComment(purpose), printStatement({ lead: `export const ${name} = `, value }))
    return { name, path: module.path }
  }
}
