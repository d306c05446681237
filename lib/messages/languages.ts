import { setup } from '../base/errors.js'
import { cached } from '../base/values.js'
import { BUILT_IN_LANGUAGES, builtInTexts } from './built-in.js'
import type { Bundles } from './bundles.js'
import { closestTag, fallbacksOf, negotiate, normalizeTag } from './locale.js'
import type { Template } from './template.js'

/** The texts of one language, with its fallbacks already folded in. */
export interface Language {
  readonly tag: string
  readonly bundle: ReadonlyMap<string, Template>
  readonly builtIn: ReadonlyMap<string, string>
}

/** Takes an `Accept-Language` header or a single tag. */
export type LanguageChoice = (wanted: unknown) => Language

export function languageChoice(bundles: Bundles, defaultLocale: string, showsOpenBounds: boolean): LanguageChoice {
  const defaultTag = normalizeTag(defaultLocale)
  if (defaultTag === undefined) throw new setup.InvalidOption('defaultLocale', 'must be a language tag, such as pt-BR')
  const own = [...bundles.keys()].filter((tag) => tag !== '')
  const tags = [...new Set([defaultTag, ...own, ...BUILT_IN_LANGUAGES])]
  const chainOf = (tag: string): string[] => [...fallbacksOf(tag), closestTag(tag, own) ?? tag]
  const languages = new Map<string, Language>()
  const create = (tag: string): Language => {
    const chain = [...chainOf(tag), ...chainOf(defaultTag), '']
    const builtIn = builtInTexts(
      closestTag(tag, BUILT_IN_LANGUAGES) ?? closestTag(defaultTag, BUILT_IN_LANGUAGES) ?? 'en'
    )
    if (showsOpenBounds) builtIn.set('Size.atLeast', builtIn.get('Size')!)
    return { tag, bundle: new Map(chain.reverse().flatMap((link) => [...(bundles.get(link) ?? [])])), builtIn }
  }
  return (wanted) => cached(languages, negotiate(wanted, tags) ?? defaultTag, create)
}
