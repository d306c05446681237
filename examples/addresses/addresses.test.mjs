import Fastify from 'fastify'
import t from 'tap'
import { faults, post } from '../../test/support/app.mjs'
import addresses from './app.mts'

const app = Fastify().register(addresses)
const check = async (url, body) => faults(await post(app, url, body))
const home = { street: 'Hauptstraße 1', zip: '10115', country: 'DE' }

t.strictSame(await check('/', home), [])
t.strictSame(await check('/', { ...home, street: ' ', zip: '0001' }), ['street:NotBlank', 'zip:zip.format'])
t.strictSame(await check('/', { ...home, zip: '00012' }), ['zip:zip.unassigned'])
t.strictSame(
  await check('/customers', { name: 'Ada', home: { ...home, zip: '00012' }, others: [home, { ...home, zip: '1' }] }),
  ['others[1].zip:zip.format', 'home.zip:zip.unassigned']
)
const postBox = { ...home, street: 'Postfach 12', zip: '1' }
t.strictSame(await check('/', postBox), ['zip:zip.format'], "the scope's validator stays in its scope")
t.strictSame(await check('/parcels', postBox), ['street:street.postBox', 'zip:zip.format'])
