import { MAX_ECHO } from '../base/values.js'
import type { SchemaNode } from './node.js'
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

function isMarked({ raw }: SchemaNode): boolean {
  return raw.writeOnly === true || raw.format === 'password'
}

/** Whether the value at a key is secret, by the key's name or by any branch of its schema. */
export type SecretTest = (key: string | number | undefined, shape: Shape) => boolean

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
  return (key, shape) =>
    isSecretName(key) || shape.widest.parts.some((part) => isMarked(part) || isSecretName(part.raw['x-header']))
}
