import { _, type Ajv, type KeywordCxt } from 'ajv'

/** The keyword by which compiled code calls a function of ours with the value, `this`, and the value's level. */
export const CALL = 'springCall'

/** `[minLength, maxLength]`. Ajv counts code points for each; the length in UTF-16 units mostly settles both. */
export const LENGTH = 'springLength'

function countsWithin(text: string, min: number, max: number): boolean {
  let count = 0
  for (let index = 0; index < text.length && count <= max; count++) index += text.codePointAt(index)! > 0xffff ? 2 : 1
  return count >= min && count <= max
}

/** Only the schemas that we generate for Ajv use these. */
export function addOwnKeywords(ajv: Ajv): void {
  ajv.addKeyword({
    keyword: LENGTH,
    type: 'string',
    // Spares the verdict a pattern's run on a text that is too long. Listing the errors still runs it.
    before: 'pattern',
    code(context: KeywordCxt): void {
      const { gen, data } = context
      const [min, max] = context.schema as [number, number]
      const counts = gen.scopeValue('keyword', { ref: countsWithin })
      context.pass(
        _`(${data}.length >= ${2 * min - 1} && ${data}.length <= ${max}) || ${counts}(${data}, ${min}, ${max})`
      )
    }
  })
  ajv.addKeyword({
    keyword: CALL,
    code(context: KeywordCxt): void {
      const test = context.gen.scopeValue('keyword', { ref: context.schema })
      context.pass(_`${test}(${context.data}, this, ${context.it.dataLevel})`)
    }
  })
}
