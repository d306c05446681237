import { cached } from '../base/values.js'
import type { Validator } from './types.js'

const ignoring = new WeakMap<Validator, boolean>()

/** Whether `validate` certainly never touches its second parameter, or `validateAll` its items' `errors`. */
function ignoresErrors({
  validate,
  validateAll
}: {
  validate: (...args: never[]) => unknown
  validateAll?: (...args: never[]) => unknown
}): boolean {
  if (validateAll) return !/errors|\[native code\]/.test(String(validateAll))
  const source = String(validate)
  if (/\barguments\b|\[native code\]/.test(source)) return false
  if (validate.length < 2) return !/^[^)]*(?:\.\.\.|,\s*[\w$]+\s*=)/.test(source)
  const name = /^[^(]*\((?:[^,(){}[\]]|\{[^}]*\}|\[[^\]]*\])*,\s*([\w$]+)/.exec(source)?.[1]
  return name !== undefined && source.split(/[^\w$]+/).filter((word) => word === name).length === 1
}

/**
 * Whether a validator has tried to reject by what it returns. The value alone cannot tell, as
 * `isBad && errors.reject('bad')` returns `false` too.
 */
export function returnsVerdict(validator: Validator, returned: unknown): boolean {
  return (
    (returned === false || (typeof returned === 'string' && returned !== '')) &&
    cached(ignoring, validator, ignoresErrors)
  )
}

export const RETURNED_VERDICT =
  'a validator returned false or a text, which is ignored, so the value passed. Call errors.rejectValue or errors.reject'
export const REJECTED_LATE =
  'a validator rejected a value after it had returned, which may be too late. Await or return its promise'
