import de from './texts/de.json'
import en from './texts/en.json'
import es from './texts/es.json'
import fr from './texts/fr.json'
import ja from './texts/ja.json'
import ptBR from './texts/pt-BR.json'
import ru from './texts/ru.json'
import zhCN from './texts/zh-CN.json'

/** By language, then by key. All but English are machine-written translations. */
export const BUILT_IN_TEXTS: ReadonlyMap<string, ReadonlyMap<string, string>> = new Map(
  Object.entries<typeof en>({ en, de, es, fr, ja, 'pt-BR': ptBR, ru, 'zh-CN': zhCN }).map(([language, texts]) => [
    language,
    new Map(Object.entries(texts))
  ])
)
