import { a, either, type Expectation, expectKeys, oneOf } from '../base/expect.js'
import type { Fields } from '../base/values.js'
import type { BindingRule } from '../binding/plan.js'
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
  /** Convert scalars in JSON too, but never `null`. Default: false. */
  coerce?: boolean
  /** What to do under `additionalProperties: false`. Default: `'reject'`. */
  unknownProperties?: 'reject' | 'strip'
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
}

export type Hook = 'preValidation' | 'preHandler'

export interface FullRule extends BindingRule {
  readonly validators: readonly Validator[]
  /** From `defaults`: these run where they support the source, and are no mistake elsewhere. */
  readonly defaultValidators: readonly Validator[]
  readonly lookup: boolean
  readonly schema: boolean
  readonly groups: readonly string[]
  readonly name: string | undefined
  readonly required: boolean
}

export const RULE_KEYS: Readonly<Record<keyof Rule, Expectation>> = {
  validators: a.list,
  lookup: a.boolean,
  schema: a.boolean,
  groups: a.names,
  name: a.name,
  coerce: a.boolean,
  unknownProperties: oneOf('reject', 'strip'),
  useDefaults: a.boolean,
  trim: a.boolean
}
export const BODY_RULE_KEYS: Readonly<Record<keyof BodyRule, Expectation>> = { ...RULE_KEYS, required: a.boolean }
export const A_HOOK = oneOf('preValidation', 'preHandler')
export const A_SOURCE_RULE = either(a.boolean, [a.object[0], 'a rule'])

export function expectRule(rule: unknown, where: string, keys: Readonly<Record<string, Expectation>>): void {
  expectKeys(where, rule, keys)
  for (const validator of (rule.validators ?? []) as Fields[]) expectValidator(validator, `${where}, validators`)
}

export function completeRule(own: BodyRule, defaults: BodyRule, routeGroups?: readonly string[]): FullRule {
  const groups = own.groups ?? routeGroups ?? defaults.groups
  return {
    validators: own.validators ?? [],
    defaultValidators: own.validators ? [] : (defaults.validators ?? []),
    lookup: own.lookup ?? defaults.lookup ?? true,
    schema: own.schema ?? defaults.schema ?? true,
    groups: groups?.length ? Object.freeze([...groups]) : DEFAULT_GROUPS,
    name: own.name ?? defaults.name,
    required: own.required ?? defaults.required ?? true,
    coerce: own.coerce ?? defaults.coerce ?? false,
    unknownProperties: own.unknownProperties ?? defaults.unknownProperties ?? 'reject',
    useDefaults: own.useDefaults ?? defaults.useDefaults ?? true,
    trim: own.trim ?? defaults.trim ?? false
  }
}
