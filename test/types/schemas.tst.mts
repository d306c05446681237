import { Type } from '@sinclair/typebox'
import { type } from 'arktype'
import Fastify, { type FastifyRequest } from 'fastify'
import {
  constraints,
  defineConstraint,
  defineValidator,
  NotBlank,
  Upload,
  ValidationError
} from 'fastify-spring-validation'
import type {
  FieldError,
  ObjectError,
  SpringPluginAsync,
  SpringTypeProvider,
  UploadedFile
} from 'fastify-spring-validation'
import { createValidation } from 'fastify-spring-validation/core'
import { expect, test } from 'tstyche'
import Type1 from 'typebox'
import * as v from 'valibot'
import { z } from 'zod'

const app = Fastify().withTypeProvider<SpringTypeProvider>()
const Address = { $id: 'Address', type: 'object', required: ['zip'], properties: { zip: { type: 'string' } } } as const

test('JSON Schema written as const', () => {
  const body = {
    type: 'object',
    required: ['id', 'name', 'tags'],
    properties: {
      id: { type: 'integer', readOnly: true },
      name: { type: ['string', 'null'] },
      page: { type: 'integer', default: 1 },
      size: { enum: ['S', 'M'] },
      tags: { type: 'array', items: { anyOf: [{ type: 'boolean' }, { const: 1 }] } },
      scores: { type: 'object', additionalProperties: { type: 'number' }, nullable: true },
      home: { allOf: [Address, { type: 'object', properties: { city: { type: 'string' } } }] }
    }
  } as const
  app.post('/', { schema: { body, cookies: Address } }, async (request) => {
    expect(request.body).type.toBe<{
      id?: number
      name: string | null
      page: number
      size?: 'S' | 'M'
      tags: (boolean | 1)[]
      scores?: Record<string, number> | null
      home?: { zip: string; city?: string }
    }>()
    expect(request.cookieObject).type.toBe<{ zip: string }>()
  })
  const widened = { type: 'object', properties: { a: { type: 'string' } } }
  app.post('/', { schema: { body: widened } }, async ({ body }) => expect(body).type.toBe<unknown>())
  app.post(
    '/',
    { schema: { body: Type.Object({ page: Type.Integer({ default: 1 }), file: Upload() }) } },
    async ({ body }) => expect(body).type.toBe<{ page: number; file: UploadedFile }>()
  )
  app.post('/', { schema: { body: Type1.Object({ file: Upload<Buffer>() }) } }, async ({ body }) =>
    expect(body.file).type.toBe<Buffer>()
  )
})

test('references and decoded values', () => {
  const _Tag = Type.Object({ label: Type.String() }, { $id: 'Tag' })
  const listed = Fastify().withTypeProvider<SpringTypeProvider<{ references: [typeof Address] }>>()
  listed.post(
    '/',
    { schema: { body: { $ref: 'Address' }, headers: { $ref: 'Address#' }, params: { $ref: 'Other' } } },
    async (request) => {
      expect(request.body).type.toBe<{ zip: string }>()
      expect(request.headerObject).type.toBe<{ zip: string }>()
      expect(request.params).type.toBe<unknown>()
    }
  )
  const typed = Fastify().withTypeProvider<SpringTypeProvider<{ references: { Tag: typeof _Tag }; decode: true }>>()
  const Day = Type.Transform(Type.String())
    .Decode((text) => new Date(text))
    .Encode((date) => date.toISOString())
  const body = Type.Object({ tags: Type.Array(Type.Ref('Tag')), day: Type.Optional(Day) })
  typed.post('/', { schema: { body }, preHandler: async (_request: FastifyRequest) => {} }, async ({ body }) =>
    expect(body).type.toBe<{ tags: { label: string }[]; day?: Date }>()
  )
  const Day1 = Type1.Codec(Type1.String())
    .Decode((text) => new Date(text))
    .Encode((date) => date.toISOString())
  typed.post('/', { schema: { body: Type1.Object({ tag: Type1.Ref('Tag'), day: Day1 }) } }, async ({ body }) =>
    expect(body).type.toBe<{ tag: { label: string }; day: Date }>()
  )
  app.post('/', { schema: { body: Day } }, async ({ body }) => expect(body).type.toBe<string>())
})

test('Standard Schemas', async () => {
  const User = z.object({ name: z.string(), page: z.int().default(1) })
  const schema = { body: User, querystring: v.object({ q: v.string() }), params: type({ id: 'number' }) }
  const _routes: SpringPluginAsync = async (scope) => {
    scope.post('/', { schema }, async ({ body, query, params }) => {
      expect(body).type.toBe<{ name: string; page: number }>()
      expect(query).type.toBe<{ q: string }>()
      expect(params).type.toBe<{ id: number }>()
    })
  }
  defineValidator({ supports: User, fields: ['name'], validate: (user) => expect(user).type.toBe<{ name: string }>() })
  defineValidator({ supports: schema.params, validate: ({ id }) => expect(id).type.toBe<number>() })
  const result = await (await createValidation()).validateValue(User, {})
  expect(result.value).type.toBe<unknown>()
  if (result.valid) expect(result.value).type.toBe<{ name: string; page: number }>()
  const optional = await app.validateValue(Address, {}, { required: false })
  if (optional.valid) expect(optional.value).type.toBe<{ zip: string } | undefined>()
})

test('validationError can be narrowed', () => {
  app.post('/', { attachValidation: true }, async ({ validationError }) => {
    if (validationError instanceof ValidationError)
      expect(validationError.errors).type.toBe<(FieldError | ObjectError)[]>()
  })
})

test('defineConstraint types its value and attributes', () => {
  const Pack = defineConstraint({
    name: 'Pack',
    types: ['integer'],
    isValid: (value, { size }: { size: number }) => value % size === 0
  })
  expect(Pack).type.toBeCallableWith({ size: 6 })
  // @ts-expect-error Type 'string' is not assignable to type 'number'
  Pack({ size: '6' })
  defineConstraint({
    name: 'Unique',
    types: ['string', 'array'],
    async isValidAsync(value, _, { signal }) {
      expect(value).type.toBe<string | unknown[]>()
      return !signal.aborted
    }
  })
})

test('slips are reported where they stand', () => {
  defineValidator({
    supports: Address,
    // @ts-expect-error Type '"zpi"' is not assignable to type '"zip"'
    fields: ['zpi'],
    validate() {}
  })
  Type.String(constraints(NotBlank()))
  // @ts-expect-error is not assignable
  Type.String(NotBlank())
  // @ts-expect-error is not assignable
  Type1.String(NotBlank())
  // @ts-expect-error is not assignable
  app.post('/', { config: { validate: { body: false, query: false } } }, async () => {})
})
