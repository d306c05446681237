import { executionAsyncResource } from 'node:async_hooks'

// If a full garbage collection finds none of `process.nextTick`'s objects alive, V8 drops their hidden class, and then
// builds each one the slow way for the rest of the process. Node makes several for every request. Loading our modules
// is often what triggers that collection, so this one loads first and keeps such an object alive.

export let keptTick: object | undefined

process.nextTick(() => {
  keptTick = executionAsyncResource()
})
