import formbody from '@fastify/formbody'
import multipartPlugin, { ajvFilePlugin } from '@fastify/multipart'
import t from 'tap'
import { defineValidator } from 'fastify-spring-validation'
import { build, constrained, faults, integer, object, ok, post, string, warningsDuring } from '../support/app.mjs'
import { FORM, multipart } from '../support/form.mjs'

const fields = {
  title: { ...string, minLength: 2 },
  count: integer,
  agreed: { type: 'boolean' },
  ids: { type: 'array', items: integer }
}
const bytes = () => new Blob(['FILEBYTES'])
const upload = async (app, entries, url = '/') => app.inject({ method: 'POST', url, ...(await multipart(entries)) })

t.test('form fields are converted like query text', async (t) => {
  const app = await build(t)
  await app.register(formbody)
  app.post('/', { schema: { body: object(fields, ['title']) } }, async ({ body }) => body)
  t.strictSame((await post(app, '/', 'title=Hi&count=&agreed=on&ids=1&ids=2', FORM)).json(), {
    title: 'Hi',
    agreed: true,
    ids: [1, 2]
  })
  t.match((await post(app, '/', 'title=Hi&count=x', FORM)).json().errors, [
    { code: 'typeMismatch', bindingFailure: true }
  ])
  t.strictSame(
    faults(await post(app, '/', { title: 'Hi', count: '1' })),
    ['count:typeMismatch'],
    'JSON on the same route is not'
  )
  const latin1 = { 'content-type': `${FORM['content-type']}; charset=ISO-8859-1` }
  t.strictSame((await post(app, '/', 'title=n%E3o+%26+sim&count=1', latin1)).json(), { title: 'não & sim', count: 1 })
})

for (const attachFieldsToBody of [true, 'keyValues']) {
  t.test(`multipart with attachFieldsToBody ${attachFieldsToBody}`, async (t) => {
    const app = await build(t)
    await app.register(multipartPlugin, { attachFieldsToBody })
    const file = { ...constrained('string', { name: 'Size', max: 20 }), format: 'binary', minLength: 2 }
    const schema = object(
      { ...fields, file, extras: { type: 'array', items: file, maxItems: 1 }, any: {} },
      ['title', 'file'],
      { additionalProperties: false }
    )
    const read = async (part) => String(Buffer.isBuffer(part) ? part : await part.toBuffer())
    const validators = [
      defineValidator({
        validate: ({ title, file }, errors) => title === 'no' && errors.rejectValue('any', 'bad', [file])
      })
    ]
    app.post(
      '/',
      { schema: { body: schema }, config: { validate: { body: { validators, trim: true } } } },
      async ({ body: { file, extras, any, ...rest } }) => ({
        ...rest,
        files: await Promise.all([file, ...extras, any].map(read))
      })
    )
    const files = [
      ['file', bytes()],
      ['extras', bytes()],
      ['any', bytes()]
    ]
    const accepted = await upload(app, [
      ['title', ' Hi'],
      ['count', '3'],
      ['agreed', 'on'],
      ['ids', '1'],
      ['ids', '2'],
      ...files
    ])
    t.strictSame(accepted.json(), {
      title: 'Hi',
      count: 3,
      agreed: true,
      ids: [1, 2],
      files: Array(3).fill('FILEBYTES')
    })

    const refused = await upload(app, [
      ['title', bytes()],
      ['count', 'x'],
      ['extras', bytes()],
      ['extras', new Blob(['x'.repeat(21)])],
      ['other', bytes()]
    ])
    t.strictSame(faults(refused), [
      'title:typeMismatch',
      'count:typeMismatch',
      'file:NotNull',
      'extras:Size',
      'extras[1]:Size',
      'other:UnknownProperty'
    ])
    t.strictSame(
      refused.json().errors.map((error) => error.rejectedValue),
      ['[file]', 'x', null, ['[file]', '[file]'], '[file]', '[file]']
    )
    t.strictSame(
      faults(
        await upload(app, [
          ['title', 'Hi'],
          ['file', new Blob(['x'])]
        ])
      ),
      ['file:Size']
    )
    t.match((await upload(app, [['title', 'no'], ...files])).json().errors, [
      { rejectedValue: '[file]', arguments: ['[file]'] }
    ])
  })
}

t.test("the schemas of @fastify/multipart's manual keep working", async (t) => {
  const app = await build(t, { ajv: { plugins: [ajvFilePlugin] } })
  await app.register(multipartPlugin, { attachFieldsToBody: true, sharedSchemaId: '#part', limits: { fieldSize: 10 } })
  const schema = object({ n: object({ value: { ...integer, maximum: 5 } }), file: { isFile: true } })
  app.post('/', { schema: { body: schema } }, async ({ body }) => [body.n.value, body.file.filename])
  t.strictSame(
    (
      await upload(app, [
        ['n', '3'],
        ['file', bytes()]
      ])
    ).json(),
    [3, 'blob']
  )
  t.strictSame(
    faults(
      await upload(app, [
        ['n', '6'],
        ['file', 'text']
      ])
    ),
    ['n.value:Max', 'file:IsFile']
  )
  t.equal(
    (await upload(app, [['n', '1'.repeat(11)]])).statusCode,
    413,
    'a truncated field is not taken for a whole one'
  )
})

t.test('a body that was left as a stream does not pass unchecked', async (t) => {
  const app = await build(t)
  await app.register(multipartPlugin)
  app.post('/', { schema: { body: object(fields) }, config: { validate: { body: { required: false } } } }, ok)
  t.equal((await upload(app, [['count', 'x']])).statusCode, 400)
})

t.test('a multipart form without any field is an empty object', async (t) => {
  const app = await build(t)
  await app.register(multipartPlugin, { attachFieldsToBody: true })
  const echo = async ({ body }) => body
  app.post('/', { schema: { body: object({ agreed: { type: 'boolean', default: false } }) } }, echo)
  app.post('/titled', { schema: { body: object(fields, ['title']) } }, echo)
  const warnings = await warningsDuring(async () => {
    t.strictSame((await upload(app, [])).json(), { agreed: false })
    t.strictSame(faults(await upload(app, [], '/titled')), ['title:NotNull'])
  })
  t.strictSame(warnings, [])
})

t.test('a form that nobody has read is not taken for an empty one', async (t) => {
  const app = await build(t)
  await app.register(multipartPlugin)
  app.post('/', { schema: { body: object(fields) } }, ok)
  const send = async (parameters, payload) =>
    (await post(app, '/', payload, { 'content-type': `multipart/form-data; ${parameters}` })).statusCode
  const long = 'a'.repeat(70)
  const form = '--b\r\nContent-Disposition: form-data; name=count\r\n\r\nx\r\n--b--\r\n'
  await warningsDuring(async () => {
    for (const parameters of [
      'boundary=b',
      `note="; boundary=${long}"; boundary=b`,
      `boundary*=utf-8''b; boundary=${long}`
    ])
      t.equal(await send(parameters, form), 400, parameters)
  })
  for (const parameters of ['boundary="b"', 'charset=UTF-8; boundary=b', 'boundary=b;charset=utf-8'])
    t.equal(await send(parameters, '--b--\r\n'), 200, parameters)
})
