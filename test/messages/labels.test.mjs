import { defineConstraint, defineValidator } from 'fastify-spring-validation'
import t from 'tap'
import { bodyRoute, constrained, list, messages, object, string, valueRoute } from '../support/app.mjs'

t.test("{label} is the bundles' name, else the title, else the last key", async (t) => {
  const short = { ...string, minLength: 2 }
  const schema = object({
    named: { ...short, title: 'Outranked' },
    titled: { anyOf: [{ ...short, title: 'Title' }, { type: 'null' }] },
    lines: list(object({ sku: short, note: short, other: short })),
    tags: list(short, { title: 'Tags' }),
    map: { type: 'object', additionalProperties: short }
  })
  const en = { Size: '{label}', named: 'Name', 'lines.sku': 'Article', note: 'Note' }
  const send = await bodyRoute(t, schema, { options: { messages: { en, de: { named: 'Der Name' } } } })
  const body = { named: '', titled: '', lines: [{ sku: '', note: '', other: '' }], tags: [''], map: { '{named}': '' } }
  t.strictSame(messages(await send(body)), ['Name', 'Title', 'Article', 'Note', 'other', 'Tags', '{named}'])
  t.strictSame(messages(await send({ named: '' }, { 'accept-language': 'de' })), ['Der Name'])
})

t.test('{label} works in every kind of message', async (t) => {
  const validate = (_, errors) => {
    errors.rejectValue('a', 'bundled', ['x'])
    errors.rejectValue('a', 'withArguments', ['{label}'], '{label}: {0}')
    errors.rejectValue('a', 'without', '{label}: {0} \\{')
    errors.reject('whole', '{label}!')
  }
  const schema = object(
    {
      a: { ...constrained('string', { name: 'NotBlank', message: '{label}?' }), title: 'A$&' },
      b: { minLength: 1, title: 'B', errorMessage: '{label}.' },
      c: { ...constrained('string', 'NotNull'), title: 'C' }
    },
    [],
    { title: 'Form' }
  )
  const options = { messages: { en: { bundled: '{label} {0}', 'builtIn.NotNull': 'Enter {label}' } } }
  const send = await bodyRoute(t, schema, { options, rule: { validators: [defineValidator({ validate })] } })
  t.strictSame(
    messages(await send({ a: '', b: '' })).sort(),
    ['A$& x', 'A$&: {label}', 'A$&: {0} \\{', 'Form!', 'A$&?', 'B.', 'Enter C'].sort()
  )
})

t.test('an attribute or a bundle key named label wins', async (t) => {
  const Never = defineConstraint({ name: 'Never', message: '{label}', isValid: () => false })
  const options = { constraints: [Never], messages: { en: { label: 'key' } } }
  const send = await valueRoute(t, constrained('string', { name: 'Never', label: 'attribute' }, 'Never'), { options })
  t.strictSame(messages(await send('')), ['attribute', 'key'])
})
