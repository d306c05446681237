import Fastify from 'fastify'
import t from 'tap'
import { faults, post } from '../../test/support/app.mjs'
import perRoute from './app.mts'

const app = Fastify().register(perRoute, { prefix: '/user' })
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
t.strictSame(faults(await post(app, '/user/test3', { field1: 'x', field2: 'a' })), [], 'the schema is off')
t.strictSame(faults(await post(app, '/user/test3', {})), ['field1:required'])
