import { Type } from '@sinclair/typebox'
import type { FastifyInstance } from 'fastify'
import springValidation, {
  constraints,
  NotBlank,
  NotNull,
  Null,
  Positive,
  Size,
  type SpringTypeProvider
} from 'fastify-spring-validation'

const Article = Type.Object(
  {
    id: Type.Optional(
      Type.Integer(constraints(Null({ groups: ['Create'] }), NotNull({ groups: ['Update'] }), Positive()))
    ),
    title: Type.Optional(Type.String(constraints(NotBlank({ groups: ['Create'] }), Size({ max: 80 }))))
  },
  { $id: 'Article' }
)

/** One schema for two uses: a new article has a title and no id; a change has an id, and may leave the title out. */
export default async function groups(scope: FastifyInstance): Promise<void> {
  const app = scope.withTypeProvider<SpringTypeProvider>()
  await app.register(springValidation, {
    strict: true,
    schemas: [Article],
    groups: { Create: { extends: ['Default'] }, Update: { extends: ['Default'] } }
  })

  const schema = { tags: ['Groups'], body: Article }
  app.post(
    '/',
    {
      schema: { ...schema, summary: 'Create an article: a title, and no id' },
      config: { validate: { groups: ['Create'] } }
    },
    async ({ body }) => body
  )
  app.patch(
    '/',
    {
      schema: { ...schema, summary: 'Change an article: an id, and any other field' },
      config: { validate: { groups: ['Update'] } }
    },
    async ({ body }) => body
  )
}
