// Fastify is optional. Where it is not installed this type is `any`, and only this form of comment is kept in the
// declarations that we publish.
// eslint-disable-next-line @typescript-eslint/ban-ts-comment
/** @ts-ignore */
import type { FastifyRequest } from 'fastify'

/** The engine only hands it on to the app's own functions. */
export type Request = FastifyRequest

/**
 * The third argument of a validator's `validate` and of a constraint's `isValidAsync`.
 *
 * @example
 * const validate = (user: User, errors: Errors<User>, { signal }: ValidatorContext) => fetch(url, { signal })
 */
export interface ValidatorContext {
  /** Under `validateValue`, its option of this name. */
  readonly request: Request | undefined
  /** The groups as the rule names them. */
  readonly groups: readonly string[]
  /** Aborts after `limits.validationMs`, or when the caller leaves. */
  readonly signal: AbortSignal
}
