import type NegotiatorClass from 'negotiator'

// Browsers send well under a hundred characters.
const MAX_HEADER = 512

let Negotiator: typeof NegotiatorClass | undefined

/** `pt_br` gives `pt-BR`; none for text that is no language tag. */
export function normalizeTag(tag: unknown): string | undefined {
  if (typeof tag !== 'string' || !/^[a-z]{2,3}(?:[-_][a-z\d]{1,8}){0,4}$/i.test(tag)) return undefined
  const [language, ...subtags] = tag.toLowerCase().split(/[-_]/)
  const cased = subtags.map((subtag) =>
    subtag.length === 2
      ? subtag.toUpperCase()
      : subtag.length === 4
        ? subtag[0]!.toUpperCase() + subtag.slice(1)
        : subtag
  )
  return [language, ...cased].join('-')
}

/** `zh-Hans-CN`, `zh-Hans`, `zh` (RFC 4647, section 3.4). */
export function fallbacksOf(tag: string): string[] {
  const subtags = tag.split('-')
  return subtags.map((_, dropped) => subtags.slice(0, subtags.length - dropped).join('-'))
}

/** The tag, a shorter form of it, or else another region of its language that is written alike. */
export function closestTag(tag: string, available: readonly string[]): string | undefined {
  const fallbacks = fallbacksOf(tag)
  const isTraditional = (other: string): boolean => /^zh-(?:Hant|TW|HK|MO)/.test(other)
  return (
    fallbacks.find((fallback) => available.includes(fallback)) ??
    available.find((other) => other.startsWith(`${fallbacks.at(-1)}-`) && isTraditional(other) === isTraditional(tag))
  )
}

/** The best language for an `Accept-Language` header. Nothing is cached, as callers choose the text. */
export function negotiate(header: unknown, available: readonly string[]): string | undefined {
  if (typeof header !== 'string' || header.length > MAX_HEADER) return undefined
  if (available.includes(header)) return header
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded at the first error in another language
  Negotiator ??= require('negotiator') as typeof NegotiatorClass
  // RFC 9110, section 12.4.2: a weight of zero means "not this one", also as the fallback of a region.
  const refused = [...header.matchAll(/([a-z\d-]+)\s*;\s*q=0(?:\.0*)?\s*(?:,|$)/gi)].map(([, tag]) => normalizeTag(tag))
  const isRefused = (tag: string, wanted: string): boolean =>
    tag !== wanted && fallbacksOf(tag).some((one) => refused.includes(one))
  for (const wanted of new Negotiator({ headers: { 'accept-language': header } }).languages()) {
    if (wanted === '*') return undefined
    const tag = normalizeTag(wanted)
    const closest =
      tag && closestTag(tag, refused.length > 0 ? available.filter((one) => !isRefused(one, tag)) : available)
    if (closest) return closest
  }
  return undefined
}
