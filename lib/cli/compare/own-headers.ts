import { InputError } from '../classfile/input-error.js'
import { isProbeHeader } from './encode.js'

const HIDDEN = '[redacted]'
const JSON_TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g
/** A shorter value, such as a language or a tenant's number, would be found inside many other words. */
const DISTINCTIVE = 5

/** The headers of `--header`. Their values go to the two services, and nowhere else. */
export class OwnHeaders {
  readonly values = new Map<string, string>()
  private readonly secrets: string[]

  constructor(lines: readonly string[]) {
    for (const [index, line] of lines.entries()) {
      const [, name = '', value = ''] = /^([^:]*):\s*(.*?)\s*$/s.exec(line) ?? []
      const key = name.toLowerCase()
      if (value === '' || !isProbeHeader(key === 'host' ? 'other' : name, value)) {
        throw new InputError(`--header number ${index + 1} must be 'Name: value', in quotes and in ASCII.`)
      }
      const earlier = this.values.get(key)
      this.values.set(key, earlier === undefined ? value : `${earlier}${key === 'cookie' ? ';' : ','} ${value}`)
    }
    // A service may quote only the token of `Bearer token`, or one cookie's value.
    const pieces = [...this.values].flatMap(([name, value]) => [
      value,
      ...value.split(/[;,] /).map((piece) => piece.replace(name === 'cookie' ? /^[^=]*=/ : /^\w+ +/, ''))
    ])
    const spellings = pieces.flatMap((piece) => [piece, encodeURIComponent(piece)]).filter((piece) => piece !== '')
    this.secrets = [...new Set(spellings)].sort((one, other) => other.length - one.length)
  }

  /** A probe's headers with these. */
  addTo(headers: Readonly<Record<string, string>>): Record<string, string> {
    const all = { ...headers, ...Object.fromEntries(this.values) }
    if (headers.cookie && this.values.has('cookie')) all.cookie = `${headers.cookie}; ${all.cookie}`
    return all
  }

  /** Removes the values from a text that a service sent. */
  hide(text: string): string {
    return this.secrets.reduce((rest, secret) => {
      if (secret.length >= DISTINCTIVE) return rest.replaceAll(secret, HIDDEN)
      return rest === secret ? HIDDEN : rest
    }, text)
  }

  /** The same for a body. JSON stays JSON, and its escapes cannot disguise a value. */
  hideInBody(body: string): string {
    if (this.secrets.length === 0) return body
    try {
      JSON.parse(body)
    } catch {
      return this.hide(body)
    }
    return body.replace(JSON_TOKEN, (token) => {
      const isText = token.startsWith('"')
      const text = isText ? (JSON.parse(token) as string) : token
      const hidden = isText || token.length >= DISTINCTIVE ? this.hide(text) : text
      return hidden === text ? token : JSON.stringify(hidden)
    })
  }
}
