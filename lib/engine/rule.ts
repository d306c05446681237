import { a, either, type Expectation, expectKeys, oneOf } from '../base/expect.js'
import type { Fields } from '../base/values.js'
import type { Coerce } from '../binding/conversions.js'
import { DEFAULT_GROUPS } from '../constraints/groups.js'
import { expectValidator } from '../validators/define.js'
import type { Validator } from '../validators/types.js'

/**
 * How to validate one source.
 *
 * @example
 * const patch: Rule = { groups: ['Update'], useDefaults: false }
 */
export interface Rule {
  /** Run on this route alone, beside the ones that are looked up. */
  validators?: readonly Validator[]
  /** Look registered validators up by schema. Default: true. */
  lookup?: boolean
  /** `false`: no Ajv and no constraints; the validators alone judge the bound value. */
  schema?: boolean
  /** Default: the route's, else `['Default']`. */
  groups?: readonly string[]
  /** The `objectName` of its errors. Default: from the schema's `$id`, else the source's name. */
  name?: string
  /** `true` converts scalars in JSON too, but never `null`. `'fastify'` and `'spring-boot'` convert as those do. Default: false. */
  coerce?: Coerce
  /** `'strip'` drops what `additionalProperties: false` refuses, and `'stripAll'` all that is not declared. Default: `'reject'`. */
  unknownProperties?: 'reject' | 'strip' | 'stripAll'
  /** What to do with a `readOnly` property that is sent. One that is left out is never missing. Default: `'keep'`. */
  readOnly?: 'keep' | 'strip' | 'reject'
  /** `'java'` judges `pattern`, `minLength`, `maxLength` and `format: 'email'` as Bean Validation does. Default: `'json-schema'`. */
  keywords?: 'json-schema' | 'java'
  /** The groups that `required`, `minLength` and the other keywords for constraints belong to. Default: every group. */
  keywordGroups?: readonly string[]
  /** Under `coerce: 'spring-boot'`: what a JSON `null` does where `x-javaType` is a primitive. Default: `'zero'`. */
  nullForPrimitives?: 'zero' | 'reject'
  /** Once everything has passed, run TypeBox's `Transform` and `Codec`. Default: false. */
  decode?: boolean
  /** Fill in `default`s. Default: true. */
  useDefaults?: boolean
  /** Trim strings before checking, secrets aside. Default: false. */
  trim?: boolean
}

/**
 * How to validate a body.
 *
 * @example
 * const optional: BodyRule = { required: false }
 */
export interface BodyRule extends Rule {
  /** `false` lets a request have no body. */
  required?: boolean
  /** JSON has the body under this key, as in `{ "user": { … } }`. The schema and the handler see what is inside. */
  rootName?: string
}

export type Hook = 'preValidation' | 'preHandler'

export interface FullRule extends Required<Omit<BodyRule, 'name' | 'rootName'>> {
  readonly rootName: string | undefined
  readonly name: string | undefined
  /** From `defaults`: these run where they support the source, and are no mistake elsewhere. */
  readonly defaultValidators: readonly Validator[]
}

/** Each key of a rule: what it may be, and its default. */
const KEYS: { readonly [Key in keyof Required<Rule>]: readonly [Expectation, Rule[Key]] } = {
  validators: [a.list, []],
  lookup: [a.boolean, true],
  schema: [a.boolean, true],
  groups: [a.names, DEFAULT_GROUPS],
  name: [a.name, undefined],
  coerce: [either(a.boolean, oneOf('fastify', 'spring-boot')), false],
  unknownProperties: [oneOf('reject', 'strip', 'stripAll'), 'reject'],
  readOnly: [oneOf('keep', 'strip', 'reject'), 'keep'],
  keywords: [oneOf('json-schema', 'java'), 'json-schema'],
  keywordGroups: [a.names, []],
  nullForPrimitives: [oneOf('zero', 'reject'), 'zero'],
  decode: [a.boolean, false],
  useDefaults: [a.boolean, true],
  trim: [a.boolean, false]
}

export const RULE_KEYS = Object.fromEntries(Object.entries(KEYS).map(([key, [expected]]) => [key, expected]))
export const BODY_RULE_KEYS = { ...RULE_KEYS, required: a.boolean, rootName: a.name }
export const A_HOOK = oneOf('preValidation', 'preHandler')
export const A_SOURCE_RULE = either(a.boolean, [a.object[0], 'a rule'])

export function expectRule(rule: unknown, where: string, keys: Readonly<Record<string, Expectation>>): void {
  expectKeys(where, rule, keys)
  for (const validator of (rule.validators ?? []) as Fields[]) expectValidator(validator, `${where}, validators`)
}

export function completeRule(own: BodyRule, defaults: BodyRule, routeGroups?: readonly string[]): FullRule {
  const groups = own.groups ?? routeGroups ?? defaults.groups
  const values = (Object.keys(KEYS) as (keyof Rule)[]).map((key) => [key, own[key] ?? defaults[key] ?? KEYS[key][1]])
  return {
    ...(Object.fromEntries(values) as FullRule),
    validators: own.validators ?? [],
    defaultValidators: own.validators ? [] : (defaults.validators ?? []),
    groups: groups?.length ? Object.freeze([...groups]) : DEFAULT_GROUPS,
    rootName: own.rootName ?? defaults.rootName,
    required: own.required ?? defaults.required ?? true
  }
}
