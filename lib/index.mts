// One CommonJS build serves both loaders, so that there is one ValidationError class however it is loaded.
import plugin from './index.js'

export * from './index.js'
export default plugin.default
