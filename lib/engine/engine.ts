import { failure } from '../base/errors.js'
import { createWarn, type Warn } from '../base/warnings.js'
import { ConstraintCatalogue } from '../constraints/catalogue.js'
import { Groups } from '../constraints/groups.js'
import { loadBundles } from '../messages/bundles.js'
import { type LanguageChoice, languageChoice, textStyleOf } from '../messages/languages.js'
import { MisspelledKeys } from '../messages/misspelled-keys.js'
import { AjvEngine, type ServerAjv } from '../schema/ajv.js'
import { Judge } from '../schema/judge.js'
import { type SecretTest, secretTest } from '../schema/secrets.js'
import { Verdicts } from '../schema/verdicts.js'
import type { ErrorOptions, Limits, SpringValidationOptions } from './options.js'
import { type ErrorStyle, errorStyleOf, readOptions } from './presets.js'

/** What one registration of the plugin, or one `createValidation`, makes of its options. */
export class Engine {
  readonly options: SpringValidationOptions
  readonly errors: ErrorOptions
  readonly style: ErrorStyle
  readonly limits: Required<Limits>
  readonly warn: Warn
  /** For a mistake that only a request shows. It never throws, whatever `strict` says. */
  readonly warnLate: Warn
  readonly ajv: AjvEngine
  readonly verdicts: Verdicts
  readonly groups: Groups
  readonly constraints: ConstraintCatalogue
  readonly isSecret: SecretTest
  readonly chooseLanguage: LanguageChoice
  readonly misspelledKeys: MisspelledKeys

  constructor(given: SpringValidationOptions, server: ServerAjv = {}) {
    const options = (this.options = readOptions(given, server.customOptions))
    this.errors = options.errors ?? {}
    this.style = errorStyleOf(this.errors)
    const { errors = 100, depth = 64, validationMs = 10_000 } = options.limits ?? {}
    this.limits = { errors, depth, validationMs }
    this.warn = createWarn(options.strict ?? false, options.quiet ?? [])
    this.warnLate = createWarn(false, options.quiet ?? [])
    this.ajv = new AjvEngine(options.ajv ?? {}, server, this.warn)
    this.verdicts = new Verdicts(this.ajv)
    this.groups = new Groups(options.groups ?? {})
    this.groups.expectDeclared(options.defaults?.groups ?? [], 'defaults')
    this.constraints = new ConstraintCatalogue(options.constraints ?? [], this.groups, this.ajv)
    this.isSecret = secretTest(this.errors.redact)
    const bundles = loadBundles(options.messages ?? {}, this.warn)
    const ownCodes = (options.constraints ?? []).map(({ definition }) => definition.name)
    this.misspelledKeys = new MisspelledKeys(bundles, ownCodes)
    this.chooseLanguage = languageChoice(
      bundles,
      options.defaultLocale ?? 'en',
      textStyleOf(options.wording, this.style.showsOpenBounds)
    )
  }

  readonly judgeOf = (root: unknown): Judge => new Judge(this.verdicts.of, this.limits.depth, root)

  now(): Date {
    if (this.options.clock === undefined) return new Date()
    const now = new Date(this.options.clock())
    if (isNaN(now.getTime())) throw new failure.Misuse('The "clock" option must return a Date or milliseconds')
    return now
  }
}
