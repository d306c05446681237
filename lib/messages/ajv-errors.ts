import { cut, type Fields, toList } from '../base/values.js'
import type { BindingResult, Source, Violation } from '../check/binding-result.js'
import { pointerOf } from '../check/pointer.js'
import { namedTypes } from '../schema/types.js'
import { onceForEachText, type Report, type ReportedError } from './report.js'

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

interface Statement {
  /** Ours are shared between requests. */
  readonly error: AjvError
  /** The value that it is about. */
  readonly subject: string
  /** Its part of the message, without the source. */
  readonly phrase: string
}

function statementOf(error: AjvError): Statement {
  const { instancePath, params, message } = error
  const path = cut(instancePath)
  const subject = `${path} ${String(params.missingProperty ?? params.additionalProperty)}`.toLowerCase()
  return { error, subject, phrase: `${path} ${message}` }
}

const ourStatementOf = onceForEachText((entry) => statementOf(toAjvError(entry, true)))

/** One source's errors, as plain Fastify would word them. */
export interface SourceStatements {
  readonly result: BindingResult
  readonly statements: readonly Statement[]
}

/** In Fastify's order of sources. Where Ajv ran the whole schema, its own errors come first. */
export function inFastifyWords({ entries }: Report): SourceStatements[] {
  const sources: { result: BindingResult; statements: Statement[] }[] = []
  let said!: Set<string>
  for (const entry of entries) {
    const { result } = entry
    // The errors of one source stand together.
    if (sources.at(-1)?.result !== result) {
      const statements = result.ajvErrors?.map(statementOf) ?? []
      sources.push({ result, statements })
      said = new Set()
      for (const { subject } of statements) said.add(subject)
    }
    const ours = ourStatementOf(entry)
    // Fastify says one thing about a value, and apps compare that text.
    if (said.size < said.add(ours.subject).size) sources.at(-1)!.statements.push(ours)
  }
  const rank = ({ result }: SourceStatements): number => FASTIFY_ORDER.indexOf(result.source)
  return sources.length > 1 ? sources.sort((one, other) => rank(one) - rank(other)) : sources
}

export function fastifyMessage(sources: readonly SourceStatements[]): string {
  let message = ''
  for (const { result, statements } of sources)
    for (const { phrase } of statements) message += `${message && ', '}${result.source}${phrase}`
  return message
}

/** Copies, which the app may edit. */
export function errorsIn({ statements }: SourceStatements): AjvError[] {
  return statements.map(({ error }) => ({ ...error, params: { ...error.params } }))
}
