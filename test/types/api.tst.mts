import { type Static, Type } from '@sinclair/typebox'
import Fastify, { type FastifyInstance, type FastifyReply, type FastifyRequest } from 'fastify'
import springValidation, * as api from 'fastify-spring-validation'
import {
  constraints,
  defineArgument,
  defineConstraint,
  defineValidator,
  Patch,
  ValidationError
} from 'fastify-spring-validation'
import type { Errors, FieldError, ObjectError, SpringTypeProvider } from 'fastify-spring-validation'
import { expect, test } from 'tstyche'
import Type1 from 'typebox'

const Device = Type.Object(
  { deviceId: Type.String({ 'x-header': 'X-Device-Id' }), beta: Type.Optional(Type.Boolean()) },
  { $id: 'Device' }
)
const Order = Type.Object(
  {
    email: Type.String(constraints(api.NotBlank())),
    shipping: Type.Optional(Type.Object({ zip: Type.String() })),
    lines: Type.Array(Type.Object({ sku: Type.String() })),
    notes: Type.Record(Type.String(), Type.Object({ text: Type.String() }))
  },
  { $id: 'Order' }
)
const app = Fastify({ frameworkErrors: api.frameworkErrors }).withTypeProvider<SpringTypeProvider>()
const device = defineArgument({ name: 'device', schema: Device, resolve: (request) => request.headers.device })

test('a handler is typed from its schemas', () => {
  const schema = {
    headers: Device,
    body: Order,
    params: Type.Object({ id: Type.Integer() }),
    querystring: Type.Object({ page: Type.Integer() })
  }
  app.post('/:id', { schema, config: { validate: { arguments: [device] } } }, async (request) => {
    expect(request.body).type.toBe<Static<typeof Order>>()
    expect(request.params).type.toBe<{ id: number }>()
    expect(request.query).type.toBe<{ page: number }>()
    expect(request.headerObject).type.toBe<Static<typeof Device>>()
    expect(request.headerObject).type.not.toHaveProperty('authorization')
    expect(request.argument(device)).type.toBe<Static<typeof Device>>()
    expect(request.bindingResult('body').rejectValue).type.toBeCallableWith('lines[0].sku', 'soldOut')
    expect(request.bindingResult('body').rejectValue).type.not.toBeCallableWith('page', 'wrong')
    expect(request.bindingResult('querystring').rejectValue).type.toBeCallableWith('page', 'tooFar')
    expect(request.bindingResult(device).rejectValue).type.not.toBeCallableWith('email', 'wrong')
    throw new ValidationError([request.bindingResult('body'), request.bindingResult('headers')])
  })
  const content = { 'application/json': { schema: Device }, 'text/plain': { schema: Type.String() } }
  app.post('/', { schema: { body: { content } } }, async ({ body, headerObject }) => {
    expect(body).type.toBe<Static<typeof Device> | string>()
    expect(headerObject).type.toBe<unknown>()
  })
})

test("an app's own helpers still take a typed request", () => {
  const helper = async (_request: FastifyRequest, _reply: FastifyReply) => {}
  const plugin = (_app: FastifyInstance) => {}
  app.post('/', { schema: { headers: Device, body: Order }, preHandler: helper }, async (request, reply) => {
    expect(helper).type.toBeCallableWith(request, reply)
    return app.sendError(new Error('no'), request, reply)
  })
  expect(plugin).type.toBeCallableWith(app)
})

test("a validator's target and field names are typed", () => {
  defineValidator({
    supports: Order,
    validate(order, errors, { signal, request }) {
      expect(order).type.toBe<Static<typeof Order>>()
      expect(signal).type.toBe<AbortSignal>()
      expect(request).type.toBe<FastifyRequest | undefined>()
      expect(errors.rejectValue).type.toBeCallableWith('shipping.zip', 'code', 'message')
      expect(errors.rejectValue).type.toBeCallableWith('notes[first].text', 'code', [1], 'message')
      expect(errors.rejectValue).type.not.toBeCallableWith('emial', 'code')
      expect(errors.rejectValue).type.not.toBeCallableWith('lines[0].price', 'code')
      expect(errors.rejectValue).type.not.toBeCallableWith('email')
      expect(errors.pushNestedPath('shipping')).type.toBe<Errors<{ zip: string }>>()
      expect(errors.pushNestedPath('lines[0]')).type.toBe<Errors<{ sku: string }>>()
      order.lines.forEach((_, index) => errors.rejectValue(`lines[${index}].sku`, 'soldOut'))
    }
  })
  defineValidator({
    supports: Order,
    fields: ['email'],
    validate: (order) => expect(order).type.toBe<{ email: string }>()
  })
  defineValidator({ supports: 'Order', validate: (order) => expect(order).type.toBe<unknown>() })
  defineValidator({
    supports: (schema) => schema.title === 'Order',
    validate: (order) => expect(order).type.toBe<unknown>()
  })
  defineValidator<{ zip: string }>({ supports: 'Address', validate: ({ zip }) => expect(zip).type.toBe<string>() })
  expect(defineValidator).type.not.toBeCallableWith({ supports: Order, fields: ['emial'] as const, validate() {} })
})

