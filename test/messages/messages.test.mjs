import t from 'tap'
import { defineValidator } from 'fastify-spring-validation'
import { bodyRoute, constrained, folder, messages, object, string, valueRoute } from '../support/app.mjs'

const sized = (more) => constrained('string', { name: 'Size', min: 2, max: 3000, ...more })
const textFor = async (t, options, schema = sized(), headers) =>
  messages(await (await valueRoute(t, schema, { options }))('a', headers))[0]
const properties = (t, content) => ({ messages: folder(t, { 'messages.properties': content }) })

t.test("the schema's own text, then bundles by code, then the built-in one", async (t) => {
  const bundle = {
    Size: 'any',
    'Size.java.lang.String': 'text',
    'Size.v': 'field',
    'Size.body.v': 'exact',
    'too.short': '{0} needs {min}',
    v: 'The value'
  }
  t.equal(
    await textFor(t, { messages: { en: bundle } }, sized({ message: 'own: {too.short} {unknown} \\{min\\}' })),
    'own: The value needs 2 {unknown} {min}'
  )
  t.equal(
    await textFor(t, { messages: { en: bundle } }, { minLength: 2, errorMessage: '{too.short}' }),
    'The value needs 2'
  )
  for (const [key, text] of [
    ['Size.body.v', 'exact'],
    ['Size.v', 'field'],
    ['Size.java.lang.String', 'text'],
    ['Size', 'any']
  ]) {
    t.equal(await textFor(t, { messages: { en: bundle } }), text)
    delete bundle[key]
  }
  t.equal(await textFor(t, { messages: { en: bundle } }), 'size must be between 2 and 3000')
  t.equal(await textFor(t, { messages: { en: { Size: '{a}', a: 'loop {a}' } } }), 'loop {a}')
})

t.test("a caller's text is never read as a template", async (t) => {
  const validate = ({ v }, errors) => {
    errors.rejectValue('v', 'bundled', [v, 'second'], 'outranked')
    errors.rejectValue('v', 'own', [v, 'second'], 'own {0}')
    errors.rejectValue('v', 'built', `built ${v}`)
  }
  const schema = object({ v: constrained('string', { name: 'Size', max: 1, message: 'got ${validatedValue}' }) }, [], {
    additionalProperties: false
  })
  const options = { messages: { en: { bundled: 'bundled {0}', UnknownProperty: 'no {0}', hidden: 'HIDDEN' } } }
  const send = await bodyRoute(t, schema, { options, rule: { validators: [defineValidator({ validate })] } })
  const v = "{1} {hidden} {max} ${validatedValue} '' $&"
  t.strictSame(
    messages(await send({ v, [v]: 1 })),
    ['bundled', 'own', 'built', 'got', 'no'].map((start) => `${start} ${v}`)
  )
})

t.test('.properties as Java reads them', async (t) => {
  const cases = {
    'Size=caf\\u00e9': 'café',
    '# note\\\n! note\n  Size : one \\\r\n     two\r\n': 'one two',
    'Si\\\r\n  ze\ttabbed\\tand\\nbroken\\=': 'tabbed\tand\nbroken=',
    'Size=first\nSize=last': 'last',
    "Size=can''t be '{0}' but ''{0}''": "can't be {0} but 'v'",
    "Size=can't be {0}": "can't be v",
    'Size={2} to {1}, {1,number,#}, {max}, ${2}, {7}': '2 to 3,000, 3000, 3000, $2, {7}',
    'Size={2,choice,1#one letter|1<{2} letters}': '2 letters'
  }
  for (const [content, text] of Object.entries(cases)) t.equal(await textFor(t, properties(t, content)), text)
})

t.test('bundles as people save them', async (t) => {
  const [line, json] = ['Size=größer\r\n', '{\r\n"Size": "größer"}']
  const encodings = (text) => [
    text,
    `\ufeff${text}`,
    Buffer.from(`\ufeff${text}`, 'utf16le'),
    Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
    Buffer.from(text, 'utf16le')
  ]
  const strays = {
    'application.properties': 'Size=wrong',
    '.DS_Store': '\0',
    'messages.properties.bak': '\\u',
    'messages - Copy.json': '{'
  }
  const files = [
    ...[...encodings(line), Buffer.from(line, 'latin1')].map((content) => ({ 'messages_de.properties': content })),
    ...encodings(json).map((content) => ({ 'messages_de.JSON': content })),
    { 'i18n/Messages_DE.PROPERTIES': line },
    { 'messages_de.json': { Size: { body: { v: 'größer' } } } }
  ]
  for (const own of files)
    t.equal(
      await textFor(t, { messages: folder(t, { ...strays, ...own }) }, sized(), { 'accept-language': 'de' }),
      'größer'
    )
})

t.test('ValidationMessages.properties replaces built-in texts', async (t) => {
  const options = {
    messages: folder(t, {
      'ValidationMessages.properties':
        "jakarta.validation.constraints.Size.message=it's '{min}' or more\nshort=too short"
    })
  }
  t.equal(await textFor(t, options), "it's '2' or more")
  t.equal(
    await textFor(t, options, sized({ message: '{short}: {jakarta.validation.constraints.NotNull.message}' })),
    'too short: must not be null'
  )
})

t.test('Accept-Language picks the language', async (t) => {
  const bundles = folder(t, {
    'messages.properties': 'Other=base',
    'messages_pt.properties': 'Size=pt',
    'messages_pt_PT.properties': 'Size=pt-PT',
    'messages_it.json': '{}'
  })
  const send = await valueRoute(t, sized(), { options: { messages: bundles } })
  const english = ['en', 'size must be between 2 and 3000']
  const german = ['de', 'die Länge muss zwischen 2 und 3000 liegen']
  const cases = {
    'pt-pt': ['pt-PT', 'pt-PT'],
    'pt-BR': ['pt-BR', 'pt'],
    'pt-AO': ['pt', 'pt'],
    'de-CH': german,
    'xx, en;q=0.2, de;q=0.9': german,
    'de;q=0, fr;q=0': english,
    it: ['it', 'la lunghezza deve essere compresa tra 2 e 3000'],
    zh: ['zh-CN', '长度必须介于 2 和 3000 之间'],
    'zh-HK': ['zh-TW', '長度必須介於 2 和 3000 之間'],
    sv: english,
    '*, de;q=0.1': english,
    ';;;q=,=__proto__,constructor': english,
    [`de,${'x,'.repeat(5000)}`]: english
  }
  for (const [header, expected] of Object.entries(cases)) {
    const response = await send('a', { 'accept-language': header })
    t.strictSame([response.headers['content-language'], ...messages(response)], expected, header.slice(0, 30))
    t.equal(response.headers.vary, 'Accept-Language')
  }
})

t.test('defaultLocale and locale', async (t) => {
  const options = {
    defaultLocale: 'fr',
    locale: ({ headers }) => headers.lang,
    messages: { fr: { Size: 'fr' }, pt_BR: { Size: 'pt' } }
  }
  t.equal(await textFor(t, options, sized(), { 'accept-language': 'pt-BR' }), 'fr')
  t.equal(await textFor(t, options, sized(), { lang: 'pt_BR' }), 'pt')
  t.equal(await textFor(t, { defaultLocale: 'es' }, { ...string, const: 'b' }), 'tiene que ser uno de estos valores: b')
})
