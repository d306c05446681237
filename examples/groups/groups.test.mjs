import Fastify from 'fastify'
import t from 'tap'
import { faults } from '../../test/support/app.mjs'
import groups from './app.mts'

const app = Fastify().register(groups)
const check = async (method, payload) => faults(await app.inject({ method, url: '/', payload }))

t.strictSame(await check('POST', { title: 'Hello' }), [])
t.strictSame(await check('POST', { id: 7 }), ['id:Null', 'title:NotBlank'])
t.strictSame(await check('PATCH', { id: 7 }), [])
t.strictSame(await check('PATCH', { title: 'x'.repeat(81) }), ['id:NotNull', 'title:Size'])
