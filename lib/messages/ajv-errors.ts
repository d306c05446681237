import { cut, type Fields, toList } from '../base/values.js'
import type { Source, Violation } from '../check/binding-result.js'
import { pointerOf } from '../check/pointer.js'
import { namedTypes } from '../schema/types.js'
import type { Report, ReportedError } from './report.js'

/** An entry of Fastify's `error.validation`. */
export interface AjvError {
  keyword: string
  instancePath: string
  schemaPath: string
  params: Record<string, unknown>
  message?: string
}

function typeNames({ place: { narrowed } }: Violation): string {
  return (narrowed.find('type') === undefined ? namedTypes(narrowed.types) : toList(narrowed.find('type'))).join()
}

function dependency({ place, rejection }: Violation): string {
  return `must have property ${place.name} when property ${String(rejection.attributes.property)} is present`
}

/** What Ajv says for the keywords whose errors we find ourselves. */
const MESSAGES: Readonly<Record<string, string | ((violation: Violation) => string)>> = {
  required: ({ place }) => `must have required property '${place.name}'`,
  type: (violation) => `must be ${typeNames(violation)}`,
  additionalProperties: 'must NOT have additional properties',
  unevaluatedProperties: 'must NOT have unevaluated properties',
  enum: 'must be equal to one of the allowed values',
  const: 'must be equal to constant',
  uniqueItems: 'must NOT have duplicate items',
  anyOf: 'must match a schema in anyOf',
  oneOf: 'must match exactly one schema in oneOf',
  not: 'must NOT be valid',
  contains: 'must contain at least 1 valid item(s)',
  propertyNames: 'property name must be valid',
  dependencies: dependency,
  dependentRequired: dependency
}

/** In Ajv's form, where a missing or unknown property is an error of its parent. */
function toAjvError({ violation, text }: ReportedError, usesAjvWords: boolean): AjvError {
  const { rejection, place, owner } = violation
  const keyword = rejection.keywords[0]!
  const key = keyword === 'required' ? 'missingProperty' : keyword === 'additionalProperties' && 'additionalProperty'
  const named = key && owner !== place && { [key]: place.name }
  const isAjvs = usesAjvWords && text.isBuiltIn
  const known = isAjvs && Object.hasOwn(MESSAGES, keyword) ? MESSAGES[keyword] : undefined
  const ajv = isAjvs ? rejection.ajv : undefined
  const params: Fields = ajv?.params ?? rejection.attributes
  return {
    keyword,
    instancePath: pointerOf(named || (known && keyword !== 'enum') ? owner : place),
    schemaPath: `#/${keyword}`,
    params: { ...params, ...named },
    message: ajv?.message ?? (typeof known === 'function' ? known(violation) : known) ?? text.message ?? rejection.code
  }
}

/** With our own messages, in the order of the reply. */
export function toAjvErrors({ entries }: Report): AjvError[] {
  return entries.map((entry) => toAjvError(entry, false))
}

const FASTIFY_ORDER: readonly Source[] = ['params', 'body', 'querystring', 'headers', 'cookies', 'arguments']

/** As plain Fastify would word and order them, by source. Where Ajv ran the whole schema, its own errors come first. */
export function toFastifyErrors({ entries }: Report): { source: Source; errors: AjvError[] }[] {
  const rank = (source: Source): number => FASTIFY_ORDER.indexOf(source)
  // Fastify says one thing about a value, and apps compare that text.
  const valueOf = ({ instancePath, params }: AjvError): string =>
    `${cut(instancePath)} ${String(params.missingProperty ?? params.additionalProperty)}`.toLowerCase()
  return [...new Set(entries.map(({ result }) => result))]
    .sort((one, other) => rank(one.source) - rank(other.source))
    .map((result) => {
      const first = result.ajvErrors ?? []
      const said = new Set(first.map(valueOf))
      const ours = entries.filter((entry) => entry.result === result).map((entry) => toAjvError(entry, true))
      const isNew = (error: AjvError): boolean => said.size < said.add(valueOf(error)).size
      return { source: result.source, errors: [...first, ...ours.filter(isNew)] }
    })
}
