import type { Options } from 'ajv'
import { type ErrorOptions, expectOptions, type SpringValidationOptions } from './options.js'
import type { BodyRule } from './rule.js'

// The one place where a preset becomes options, and where the error options become things to do.

type Preset = Pick<SpringValidationOptions, 'defaults' | 'errors'>

const PRESETS: Readonly<Record<NonNullable<SpringValidationOptions['preset']>, Preset>> = {
  fastify: {
    defaults: { coerce: 'fastify', unknownProperties: 'strip' },
    errors: { format: 'fastify', exposeServerErrors: true, notFound: false }
  },
  'spring-boot': {
    defaults: { coerce: 'spring-boot', keywords: 'java', unknownProperties: 'stripAll' },
    errors: { like: 'spring-boot' }
  }
}

export interface ErrorStyle {
  /** `error.message` and `error.validation` are in Ajv's words, and the app's `schemaErrorFormatter` is called. */
  readonly usesAjvWords: boolean
  /** Other errors go on to the next error handler, as they would without the plugin. */
  readonly passesErrorsOn: boolean
  /** A request's errors become the exceptions that Spring throws. */
  readonly throwsSpringExceptions: boolean
  /** A body whose schema lists no content types must be JSON. */
  readonly takesOnlyJson: boolean
  /** A route without a body schema takes an empty body of any content type. */
  readonly ignoresEmptyBodies: boolean
  /** A size without an upper limit is worded with Java's highest integer. */
  readonly showsOpenBounds: boolean
}

export function errorStyleOf({ format, like }: ErrorOptions): ErrorStyle {
  const [isFastify, isSpring] = [format === 'fastify', like !== undefined]
  return {
    ...{ usesAjvWords: isFastify, passesErrorsOn: isFastify },
    ...{
      throwsSpringExceptions: isSpring,
      takesOnlyJson: isSpring,
      ignoresEmptyBodies: isSpring,
      showsOpenBounds: isSpring
    }
  }
}

/** The rule keys that the server's `ajv` option stands for. */
function serverDefaults({ removeAdditional, useDefaults }: Options): BodyRule {
  return {
    unknownProperties: removeAdditional === 'all' ? 'stripAll' : removeAdditional === false ? 'reject' : undefined,
    useDefaults: useDefaults === false ? false : undefined
  }
}

function merge<T extends object>(...layers: (T | undefined)[]): T {
  const entries = layers.flatMap((layer) => Object.entries(layer ?? {}))
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined)) as T
}

/** Checks the options, and fills in what the preset and the server's `ajv` option say. */
export function readOptions(options: SpringValidationOptions, server: Options = {}): SpringValidationOptions {
  expectOptions(options)
  const preset = options.preset && PRESETS[options.preset]
  return {
    ...options,
    defaults: merge(preset?.defaults, serverDefaults(server), options.defaults),
    errors: merge(preset?.errors, options.errors)
  }
}
