import { messageOf, setup } from '../base/errors.js'
import { cached, type Fields } from '../base/values.js'
import type { AjvEngine } from '../schema/ajv.js'
import type { SchemaNode } from '../schema/node.js'
import { type Rewrite, rewriting } from '../schema/rewrite.js'
import { BUILT_IN, type Clock, type ConstraintType } from './built-in.js'

const CLOCK: Clock = { now: () => new Date() }
const rewrites = new WeakMap<AjvEngine, Rewrite>()

function hasJavaKeywords({ assertions: { pattern, minLength, maxLength, format }, binary }: SchemaNode): boolean {
  return !binary && (typeof pattern === 'string' || typeof (minLength ?? maxLength) === 'number' || format === 'email')
}

/** `keywords: 'java'`: judges the keywords that springdoc writes as the annotations that it wrote them from. */
export function withJavaKeywords(engine: AjvEngine): Rewrite {
  return cached(rewrites, engine, () =>
    rewriting(hasJavaKeywords, (copy) => {
      if (!hasJavaKeywords(copy)) return
      const { pattern, minLength: min, maxLength: max, ...assertions } = copy.assertions
      const uses: [keyword: string, name: 'Pattern' | 'Size' | 'Email', attributes: Fields][] = []
      if ((min ?? max) !== undefined)
        uses.push([
          min ? 'minLength' : 'maxLength',
          'Size',
          { ...BUILT_IN.Size.defaults, ...(min !== undefined && { min }), ...(max !== undefined && { max }) }
        ])
      if (pattern !== undefined) uses.push(['pattern', 'Pattern', { ...BUILT_IN.Pattern.defaults, regexp: pattern }])
      if (assertions.format === 'email' && delete assertions.format)
        uses.push(['format', 'Email', BUILT_IN.Email.defaults])
      try {
        copy.textTests = uses.map(([keyword, name, attributes]) => {
          const type: ConstraintType = BUILT_IN[name]
          const test = type.test(attributes, (source, flags) => engine.pattern(source, flags))
          return { keyword, name, attributes, holds: (text) => test(text, CLOCK) }
        })
      } catch (cause) {
        throw new setup.InvalidSchema(copy.location, messageOf(cause), { cause })
      }
      Object.assign(copy, { assertions, patternError: undefined })
    })
  )
}
