import { type Static, Type } from '@sinclair/typebox'
import type { FastifyInstance } from 'fastify'
import springValidation, {
  constraints,
  defineValidator,
  Email,
  NotBlank,
  Patch,
  Size,
  type SpringTypeProvider,
  ValidationError
} from 'fastify-spring-validation'
import type { Account as StoredAccount, Accounts } from './accounts.mjs'
import { messages } from './messages.mjs'

const email = Type.String({ examples: ['ada@example.com'], ...constraints(NotBlank(), Email()) })

const SignUp = Type.Object(
  {
    email,
    password: Type.String({
      format: 'password',
      examples: ['correct horse battery'],
      ...constraints(Size({ min: 12, max: 128 }))
    }),
    passwordAgain: Type.String({ format: 'password', examples: ['correct horse battery'] })
  },
  { $id: 'SignUp', additionalProperties: false }
)
const Profile = Type.Object(
  { email, name: Type.Optional(Type.Union([Type.String(), Type.Null()], constraints(Size({ min: 1, max: 80 })))) },
  { $id: 'Profile', additionalProperties: false }
)
const AccountId = Type.Object({ id: Type.Integer({ format: 'int32', minimum: 1 }) })
const Account = Type.Object({ id: Type.Integer(), email: Type.String(), name: Type.Optional(Type.String()) })

const UNIQUE_VIOLATION = '23505'
const MAX_IMPORT = 500

function found(id: number, account: StoredAccount | undefined): Static<typeof Account> {
  if (account === undefined) throw Object.assign(new Error(`There is no account ${id}`), { statusCode: 404 })
  return { ...account, name: account.name ?? undefined }
}

const samePasswords = defineValidator({
  supports: SignUp,
  validate({ password, passwordAgain }, errors) {
    if (password !== passwordAgain) errors.rejectValue('passwordAgain', 'password.differs')
  }
})

interface SignUpOptions {
  accounts: Accounts
  format?: 'spring' | 'problem' | 'fastify'
  /** Leaves the routes out of the OpenAPI document. */
  hide?: boolean
}

/** A sign-up API on Postgres. It has no authentication, which a real one would need for PUT, PATCH and the import. */
export default async function signUp(scope: FastifyInstance, { accounts, format, hide }: SignUpOptions): Promise<void> {
  const app = scope.withTypeProvider<SpringTypeProvider>()

  const freeEmail = defineValidator({
    supports: [SignUp, Profile],
    // The database is asked about every well-formed address, even if other fields have errors.
    fields: ['email'],
    async validateAll(items, { request }) {
      const owners = await accounts.ownersOf(items.map(({ target }) => target.email))
      const updated = (request?.params as { id?: unknown } | undefined)?.id
      const seen = new Set<string>()
      for (const [index, { target, errors }] of items.entries()) {
        const address = target.email.toLowerCase()
        const isOwned = owners[index] !== null && owners[index] !== updated
        if (isOwned || seen.has(address)) errors.rejectValue('email', 'email.taken')
        seen.add(address)
      }
    }
  })

  await app.register(springValidation, {
    strict: true,
    schemas: [SignUp, Profile],
    // Enough for every error of an import.
    limits: { errors: 4 * MAX_IMPORT },
    validators: [freeEmail, samePasswords],
    wording: 'plain',
    messages,
    errors: { format }
  })

  // Two requests can both pass the validator before either is stored. The loser gets the same field error.
  app.addExceptionHandler(UNIQUE_VIOLATION, (_error, request, reply) => {
    const errors = request.bindingResult('body')
    if (Array.isArray(request.body)) errors.reject('email.taken')
    else errors.rejectValue('email', 'email.taken')
    return app.sendError(new ValidationError(errors), request, reply)
  })

  const docs = { tags: ['Sign-up'], hide }

  app.post(
    '/',
    {
      schema: {
        ...docs,
        summary: 'Create an account, if the database does not have its address',
        body: SignUp,
        response: { 201: Account }
      }
    },
    async ({ body }, reply) => {
      const { id, email } = await accounts.create(body.email, body.password)
      return reply.code(201).send({ id, email })
    }
  )

  app.put(
    '/:id',
    {
      schema: {
        ...docs,
        summary: 'Change an account, which may keep its own address',
        params: AccountId,
        body: SignUp,
        response: { 200: Account }
      }
    },
    async ({ params: { id }, body }) => found(id, await accounts.update(id, body.email, body.password))
  )

  app.patch(
    '/:id',
    {
      schema: {
        ...docs,
        summary: 'Change some fields of an account',
        params: AccountId,
        body: Patch(Profile),
        response: { 200: Account }
      }
    },
    async ({ params: { id }, body }) => found(id, await accounts.change(id, body))
  )

  app.post(
    '/import',
    {
      schema: {
        ...docs,
        summary: 'Create many accounts, after one query for all their addresses',
        body: Type.Array(Profile, { minItems: 1, maxItems: MAX_IMPORT }),
        response: { 201: Type.Object({ created: Type.Integer() }) }
      }
    },
    async ({ body }, reply) => {
      await accounts.createAll(body)
      return reply.code(201).send({ created: body.length })
    }
  )
}
