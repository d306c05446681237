import { z } from 'zod'
import { string } from '../../support/app.mjs'

/** Each Accept-Language, with a word that both wordings of a text's lower bound have in it. */
const WORDS = { 'de-CH, en;q=0.5': 'mindestens', ar: 'الأقل', 'xx, *;q=0': 'at least', ';q=x,,': 'at least' }

export const acceptLanguages = Object.keys(WORDS)

export const fields = [
  {
    name: 'alias',
    text: true,
    schema: { ...string, minLength: 2, title: 'Alias' },
    zod: z.string().min(2).meta({ title: 'Alias' }),
    good: ['ab'],
    bad: ['a'],
    expect({ sent, body, wording, acceptLanguage }) {
      if (/\{(?:min|max|limit|label)\}/.test(body)) return false
      // Other formats and presets may answer in Ajv's words, or with another field's error alone.
      const error = body.startsWith('{') && JSON.parse(body).errors?.find(({ field }) => field === 'alias')
      if (sent !== 'a' || !error?.defaultMessage || wording !== 'plain') return true
      return error.defaultMessage.includes(WORDS[acceptLanguage] ?? 'at least')
    }
  }
]
