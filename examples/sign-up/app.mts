import { Type } from '@sinclair/typebox'
import type { FastifyInstance } from 'fastify'
import springValidation, {
  constraints,
  defineValidator,
  Email,
  NotBlank,
  Size,
  type SpringTypeProvider,
  ValidationError
} from 'fastify-spring-validation'
import type { Accounts } from './accounts.mjs'
import { messages } from './messages.mjs'

const SignUp = Type.Object(
  {
    email: Type.String({ examples: ['ada@example.com'], ...constraints(NotBlank(), Email()) }),
    password: Type.String({
      format: 'password',
      examples: ['correct horse battery'],
      ...constraints(Size({ min: 12, max: 128 }))
    }),
    passwordAgain: Type.String({ format: 'password', examples: ['correct horse battery'] })
  },
  { $id: 'SignUp', additionalProperties: false }
)
const AccountId = Type.Object({ id: Type.Integer({ format: 'int32', minimum: 1 }) })
const Account = Type.Object({ id: Type.Integer(), email: Type.String() })

const UNIQUE_VIOLATION = '23505'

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

/** A sign-up API on Postgres. It has no authentication, which a real one would need for PUT. */
export default async function signUp(scope: FastifyInstance, { accounts, format, hide }: SignUpOptions): Promise<void> {
  const app = scope.withTypeProvider<SpringTypeProvider>()

  const freeEmail = defineValidator({
    supports: SignUp,
    // The database is asked about every well-formed address, even if other fields have errors.
    fields: ['email'],
    async validate({ email }, errors, { request }) {
      const owner = await accounts.ownerOf(email)
      const updated = (request?.params as { id?: unknown } | undefined)?.id
      if (owner !== undefined && owner !== updated) errors.rejectValue('email', 'email.taken')
    }
  })

  await app.register(springValidation, {
    strict: true,
    schemas: [SignUp],
    validators: [freeEmail, samePasswords],
    wording: 'plain',
    messages,
    errors: { format }
  })

  // Two requests can both pass the validator before either is stored. The loser gets the same field error.
  app.addExceptionHandler(UNIQUE_VIOLATION, (_error, request, reply) => {
    const errors = request.bindingResult('body')
    errors.rejectValue('email', 'email.taken')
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
    async ({ body }, reply) => reply.code(201).send(await accounts.create(body.email, body.password))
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
    async ({ params, body }) => {
      const account = await accounts.update(params.id, body.email, body.password)
      if (account === undefined) throw Object.assign(new Error(`There is no account ${params.id}`), { statusCode: 404 })
      return account
    }
  )
}
