import { didYouMean } from '../base/expect.js'
import { isContainer } from '../base/values.js'
import type { Warn } from '../base/warnings.js'
import { BUILT_IN_PREFIX, builtInTexts } from './built-in.js'
import type { Bundles } from './bundles.js'

/** The codes that could not be a field's name or an everyday key in another case, as `email` and `size` could. */
const CODES: ReadonlyMap<string, string> = new Map(
  [
    ...['NotBlank', 'NotEmpty', 'NotNull', 'AssertTrue', 'AssertFalse', 'DecimalMin', 'DecimalMax', 'typeMismatch'],
    ...['PositiveOrZero', 'NegativeOrZero', 'PastOrPresent', 'FutureOrPresent', 'UnknownProperty', 'DependentRequired']
  ].map((code) => [code.toLowerCase(), code])
)

/** Finds the bundle keys that were meant for an error, but that no error will ever look up. */
export class MisspelledKeys {
  /** What is wrong, by key. */
  private readonly suspects = new Map<string, string>()

  constructor(bundles: Bundles, ownCodes: readonly string[]) {
    const entries = [...bundles.values()].flatMap((bundle) => [...bundle])
    const keys = new Set(entries.map(([key]) => key))
    for (const [key, { syntax }] of entries) {
      const [first = ''] = key.split('.', 1)
      const code = CODES.get(first.toLowerCase())
      if (key.startsWith(BUILT_IN_PREFIX)) this.checkBuiltIn(key)
      // The keys of ValidationMessages.properties are there for constraints to name, in any spelling.
      if (code === undefined || syntax === 'plain' || ownCodes.includes(first)) continue
      const meant = code + key.slice(first.length)
      if (keys.has(meant)) continue
      this.suspects.set(
        key,
        `no built-in error has this code. Did you mean "${meant}"? If a validator uses it, list this warning in "quiet"`
      )
    }
    for (const [, { text }] of entries) this.noteUses(text)
  }

  private checkBuiltIn(key: string): void {
    const known = builtInTexts('en')
    if (Object.hasOwn(known, key.slice(BUILT_IN_PREFIX.length))) return
    const hint = didYouMean(
      key,
      Object.keys(known).map((name) => BUILT_IN_PREFIX + name)
    )
    this.suspects.set(key, `no built-in text has this key. ${hint}The keys are in docs/messages.md`)
  }

  /** A key that a message names, as in `{notBlank}`, is in use. Takes a text, or texts as `errorMessage` nests them. */
  noteUses(texts: unknown): void {
    if (this.suspects.size === 0) return
    if (isContainer(texts)) for (const inner of Object.values(texts)) this.noteUses(inner)
    if (typeof texts !== 'string') return
    for (const key of this.suspects.keys()) if (texts.includes(`{${key}}`)) this.suspects.delete(key)
  }

  /** Call it once every schema's messages have been noted. */
  report(warn: Warn): void {
    for (const [key, problem] of this.suspects) warn('FST_SPRING_WARN_MESSAGE_KEY', `messages, "${key}"`, problem)
  }
}
