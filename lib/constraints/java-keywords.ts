import { toDuration } from '../base/dates.js'
import { messageOf, setup } from '../base/errors.js'
import { cached, type Fields } from '../base/values.js'
import type { AjvEngine } from '../schema/ajv.js'
import { SchemaNode } from '../schema/node.js'
import { type Rewrite, rewriting } from '../schema/rewrite.js'
import { BUILT_IN, type Clock, type ConstraintType } from './built-in.js'

const CLOCK: Clock = { now: () => new Date() }
const DURATION = {
  keyword: 'format',
  name: 'Format',
  attributes: { format: 'duration' },
  holds: (text: string) => toDuration(text) !== undefined
}
const rewrites = new WeakMap<AjvEngine, Rewrite>()

function hasJavaKeywords({ assertions: { pattern, minLength, maxLength, format }, binary }: SchemaNode): boolean {
  return !binary && (typeof pattern === 'string' || typeof (minLength ?? maxLength) === 'number' || format === 'email')
}

/** springdoc writes `Object` as a bare `type: object`. */
function isMapOfObjects({ additionalProperties: values }: SchemaNode): boolean {
  return (
    values?.raw.type === 'object' && Object.keys(values.raw).every((key) => /^(?:type|description|example)$/.test(key))
  )
}

function hasJavaType(node: SchemaNode): boolean {
  return node.assertions.uniqueItems === true || node.assertions.format === 'duration' || isMapOfObjects(node)
}

function readJavaType(copy: SchemaNode): void {
  if (isMapOfObjects(copy))
    copy.additionalProperties = new SchemaNode({ description: 'Any value' }, copy.location, 'additionalProperties')
  if (copy.assertions.uniqueItems === true) copy.raw = { 'x-javaType': 'java.util.Set', ...copy.raw }
  if (copy.assertions.format === 'duration' && delete copy.assertions.format)
    copy.textTests = [...copy.textTests, DURATION]
}

/** `keywords: 'java'`: judges the keywords that springdoc writes as the annotations that it wrote them from. */
export function withJavaKeywords(engine: AjvEngine): Rewrite {
  return cached(rewrites, engine, () =>
    rewriting(
      (node) => hasJavaKeywords(node) || hasJavaType(node),
      (copy) => {
        readJavaType(copy)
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
          const tests = uses.map(([keyword, name, attributes]) => {
            const type: ConstraintType = BUILT_IN[name]
            const test = type.test(attributes, (source, flags) => engine.pattern(source, flags))
            return { keyword, name, attributes, holds: (text: string) => test(text, CLOCK) }
          })
          copy.textTests = [...copy.textTests, ...tests]
        } catch (cause) {
          throw new setup.InvalidSchema(copy.location, messageOf(cause), { cause })
        }
        Object.assign(copy, { assertions, patternError: undefined })
      }
    )
  )
}
