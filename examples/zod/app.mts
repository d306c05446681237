import { randomUUID } from 'node:crypto'
import multipart from '@fastify/multipart'
import springValidation, { defineValidator, type SpringPluginAsync } from 'fastify-spring-validation'
import { z } from 'zod'

const Team = z
  .object({
    name: z.string().min(2).max(30),
    members: z.array(z.email()).min(1, 'a team needs a member'),
    visibility: z.enum(['public', 'private']).default('private')
  })
  .meta({ id: 'Team' })

const Logo = z.object({ logo: z.file().max(100_000).mime(['image/png', 'image/jpeg']) })
const SavedLogo = z.object({ name: z.string(), size: z.int() })

/** Zod for a body, a file and the replies. One reply has the errors of Zod and of an async validator. */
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

  await app.register(multipart, { attachFieldsToBody: true, limits: { fileSize: 1_000_000 } })
  await app.register(springValidation, { strict: true, validators: [freeName] })

  app.post(
    '/',
    { schema: { tags: ['Zod'], summary: 'Create a team with a free name', body: Team, response: { 201: Team } } },
    async ({ body }, reply) => {
      names.add(body.name)
      // The response schema does not declare the invite code, so it is not sent.
      const stored = { ...body, inviteCode: randomUUID() }
      return reply.code(201).send(stored)
    }
  )

  app.post(
    '/logos',
    { schema: { tags: ['Zod'], summary: 'Upload a logo', body: Logo, response: { 200: SavedLogo } } },
    async ({ body: { logo } }) => ({ name: logo.name, size: logo.size })
  )
}

export default teams
