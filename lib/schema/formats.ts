import type { Ajv } from 'ajv'
import addFormats from 'ajv-formats'
import { isLocalDateTime } from '../base/dates.js'
import { failure } from '../base/errors.js'

/** Their expressions overflow V8's stack on some megabytes of text, which a raised `bodyLimit` lets in. */
const OVERFLOWING = [
  ...(['byte', 'email', 'uri', 'uri-reference', 'uri-template'] as const),
  ...(['json-pointer', 'json-pointer-uri-fragment', 'relative-json-pointer'] as const)
]

type Test = RegExp | ((text: string) => boolean)

function refusingOverflow(name: string, format: Test): (text: string) => boolean {
  return (text) => {
    try {
      return typeof format === 'function' ? format(text) : format.test(text)
    } catch (cause) {
      // Thrown, as the text may be valid: nobody can say.
      throw new failure.TooLarge(`A text of format '${name}'`, { cause })
    }
  }
}

const LONG_URI = 2048
const NOT_IN_URI = /[^\w\-.~!$&'()*+,;=:@/?#%]|%(?![\da-f]{2})/i

/** Only the start of a URI has a structure. The rest, such as a `data:` URI's content, just needs the right characters. */
function isLongUri(text: string, isUri: (text: string) => boolean): boolean {
  const end = /^[^:/?#]*:(?:\/\/?[^/?#]*)?/.exec(text)?.[0].length ?? 0
  if (end > LONG_URI) return false
  const rest = text.slice(end)
  if (NOT_IN_URI.test(rest) || rest.indexOf('#') !== rest.lastIndexOf('#')) return false
  return isUri(`${text.slice(0, end)}${/^[/?#]?/.exec(rest)![0]}a`)
}

/** ajv-formats, with the tests that are slow on long text guarded by quick ones that refuse nothing more. */
export function addBuiltInFormats(ajv: Ajv): void {
  addFormats(ajv, { keywords: false })
  ajv.addFormat('date-time-local', isLocalDateTime)
  ajv.addFormat('time-local', (text: string) => isLocalDateTime(`2000-01-01T${text}`))
  for (const name of OVERFLOWING) ajv.addFormat(name, refusingOverflow(name, addFormats.get(name) as Test))

  const uri = refusingOverflow('uri', addFormats.get('uri') as Test)
  ajv.addFormat('uri', (text: string) => (text.length > LONG_URI ? isLongUri(text, uri) : uri(text)))

  // Its two overlapping runs before the "@" take quadratic time, and one says the same.
  const { source, flags } = addFormats.get('url') as RegExp
  const url = new RegExp(source.replace('\\S+(?::\\S*)?@', '\\S+@'), flags)
  ajv.addFormat(
    'url',
    refusingOverflow('url', (text) => !/\s/.test(text) && url.test(text))
  )

  // They split the whole text at every space before they look at it.
  for (const name of ['date-time', 'iso-date-time'] as const) {
    const format = addFormats.get(name) as { validate(text: string): boolean }
    ajv.addFormat(name, {
      ...format,
      validate: (text: string) =>
        (text.length < 64 || !/[t\s]/i.test(text.slice(11))) &&
        format.validate(text) &&
        // RFC 3339 needs the offset's minutes, and so does `new Date`.
        !'+-'.includes(text[text.length - 3]!)
    })
  }
}
