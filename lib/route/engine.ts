import type { FastifyRequest } from 'fastify'
import { failure } from '../base/errors.js'
import { ConstraintCatalogue } from '../constraints/catalogue.js'
import { Groups } from '../constraints/groups.js'
import { loadBundles } from '../messages/bundles.js'
import { type Language, Languages } from '../messages/languages.js'
import { Sites } from '../messages/sites.js'
import type { Limits, SpringValidationOptions } from '../options.js'
import { AjvEngine } from '../schema/ajv.js'
import { Judge } from '../schema/judge.js'
import { Secrets } from '../schema/secrets.js'
import { Verdicts } from '../schema/verdicts.js'

/** What one registration of the plugin makes of its options. */
export class Engine {
  readonly ajv: AjvEngine
  readonly verdicts: Verdicts
  readonly groups: Groups
  readonly constraints: ConstraintCatalogue
  readonly secrets: Secrets
  readonly sites: Sites
  readonly languages: Languages
  readonly limits: Required<Limits>

  constructor(readonly options: SpringValidationOptions) {
    this.ajv = new AjvEngine(options.ajv ?? {})
    this.verdicts = new Verdicts(this.ajv)
    this.groups = new Groups(options.groups ?? {})
    this.groups.expectDeclared(options.defaults?.groups ?? [], 'defaults')
    this.constraints = new ConstraintCatalogue(options.constraints ?? [], this.groups, this.ajv)
    this.secrets = new Secrets(options.errors?.redact)
    this.sites = new Sites(this.secrets)
    this.languages = new Languages(loadBundles(options.messages ?? {}), options.defaultLocale ?? 'en')
    const { errors = 100, depth = 64, validationMs = 10_000 } = options.limits ?? {}
    this.limits = { errors, depth, validationMs }
  }

  judgeOf(root: unknown): Judge {
    return new Judge(this.verdicts.of, this.limits.depth, root)
  }

  now(): Date {
    const now = this.options.clock ? new Date(this.options.clock()) : new Date()
    if (isNaN(now.getTime())) throw new failure.Misuse('The "clock" option must return a Date or milliseconds')
    return now
  }

  languageOf(request: FastifyRequest): Language {
    const { locale } = this.options
    return this.languages.choose(locale ? locale(request) : request.raw.headers['accept-language'])
  }
}
