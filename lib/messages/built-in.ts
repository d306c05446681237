/* eslint-disable @typescript-eslint/no-require-imports -- loaded at first use, by paths that a bundler can see */

/** In front of a built-in text's key in a bundle. Without it, `Size.atLeast` would be the code for a field `atLeast`. */
export const BUILT_IN_PREFIX = 'builtIn.'

type Loaders = Readonly<Record<string, () => unknown>>

// All but English are machine-written translations.

const ALWAYS_OFFERED: Loaders = {
  en: (): unknown => require('./texts/en.json'),
  de: (): unknown => require('./texts/de.json'),
  es: (): unknown => require('./texts/es.json'),
  fr: (): unknown => require('./texts/fr.json'),
  ja: (): unknown => require('./texts/ja.json'),
  'pt-BR': (): unknown => require('./texts/pt-BR.json'),
  ru: (): unknown => require('./texts/ru.json'),
  'zh-CN': (): unknown => require('./texts/zh-CN.json')
}

const YIELDING: Loaders = {
  ar: (): unknown => require('./texts/ar.json'),
  it: (): unknown => require('./texts/it.json'),
  ko: (): unknown => require('./texts/ko.json'),
  nl: (): unknown => require('./texts/nl.json'),
  pl: (): unknown => require('./texts/pl.json'),
  tr: (): unknown => require('./texts/tr.json'),
  uk: (): unknown => require('./texts/uk.json'),
  'zh-TW': (): unknown => require('./texts/zh-TW.json')
}

const LOADERS: Loaders = { ...ALWAYS_OFFERED, ...YIELDING }

export const BUILT_IN_LANGUAGES: readonly string[] = Object.keys(LOADERS)

/** Apps had bundles for these before they were built in, so a bundle such as `it-IT` keeps the callers who ask for `it`. */
export function yieldsToApp(language: string): boolean {
  return Object.hasOwn(YIELDING, language)
}

export function builtInTexts(language: string): Readonly<Record<string, string>> {
  return (LOADERS[language]!() as { builtIn: Record<string, string> }).builtIn
}
