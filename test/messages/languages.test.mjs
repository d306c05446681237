import { execFileSync } from 'node:child_process'
import { readdirSync } from 'node:fs'
import { createRequire } from 'node:module'
import { defineConstraint } from 'fastify-spring-validation'
import t from 'tap'
import {
  bodyRoute,
  constrained,
  folder,
  messages,
  object,
  ok,
  string,
  valueRoute,
  warningsOf
} from '../support/app.mjs'
import { root, textOf } from '../support/docs.mjs'

const LANGUAGES = 'ar de en es fr it ja ko nl pl pt-BR ru tr uk zh-CN zh-TW'.split(' ')
const published = (language) => createRequire(import.meta.url)(`fastify-spring-validation/texts/${language}.json`)
const english = published('en').builtIn
const speaking = (language) => ({ 'accept-language': language })
const short = { ...string, minLength: 2 }

t.test("every language has English's keys and placeholders, and its own plurals", async (t) => {
  t.strictSame(
    readdirSync(`${root}/lib/messages/texts`).sort(),
    LANGUAGES.map((language) => `${language}.json`)
  )
  const outline = (texts) =>
    Object.entries(texts).map(([key, text]) => [key, text.match(/\$?\{[a-zA-Z]+(?=[,}])/g)?.sort()])
  for (const language of LANGUAGES) {
    const texts = published(language).builtIn
    t.strictSame(outline(texts), outline(english), language)
    const rules = new Intl.PluralRules(language)
    const categories = [...new Set(Array.from({ length: 200 }, (_, count) => rules.select(count)))]
    const lacksForm = (text) =>
      text.includes('plural') && categories.some((category) => !text.includes(` ${category} {`))
    t.strictSame(Object.values(texts).filter(lacksForm), [])
    t.strictSame(await warningsOf({ messages: { [language]: published(language) } }), [], 'it is a valid bundle')
    if (language !== 'en')
      t.strictSame(
        Object.keys(texts).filter((key) => texts[key] === english[key]),
        []
      )
  }
})

t.test('every language answers in both wordings', async (t) => {
  const schema = object({ a: short, b: string }, ['b'])
  const [spring, plain] = [await bodyRoute(t, schema), await bodyRoute(t, schema, { options: { wording: 'plain' } })]
  for (const language of LANGUAGES) {
    const texts = published(language).builtIn
    const response = await spring({ a: '' }, speaking(language))
    t.equal(response.headers['content-language'], language)
    t.strictSame(messages(response), [texts['Size.atLeast'].replace('{min}', 2), texts.NotNull])
    const [size, required] = messages(await plain({ a: '' }, speaking(language)))
    t.match(size, /^[^{}#]*(?:2|حرفين)[^{}#]*$/)
    t.equal(required, texts['plain.required'])
  }
})

t.test('a language is loaded at its first use', async (t) => {
  const program = `require('fastify-spring-validation').createValidation({ defaultLocale: 'ko' }).then(async (validation) => {
    const loaded = () => Object.keys(require.cache).flatMap((path) => /texts.([\\w-]+)\\.json$/.exec(path)?.[1] ?? [])
    const before = loaded()
    ;(await validation.validateValue({ type: 'string' }, 1)).errors
    console.log(JSON.stringify([before, loaded()]))
  })`
  t.strictSame(JSON.parse(execFileSync(process.execPath, ['-e', program], { cwd: root })), [[], ['ko']])
})

t.test('docs/messages.md lists every key', async (t) => {
  const page = textOf('docs/messages.md')
  t.strictSame(
    Object.keys(english).filter((key) => !page.includes(`\`${key}\``)),
    []
  )
})

t.test('a copy of the English file is a new language', async (t) => {
  const builtIn = Object.fromEntries(Object.entries(english).map(([key, text]) => [key, `sv: ${text}`]))
  const options = { strict: true, messages: folder(t, { 'messages_sv.json': { builtIn } }) }
  const schema = object({ a: short, b: constrained('string', { name: 'Length', min: 2 }) })
  const texts = async (wording) =>
    messages(await (await bodyRoute(t, schema, { options: { ...options, wording } }))({ a: '', b: '' }, speaking('sv')))
  t.strictSame(await texts('spring'), ['sv: size must be at least 2', 'sv: length must be between 2 and ∞'])
  t.strictSame(await texts('plain'), Array(2).fill('sv: must be at least 2 characters'))
})

t.test("an open {max} is ∞ in the app's texts, unless they must be Spring Boot's", async (t) => {
  const bundles = { messages: { en: { Size: '{min} to {max}' } } }
  const text = async (options) => messages(await (await valueRoute(t, short, { options }))(''))[0]
  t.equal(await text(bundles), '2 to ∞')
  t.equal(await text({ ...bundles, preset: 'spring-boot' }), '2 to 2147483647')
})

t.test('a text that is replaced in the default language keeps its translations', async (t) => {
  const options = { messages: { en: { 'builtIn.NotNull': 'fill it in' }, sv: {} } }
  const send = await valueRoute(t, string, { options })
  const cases = { en: 'fill it in', 'en-GB': 'fill it in', sv: 'fill it in', de: 'muss angegeben werden' }
  for (const [language, text] of Object.entries(cases))
    t.strictSame(messages(await send(null, speaking(language))), [text])
})

t.test("an app's own bundle keeps its callers and its texts where the language is built in", async (t) => {
  const options = { messages: { 'it-IT': { Size: 'corto' }, zh: { Size: '太短' }, pl: { Size: 'krótko' } } }
  const send = await valueRoute(t, short, { options })
  const cases = { it: ['it-IT', 'corto'], 'zh-TW': ['zh', '太短'], 'pl-PL': ['pl', 'krótko'] }
  for (const [language, expected] of Object.entries(cases)) {
    const response = await send('', speaking(language))
    t.strictSame([response.headers['content-language'], ...messages(response)], expected)
  }
  t.strictSame(messages(await send(null, speaking('it'))), ['è obbligatorio'], 'what it lacks is in its language')
})

t.test('a misspelled key gets a warning', async (t) => {
  const en = { notBlank: 'a', 'TypeMismatch.age': 'b', 'builtIn.plain.requird': 'c' }
  t.match(await warningsOf({ messages: { en, de: en } }), {
    0: /^MESSAGE_KEY: messages, "notBlank".*Did you mean "NotBlank"/,
    1: /Did you mean "typeMismatch.age"/,
    2: /Did you mean "builtIn.plain.required"/,
    length: 3
  })
})

t.test('labels, everyday keys and keys that are in use get none', async (t) => {
  const keys =
    'email size min pattern.help email.taken required notFound creditCardNumber NOT_NULL typeMismatch.date NotBlank.user.name notEmpty notNull.name assertTrue decimalMin'
  const messages = folder(t, {
    'messages.properties': `${keys.replaceAll(' ', '=x\n')}=x\nSize={decimalMin}`,
    'ValidationMessages.properties': 'notBlank.message=x'
  })
  const own = defineConstraint({ name: 'assertTrue', isValid: Boolean })
  const body = object({
    a: constrained('string', { name: 'NotEmpty', message: '{notEmpty}' }),
    b: { ...string, errorMessage: { type: '{notNull.name}' } }
  })
  t.strictSame(await warningsOf({ messages, constraints: [own] }, (app) => app.post('/', { schema: { body } }, ok)), [])
})
