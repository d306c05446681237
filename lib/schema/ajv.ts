import { Ajv, type KeywordDefinition, type Options, type ValidateFunction } from 'ajv'
import addErrorMessages from 'ajv-errors'
import addFormats from 'ajv-formats'
import { messageOf, setup } from '../base/errors.js'
import { a, type Expectation, expectKeys } from '../base/expect.js'
import { cached, type Fields, isList, toList } from '../base/values.js'
import type { Warn } from '../base/warnings.js'
import { fingerprint } from './fingerprint.js'
import { addBuiltInFormats } from './formats.js'
import type { Pattern } from './node.js'
import { addOwnKeywords, makeMultipleOfExact, showWrittenSchema } from './own-keywords.js'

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
const KNOWN: readonly string[] = [...PASSED_ON, ...WITHOUT_EFFECT]

/**
 * Ajv's options, and plugins as Fastify lists them.
 *
 * @example
 * const ajv: AjvOptions = { formats: { sku: /^[A-Z]{3}-\d+$/ }, plugins: [[ajvKeywords, ['transform']]] }
 */
export interface AjvOptions extends Pick<Options, (typeof PASSED_ON)[number] | (typeof WITHOUT_EFFECT)[number]> {
  plugins?: readonly (AjvPlugin | readonly [AjvPlugin, unknown])[]
}

/** The `ajv` option of `Fastify()`. */
export interface ServerAjv {
  readonly customOptions?: Options
  readonly plugins?: AjvOptions['plugins']
  readonly onCreate?: AjvPlugin
}

function expectOptions(options: AjvOptions): void {
  const expected: Record<string, Expectation> = { plugins: a.list }
  for (const key of KNOWN) expected[key] = a.anything
  for (const [key, ruleKey] of Object.entries(RULE_KEYS)) {
    if (key in options) expected[key] = [() => false, `left out; set defaults: { ${ruleKey} } in its place`]
  }
  expectKeys('ajv', options, expected)
}

function passedOn(options: object): Options {
  return Object.fromEntries(Object.entries(options).filter(([key]) => (PASSED_ON as readonly string[]).includes(key)))
}

function extend(ajv: Ajv, { keywords = [], formats = {}, plugins = [] }: AjvOptions): void {
  ajv.addVocabulary(keywords)
  for (const [name, format] of Object.entries(formats)) if (format) ajv.addFormat(name, format)
  for (const entry of plugins) {
    const [plugin, pluginOptions] = isList(entry) ? entry : [entry]
    ;(plugin as (ajv: Ajv, options: unknown) => unknown)(ajv, pluginOptions)
  }
}

/** Ajv, set up by the server's `ajv` option and then by the plugin's. It gets single schemas, so it knows no `$id`. */
export class AjvEngine {
  readonly ajv: Ajv
  readonly options: Options
  private readonly byContent = new Map<string, ValidateFunction>()

  constructor(
    private readonly own: AjvOptions,
    readonly server: ServerAjv,
    readonly warn: Warn
  ) {
    expectOptions(own)
    const { customOptions = {} } = server
    for (const key of Object.keys(customOptions)) {
      if (this.appliesAll({ [key]: true })) continue
      const problem = `"${key}" applies only to sources with coerce: 'fastify'. Use preset: 'fastify', or remove the option`
      warn('FST_SPRING_WARN_SERVER_OPTION', "the server's ajv.customOptions", problem)
    }
    // The server's `validateFormats: false` must not switch off checks that the plugin's routes rely on.
    this.options = { ...passedOn(customOptions), validateFormats: true, ...passedOn(own) }
    const { code } = this.options
    // Ajv tells patterns apart by their text, which another engine's objects may not give.
    const regExp = Object.assign(
      (source: string, flags: string) => {
        const pattern = this.pattern(source, flags)
        if (pattern instanceof RegExp) return pattern
        return { test: (text: string) => pattern.test(text), toString: () => `/${source}/${flags}` }
      },
      { code: 'regExp' }
    )
    this.ajv = this.create(addBuiltInFormats, {
      ...this.options,
      // Ajv's optimizer only shortens the code, and takes a third of the time to compile it.
      code: { optimize: false, ...code, regExp },
      allErrors: true,
      validateSchema: false,
      // We look for unknown keywords and formats ourselves, to say where they are.
      strict: false,
      strictSchema: false,
      strictNumbers: true,
      logger: false
    })
    if (!this.ajv.getKeyword('errorMessage')) addErrorMessages(this.ajv)
    addOwnKeywords(this.ajv)
    if (this.options.multipleOfPrecision === undefined) makeMultipleOfExact(this.ajv)
  }

