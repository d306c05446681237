import { quote } from '../terminal.js'
import type { HttpRequest } from './exchange.js'

/** The shell variable that stands for the value of a `--header`. */
export function variableOf(header: string): string {
  return `HEADER_${header.toUpperCase().replace(/\W/g, '_')}`
}

/** For `printf %b`, with no character that a terminal would act on. */
function escapeBytes(text: string): string {
  const named: Record<string, string> = { '\\': '\\\\', '\r': '\\r', '\n': '\\n' }
  const octal = (character: string): string =>
    [...Buffer.from(character)].map((byte) => `\\0${byte.toString(8).padStart(3, '0')}`).join('')
  return text.replace(/[\\\p{C}]/gu, (character) => named[character] ?? octal(character))
}

/** One line for a POSIX shell that sends the same request. */
export function curlLine(address: string, request: HttpRequest, ownHeaders: readonly string[]): string {
  const { method, path, headers, body } = request
  const words = ['curl', method === 'HEAD' ? '-I' : '-i']
  if (method !== 'HEAD' && (method !== 'GET' || body !== undefined)) words.push('-X', method)
  if (/[[\]{}]/.test(address + path)) words.push('--globoff')
  if (/\/\.\.?(?:[/?]|$)/.test(path)) words.push('--path-as-is')
  words.push(quote(address + path))
  for (const [name, value] of Object.entries(headers)) {
    if (!ownHeaders.includes(name)) words.push('-H', quote(value === '' ? `${name};` : `${name}: ${value}`))
  }
  for (const name of ownHeaders) {
    const cookies = name === 'cookie' && headers.cookie ? `${headers.cookie}; ` : ''
    words.push('-H', `${quote(`${name}: ${cookies}`)}"$${variableOf(name)}"`)
  }
  if (body === undefined) return words.join(' ')
  if (!/\p{C}/u.test(body)) return [...words, '--data-raw', quote(body)].join(' ')
  return ['printf', '%b', quote(escapeBytes(body)), '|', ...words, '--data-binary', '@-'].join(' ')
}
