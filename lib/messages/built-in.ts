/* eslint-disable @typescript-eslint/no-require-imports -- loaded at first use, by paths that a bundler can see */

/** All but English are machine-written translations. */
const LOADERS: Readonly<Record<string, () => unknown>> = {
  en: (): unknown => require('./texts/en.json'),
  de: (): unknown => require('./texts/de.json'),
  es: (): unknown => require('./texts/es.json'),
  fr: (): unknown => require('./texts/fr.json'),
  ja: (): unknown => require('./texts/ja.json'),
  'pt-BR': (): unknown => require('./texts/pt-BR.json'),
  ru: (): unknown => require('./texts/ru.json'),
  'zh-CN': (): unknown => require('./texts/zh-CN.json')
}

export const BUILT_IN_LANGUAGES: readonly string[] = Object.keys(LOADERS)

export function builtInTexts(language: string): Map<string, string> {
  return new Map(Object.entries(LOADERS[language]!() as Record<string, string>))
}
