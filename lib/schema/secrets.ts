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

export class Secrets {
  private readonly words: readonly string[]
  private readonly patterns: readonly RegExp[]

  constructor(option: RedactOption = SECRET_NAMES) {
    const names = typeof option === 'function' ? option(SECRET_NAMES) : option
    this.words = names.filter((name) => typeof name === 'string').map(squeeze)
    this.patterns = names.filter((name) => name instanceof RegExp)
  }

  /** Whether the value at a key is secret, by the key's name or by any branch of its schema. */
  covers(key: string | number | undefined, shape: Shape): boolean {
    if (typeof key === 'string' && this.isSecretName(key.slice(0, MAX_ECHO))) return true
    return shape.widest.parts.some((part) => {
      const header = part.raw['x-header']
      return isMarked(part) || (typeof header === 'string' && this.isSecretName(header))
    })
  }

  private isSecretName(name: string): boolean {
    const squeezed = squeeze(name)
    return (
      CREDENTIAL_HEADER.test(name) ||
      this.words.some((word) => squeezed.includes(word)) ||
      // `search` keeps no state between calls, as `test` does under the `g` flag.
      this.patterns.some((pattern) => name.search(pattern) !== -1)
    )
  }
}
