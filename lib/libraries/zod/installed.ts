/* eslint-disable @typescript-eslint/no-require-imports -- an optional peer, loaded only where a schema cannot answer */
import type { Fields } from '../../base/values.js'

// The app's own copy of Zod. Each `require` stands in a `try`, so that a bundler accepts its absence too.

export type ErrorMap = (issue: Fields, context?: Fields) => string | { message: string } | null | undefined

interface Core {
  toJSONSchema(schema: object, options: Fields): Fields
  readonly locales: { en(): { localeError: ErrorMap } }
}

function once<Value>(load: () => Value): () => Value {
  let loaded: { value: Value } | undefined
  return () => (loaded ??= { value: load() }).value
}

export const installedCore = once(() => {
  try {
    return require('zod/v4/core') as Core
  } catch {
    return undefined
  }
})

/** Zod 4's built-in texts. */
export const english = once(() => installedCore()?.locales.en().localeError)

/** Zod 3's built-in texts. Before 3.25 it has no `zod/v3`. */
export const english3 = once(() => {
  type Module = { defaultErrorMap?: ErrorMap }
  try {
    return (require('zod/v3') as Module).defaultErrorMap
  } catch {
    try {
      return (require('zod') as Module).defaultErrorMap
    } catch {
      return undefined
    }
  }
})

export function textOf(worded: ReturnType<ErrorMap>): string | undefined {
  return typeof worded === 'string' ? worded : worded?.message
}
