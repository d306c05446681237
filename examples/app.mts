import swagger from '@fastify/swagger'
import swaggerUi from '@fastify/swagger-ui'
import Fastify, { type FastifyInstance } from 'fastify'
import springValidation, { frameworkErrors } from 'fastify-spring-validation'
import addresses from './addresses/app.mjs'
import devices from './devices/app.mjs'
import fromSpring from './from-spring/api/app.mjs'
import groups from './groups/app.mjs'
import rooms from './openapi/app.mjs'
import page from './page/app.mjs'
import perRoute from './per-route/app.mjs'
import { Accounts } from './sign-up/accounts.mjs'
import signUp from './sign-up/app.mjs'
import teams from './zod/app.mjs'

/** Every example under its own prefix. Each registers the plugin for itself, with its own options. */
export async function buildExamples(): Promise<FastifyInstance> {
  const app = Fastify({ frameworkErrors, logger: { level: 'error' } })
  const accounts = await Accounts.open()
  app.addHook('onClose', () => accounts.close())
  await accounts.create('taken@example.com', 'correct horse battery')

  await app.register(springValidation, { strict: true })
  await app.register(swagger, {
    openapi: { info: { title: 'fastify-spring-validation examples', version: '1' } },
    // Without this, @fastify/swagger names the components def-0, def-1 and so on.
    refResolver: {
      buildLocalReference: ({ title, $id }, _base, _fragment, index) =>
        [title, $id].find((name) => typeof name === 'string') ?? `def-${index}`
    }
  })
  await app.register(swaggerUi, { routePrefix: '/docs' })
  await app.register(page)

  await app.register(signUp, { prefix: '/accounts', accounts })
  // The same routes in the other error formats, for the page's switch.
  await app.register(signUp, { prefix: '/problem/accounts', accounts, format: 'problem', hide: true })
  await app.register(signUp, { prefix: '/fastify/accounts', accounts, format: 'fastify', hide: true })
  await app.register(devices, { prefix: '/devices' })
  await app.register(addresses, { prefix: '/addresses' })
  await app.register(groups, { prefix: '/articles' })
  await app.register(perRoute, { prefix: '/members' })
  await app.register(teams, { prefix: '/teams' })
  await app.register(rooms, { prefix: '/rooms' })
  await app.register(fromSpring, { prefix: '/shop' })
  return app
}
