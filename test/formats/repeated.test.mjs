import { setImmediate } from 'node:timers/promises'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import t from 'tap'
import { ValidationError } from 'fastify-spring-validation'
import { bodyRoute, build, constrained, integer, list, object, ok, post, string } from '../support/app.mjs'

// What is said of an error is remembered from one request to the next. No reply may show that.

const Line = object({ sku: { ...string, minLength: 3 }, 'a/b': integer }, ['sku'], { $id: 'Line' })
const invalid = (index) => [...Array(index).fill({ sku: 'abc' }), { sku: 'a', 'a/b': 'x' }, {}]

for (const options of [
  { errors: { format: 'problem' } },
  { preset: 'fastify' },
  { preset: 'spring-boot', errors: { format: 'problem' } }
]) {
  t.test(`a reply does not depend on the requests before it (${JSON.stringify(options)})`, async (t) => {
    const used = await bodyRoute(t, list(Line), { options })
    const numberless = (index) => invalid(index).map((line) => ({ ...line, 'a/b': undefined }))
    for (const body of [invalid(0), invalid(1), invalid(0), numberless(0), numberless(2), numberless(1)]) {
      const fresh = await bodyRoute(t, list(Line), { options })
      const response = await used(body)
      t.equal(response.statusCode, 400)
      t.strictSame(response.json(), (await fresh(body)).json())
    }
  })
}

t.test('the same schema in two sources names each source', async (t) => {
  const app = await build(t, { preset: 'fastify' })
  app.post('/', { schema: { querystring: Line, body: Line } }, ok)
  for (let round = 0; round < 2; round++) {
    const { message, errors } = (await post(app, '/?sku=a', { sku: 'a' })).json()
    t.equal(
      message,
      ['body', 'querystring'].map((one) => `${one}/sku must NOT have fewer than 3 characters`).join(', ')
    )
    t.strictSame(
      errors.map(({ source }) => source),
      ['querystring', 'body']
    )
  }
})

t.test('an app that edits error.validation changes no later error', async (t) => {
  const app = await build(t, { preset: 'fastify' })
  app.post('/', { schema: { body: list(Line) }, attachValidation: true }, async ({ validationError }) => {
    const seen = JSON.stringify([validationError.message, validationError.validation])
    for (const error of validationError.validation) error.message = error.params.limit = 'edited'
    return seen
  })
  const first = (await post(app, '/', invalid(0))).body
  t.match(first, "must have required property 'sku'")
  t.equal((await post(app, '/', invalid(0))).body, first)
})

t.test("an error that stands for one of Spring's is a plain ValidationError", async (t) => {
  const app = await build(t, { preset: 'spring-boot' })
  app.addExceptionHandler(ValidationError, (error) => ({
    isPlain: error.constructor === ValidationError,
    name: error.springException,
    isHidden: !JSON.stringify(error).includes('Exception')
  }))
  app.post('/', { schema: { body: Line } }, ok)
  const expected = { isPlain: true, name: 'MethodArgumentNotValidException', isHidden: true }
  t.strictSame((await post(app, '/', { sku: 'a' })).json(), expected)
})

t.test('a rejected value comes back as it was sent', async (t) => {
  const send = await bodyRoute(t, object({ v: constrained(['string', 'number'], 'Null') }))
  for (const v of ['', 'plain', '"', '\\', '\n', '\x7f', '\u2028', '\ud800', '😀', 'é', 0, -1.5, 1e-7])
    t.strictSame((await send({ v })).json().errors[0].rejectedValue, v)
})

t.test('what is remembered keeps no value of an earlier request alive', async (t) => {
  setFlagsFromString('--expose-gc')
  const collectGarbage = runInNewContext('gc')
  const body = object({ first: {}, second: { const: { $data: '1/first' } } })
  for (const preset of [undefined, 'fastify']) {
    const app = await build(t, { preset, ajv: { $data: true } })
    const sent = []
    const preValidation = async (request) => void sent.push(new WeakRef(request.body.first))
    app.post('/', { schema: { body }, preValidation }, ok)
    for (let id = 0; id < 20; id++) t.equal((await post(app, '/', { first: { id }, second: 1 })).statusCode, 400)
    await setImmediate()
    collectGarbage()
    // Ajv holds on to its last errors.
    t.equal(sent.slice(0, 10).filter((one) => one.deref()).length, 0)
  }
})
