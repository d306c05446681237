import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import { constraints, defineValidator, NotBlank, Patch, Upload } from 'fastify-spring-validation'
import type { SpringTypeProvider, UploadedFile } from 'fastify-spring-validation'

// packed.mjs compiles this against the packed package, once with each TypeBox alone.

type Same<One, Other> = (<T>() => T extends One ? 1 : 2) extends <T>() => T extends Other ? 1 : 2 ? true : false
const has =
  <Expected,>() =>
  <Actual,>(_value: Actual, ..._mismatch: Same<Actual, Expected> extends true ? [] : [never]) => {}

const User = Type.Object({ email: Type.String(constraints(NotBlank())), age: Type.Integer() }, { $id: 'User' })

defineValidator({ supports: User, validate: (user) => has<{ email: string; age: number }>()(user) })
defineValidator({ supports: User, fields: ['email'], validate: (user) => has<{ email: string }>()(user) })
defineValidator({ supports: User, fields: ['age'], validateAll: ([first]) => has<{ age: number }>()(first!.target) })
// @ts-expect-error -- the schema has no such field
defineValidator({ supports: User, fields: ['emial'], validate() {} })

const app = Fastify().withTypeProvider<SpringTypeProvider>()
app.post('/', { schema: { body: User } }, async ({ body }) => has<{ email: string; age: number }>()(body))
app.patch('/', { schema: { body: Patch(User) } }, async ({ body }) => has<{ email?: string; age?: number }>()(body))
app.put('/', { schema: { body: Type.Object({ file: Upload() }) } }, async ({ body }) => has<UploadedFile>()(body.file))
