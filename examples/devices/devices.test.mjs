import Fastify from 'fastify'
import t from 'tap'
import devices, { DeviceBlocked } from './app.mts'

const asked = []
const store = {
  has: async (deviceId) => asked.push(deviceId) && deviceId !== 'stranger',
  async enrol({ deviceId }) {
    if (deviceId === 'blocked') throw new DeviceBlocked('blocked')
    if (deviceId === 'broken') throw new Error('table "enrolments"')
  }
}
const app = Fastify().register(devices, { prefix: '/devices', store })
const enrol = (id, version = '4', payload = '{"pushToken":"short","deviceId":"in-the-body"}') =>
  app.inject({
    method: 'POST',
    url: '/devices',
    payload,
    headers: { 'content-type': 'application/json', 'x-device-id': id, 'x-app-version': version }
  })
const answer = (response) => [response.statusCode, response.json()]
const failed = (status, message, errors = []) => [status, { ok: false, message, errors }]

t.strictSame(
  answer(await enrol('d-1')),
  [200, { ok: true, data: { deviceId: 'd-1', appVersion: 4 } }],
  'Tokens is not validated'
)
t.strictSame(asked, ['d-1'], 'the validator sees the Device alone')
t.strictSame(
  answer(await enrol('stranger', '2')),
  failed(400, "Validation failed for object='device'. Error count: 2", [
    { field: 'appVersion', code: 'Min', message: 'must be greater than or equal to 3' },
    { field: 'deviceId', code: 'device.unknown', message: 'is not a known device' }
  ])
)
t.strictSame(answer(await enrol('blocked')), failed(403, 'blocked'))
t.strictSame(answer(await enrol('broken')), failed(500, 'Something went wrong on our side'))
t.match(answer(await enrol('d-1', '4', '{')), failed(400, /not valid JSON/))
t.strictSame(answer(await app.inject('/devices/nothing')), failed(404, 'Route GET:/devices/nothing not found'))

const current = (client) => app.inject({ url: '/devices/current', headers: { 'x-client': client } })
t.strictSame(answer(await current('d-1/4')), [200, { ok: true, data: { deviceId: 'd-1', appVersion: 4 } }])
t.match(answer(await current('stranger/4')), [400, { errors: [{ code: 'device.unknown' }] }])
