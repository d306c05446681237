import { readFileSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import formbody from '@fastify/formbody'
import multipart from '@fastify/multipart'
import { transformSync } from 'esbuild'
import { Upload } from 'fastify-spring-validation'
import { fieldErrors } from 'fastify-spring-validation/browser'
import t from 'tap'
import { bodyRoute, build, constrained, integer, list, object, string } from '../support/app.mjs'
import { focused, inBrowser, openPage, shownErrors } from '../support/browser.mjs'

const source = readFileSync(new URL('../../dist/browser.mjs', import.meta.url), 'utf8')
const MARKUP = '<img src=x onerror="window.hacked=1">'

t.test('the entry imports nothing, and is under 2 KB gzipped', async (t) => {
  t.notMatch(source, /^import|require\(/m)
  t.ok(gzipSync(transformSync(source, { minify: true }).code).length < 2000)
})

for (const format of ['spring', 'problem', 'fastify']) {
  t.test(`fieldErrors reads the format ${format}`, async (t) => {
    const line = object({ sku: { ...string, minLength: 3, pattern: '^A' } })
    const schema = object({ lines: list(line), 'größe%': integer, constructor: string }, ['größe%', 'constructor'])
    const send = await bodyRoute(t, { ...schema, minProperties: 2 }, { options: { errors: { format } } })
    t.strictSame(Object.entries(fieldErrors((await send({ lines: [{ sku: 'b' }] })).json())), [
      ['', ['size must be at least 2']],
      ['lines[0].sku', ['size must be at least 3', 'must match "^A"']],
      ['größe%', ['must not be null']],
      ['constructor', ['must not be null']]
    ])
    t.match(fieldErrors((await send('{')).json())[''], [/not valid JSON/], 'an error without a list is not lost')
  })
}

t.test('fieldErrors finds nothing in other values', async (t) => {
  for (const body of [undefined, null, 'text', { id: 1, errors: [{}] }, { status: 'open' }])
    t.strictSame(fieldErrors(body), {})
})

async function pageWith(t, app, html) {
  app.get('/', (_request, reply) => reply.type('text/html; charset=utf-8').send(`<!doctype html>${html}`))
  app.get('/browser.mjs', (_request, reply) => reply.type('text/javascript').send(source))
  return openPage(t, app)
}

t.test('showErrors', inBrowser, async (t) => {
  const app = await build(t)
  const short = { ...string, maxLength: 1 }
  const quoted = constrained('string', { name: 'Size', max: 1, message: '<b>no</b> ${validatedValue}' })
  const body = object(
    {
      elements: string,
      name: quoted,
      home: object({ zip: short }),
      tags: list(short),
      size: string,
      csrf: string,
      gone: string
    },
    ['elements', 'size', 'csrf', 'gone']
  )
  app.post('/', { schema: { body } }, async () => ({}))
  const page = await pageWith(
    t,
    app,
    `<form>
      <input type="hidden" name="csrf">
      <label>Name <input name="name" aria-describedby="hint"></label><i id="hint">hint</i>
      <input name="elements"><input name="home[zip]">
      <input type="checkbox" name="tags[]"><input type="checkbox" name="tags[]">
      <input type="radio" name="size"><input type="radio" name="size" id="large"><label for="large">L</label>
    </form>`
  )
  const before = await page.innerHTML('form')
  const show = (reply) =>
    page.evaluate(async (reply) => (await import('/browser.mjs')).showErrors(document.forms[0], reply), reply)
  const payload = { name: MARKUP, home: { zip: '12' }, tags: ['ab', 'cd'] }
  const reply = (await app.inject({ method: 'POST', url: '/', payload })).json()
  const [missing, long] = ['must not be null', 'size must be between 0 and 1']

  await show(reply)
  t.strictSame(await show(reply), { csrf: [missing], gone: [missing] }, 'returns what has no visible input')
  const all = { name: `<b>no</b> ${MARKUP}`, elements: missing, 'home[zip]': long, 'tags[]': long, size: missing }
  t.strictSame(await shownErrors(page), all)
  t.equal(await page.locator('.field-error').count(), 5, 'one message for each group, also after a second call')
  t.equal(await page.locator('img, b, label .field-error').count(), 0, 'markup stays text, and out of labels')
  t.equal(await page.locator('[for=large] + .field-error').count(), 1)
  t.equal(await focused(page), 'name', 'the first in the form, not in the reply')

  await page.keyboard.type('x')
  await page.check('#large')
  t.strictSame(Object.keys(await shownErrors(page)), ['elements', 'home[zip]', 'tags[]'])
  await page.evaluate(() => document.forms[0].reset())
  t.equal(await page.innerHTML('form'), before, 'nothing is left behind')
  await show(reply)
  t.strictSame(await show({ id: 1 }), {})
  t.equal(await page.innerHTML('form'), before)
})

const FIELDS = `
  <input name="name"><input name="nick"><input name="email" type="email"><input name="age" type="number">
  <input name="day" type="date"><input name="until" type="date"><input name="at" type="time">
  <input name="start" type="datetime-local"><input name="terms" type="checkbox"><input name="news" type="checkbox">
  <select name="size"><option value=""></option><option>S</option></select>
  <select name="colors" multiple><option>red</option><option>blue</option></select>
  <input name="home.zip" type="number"><input name="photo" type="file"><button>Send</button>`

for (const [enctype, attachFieldsToBody] of [
  ['application/x-www-form-urlencoded'],
  ['multipart/form-data', true],
  ['multipart/form-data', 'keyValues']
]) {
  t.test(`a real form, as ${enctype} ${attachFieldsToBody ?? ''}`, inBrowser, async (t) => {
    const app = await build(t, { strict: true, errors: { format: 'problem' } })
    await (attachFieldsToBody ? app.register(multipart, { attachFieldsToBody }) : app.register(formbody))
    const formatted = (format) => ({ ...string, format })
    const flag = { type: 'boolean', default: false }
    const body = object(
      {
        ...{ name: constrained('string', 'NotBlank'), nick: string, email: formatted('email'), age: integer },
        ...{ day: formatted('date'), until: formatted('date'), at: formatted('time-local') },
        ...{ start: formatted('date-time-local'), terms: flag, news: flag, size: { enum: ['S'] } },
        ...{ colors: list({ enum: ['red', 'blue'] }), home: object({ zip: integer }) },
        // Without multipart, a browser sends only the file's name.
        photo: attachFieldsToBody ? Upload({ maxBytes: 10 }) : { ...string, minLength: 1 }
      },
      ['name', 'day', 'photo']
    )
    app.post('/', { schema: { body } }, async ({ body: { photo, ...rest } }) => ({
      ...rest,
      photo: String(photo.toBuffer ? await photo.toBuffer() : photo)
    }))
    const html = `<form method="post" enctype="${enctype}" target="reply">${FIELDS}</form><iframe name="reply"></iframe>`
    const page = await pageWith(t, app, html)
    const submit = async () => (await Promise.all([page.waitForResponse('**/'), page.click('button')]))[0].json()

    t.strictSame(Object.keys(fieldErrors(await submit())), ['name', 'day', 'photo'], 'only required blanks are errors')

    const typed = { name: 'Zoë', day: '2030-05-01', at: '09:30', start: '2030-05-01T09:30' }
    for (const [name, value] of Object.entries({ ...typed, 'home.zip': '123' }))
      await page.fill(`[name="${name}"]`, value)
    await page.check('[name=terms]')
    await page.selectOption('[name=colors]', ['blue'])
    await page.setInputFiles('[name=photo]', { name: 'a.png', mimeType: 'image/png', buffer: Buffer.from('pixels') })
    t.strictSame(await submit(), {
      ...typed,
      ...{ nick: '', terms: true, news: false, colors: ['blue'], home: { zip: 123 } },
      photo: attachFieldsToBody ? 'pixels' : 'a.png'
    })
  })
}
