import Fastify from 'fastify'
import t from 'tap'
import { faults, messages, post } from '../../test/support/app.mjs'
import { multipart } from '../../test/support/form.mjs'
import teams from './app.mts'

const app = Fastify().register(teams)
const team = { name: 'Docs', members: ['ada@example.com'] }

t.strictSame((await post(app, '/', team)).json(), { ...team, visibility: 'private' })
const refused = await post(app, '/', { name: 'Docs', members: [] })
t.strictSame(faults(refused), ['members:Size', 'name:taken'])
t.strictSame(messages(refused), ['a team needs a member', 'is already in use'])

const upload = async (type) =>
  app.inject({ method: 'POST', url: '/logos', ...(await multipart([['logo', new File(['abc'], 'a.png', { type })]])) })
t.strictSame((await upload('image/png')).json(), { name: 'a.png', size: 3 })
t.strictSame(faults(await upload('text/html')), ['logo:ContentMediaType'])
