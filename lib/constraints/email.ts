import { isIPv6 } from 'node:net'
import { domainToASCII } from 'node:url'

// Hibernate Validator's limits. They come first, which also bounds the work of the expressions below.
const MAX_LOCAL_PART = 64
const MAX_DOMAIN = 255
const MAX_LABEL = 63

// RFC 5322, section 3.2.3, with every character past ASCII as RFC 6532 has it.
const ATOM = /^[\w!#$%&'*+/=?^`{|}~\u0080-\uffff-]+$/
const QUOTED_WORD = /(?<=^|\.)"(?:[ !#-[\]-~\u0080-\uffff]|\\["\\])+"(?=\.|$)/g
// Most addresses, in one test. It accepts nothing that the rest would refuse.
const USUAL = /^[\w+-]+(?:\.[\w+-]+)*@\w(?:[\w-]{0,61}\w)?(?:\.\w(?:[\w-]{0,61}\w)?)*$/

/** Accepts what `@Email` accepts: quoted words, address literals, international names and names without a dot. */
export function isEmail(text: string): boolean {
  const at = text.lastIndexOf('@')
  if (at < 0 || at > MAX_LOCAL_PART || text.length - at - 1 > MAX_DOMAIN) return false
  if (USUAL.test(text)) return true
  const words = text.slice(0, at).replace(QUOTED_WORD, 'word').split('.')
  return words.every((word) => ATOM.test(word)) && isDomain(text.slice(at + 1))
}

function isDomain(domain: string): boolean {
  if (/^\[\d{1,3}(?:\.\d{1,3}){3}\]$/.test(domain)) return true
  if (/^\[IPv6:.+\]$/i.test(domain)) return isIPv6(domain.slice(6, -1))
  let length = -1
  for (const label of domain.split('.')) {
    if (!ATOM.test(label) || label.startsWith('-') || label.endsWith('-')) return false
    const ascii = /^[ -~]+$/.test(label) ? label : domainToASCII(label.replace(/[^\w\u0080-\uffff-]/g, '_'))
    if (ascii === '' || ascii.length > MAX_LABEL) return false
    length += ascii.length + 1
  }
  return length <= MAX_DOMAIN
}
