import swagger from '@fastify/swagger'
import swaggerUi from '@fastify/swagger-ui'
import Fastify, { type FastifyInstance } from 'fastify'
import springValidation, { frameworkErrors } from 'fastify-spring-validation'
import addresses from './addresses/app.mjs'
import devices from './devices/app.mjs'
import groups from './groups/app.mjs'
import perRoute from './per-route/app.mjs'
import signUp from './sign-up/app.mjs'

/** Every example under its own prefix. Each registers the plugin for itself, with its own options. */
export async function buildExamples(): Promise<FastifyInstance> {
  // Postgres can take longer to start than Fastify waits for a plugin by default.
  const app = Fastify({ frameworkErrors, pluginTimeout: 60_000, logger: { level: 'error' } })
  await app.register(springValidation)
  await app.register(swagger, { openapi: { info: { title: 'fastify-spring-validation examples', version: '1' } } })
  await app.register(swaggerUi, { routePrefix: '/docs' })
  await app.register(signUp, { prefix: '/accounts' })
  await app.register(devices, { prefix: '/devices' })
  await app.register(addresses, { prefix: '/addresses' })
  await app.register(groups, { prefix: '/articles' })
  await app.register(perRoute, { prefix: '/user' })
  return app
}
