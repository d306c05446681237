import Fastify from 'fastify'
import t from 'tap'
import { post } from '../../test/support/app.mjs'
import fromSpring from './app.mts'

// The expected errors are those that the same service gave on Spring Boot 4.2.
const app = Fastify().register(fromSpring)
const order = { customer: 'Ada', country: 'DE', quantity: 2 }
const reply = async (body) => (await post(app, '/orders', body)).json()
const errors = async (body) =>
  (await reply(body)).errors.map(({ field, code, defaultMessage }) => `${field}:${code}:${defaultMessage}`).sort()

t.strictSame(await reply({ ...order, quantity: '2', delivery: null, id: null, x: 1 }), { ...order, id: 1 })
t.strictSame(
  await errors({ id: 7, customer: ' ', country: 'xDEx', quantity: 0, delivery: '2001-01-01', coupon: 'EXPIRED' }),
  [
    'country:Pattern:must match "[A-Z]{2}"',
    'coupon:coupon.expired:has expired',
    'customer:NotBlank:tell us who you are',
    'delivery:Future:must be a future date',
    'id:Null:must be null',
    'quantity:Min:must be greater than or equal to 1'
  ]
)
t.strictSame(await errors({ country: 'DE', quantity: 1, coupon: '12345678901' }), [
  'coupon:Length:length must be between 0 and 10',
  'customer:NotBlank:tell us who you are'
])
t.strictSame(await reply({ ...order, quantity: 'many' }), { reason: 'unreadable' })
t.strictSame(await reply('{"customer":'), { reason: 'unreadable' })
t.strictSame(await reply({ ...order, quantity: 60 }), { reason: 'sold out' })
