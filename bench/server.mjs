// One contender's server. It tells its parent the port, and answers each message with its CPU time or its heap.
import formbody from '@fastify/formbody'
import Fastify from 'fastify'
import { mixedRoutes } from './mixed-routes.mjs'
import { form, headers, order, orderWithConstraints, orderWithLineId, search, SKU } from './workloads.mjs'

const handler = () => ({ ok: true })
const schema = { headers, body: order }
const isBlocked = async (email) => email === 'eve@example.com'

async function zodSchema(url) {
  const { z } = await import('zod')
  const line = z.object({
    sku: z.string().min(3).max(12).regex(new RegExp(SKU)),
    quantity: z.int().min(1).max(99),
    price: z.number().positive()
  })
  const headers = z.object({ 'x-device-id': z.string().min(1), 'x-app-version': z.coerce.number().int().min(3) })
  const body = z.object({ email: z.email(), note: z.string().max(200).optional(), lines: z.array(line).min(1) })
  if (url !== '/refined') return { headers, body }
  const email = z.email().transform((text) => text.toLowerCase())
  return { headers, body: body.extend({ email }).refine(({ lines }) => lines[0].price < 1000) }
}

async function registerOurs(app, preset) {
  const { default: springValidation, defineValidator } = await import('fastify-spring-validation')
  const validate = (line, errors) => {
    if (line.quantity * line.price > 10_000) errors.rejectValue('quantity', 'tooDear')
  }
  await app.register(springValidation, {
    preset,
    validators: [defineValidator({ supports: orderWithLineId.properties.lines.items, validate })]
  })
  return defineValidator
}

function addRoutes(app, schemas = [schema, search, { body: form }]) {
  for (const { method, url, schema } of mixedRoutes) app.route({ method, url, schema: schemas[0] && schema, handler })
  app.post('/orders', { schema: schemas[0] }, handler)
  app.get('/shops/:id', { schema: schemas[1] }, handler)
  app.post('/form', { schema: schemas[2] }, handler)
}

const withPreset = (preset) => async (app) => {
  await registerOurs(app, preset)
  addRoutes(app)
}

const CONTENDERS = {
  none: (app) => addRoutes(app, []),
  fastify(app) {
    addRoutes(app)
    const preHandler = async ({ body }, reply) => ((await isBlocked(body.email)) ? reply.code(400).send() : undefined)
    app.post('/async', { schema, preHandler }, handler)
  },
  async ours(app) {
    const defineValidator = await registerOurs(app)
    addRoutes(app)
    const validate = async ({ email }, errors) => (await isBlocked(email)) && errors.rejectValue('email', 'blocked')
    app.post(
      '/async',
      { schema, config: { validate: { body: { validators: [defineValidator({ validate })] } } } },
      handler
    )
    app.post('/constraints', { schema: { headers, body: orderWithConstraints } }, handler)
    app.post('/validator', { schema: { headers, body: orderWithLineId } }, handler)
  },
  'ours with preset fastify': withPreset('fastify'),
  'ours with preset spring-boot': withPreset('spring-boot'),
  async zod(app) {
    const { validatorCompiler } = await import('fastify-type-provider-zod')
    for (const url of ['/orders', '/zod', '/refined'])
      app.post(url, { schema: await zodSchema(url), validatorCompiler }, handler)
  },
  async 'ours with zod'(app) {
    await registerOurs(app)
    for (const url of ['/zod', '/refined']) app.post(url, { schema: await zodSchema(url) }, handler)
  },
  vine: async (app) => void app.post('/orders', { ...(await import('./peers/vine.js')) }, handler),
  'class-validator': async (app) =>
    void app.post('/orders', { ...(await import('./peers/class-validator.js')) }, handler)
}

// Chance decides which processes get slow ticks. Ours prevents that, so the others get the same help.
if (!process.argv[2].startsWith('ours')) await import('../dist/fastify/keep-ticks-fast.js')

const app = Fastify()
await app.register(formbody)
await CONTENDERS[process.argv[2]](app)
app.get('/bare', handler)
await app.listen({ host: '127.0.0.1', port: 0 })

process.on('message', (question) => {
  if (question === 'heap') globalThis.gc()
  const { user, system } = process.cpuUsage()
  process.send(question === 'heap' ? process.memoryUsage().heapUsed : user + system)
})
process.on('disconnect', () => process.exit())
process.send(app.server.address().port)