  /** Whether our own Ajv does what these options of the server's ask for. */
  appliesAll(options: Options): boolean {
    return Object.keys(options).every((key) => KNOWN.includes(key) || key in RULE_KEYS || key === 'uriResolver')
  }

  /** Whether unknown keywords and formats stop start-up. */
  get isStrict(): boolean {
    return (this.options.strictSchema ?? this.options.strict ?? true) === true
  }

  /** An Ajv as Fastify would make it, for whole schemas. */
  createLikeFastify(changes: Options): Ajv {
    const options = { addUsedSchema: false, ...this.server.customOptions, ...passedOn(this.own), ...changes }
    return this.create((ajv) => addFormats(ajv, { keywords: false }), {
      ...options,
      validateSchema: false,
      logger: false
    })
  }

  private create(addBaseFormats: (ajv: Ajv) => void, options: Options): Ajv {
    const ajv = new Ajv({ ...options, keywords: undefined, formats: undefined })
    addBaseFormats(ajv)
    const { customOptions, plugins = [], onCreate } = this.server
    const standard = new Set(Object.keys(ajv.RULES.keywords))
    try {
      extend(ajv, { ...customOptions, plugins: [...plugins, ...toList(onCreate)] })
    } catch (error) {
      const problem = `it cannot be applied (${messageOf(error)}). Move what the routes need to the plugin's ajv option`
      this.warn('FST_SPRING_WARN_SERVER_OPTION', "the server's ajv option", problem)
    }
    // An app may list a keyword in both options. Ajv would refuse the second, which is the one that should win.
    const fromServer = new Set(Object.keys(ajv.RULES.keywords).filter((keyword) => !standard.has(keyword)))
    const addKeyword = ajv.addKeyword.bind(ajv)
    ajv.addKeyword = (first, second) => {
      for (const keyword of toList(typeof first === 'string' ? first : first.keyword)) {
        if (fromServer.delete(keyword)) ajv.removeKeyword(keyword)
      }
      return addKeyword(first, second)
    }
    try {
      extend(ajv, this.own)
    } catch (cause) {
      throw new setup.InvalidOption('ajv', messageOf(cause), { cause })
    }
    if (!ajv.getKeyword('formatMinimum')) addFormats(ajv, { formats: [], keywords: true })
    return ajv
  }

  /** The definition of a keyword that the app or a plugin has added. */
  appKeyword(name: string): KeywordDefinition | undefined {
    const definition = this.ajv.getKeyword(name)
    return typeof definition === 'object' ? showWrittenSchema(definition) : undefined
  }

  pattern(source: string, flags: string = this.options.unicodeRegExp === false ? '' : 'u'): Pattern {
    const own = this.options.code?.regExp
    if (own !== undefined) return own(source, flags)
    try {
      return new RegExp(source, flags)
    } catch (error) {
      // Other languages allow needless escapes, such as `\_`, which JavaScript allows only outside Unicode mode.
      if (!flags.includes('u') || /\\[pP]\{|\\u\{|\\[AZzQhRX]/.test(source)) throw error
      return new RegExp(source, flags.replace('u', ''))
    }
  }

  /** Compiles a few keywords, once however many schemas have the same. */
  compile(keywords: Fields): ValidateFunction {
    return cached(this.byContent, fingerprint(keywords), () => this.ajv.compile({ ...keywords }))
  }
}
