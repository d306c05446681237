import { type Static, Type } from '@sinclair/typebox'
import type { FastifyInstance } from 'fastify'
import springValidation, {
  constraints,
  defineArgument,
  defineValidator,
  NotBlank,
  type SpringTypeProvider
} from 'fastify-spring-validation'

const Device = Type.Object(
  {
    deviceId: Type.String({ 'x-header': 'X-Device-Id', examples: ['d-1'], ...constraints(NotBlank()) }),
    appVersion: Type.Integer({ 'x-header': 'X-App-Version', minimum: 3 })
  },
  { $id: 'Device' }
)
const Tokens = Type.Object({ pushToken: Type.String({ minLength: 8 }) }, { $id: 'Tokens' })

const tags = ['Headers and arguments']

export interface DeviceStore {
  has(deviceId: string): Promise<boolean>
  enrol(device: Static<typeof Device>, tokens: unknown): Promise<void>
}

export class DeviceBlocked extends Error {}

const demoStore: DeviceStore = {
  has: async (deviceId) => ['d-1', 'd-blocked', 'd-broken'].includes(deviceId),
  async enrol({ deviceId }) {
    if (deviceId === 'd-blocked') throw new DeviceBlocked(`Device ${deviceId} is blocked`)
    if (deviceId === 'd-broken') throw new Error('relation "enrolments" does not exist')
  }
}

/** A header object and an argument, checked by one async validator; every answer in the app's own envelope. */
export default async function devices(
  scope: FastifyInstance,
  { store = demoStore }: { store?: DeviceStore }
): Promise<void> {
  const app = scope.withTypeProvider<SpringTypeProvider>()

  const knownDevice = defineValidator({
    supports: Device,
    fields: ['deviceId'],
    async validate({ deviceId }, errors) {
      if (!(await store.has(deviceId))) errors.rejectValue('deviceId', 'device.unknown', 'is not a known device')
    }
  })

  await app.register(springValidation, {
    strict: true,
    schemas: [Tokens],
    validators: [knownDevice],
    errors: {
      format: ({ message, errors = [] }) => ({
        ok: false,
        message,
        errors: errors.map(({ field, code, defaultMessage }) => ({ field, code, message: defaultMessage }))
      })
    }
  })

  // The more specific handler wins, whichever comes first.
  app.addExceptionHandler(Error, () => ({ ok: false, message: 'Something went wrong on our side', errors: [] }))
  app.addExceptionHandler(DeviceBlocked, ({ message }, _request, reply) =>
    reply.code(403).send({ ok: false, message, errors: [] })
  )

  app.post(
    '/',
    {
      schema: { tags, summary: 'Enrol a device that two headers describe', headers: Device, body: Tokens },
      config: { validate: { body: false } }
    },
    async (request) => {
      await store.enrol(request.headerObject, request.body)
      return { ok: true, data: request.headerObject }
    }
  )

  app.decorateRequest('client', null)
  const clientDevice = defineArgument({
    name: 'device',
    schema: Device,
    resolve: (request) => request.getDecorator('client')
  })

  app.get(
    '/current',
    {
      schema: { tags, summary: 'Validate a value that a hook has built' },
      // Stands for a hook that reads a session or a token. Here the client says "d-1/4".
      async onRequest(request) {
        const [deviceId, appVersion = ''] = String(request.headers['x-client'] ?? '').split('/')
        request.setDecorator('client', { deviceId, appVersion: Number(appVersion) })
      },
      config: { validate: { arguments: [clientDevice] } }
    },
    async (request) => ({ ok: true, data: request.argument(clientDevice) })
  )
}