test('Patch and validateAll are typed', () => {
  const Task = Type.Object({ title: Type.String(), rank: Type.Integer() }, { $id: 'Task' })
  app.patch('/', { schema: { body: Patch(Task) } }, async ({ body }) =>
    expect(body).type.toBe<{ title?: string; rank?: number }>()
  )
  app.patch('/', { schema: { body: Type.Array(Patch(Task)) } }, async ({ body }) =>
    expect(body[0]?.rank).type.toBe<number | undefined>()
  )
  const plain = { type: 'object', required: ['a'], properties: { a: { type: 'string' } } } as const
  app.patch('/', { schema: { body: Patch(plain) } }, async ({ body }) => expect(body).type.toBe<{ a?: string }>())
  defineValidator({
    supports: [Task, Type.Object({ title: Type.String() }, { $id: 'Note' })],
    fields: ['title'],
    validateAll(items) {
      expect(items[0]!.target).type.toBe<{ title: string }>()
      expect(items[0]!.errors.rejectValue).type.not.toBeCallableWith('titel', 'taken')
    }
  })
})

test('schemas of typebox 1.x are typed too', () => {
  const Login = Type1.Object({ user: Type1.String() }, { $id: 'Login' })
  defineValidator({ supports: Login, validate: ({ user }) => expect(user).type.toBe<string>() })
  app.post('/', { schema: { body: Login } }, async ({ body }) => expect(body.user).type.toBe<string>())
})

test('constraints take their own attributes', () => {
  expect(api.Size).type.toBeCallableWith({ min: 3, groups: ['Create'], message: 'short' })
  expect(api.Size).type.not.toBeCallableWith({ minimum: 3 })
  expect(api.Min).type.toBeCallableWith(1)
  expect(api.Min).type.not.toBeCallableWith()
  expect(api.DecimalMin).type.toBeCallableWith({ value: '0.5', inclusive: false })
  expect(api.Digits).type.not.toBeCallableWith({ integer: 3 })
  expect(api.Pattern).type.not.toBeCallableWith()
  expect(api.Pattern).type.not.toBeCallableWith({ regexp: 'a', flags: ['i'] })
  expect(api.NotNull).type.not.toBeCallableWith({ min: 1 })
  expect(constraints).type.not.toBeCallableWith(api.NotNull)
  const Step = defineConstraint<{ by: number }>({ name: 'Step', isValid: (value, { by }) => Number(value) % by === 0 })
  expect(Step).type.toBeCallableWith({ by: 5 })
  expect(Step).type.not.toBeCallableWith()
  expect(defineConstraint).type.not.toBeCallableWith({ name: 'Slow', isValid: async () => true })
  app.register(springValidation, { constraints: [Step] })
})

test('options and rules are checked', () => {
  expect<api.SpringValidationOptions>().type.not.toBeAssignableFrom({ hook: 'onRequest' as const })
  expect<api.RouteValidation>().type.toBeAssignableFrom({ body: { required: false }, headers: false })
  expect<api.RouteValidation>().type.not.toBeAssignableFrom({ headers: { required: false } })
})

test('errors are typed', async () => {
  class SoldOut extends Error {
    sku = ''
  }
  app.addExceptionHandler(SoldOut, (error) => expect(error).type.toBe<SoldOut>())
  app.addExceptionHandler(ValidationError, ({ errors }) => expect(errors).type.toBe<(FieldError | ObjectError)[]>())
  expect((await app.validateValue(Order, {}, { locale: 'de' })).errors).type.toBe<(FieldError | ObjectError)[]>()
})
