import { type Fields, isContainer, isInheritedKey } from '../base/values.js'
import type { Judge } from '../schema/judge.js'
import { Binder, type BindingStep } from './binder.js'
import type { HeaderMapping } from './headers.js'
import { isPlainKey } from './nested-keys.js'

// Most headers, params and queries are a few scalars. For those, the calls to their converters are generated as code.

/** Gives the bound value. For anything unusual it gives `undefined` and has changed nothing. */
export type FlatBinding = (given: Fields) => Fields | undefined

function isFlat({ shape, settings, aliases }: BindingStep): boolean {
  if (aliases !== undefined) return false
  const hasOtherKeys = shape.parts.some(
    (part) => part.patternProperties[0] ?? part.additionalProperties?.never === false
  )
  return shape.forks.length === 0 && !shape.recursive && !shape.hasUnevaluated && !settings.trim && !hasOtherKeys
}

/**
 * None for a schema that is not flat. With `headers` the function builds a header object; else it converts in place,
 * as Fastify does.
 */
export function compileFlatBinding(step: BindingStep, judge: Judge, headers?: HeaderMapping): FlatBinding | undefined {
  const { shape, settings } = step
  if (!isFlat(step) || (headers && headers.fields.length !== shape.properties.size)) return undefined
  // Scalars leave nothing behind in a binder, so one serves every request.
  const scope: Fields = { binder: new Binder(judge, shape), isPlainKey }
  const reading: string[] = []
  const writing: string[] = []
  const filling: string[] = []
  for (const [index, [key, child]] of [...shape.properties].entries()) {
    const { converter, default: fallback, type } = settings.stepOf(child)
    const field = headers?.fields.find((one) => one.key === key)
    const isOdd = isInheritedKey(key) || isInheritedKey(field?.header ?? '') || (settings.isForm && !isPlainKey(key))
    if (isOdd || converter.form !== undefined || isContainer(fallback) || step.isUnknown?.(key)) return undefined
    // Only JSON strings and names of our own go into the code, never a schema's text as it is.
    const [name, header] = [key, field?.header ?? key].map((text) => JSON.stringify(text))
    const [sent, value, convert, isUnconverted] = ['sent', 'value', 'convert', 'isUnconverted'].map(
      (word) => word + index
    )
    Object.assign(scope, {
      [convert!]: converter.convert,
      [isUnconverted!]: converter.isUnconverted,
      [`default${index}`]: fallback
    })
    const otherwise = field?.otherwise === undefined ? '' : ` ?? given[${JSON.stringify(field.otherwise)}]`
    reading.push(`const ${sent} = given[${header}]${otherwise}`, `let ${value} = default${index}`)
    if (/array|object/.test(type)) reading.push(`if (${sent} !== undefined) return`)
    else
      reading.push(`if (${sent} !== undefined) {
        if (typeof ${sent} !== 'string' || ${sent} === '') return
        ${value} = ${convert}(${sent}, binder, 1)
        if (${value} === undefined || ${value} === null) return
        ${converter.isUnconverted ? `if (${value} === ${sent} && ${isUnconverted}(${value})) return` : ''}
      }`)
    writing.push(`if (${sent} !== undefined${headers ? '' : ` && ${value} !== ${sent}`}) bound[${name}] = ${value}`)
    if (fallback !== undefined) filling.push(`if (${sent} === undefined) bound[${name}] = ${value}`)
    if (field?.isNamesake)
      writing.push(`if (${value} !== undefined && ${value} !== given[${header}]) given[${header}] = ${value}`)
  }
  const strips = step.isUnknown !== undefined || settings.stripsAll || settings.hasSpringKeys
  if (!headers && (strips || settings.isForm)) {
    const isOther = [...shape.properties.keys()].map((key) => `key !== ${JSON.stringify(key)}`)
    reading.push(
      `for (const key in given) if (${[...isOther, strips ? 'true' : '!isPlainKey(key)'].join(' && ')}) return`
    )
  }
  const body = [...reading, `const bound = ${headers ? '{}' : 'given'}`, ...writing, ...filling, 'return bound'].join(
    '\n'
  )
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- the code holds nothing that a request or a schema could inject
  const create = new Function(...Object.keys(scope), `return function bindFlat(given) {\n${body}\n}`)
  return (create as (...values: unknown[]) => FlatBinding)(...Object.values(scope))
}
