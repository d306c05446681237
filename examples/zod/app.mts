import springValidation, { defineValidator, type SpringPluginAsync } from 'fastify-spring-validation'
import { z } from 'zod'

const Team = z
  .object({
    name: z.string().min(2).max(30),
    members: z.array(z.email()).min(1, 'a team needs a member'),
    visibility: z.enum(['public', 'private']).default('private')
  })
  .meta({ id: 'Team' })

/** A Zod body with an async validator. One reply has the errors of both. */
const teams: SpringPluginAsync = async (app) => {
  const names = new Set(['Core'])
  const isTaken = async (name: string): Promise<boolean> => names.has(name)

  const freeName = defineValidator({
    supports: Team,
    fields: ['name'],
    async validate({ name }, errors) {
      if (await isTaken(name)) errors.rejectValue('name', 'taken', 'is already in use')
    }
  })

  await app.register(springValidation, { strict: true, validators: [freeName] })
  app.post(
    '/',
    { schema: { tags: ['Zod'], summary: 'Create a team with a free name', body: Team } },
    async ({ body }, reply) => {
      names.add(body.name)
      return reply.code(201).send(body)
    }
  )
}

export default teams
