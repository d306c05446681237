import { isContainer, isInheritedKey, type Fields } from '../base/values.js'
import type { BindingStep } from './binder.js'
import type { HeaderMapping } from './headers.js'

// Most headers, params and queries are a few scalars. For those, binding is generated as code, as Ajv's check is.

/** Gives the checked value, or `undefined` for anything unusual, which the binder then takes over. */
export type FlatBinding = (given: Fields) => unknown

/** A few digits and nothing else, which is most of what is ever sent. */
function toSmallInteger(text: string): number | undefined {
  if (text.length > 9) return undefined
  let integer = 0
  for (let index = 0; index < text.length; index++) {
    const digit = text.charCodeAt(index) - 48
    if (digit < 0 || digit > 9) return undefined
    integer = integer * 10 + digit
  }
  return integer
}

function toSmallNumber(text: string): number | undefined {
  return toSmallInteger(text) ?? (/^-?\d{1,9}\.\d{1,9}$/.test(text) ? Number(text) : undefined)
}

/** By a property's type: code that converts `text`, which is not empty, or gives `undefined`. */
const CONVERSIONS: Readonly<Record<string, string>> = {
  string: 'text',
  any: 'text',
  integer: 'toSmallInteger(text)',
  number: 'toSmallNumber(text)',
  boolean: "text === 'true' ? true : text === 'false' ? false : undefined"
}

/**
 * None for a schema that is not flat. With `headers` the function builds a header object; else it converts in place,
 * as Fastify does. It changes nothing unless `check` gives a value for the result.
 */
export function compileFlatBinding(
  step: BindingStep,
  check: (bound: Fields) => unknown,
  headers?: HeaderMapping
): FlatBinding | undefined {
  const { shape, settings } = step
  const hasOtherKeys = shape.parts.some(
    (part) => part.patternProperties[0] ?? part.additionalProperties?.never === false
  )
  if (shape.forks.length > 0 || settings.trim || hasOtherKeys || step.isUnknown !== undefined || shape.hasUnevaluated)
    return undefined
  const reading: string[] = []
  const writing: string[] = []
  /** For headers, what shows a converted value in `request.headers`; else what takes the writing back. */
  const ending: string[] = []
  const defaults: unknown[] = []
  for (const [key, child] of shape.properties) {
    const { type, default: fallback } = settings.stepOf(child)
    const field = headers?.fields.find((one) => one.key === key)
    if (isInheritedKey(key) || isInheritedKey(field?.header ?? '') || isContainer(fallback) || child.binary)
      return undefined
    // Only JSON strings and numbers of our own go into the code, never a schema's text as it is.
    const [index, name, header] = [
      defaults.push(fallback) - 1,
      JSON.stringify(key),
      JSON.stringify(field?.header ?? key)
    ]
    const otherwise = field?.otherwise === undefined ? '' : ` ?? given[${JSON.stringify(field.otherwise)}]`
    const conversion = Object.hasOwn(CONVERSIONS, type) ? CONVERSIONS[type] : 'undefined'
    const [sent, value] = [`sent${index}`, `value${index}`]
    reading.push(`const ${sent} = text = given[${header}]${otherwise}`)
    reading.push(
      `const ${value} = text === undefined ? defaults[${index}] : typeof text !== 'string' || text === '' ? undefined : ${conversion}`
    )
    reading.push(`if (${value} === undefined && text !== undefined) return undefined`)
    if (headers) writing.push(`if (${value} !== undefined) bound[${name}] = ${value}`)
    else writing.push(`if (${value} !== ${sent}) bound[${name}] = ${value}`)
    if (!headers)
      ending.push(
        `if (${sent} !== undefined) bound[${name}] = ${sent}; else if (${value} !== undefined) delete bound[${name}]`
      )
    else if (field!.isNamesake)
      ending.push(`if (${value} !== undefined && ${value} !== given[${header}]) given[${header}] = ${value}`)
  }
  if (headers && headers.fields.length !== shape.properties.size) return undefined
  const mayNest =
    settings.isForm &&
    [...shape.properties.values()].some((child) => !Object.hasOwn(CONVERSIONS, settings.stepOf(child).type))
  const body = [
    'let text',
    // A byte-order mark hides in the name of a form's first field.
    settings.isForm ? 'for (const key in given) { if (key.charCodeAt(0) === 0xfeff) return undefined; break }' : '',
    mayNest ? 'for (const key in given) if (NESTED.test(key)) return undefined' : '',
    ...reading,
    `const bound = ${headers ? '{}' : 'given'}`,
    ...writing,
    'const checked = check(bound)',
    `if (checked ${headers ? '!==' : '==='} undefined) {`,
    ...ending,
    '}',
    'return checked'
  ]
  const scope = { check, defaults, toSmallInteger, toSmallNumber, NESTED: /[.[]/ }
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- the code holds nothing that a request or a schema could inject
  const create = new Function(...Object.keys(scope), `return function bindFlat(given) {\n${body.join(';\n')}\n}`)
  return (create as (...values: unknown[]) => FlatBinding)(...Object.values(scope))
}
