import { isList, isRecord, MAX_ECHO } from '../base/values.js'
import { reaching, type SchemaNode } from './node.js'
import { subschemasOf } from './resources.js'
import type { Shape } from './shape.js'

/**
 * The names whose values are never echoed. A string matches any name that contains it, whatever the letter case
 * and punctuation. A list replaces the built-in one; a function is handed the built-in one.
 *
 * @example
 * const redact: RedactOption = (names) => [...names, 'iban', /^pin$/]
 */
export type RedactOption = readonly (string | RegExp)[] | ((names: readonly string[]) => readonly (string | RegExp)[])

const SECRET_NAMES = ['password', 'passwd', 'passphrase', 'secret', 'token', 'apikey', 'privatekey', 'credential']
const CREDENTIAL_HEADER = /^(?:(?:proxy-)?authorization|(?:set-)?cookie|x-api-key|x-auth-token)$/i

function squeeze(name: string): string {
  return name.toLowerCase().replace(/[\s_.-]/g, '')
}

function isMarked({ raw }: Pick<SchemaNode, 'raw'>): boolean {
  return raw.writeOnly === true || raw.format === 'password'
}

/** For a schema that is not resolved. */
export function marksSecret(raw: unknown): boolean {
  return isRecord(raw) && (isMarked({ raw }) || [...subschemasOf(raw)].some(([, inner]) => marksSecret(inner)))
}

export const REDACTED = '[redacted]'

export interface SecretTest {
  /** Whether the value at a key is secret, by the key's name or by any branch of its schema. */
  (key: string | number | undefined, shape: Shape): boolean
  /** Whether a schema has a secret anywhere. */
  readonly isIn: (node: SchemaNode) => boolean
}

export function secretTest(option: RedactOption = SECRET_NAMES): SecretTest {
  const names = typeof option === 'function' ? option(SECRET_NAMES) : option
  const words = names.filter((name) => typeof name === 'string').map(squeeze)
  const patterns = names.filter((name) => name instanceof RegExp)
  const isSecretName = (name: unknown): boolean => {
    if (typeof name !== 'string') return false
    const start = name.slice(0, MAX_ECHO)
    const squeezed = squeeze(start)
    return (
      CREDENTIAL_HEADER.test(start) ||
      words.some((word) => squeezed.includes(word)) ||
      // `search` keeps no state between calls, as `test` does under the `g` flag.
      patterns.some((pattern) => start.search(pattern) !== -1)
    )
  }
  const isSecretNode = ({ raw }: SchemaNode): boolean =>
    isMarked({ raw }) ||
    isSecretName(raw['x-header']) ||
    isSecretName(raw['x-javaName']) ||
    (isList(raw['x-aliases']) && raw['x-aliases'].some(isSecretName))
  return Object.assign((key: unknown, shape: Shape) => isSecretName(key) || shape.widest.parts.some(isSecretNode), {
    isIn: reaching((node) => isSecretNode(node) || [...node.properties.keys(), ...node.required].some(isSecretName))
  })
}

/** A member's schema in every branch, as the value may be in the wrong one. None for a secret, or inside one. */
export function visibleMember(
  parent: Shape | undefined,
  key: string | number,
  isSecret: SecretTest
): Shape | undefined {
  const member = parent?.widest.child(key)
  return member === undefined || isSecret(key, member) ? undefined : member
}
