import createError from '@fastify/error'
import { createWarning } from 'process-warning'
import type { WARNING_CODES } from './errors.js'
import { cached } from './values.js'

/**
 * The code of a start-up warning.
 *
 * @example
 * const quiet: WarningCode[] = ['FST_SPRING_WARN_NO_TYPE']
 */
export type WarningCode = (typeof WARNING_CODES)[number]

/** A problem is reported once for each `cause`, such as a schema that many routes share. By default that is `where`. */
export type Warn = (code: WarningCode, where: string, problem: string, cause?: unknown) => void

export function createWarn(isStrict: boolean, quiet: readonly string[]): Warn {
  const reported = new Map<string, Set<unknown>>()
  return (code, where, problem, cause = where) => {
    if (quiet.includes(code)) return
    if (isStrict) throw new (createError(code, '%s: %s.'))(where, problem)
    const causes = cached(reported, problem, () => new Set())
    if (causes.has(cause)) return
    causes.add(cause)
    createWarning({ name: 'SpringValidationWarning', code, message: '%s: %s.' })(where, problem)
  }
}
