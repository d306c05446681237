import { Type } from '@sinclair/typebox'
import type { FastifyInstance } from 'fastify'
import springValidation, {
  constraints,
  defineValidator,
  NotEmpty,
  Past,
  Size,
  type SpringTypeProvider
} from 'fastify-spring-validation'

const Member = Type.Object(
  {
    name: Type.String({ examples: ['Ada Lovelace'], ...constraints(NotEmpty()) }),
    nickname: Type.Optional(Type.String({ examples: ['ada'], ...constraints(Size({ min: 3 })) })),
    joined: Type.String({ format: 'date', examples: ['2019-04-15'], ...constraints(Past()) })
  },
  { $id: 'Member' }
)

const joinedEarly = defineValidator({
  supports: Member,
  fields: ['joined'],
  validate({ joined }, errors) {
    if (joined >= '2020-01-01') errors.rejectValue('joined', 'tooLate', 'must be before 2020')
  }
})

// With the schema off nothing is known of the value, and its type says so.
const hasName = defineValidator({
  validate: (_value, errors) => errors.rejectIfEmptyOrWhitespace('name', 'required', 'is required')
})

/** Three routes with one schema: on its own, with a validator beside it, and with a validator in its place. */
export default async function perRoute(scope: FastifyInstance): Promise<void> {
  const app = scope.withTypeProvider<SpringTypeProvider>()
  await app.register(springValidation, {
    strict: true,
    schemas: [Member],
    messages: new URL('messages', import.meta.url)
  })

  const schema = { tags: ['Rules for one route'], body: Member }
  app.post('/', { schema: { ...schema, summary: 'Add a member: the schema alone' } }, async ({ body }) => body)
  app.post(
    '/founders',
    {
      schema: { ...schema, summary: 'Add a founder: the schema, and a validator for this route only' },
      config: { validate: { body: { validators: [joinedEarly] } } }
    },
    async ({ body }) => body
  )
  app.post(
    '/drafts',
    {
      schema: { ...schema, summary: 'Save a draft: a validator in place of the schema' },
      config: { validate: { body: { schema: false, validators: [hasName] } } }
    },
    async ({ body }) => body
  )
}
