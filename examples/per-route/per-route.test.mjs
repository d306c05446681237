import Fastify from 'fastify'
import t from 'tap'
import { faults, messages, post } from '../../test/support/app.mjs'
import perRoute from './app.mts'

const app = Fastify().register(perRoute, { prefix: '/members' })
const sent = { name: '', joined: '2021-04-15' }

t.strictSame(faults(await post(app, '/members', sent)), ['name:NotEmpty'])
const founder = await post(app, '/members/founders', sent, { 'accept-language': 'pt-BR' })
t.strictSame(faults(founder), ['joined:tooLate', 'name:NotEmpty'])
t.strictSame(messages(founder), ['Precisa ser antes de 2020', 'Não pode estar vazio'])
t.strictSame(faults(await post(app, '/members/founders', { name: 'Ada', joined: '2019-04-15' })), [])
t.strictSame(faults(await post(app, '/members/drafts', { name: 'Ada', nickname: 'a' })), [], 'the schema is off')
t.strictSame(faults(await post(app, '/members/drafts', {})), ['name:required'])
