import './fastify/keep-ticks-fast.js'
import { springValidation } from './fastify/plugin.js'

export default springValidation
export * from './core.js'
export { frameworkErrors } from './fastify/send.js'

export type { RouteValidation } from './engine/declaration.js'
export type { ErrorBody, SpringValidationOptions } from './engine/options.js'
export type { ExceptionHandler } from './fastify/exception-handlers.js'
export type { SpringPluginAsync, SpringTypeProvider } from './fastify/types.js'
export type { ProblemBody } from './formats/problem.js'
export type { SpringException } from './formats/spring-exceptions.js'

// As with other Fastify plugins, `require` gives the plugin itself, with the named exports on it.
module.exports = Object.defineProperties(springValidation, Object.getOwnPropertyDescriptors(module.exports))
