import { cached, type Fields } from '../base/values.js'
import type { Registration } from './scope.js'

// A route's `swaggerTransform` would switch the app's own `transform` off, and no schema can say that a body is
// optional. So `app.swagger` is wrapped instead, which also costs nothing until the document is asked for.

type Generate = (options?: { yaml?: boolean }) => unknown
interface Owner {
  swagger: Generate
}

const documented = new WeakMap<Owner, Set<Registration>>()

function ownerOf(instance: object | null): Owner | undefined {
  if (instance === null || typeof (instance as Partial<Owner>).swagger !== 'function') return undefined
  return Object.hasOwn(instance, 'swagger') ? (instance as Owner) : ownerOf(Object.getPrototypeOf(instance) as object)
}

/** Call at start-up, when @fastify/swagger has loaded whether it came before us or after. */
export function documentRoutes(registration: Registration): void {
  for (const { instance } of registration.scopes) {
    const owner = ownerOf(instance)
    if (owner !== undefined) cached(documented, owner, wrap).add(registration)
  }
}

function wrap(owner: Owner): Set<Registration> {
  const registrations = new Set<Registration>()
  const generate = owner.swagger
  let document: Fields | null | undefined
  let yaml: string | undefined
  owner.swagger = (options) => {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded only by apps that ask for the document
    const { describeApp } = require('./swagger-document.js') as typeof import('./swagger-document.js')
    if (document === undefined) document = describeApp([...registrations], generate)
    if (document === null) return generate(options)
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded only by apps that serve YAML
    return options?.yaml ? (yaml ??= (require('yaml') as typeof import('yaml')).stringify(document)) : document
  }
  return registrations
}
