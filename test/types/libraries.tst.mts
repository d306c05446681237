import Fastify from 'fastify'
import { defineValidator, Patch, type SpringTypeProvider } from 'fastify-spring-validation'
import { expect, test } from 'tstyche'
import * as v from 'valibot'
import { z } from 'zod'
import * as mini from 'zod/mini'

const app = Fastify().withTypeProvider<SpringTypeProvider>()
const User = z.object({ name: z.string(), role: z.enum(['a', 'b']).default('a') })

test('Patch makes the output of a Zod object partial', () => {
  app.patch('/', { schema: { body: Patch(User) } }, async ({ body }) => {
    expect(body).type.toBe<Partial<{ name: string; role: 'a' | 'b' }>>()
  })
  app.patch('/', { schema: { body: Patch(mini.object({ n: mini.int() })) } }, async ({ body }) => {
    expect(body.n).type.toBe<number | undefined>()
  })
  defineValidator({
    supports: User,
    fields: ['name'],
    validateAll: (items) => expect(items[0]!.target).type.toBe<{ name: string }>()
  })
})

test('a response schema types the reply', () => {
  const Day = z.codec(z.string(), z.date(), { decode: (text) => new Date(text), encode: (day) => day.toJSON() })
  const content = { 'application/json': { schema: z.int() }, 'text/plain': { schema: z.string() } }
  const parsed = v.object({ n: v.pipe(v.string(), v.transform(Number)) })
  const response = { 200: z.object({ day: Day }), 201: parsed, 202: { content }, 204: z.undefined() }
  app.get('/', { schema: { response } }, async (_request, reply) => {
    reply.code(200).send({ day: new Date() })
    // @ts-expect-error Type 'string' is not assignable to type 'Date'
    reply.code(200).send({ day: '2030-01-02' })
    reply.code(201).send({ n: '1' })
    reply.code(202).send(1)
    // @ts-expect-error is not assignable
    reply.code(202).send(true)
    reply.code(204).send()
  })
  // @ts-expect-error is not assignable
  app.get('/', { schema: { response: { 200: User } } }, async () => ({ name: 1, role: 'a' as const }))
})
