import { _, type Ajv, type KeywordCxt, type KeywordDefinition } from 'ajv'
import { isMultipleOf } from '../base/decimal.js'
import type { Fields } from '../base/values.js'

/** The keyword by which compiled code calls a function of ours with the value, `this`, and the value's level. */
export const CALL = 'springCall'

/** A list of tests that are called with a value that is not null. */
export const TESTS = 'springTests'

/** `[key, function]` pairs: an object gets the function's value for each key that it lacks. */
export const FILL = 'springFill'

/** `[minLength, maxLength]`. Ajv counts code points for each; the length in UTF-16 units mostly settles both. */
export const LENGTH = 'springLength'

/** Refuses an integer that `JSON.parse` may have rounded. */
export const EXACT = 'springExact'

/** Beside a keyword of the app's: a function that gives the schema as it was written. */
export const WRITTEN = 'springWritten'

type Callback = ((this: unknown, ...args: unknown[]) => unknown) & { errors?: unknown }

const adapted = new WeakSet<object>()

/** Makes a keyword see the written schema as its `parentSchema`, and not the one that we generate for Ajv. */
export function showWrittenSchema(definition: KeywordDefinition): KeywordDefinition {
  if (adapted.has(definition)) return definition
  adapted.add(definition)
  const written = (parent: unknown): unknown => ((parent as Fields | undefined)?.[WRITTEN] as Callback)?.() ?? parent
  const adapt = (name: string, change: (args: unknown[]) => unknown): void => {
    const original = Reflect.get(definition, name) as Callback | undefined
    if (original === undefined) return
    const adapter: Callback = function (...args) {
      change(args)
      const result = original.apply(this, args)
      adapter.errors = original.errors
      return result
    }
    Reflect.set(definition, name, adapter)
  }
  // Ajv would look for these in the generated schema.
  definition.dependencies = undefined
  adapt('code', ([context]) => ((context as Fields).parentSchema = written((context as Fields).parentSchema)))
  adapt('macro', (args) => (args[1] = written(args[1])))
  adapt('compile', (args) => (args[1] = written(args[1])))
  adapt('validate', (args) => (args[2] = written(args[2])))
  return definition
}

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
    keyword: EXACT,
    type: 'number',
    code: (context: KeywordCxt) =>
      context.pass(_`Math.abs(${context.data}) <= ${Number.MAX_SAFE_INTEGER} || this.isExact(${context.data})`)
  })
  ajv.addKeyword({
    keyword: TESTS,
    code(context: KeywordCxt): void {
      const { gen, data } = context
      for (const ref of context.schema as unknown[])
        context.pass(_`${data} === null || ${gen.scopeValue('keyword', { ref })}(${data})`)
    }
  })
  ajv.addKeyword({
    keyword: FILL,
    type: 'object',
    code({ gen, data, schema }: KeywordCxt): void {
      for (const [key, ref] of schema as [string, unknown][])
        gen.if(_`${data}[${key}] === undefined`, _`${data}[${key}] = ${gen.scopeValue('keyword', { ref })}()`)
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

export function makeMultipleOfExact(ajv: Ajv): void {
  const definition = ajv.getKeyword('multipleOf') as KeywordDefinition
  ajv.removeKeyword('multipleOf').addKeyword({
    ...definition,
    code(context: KeywordCxt): void {
      const test = context.gen.scopeValue('keyword', { ref: isMultipleOf })
      context.fail$data(_`!${test}(${context.data}, ${context.schemaCode})`)
    }
  })
}
