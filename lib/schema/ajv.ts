import { Ajv, type Options, type ValidateFunction } from 'ajv'
import addErrorMessages from 'ajv-errors'
import addFormats from 'ajv-formats'
import { messageOf, setup } from '../base/errors.js'
import { a, type Expectation, expectKeys } from '../base/expect.js'
import { cached, type Fields, isList } from '../base/values.js'
import { fingerprint } from './fingerprint.js'
import { addBuiltInFormats } from './formats.js'
import type { Pattern } from './node.js'
import { addOwnKeywords } from './own-keywords.js'

// `never` admits a plugin whatever Ajv class and options it declares.
type AjvPlugin = (ajv: never, options: never) => unknown

const PASSED_ON = [
  ...['strict', 'strictSchema', 'validateSchema', 'validateFormats', 'formats', 'keywords', '$data', 'code'],
  ...['unicodeRegExp', 'multipleOfPrecision', 'logger', 'loopRequired']
] as const
// Apps bring these along from Fastify; here they have nothing to change.
const WITHOUT_EFFECT = [
  ...['allErrors', 'allowUnionTypes', 'allowMatchingProperties', 'discriminator', 'verbose', 'messages', 'inlineRefs'],
  ...['strictTypes', 'strictTuples', 'strictRequired', 'strictNumbers', 'ownProperties', 'addUsedSchema', 'loopEnum']
] as const
const RULE_KEYS = { coerceTypes: 'coerce', useDefaults: 'useDefaults', removeAdditional: 'unknownProperties' }

/**
 * Ajv's options, and plugins as Fastify lists them.
 *
 * @example
 * const ajv: AjvOptions = { formats: { sku: /^[A-Z]{3}-\d+$/ }, plugins: [[ajvKeywords, ['transform']]] }
 */
export interface AjvOptions extends Pick<Options, (typeof PASSED_ON)[number] | (typeof WITHOUT_EFFECT)[number]> {
  plugins?: readonly (AjvPlugin | readonly [AjvPlugin, unknown])[]
}

function expectOptions(options: AjvOptions): void {
  const expected: Record<string, Expectation> = { plugins: a.list }
  for (const key of [...PASSED_ON, ...WITHOUT_EFFECT]) expected[key] = a.anything
  for (const [key, ruleKey] of Object.entries(RULE_KEYS)) {
    if (key in options) expected[key] = [() => false, `left out; set defaults: { ${ruleKey} } in its place`]
  }
  expectKeys('ajv', options, expected)
}

/** The one Ajv of a registration. It is handed single schemas without references, so it knows no `$id`. */
export class AjvEngine {
  readonly ajv: Ajv
  private readonly byContent = new Map<string, ValidateFunction>()

  constructor(readonly options: AjvOptions) {
    expectOptions(options)
    const { plugins = [], formats = {}, code, ...rest } = options
    // Ajv tells patterns apart by their text, which another engine's objects may not give.
    const regExp = Object.assign(
      (source: string, flags: string) => {
        const pattern = this.pattern(source, flags)
        return { test: (text: string) => pattern.test(text), toString: () => `/${source}/${flags}` }
      },
      { code: 'regExp' }
    )
    try {
      this.ajv = new Ajv({
        ...Object.fromEntries(Object.entries(rest).filter(([key]) => (PASSED_ON as readonly string[]).includes(key))),
        code: code?.regExp ? { ...code, regExp } : { ...code },
        allErrors: true,
        validateSchema: false,
        strictNumbers: true,
        strictTypes: false,
        strictTuples: false,
        strictRequired: false,
        allowMatchingProperties: true
      })
      addBuiltInFormats(this.ajv)
      for (const [name, format] of Object.entries(formats)) if (format) this.ajv.addFormat(name, format)
      for (const entry of plugins) {
        const [plugin, pluginOptions] = isList(entry) ? entry : [entry]
        ;(plugin as (ajv: Ajv, options: unknown) => unknown)(this.ajv, pluginOptions)
      }
    } catch (cause) {
      throw new setup.InvalidOption('ajv', messageOf(cause), { cause })
    }
    // The app may have listed either one among its plugins.
    if (!this.ajv.getKeyword('formatMinimum')) addFormats(this.ajv, { formats: [], keywords: true })
    if (!this.ajv.getKeyword('errorMessage')) addErrorMessages(this.ajv)
    addOwnKeywords(this.ajv)
  }

  pattern(source: string, flags: string = this.options.unicodeRegExp === false ? '' : 'u'): Pattern {
    return this.options.code?.regExp?.(source, flags) ?? new RegExp(source, flags)
  }

  /** Compiles a few keywords, once however many schemas have the same. */
  compile(keywords: Fields): ValidateFunction {
    return cached(this.byContent, fingerprint(keywords), () => this.ajv.compile({ ...keywords }))
  }
}
