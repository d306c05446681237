import Fastify from 'fastify'
import t from 'tap'
import { faults, post } from '../../test/support/app.mjs'
import rooms from './app.mts'

const app = Fastify().register(rooms)
const stay = { from: '2030-05-01', to: '2030-05-03' }

t.strictSame((await post(app, '/bookings', { guest: 'Ada', stay })).json(), { guest: 'Ada', stay, id: 1 })
const refused = await post(app, '/bookings', { guest: '', stay: { ...stay, to: '2030-04-30' } })
t.strictSame(faults(refused), ['guest:Size', 'stay.to:tooEarly'])
t.equal(refused.json().errors[0].objectName, 'booking')
