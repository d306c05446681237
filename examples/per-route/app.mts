import { Type } from '@sinclair/typebox'
import type { FastifyInstance } from 'fastify'
import springValidation, {
  constraints,
  defineValidator,
  NotEmpty,
  NotNull,
  Past,
  Size,
  type SpringTypeProvider
} from 'fastify-spring-validation'

const Test = Type.Object(
  {
    field1: Type.String(constraints(NotNull(), NotEmpty())),
    field2: Type.Optional(Type.String(constraints(Size({ min: 3 })))),
    field3: Type.String({ format: 'date-time-local', ...constraints(NotNull(), Past()) })
  },
  { $id: 'Test' }
)

const weird = defineValidator({ supports: Test, validate: (_test, errors) => errors.rejectValue('field3', 'weird') })

// With the schema off nothing is known of the value, and its type says so.
const onlyField1 = defineValidator({
  validate: (_value, errors) => errors.rejectIfEmptyOrWhitespace('field1', 'required')
})

/** Three routes with one schema: with a validator beside it, on its own, and with a validator in its place. */
export default async function perRoute(scope: FastifyInstance): Promise<void> {
  const app = scope.withTypeProvider<SpringTypeProvider>()
  await app.register(springValidation, {
    strict: true,
    schemas: [Test],
    messages: new URL('messages', import.meta.url)
  })

  const schema = { tags: ['Rules for one route'], body: Test }
  app.post(
    '/test',
    {
      schema: { ...schema, summary: 'The schema, and a validator that rejects every request' },
      config: { validate: { body: { validators: [weird] } } }
    },
    async ({ body }) => body
  )
  app.post('/test2', { schema: { ...schema, summary: 'The schema alone' } }, async ({ body }) => body)
  app.post(
    '/test3',
    {
      schema: { ...schema, summary: 'A validator in place of the schema' },
      config: { validate: { body: { schema: false, validators: [onlyField1] } } }
    },
    async ({ body }) => body
  )
}
