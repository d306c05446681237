import { defineValidator } from 'fastify-spring-validation'
import t from 'tap'
import { build, constrained, folder, object, ok, post } from '../support/app.mjs'

const Test = object(
  {
    field1: constrained('string', 'NotNull', 'NotEmpty'),
    field2: constrained('string', { name: 'Size', min: 3 }),
    field3: { ...constrained('string', 'NotNull', 'Past'), format: 'date-time-local' }
  },
  ['field1', 'field3'],
  { $id: 'Test' }
)
const validators = [
  defineValidator({ supports: Test, validate: (_test, errors) => errors.rejectValue('field3', 'weird') })
]
const app = await build(t, {
  strict: true,
  schemas: [Test],
  messages: folder(t, { 'messages_pt_BR.properties': 'NotEmpty=N\\u00e3o pode estar vazio' })
})
app.post('/user/test', { schema: { body: Test }, config: { validate: { body: { validators } } } }, ok)
app.post('/user/test2', { schema: { body: Test } }, ok)

const sent = { field1: '', field2: 'aaaa', field3: '2018-04-15T15:10:24' }
const weird = {
  codes: ['weird.test.field3', 'weird.field3', 'weird.java.time.LocalDateTime', 'weird'],
  arguments: null,
  defaultMessage: null,
  objectName: 'test',
  field: 'field3',
  rejectedValue: '2018-04-15T15:10:24',
  bindingFailure: false,
  code: 'weird'
}
const notEmpty = {
  codes: ['NotEmpty.test.field1', 'NotEmpty.field1', 'NotEmpty.java.lang.String', 'NotEmpty'],
  arguments: [{ codes: ['test.field1', 'field1'], arguments: null, defaultMessage: 'field1', code: 'field1' }],
  defaultMessage: 'Não pode estar vazio',
  objectName: 'test',
  field: 'field1',
  rejectedValue: '',
  bindingFailure: false,
  code: 'NotEmpty'
}

for (const [path, errors] of Object.entries({ '/user/test': [weird, notEmpty], '/user/test2': [notEmpty] })) {
  const response = await post(app, path, sent, { 'accept-language': 'pt-BR' })
  const { timestamp } = response.json()
  const message = `Validation failed for object='test'. Error count: ${errors.length}`
  t.match(timestamp, /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}\+00:00$/)
  t.equal(response.body, JSON.stringify({ timestamp, status: 400, error: 'Bad Request', errors, message, path }))
}
