import { type Part, PARTS } from '../../engine/declaration.js'
import { DEFAULT } from '../model/groups.js'
import type { Controller, Route } from '../model/types.js'
import { valuesIn } from '../model/usage.js'
import type { Module } from './module.js'
import type { Output } from './output.js'
import { isChecked, type Placed, type SourceWriter } from './sources.js'
import type { ValidatorStubs } from './stubs.js'
import { array, atom, type Expression, literal, objectOrNothing } from './syntax.js'

/** Writes the `config.validate` of one route. It has only what differs from the plugin's defaults. */
export class RuleWriter {
  constructor(
    private readonly sources: SourceWriter,
    private readonly module: Module,
    private readonly output: Output,
    private readonly stubs: ValidatorStubs
  ) {}

  write(route: Route, controller: Controller): Expression | undefined {
    const rules = Object.fromEntries(PARTS.map((part) => [part, this.ruleOf(part)]))
    return objectOrNothing({ ...rules, java: this.javaMethod(route, controller) })
  }

  private ruleOf(part: Part): Expression | undefined {
    const { module, output, stubs } = this
    const placed = this.sources.in(part)
    const parameters = placed.map(({ parameter }) => parameter)
    const checked = parameters.filter(isChecked)
    const groups = [...new Set(checked.flatMap((one) => one.groups))]
    const validators = [...new Set(parameters.flatMap((one) => one.validators ?? []))]

    const [whole, another] = placed.filter(({ key }) => key === undefined).map(({ parameter }) => parameter)
    const bean = whole?.value.type.kind === 'bean' ? whole.value.type.bean : undefined
    const assumedName = bean && output.bean(bean).name.replace(/^\p{Lu}(?!\p{Lu})/u, (first) => first.toLowerCase())
    const isRenamed =
      whole !== undefined &&
      another === undefined &&
      whole.name !== assumedName &&
      (bean !== undefined || whole.value.cascades)
    const isOptional = part === 'body' && placed.length > 0 && parameters.every(({ required }) => !required)
    const rule = objectOrNothing({
      name: isRenamed && literal(whole.name),
      required: isOptional && literal(false),
      rootName: part === 'body' && whole?.source === 'body' && literal(bean?.rootName),
      groups: groups.some((group) => group !== DEFAULT) && literal(groups),
      validators: validators.length > 0 && array(validators.map((name) => atom(module.useExport(stubs.ofBinder(name)))))
    })
    return rule ?? (part === 'cookies' && placed.length > 0 ? literal(true) : undefined)
  }

  /** Spring reports the first parameter that fails, and names the method where it validates all of them together. */
  private javaMethod({ handler }: Route, { isValidated }: Controller): Expression | undefined {
    const { placed } = this.sources
    const isNamed = placed.some(({ parameter: { value } }) =>
      valuesIn(value).some((one) => one.constraints.length > 0 || (one.cascades && one.type.kind !== 'bean'))
    )
    const order = [...new Set(placed.map((one) => this.entryOf(one)))]
    const usual = PARTS.filter((part) => order.includes(part))
    return objectOrNothing({
      method: isNamed && literal(handler),
      validated: isNamed && isValidated && literal(true),
      parameters: order.join() !== usual.join() && literal(order)
    })
  }

  /** A source stands for all its parameters, if they follow each other and are of one kind. */
  private entryOf({ parameter, part, key }: Placed): string {
    const { placed } = this.sources
    const siblings = this.sources.in(part)
    const isRun = placed.indexOf(siblings.at(-1)!) - placed.indexOf(siblings[0]!) === siblings.length - 1
    const areAlike = siblings.length === 1 || siblings.every((one) => one.key !== undefined)
    if (isRun && areAlike && (part !== 'body' || key === undefined)) return part
    const { type } = parameter.value
    return key === undefined && type.kind === 'bean' ? this.output.bean(type.bean).name : `${part}.${key}`
  }
}
