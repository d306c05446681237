// One contender's server. It tells its parent the port, and answers each message with its CPU time or its heap.
import Fastify from 'fastify'
import { headers, order, orderWithConstraints, orderWithLineId, SKU } from './workloads.mjs'

const handler = () => ({ ok: true })
const schema = { headers, body: order }

const CONTENDERS = {
  none: (app) => void app.post('/orders', handler),
  fastify: (app) => void app.post('/orders', { schema }, handler),
  async zod(app) {
    const [{ z }, { validatorCompiler }] = [await import('zod'), await import('fastify-type-provider-zod')]
    const line = z.object({
      sku: z.string().min(3).max(12).regex(new RegExp(SKU)),
      quantity: z.int().min(1).max(99),
      price: z.number().positive()
    })
    const body = z.object({ email: z.email(), note: z.string().max(200).optional(), lines: z.array(line).min(1) })
    const headers = z.object({ 'x-device-id': z.string().min(1), 'x-app-version': z.coerce.number().int().min(3) })
    app.post('/orders', { schema: { headers, body }, validatorCompiler }, handler)
  },
  vine: async (app) => void app.post('/orders', { ...(await import('./peers/vine.js')) }, handler),
  'class-validator': async (app) =>
    void app.post('/orders', { ...(await import('./peers/class-validator.js')) }, handler),
  async ours(app) {
    const { default: springValidation, defineValidator } = await import('fastify-spring-validation')
    const validate = (line, errors) => {
      if (line.quantity * line.price > 10_000) errors.rejectValue('quantity', 'tooDear')
    }
    await app.register(springValidation, { validators: [defineValidator({ supports: 'Line', validate })] })
    app.post('/orders', { schema }, handler)
    app.post('/constraints', { schema: { headers, body: orderWithConstraints } }, handler)
    app.post('/validator', { schema: { headers, body: orderWithLineId } }, handler)
  }
}

const app = Fastify()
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
