import { fileURLToPath } from 'node:url'
import type { FastifyInstance, FastifyRequest } from 'fastify'
import openapiGlue from 'fastify-openapi-glue'
import springValidation, { defineValidator } from 'fastify-spring-validation'

const specification = fileURLToPath(new URL('openapi.yaml', import.meta.url))

const inOrder = defineValidator<{ from: string; to: string }>({
  // The name of a component in the file.
  supports: 'Stay',
  validate({ from, to }, errors) {
    if (to <= from) errors.rejectValue('to', 'tooEarly', 'must be after the first day')
  }
})

/** fastify-openapi-glue makes the routes of an OpenAPI file, and the plugin reads the same file for its components. */
export default async function rooms(app: FastifyInstance): Promise<void> {
  await app.register(springValidation, {
    strict: true,
    schemas: specification,
    validators: [inOrder],
    defaults: { readOnly: 'strip' }
  })
  const serviceHandlers = { book: async ({ body }: FastifyRequest) => ({ ...(body as object), id: 1 }) }
  await app.register(openapiGlue, { specification, serviceHandlers })
}
