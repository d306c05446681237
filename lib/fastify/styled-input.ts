import type { FastifyRequest } from 'fastify'
import { cached, isRecord } from '../base/values.js'
import { type EncodedTexts, percentDecoded } from '../binding/styled-text.js'
import type { Input } from '../engine/checker.js'
import type { Part } from '../engine/declaration.js'

function valuesOf(name: string, pairs: readonly string[]): string[] {
  return pairs.flatMap((pair) => {
    const at = pair.indexOf('=')
    return at !== -1 && percentDecoded(pair.slice(0, at).trim()) === name ? pair.slice(at + 1).trim() : []
  })
}

function encodedTexts({ url, headers }: FastifyRequest, part: Part): EncodedTexts {
  const textsOf = (name: string): string[] => {
    const [, path = '', query = ''] = /^([^?]*)\??(.*)$/s.exec(url)!
    if (part === 'params') return path.split('/')
    if (part === 'querystring') return valuesOf(name, query.replaceAll('+', '%20').split('&'))
    const cookies = part === 'cookies' ? valuesOf(name, headers.cookie?.split(';') ?? []) : []
    return cookies.map((text) => text.replace(/^"(.*)"$/s, '$1'))
  }
  let known: Map<string, string[]> | undefined
  return (name) => cached((known ??= new Map<string, string[]>()), name, textsOf)
}

/** Reads a source's text by the styles that are declared for it. */
export function withStylesRead(input: Input, request: FastifyRequest, part: Part): Input {
  const { plan, value, encoding } = input
  if (plan.readStyles === undefined || encoding !== 'text' || !isRecord(value)) return input
  return { ...input, value: plan.readStyles(value, encodedTexts(request, part)) }
}
