import { setup } from '../base/errors.js'
import { BUILT_IN_TEXTS } from './built-in.js'
import type { Bundles } from './bundles.js'
import { closestTag, fallbacksOf, negotiate, normalizeTag } from './locale.js'
import type { Template } from './template.js'

/** The texts of one language, with its fallbacks already folded in. */
export interface Language {
  readonly tag: string
  readonly bundle: ReadonlyMap<string, Template>
  readonly builtIn: ReadonlyMap<string, string>
}

export class Languages {
  private readonly fallback: Language
  private readonly byTag = new Map<string, Language>()
  private readonly tags: readonly string[]

  constructor(bundles: Bundles, defaultLocale: string) {
    const defaultTag = normalizeTag(defaultLocale)
    if (defaultTag === undefined)
      throw new setup.InvalidOption('defaultLocale', 'must be a language tag, such as pt-BR')
    const own = [...bundles.keys()].filter((tag) => tag !== '')
    const builtIn = [...BUILT_IN_TEXTS.keys()]
    this.tags = [...new Set([defaultTag, ...own, ...builtIn])]
    const chainOf = (tag: string): string[] => [...fallbacksOf(tag), closestTag(tag, own) ?? tag]
    for (const tag of this.tags) {
      const chain = [...chainOf(tag), ...chainOf(defaultTag), '']
      const texts = closestTag(tag, builtIn) ?? closestTag(defaultTag, builtIn) ?? 'en'
      this.byTag.set(tag, {
        tag,
        bundle: new Map(chain.reverse().flatMap((link) => [...(bundles.get(link) ?? [])])),
        builtIn: BUILT_IN_TEXTS.get(texts)!
      })
    }
    this.fallback = this.byTag.get(defaultTag)!
  }

  /** Takes an `Accept-Language` header or a single tag. */
  choose(wanted: unknown): Language {
    return this.byTag.get(negotiate(wanted, this.tags) ?? '') ?? this.fallback
  }
}
