import fc from 'fast-check'
import t from 'tap'
import { createValidation } from 'fastify-spring-validation'
import { folder, object, startupError, warningsOf } from '../support/app.mjs'

const atMost = (more) =>
  object({ v: { type: 'number', 'x-constraints': [{ name: 'DecimalMax', value: '10', ...more }] } })

async function textOf(messages, locale, schema = atMost()) {
  const validation = await createValidation({ messages, strict: true })
  return (await validation.validateValue(schema, { v: 1234.567 }, { locale })).errors[0].defaultMessage
}

t.test('a language with the weight zero is not a fallback', async (t) => {
  const messages = { de: { DecimalMax: 'de' }, fr: { DecimalMax: 'fr' } }
  t.equal(await textOf(messages, 'de-CH, de;q=0, fr;q=0.5'), 'fr')
  t.equal(await textOf(messages, 'de-CH, de;q=0.001, fr;q=0.5'), 'de')
})

t.test('a bundle in a legacy encoding is read with the option, and gets a warning without', async (t) => {
  for (const [encoding, hex, text] of [
    ['windows-1251', 'ede5f2', 'нет'],
    ['GBK', 'b2bb', '不'],
    ['Shift_JIS', '82a2', 'い']
  ]) {
    const root = folder(t, {
      'messages.properties': Buffer.concat([Buffer.from('DecimalMax='), Buffer.from(hex, 'hex')])
    })
    t.equal(await textOf({ folder: root, encoding }), text)
    t.match(await warningsOf({ messages: root }), [/^ENCODING: .*line 1, column 12/])
    t.match(await startupError({ messages: { folder: root, encoding: 'utf-8' } }), {
      code: 'FST_SPRING_UNREADABLE_FILE'
    })
    t.match(await startupError({ messages: { folder: root, encoding: 'klingon' } }), {
      code: 'FST_SPRING_INVALID_OPTION'
    })
  }
})

t.test('basenames, and a folder for each language', async (t) => {
  const root = folder(t, {
    'application.properties': 'DecimalMax=settings',
    'i18n/errors.properties': 'DecimalMax=errors',
    'app/messages.properties': 'DecimalMax=messages',
    'de/messages.json': { DecimalMax: 'Deutsch' }
  })
  t.match(await warningsOf({ messages: root }), { length: 1, 0: /^FILE_SKIPPED: .*errors\.properties.*basenames/ })
  t.equal(await textOf({ folder: root, basenames: ['i18n.errors', 'messages'] }), 'errors')
  t.equal(await textOf({ folder: root, basenames: ['messages', 'errors'] }), 'messages')
  t.equal(await textOf({ folder: root, basenames: ['messages'] }, 'de'), 'Deutsch')
  t.match(await startupError({ messages: { folder: root, basenames: ['messages', 'labels'] } }), {
    message: /no labels\*/
  })
})

t.test('expressions and number styles are filled in as in Java', async (t) => {
  const expressions = {
    "${inclusive == true ? 'a' : 'b'}": 'a',
    "${not inclusive or value lt 5 ? 'a' : value >= 10 && !empty validatedValue ? 'b' : 'c'}": 'b',
    "${formatter.format('%.2f', validatedValue)}": '1234.57',
    "${formatter.format('%1$,.1f|%2$04d|%3$-3s|%3$S%%', validatedValue, -(1 + 2 * 3), 'a')}": '1,234.6|-007|a  |A%',
    "${value += ' max'} ${value} ${unknown}": '10 max $10 ${unknown}'
  }
  for (const [message, text] of Object.entries(expressions)) t.equal(await textOf({}, 'en', atMost({ message })), text)
  const styles = {
    '000000': '001200',
    '#%': '120000%',
    currency: '$1,200.00',
    '#,##0.00 m': '1,200.00 m',
    integer: '1,200'
  }
  for (const [style, text] of Object.entries(styles)) {
    t.equal(await textOf({ 'en-US': { Max: `{1,number,${style}}` } }, 'en-US', object({ v: { maximum: 1200 } })), text)
  }
  for (const text of [
    '${validatedValue.length()}',
    '${formatter.format(validatedValue)}',
    '{1,date,short}',
    '{1,number,0.0E0}'
  ]) {
    t.match(await warningsOf({ messages: { en: { a: text } } }), [/^MESSAGE: messages, "a"/], text)
  }
})

t.test('no expression throws, runs code or shows a secret', async (t) => {
  const validation = await createValidation({ quiet: ['FST_SPRING_WARN_MESSAGE'] })
  const token = fc.constantFrom(
    ...['validatedValue', 'min', 'constructor', '__proto__', "'a'", '1', 'null', 'empty', 'process.exit()'],
    ...["formatter.format('%s%.1f',", '?', ':', '(', ')', '==', '+=', '/', '!', '-']
  )
  const property = fc.asyncProperty(fc.array(token, { minLength: 1, maxLength: 5 }), async (tokens) => {
    const password = { 'x-constraints': [{ name: 'Size', min: 99, message: `\${${tokens.join(' ')}}` }] }
    const [{ defaultMessage }] = (await validation.validateValue(object({ password }), { password: 'PRIVATE' })).errors
    return !/PRIVATE|native code|object Object/.test(defaultMessage)
  })
  await t.resolves(
    fc.assert(property, { seed: Number(process.env.SEED ?? 20261220), numRuns: 5 * Number(process.env.RUNS ?? 40) })
  )
})
