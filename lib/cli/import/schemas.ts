import { toList } from '../../base/values.js'
import type { Bean, Property } from '../model/types.js'
import { beansHeldBy } from '../model/usage.js'
import { type Export, TYPEBOX } from './module.js'
import type { Output } from './output.js'
import { printStatement } from './print.js'
import { zeroOf } from './scalars.js'
import { array, call, type Entry, type Expression, literal, object } from './syntax.js'
import { ValueWriter } from './value-writer.js'

/** Each bean comes after those that it holds, except where they form a cycle. */
function inImportOrder(beans: readonly Bean[]): Bean[] {
  const ordered: Bean[] = []
  const seen = new Set<Bean>()
  // A loop, since a long chain of beans would overflow the call stack.
  const path: { bean?: Bean; next: Bean[] }[] = [{ next: beans.toReversed() }]
  while (path.length > 0) {
    const { bean, next } = path.at(-1)!
    const child = next.pop()
    if (child === undefined) {
      path.pop()
      if (bean !== undefined) ordered.push(bean)
    } else if (!seen.has(child)) {
      seen.add(child)
      path.push({ bean: child, next: beansHeldBy(child).reverse() })
    }
  }
  return ordered
}

function declare(output: Output, { name, path }: Export, value: Expression, comments: string[] = []): void {
  const module = output.module(path)
  const type = `export type ${name} = ${module.use('type Static', TYPEBOX)}<typeof ${name}>`
  const typeLines = type.length > 120 ? [`export type ${name} = Static<`, `  typeof ${name}`, '>'] : [type]
  module.add(printStatement({ comments, lead: `export const ${name} = `, value }), typeLines)
}

function writeProperty(property: Property, bean: Bean, writer: ValueWriter, output: Output): Entry {
  const { name, javaName, aliases, value, isWriteOnly } = property
  const initial = property.required || property.hasComputedInitial ? undefined : (property.initial ?? zeroOf(value))
  const own = {
    writeOnly: isWriteOnly && literal(true),
    'x-javaName': javaName !== name && literal(javaName),
    'x-aliases': aliases.length > 0 && literal(aliases),
    'x-initial': literal(initial)
  }
  const refusesNull = output.alwaysRejectNull(value.constraints, bean.validatedWith)
  const schema = property.isNullable && !refusesNull ? writer.nullable(value, own) : writer.write(value, own)
  const isPresent = property.required || (value.isPrimitive && initial !== undefined) || refusesNull
  const comments = [
    ...toList(property.description),
    ...output.commentsAt({ javaName: bean.javaName, member: javaName })
  ]
  return { comments, key: name, value: isPresent ? schema : writer.optional(schema) }
}

function writeBean(bean: Bean, later: ReadonlySet<Bean>, output: Output): void {
  const place = output.bean(bean)
  const module = output.module(place.path)
  const { javaName, binding, validatedWith, subtypes, unknown } = bean
  const writer = new ValueWriter(output, module, {
    isJson: binding === 'json',
    groupSets: validatedWith,
    owner: bean,
    later
  })
  const identity = { $id: literal(place.name), 'x-javaType': literal(javaName) }
  const comments = output.commentsAt({ javaName })
  if (subtypes !== undefined) {
    const options = subtypes.options.map((option) => writer.bean(option.bean))
    const keywords = object({ ...identity, discriminator: literal({ propertyName: subtypes.property }) })
    const union = call(module.typebox('Union'), array(options), keywords)
    // TypeBox makes a union of one schema that schema itself, with another `$id`.
    return declare(
      output,
      place,
      options.length > 1 ? union : writer.bean(subtypes.options[0]!.bean, true, object(identity)),
      comments
    )
  }
  // A closed bean must still accept the names that Jackson ignores.
  const ignored = (unknown === 'refused' ? bean.ignored : []).map((key) => ({
    comments: ['Java ignores this property. Do not use it.'],
    key,
    value: writer.optional(call(module.typebox('Unknown')))
  }))
  const properties = object(
    [...bean.properties.map((one) => writeProperty(one, bean, writer, output)), ...ignored],
    true
  )
  // The plugin removes other keys if their schema is empty.
  const anything = (): Expression => call(module.typebox('Unknown'), literal({ description: 'Any other property' }))
  const additionalProperties = unknown === 'kept' ? anything() : unknown === 'refused' && literal(false)
  const keywords = object({ ...identity, additionalProperties })
  const schema = writer.usesSelf
    ? call(
        module.typebox('Recursive'),
        { kind: 'arrow', parameter: 'Self', body: call(module.typebox('Object'), properties) },
        keywords
      )
    : call(module.typebox('Object'), properties, keywords)
  declare(output, place, schema, comments)
}

export function writeBeans(output: Output): void {
  const later = new Set(inImportOrder(output.service.beans))
  for (const bean of later) {
    writeBean(bean, later, output)
    later.delete(bean)
  }
}

/** Call it after all that can use an enum is written. */
export function writeEnums(output: Output): void {
  for (const { type, ...place } of output.enums.values()) {
    const { javaName, values } = type
    const schema = call(
      output.helper(output.module(place.path), 'Enum'),
      literal(values),
      literal({ 'x-javaType': javaName })
    )
    declare(output, place, schema, output.commentsAt({ javaName }))
  }
}
