import { type ClassFile, has, type Member, type Method } from '../classfile/class-file.js'
import { find, JACKSON, textOf, textsOf } from './annotations.js'
import { simpleName } from './classes.js'
import { findMethod, type Held, isKind, trace } from './constants.js'
import type { Context } from './context.js'
import type { Bean, Type } from './types.js'

function constantsOf(file: ClassFile): Member[] {
  return file.fields.filter((field) => has(field, 'enum'))
}

/** What each constant has in a field, or `undefined` unless all are texts or numbers. */
function fieldValues(file: ClassFile, field: string, { classes }: Context): (string | number)[] | undefined {
  const initializer = findMethod(file, '<clinit>')
  const statics = initializer && trace(initializer, classes).statics
  const values = constantsOf(file).map(({ name }): Held => {
    const made = statics?.get(name)
    if (!isKind(made, 'object')) return undefined
    const constructor = findMethod(classes.find(made.name), '<init>', made.constructorCall?.descriptor)
    const value = constructor && trace(constructor, classes, made.constructorCall?.args ?? []).fields.get(field)
    return typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : value
  })
  return values.every((value) => typeof value === 'string' || typeof value === 'number') ? values : undefined
}

function valuesFrom(source: Member | Method, file: ClassFile, context: Context): (string | number)[] | undefined {
  const returned = 'parameters' in source ? trace(source, context.classes).returns : undefined
  const field = 'parameters' in source ? (isKind(returned, 'field') ? returned.name : undefined) : source.name
  const values = field === undefined ? undefined : fieldValues(file, field, context)
  if (source.type.name === 'char') return values?.map((value) => String.fromCharCode(Number(value)))
  return source.type.name === 'java.lang.String' ? values?.map(String) : values
}

/** Spring's binder reads a constant's name. Jackson can be told to read something else. */
export function readEnum(file: ClassFile, binding: Bean['binding'], context: Context): Type {
  const { name: javaName } = file
  const constants = constantsOf(file)
  const opaque = (reason: string): Type => ({ kind: 'opaque', reason: `${simpleName(javaName)} ${reason}` })
  if (constants.length === 0) return opaque('has no constants')
  if (binding === 'form') return { kind: 'enum', javaName, values: constants.map(({ name }) => name) }

  const marked = (annotation: string): Member | undefined =>
    [...file.methods, ...file.fields].find(({ annotations }) => find(annotations, JACKSON + annotation))
  const toString = context.settings.readsEnumsByToString ? findMethod(file, 'toString') : undefined
  const [jsonValue, creator] = [marked('JsonValue'), marked('JsonCreator')]
  if (creator !== undefined && jsonValue === undefined) return opaque(`is read by its @JsonCreator ${creator.name}`)
  const source = jsonValue ?? toString
  const computed = source && valuesFrom(source, file, context)
  if (source !== undefined && computed === undefined) return opaque(`has values that ${source.name} computes`)
  if (creator !== undefined) {
    const text = 'The schema takes the values of `@JsonValue`. If this `@JsonCreator` takes others, add them.'
    context.todos.add('deserializer', { javaName, member: creator.name }, text)
  }
  const values = constants.map(({ name, annotations }, index) => {
    const renamed = jsonValue ? undefined : textOf(find(annotations, `${JACKSON}JsonProperty`), 'value')
    return renamed ?? computed?.[index] ?? name
  })
  const aliases = constants.flatMap(({ annotations }) => textsOf(find(annotations, `${JACKSON}JsonAlias`), 'value'))
  if (aliases.length > 0) {
    context.todos.add(
      'binding',
      { javaName },
      'The schema also takes the aliases of its constants. The handler gets them as they were sent.'
    )
  }
  return { kind: 'enum', javaName, values: [...new Set([...values, ...aliases])] }
}
