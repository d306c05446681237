import { setup } from '../base/errors.js'
import { cached } from '../base/values.js'
import type { Violation } from '../check/binding-result.js'
import { BUILT_IN_LANGUAGES, BUILT_IN_PREFIX, builtInTexts, yieldsToApp } from './built-in.js'
import type { Bundles } from './bundles.js'
import { closestTag, fallbacksOf, negotiate, normalizeTag } from './locale.js'
import { choosePlainText, type TextChoice } from './plain.js'
import type { Template } from './template.js'

/** How built-in texts are chosen. */
export interface TextStyle {
  chooseText(violation: Violation): TextChoice
  /** The app's `{max}` shows Java's largest number where there is no upper bound, as in Spring. */
  readonly showsOpenBounds: boolean
}

const DEFAULT: TextStyle = { chooseText: ({ rejection }) => ({ key: rejection.text ?? '' }), showsOpenBounds: false }
const PLAIN: TextStyle = { chooseText: choosePlainText, showsOpenBounds: false }
const WITH_OPEN_BOUNDS: TextStyle = {
  chooseText: ({ rejection: { text = '' } }) => ({ key: text === 'Size.atLeast' ? 'Size' : text }),
  showsOpenBounds: true
}

export function textStyleOf(wording: 'spring' | 'plain' | undefined, showsOpenBounds: boolean): TextStyle {
  return wording === 'plain' ? PLAIN : showsOpenBounds ? WITH_OPEN_BOUNDS : DEFAULT
}

export interface BuiltInText extends Template {
  /** It comes from the app's bundles. */
  readonly isReplaced: boolean
}

/** The texts of one language, with its fallbacks already folded in. */
export interface Language {
  readonly tag: string
  readonly bundle: ReadonlyMap<string, Template>
  readonly builtIn: ReadonlyMap<string, BuiltInText>
  readonly style: TextStyle
}

/** Takes an `Accept-Language` header or a single tag. */
export type LanguageChoice = (wanted: unknown) => Language

function shipped(locale: string): [string, BuiltInText][] {
  return Object.entries(builtInTexts(locale)).map(([key, text]) => [
    key,
    { text, syntax: 'plain', locale, isReplaced: false }
  ])
}

function replacements(texts: readonly [string, Template][]): [string, BuiltInText][] {
  return texts
    .filter(([key]) => key.startsWith(BUILT_IN_PREFIX))
    .map(([key, template]) => [key.slice(BUILT_IN_PREFIX.length), { ...template, isReplaced: true }])
}

export function languageChoice(bundles: Bundles, defaultLocale: string, style: TextStyle): LanguageChoice {
  const defaultTag = normalizeTag(defaultLocale)
  if (defaultTag === undefined) throw new setup.InvalidOption('defaultLocale', 'must be a language tag, such as pt-BR')
  const own = [...bundles.keys()].filter((tag) => tag !== '')
  const offered = BUILT_IN_LANGUAGES.filter((tag) => !(yieldsToApp(tag) && closestTag(tag, [defaultTag, ...own])))
  const tags = [...new Set([defaultTag, ...own, ...offered])]
  const chainOf = (tag: string): string[] => [...fallbacksOf(tag), closestTag(tag, own) ?? tag]
  // The first link comes last, and so wins in a Map.
  const textsOf = (chain: readonly string[]): [string, Template][] =>
    chain
      .toReversed()
      .flatMap((link) =>
        [...(bundles.get(link) ?? [])].map(([key, template]): [string, Template] => [
          key,
          { ...template, locale: link || defaultTag }
        ])
      )
  const defaultBuiltIn = closestTag(defaultTag, BUILT_IN_LANGUAGES)
  const create = (tag: string): Language => {
    const texts = textsOf(chainOf(tag))
    const fallbacks = textsOf([...chainOf(defaultTag), ''])
    const builtInTag = closestTag(tag, BUILT_IN_LANGUAGES) ?? defaultBuiltIn
    // A text that is replaced in the default language must not hide its translations.
    const inherited = builtInTag === defaultBuiltIn ? fallbacks : []
    const builtIn = new Map([...shipped(builtInTag ?? 'en'), ...replacements([...inherited, ...texts])])
    return { tag, bundle: new Map([...fallbacks, ...texts]), builtIn, style }
  }
  const languages = new Map<string, Language>()
  return (wanted) => cached(languages, negotiate(wanted, tags) ?? defaultTag, create)
}
