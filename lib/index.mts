import './fastify/keep-ticks-fast.js'
// One CommonJS build serves both loaders, so that there is one ValidationError class however it is loaded.
export * from './core.js'
export * from './index.js'
export { springValidation as default } from './fastify/plugin.js'
