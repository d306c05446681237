import Fastify from 'fastify'
import { frameworkErrors } from 'fastify-spring-validation'
import api from './app.mjs'

// Spring has no limit for a JSON body. Fastify has one of 1 MB, which `bodyLimit` changes.
const app = Fastify({ logger: true, frameworkErrors, routerOptions: { maxParamLength: 8192 } })
await app.register(api)
await app.listen({ host: '127.0.0.1', port: Number(process.env.PORT ?? 3000) })
