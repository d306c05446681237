import type { ValidateFunction } from 'ajv'
import { memberTest } from '../base/equality.js'
import { cached, deepCopy, type Fields, fileSize, isContainer, isFile, isInheritedKey, isList } from '../base/values.js'
import type { AjvEngine } from './ajv.js'
import { containsEnough, unevaluated } from './evaluated.js'
import { dataContext, type Judge, type Verdict } from './judge.js'
import { ASSERTIONS, isDataReference } from './keywords.js'
import { reaching, type SchemaNode, type Union } from './node.js'
import { CALL, EXACT, LENGTH } from './own-keywords.js'
import { ANY_TYPE, fits, isNullOnly } from './types.js'

export type AjvSchema = boolean | Fields
type Test<T> = (value: T, judge: Judge, depth: number) => boolean

// A larger shared schema is compiled once and called, not copied into each function that uses it.
const MAX_INLINED_NODES = 40
const MAX_INLINED_LITERALS = 16

/** The app's own keywords and `$data` may look at the value's surroundings. */
export const readsContext = reaching(({ assertions }) =>
  Object.entries(assertions).some(([keyword, value]) => !ASSERTIONS.has(keyword) || isDataReference(value))
)

export const modifiesValue = reaching((node) => node.modifiesValue)

export function call(test: Test<unknown>): Fields {
  return { [CALL]: (value: unknown, judge: Judge, level: number) => test(value, judge, judge.depth + level) }
}

function callOnLists(test: Test<unknown[]>): Fields {
  return call((value, judge, depth) => !isList(value) || test(value, judge, depth))
}

function callOnObjects(test: Test<Fields>): Fields {
  return call((value, judge, depth) => !isContainer(value) || isList(value) || test(value, judge, depth))
}

/** Ajv would find `toString` in every object. */
function requiring(names: readonly string[]): Fields {
  const inherited = names.filter(isInheritedKey)
  const own = inherited.length > 0 && callOnObjects((value) => inherited.every((name) => Object.hasOwn(value, name)))
  return { required: names.filter((name) => !isInheritedKey(name)), ...own }
}

function oneOfValues(values: readonly unknown[]): AjvSchema {
  if (values.length > MAX_INLINED_LITERALS || values.some(isContainer)) return call(memberTest(values))
  return values.length > 0 && { enum: values }
}

/** The values of a union whose branches are literals and nothing more, so that one look-up can stand for it. */
export function plainLiterals({ keyword, branches }: Union): unknown[] | undefined {
  const values: unknown[] = []
  for (const branch of branches) {
    const literals = branch.literals ?? (isNullOnly(branch) ? [null] : undefined)
    const saysMore =
      branch.subschemas.length +
        branch.required.length +
        branch.textTests.length +
        Object.keys(branch.assertions).length >
      0
    if (literals === undefined || saysMore || literals.some(isContainer)) return undefined
    values.push(...literals.filter((literal) => fits(branch.types ?? ANY_TYPE, literal)))
  }
  return keyword === 'anyOf' || new Set(values).size === values.length ? values : undefined
}

function withQuickLength(assertions: Fields): Fields {
  const { minLength: min = 0, maxLength: max = Number.MAX_SAFE_INTEGER, ...rest } = assertions
  const applies =
    ('minLength' in assertions || 'maxLength' in assertions) && typeof min === 'number' && typeof max === 'number'
  return applies ? { [LENGTH]: [min, max], ...rest } : assertions
}

export function fileFits({ assertions }: SchemaNode, file: unknown): boolean {
  const { minLength = 0, maxLength = Infinity } = assertions as Record<string, number | undefined>
  return fileSize(file)! >= minLength && fileSize(file)! <= maxLength
}

/** A Buffer has no media type, so none can be refused. */
export function hasMediaType({ raw: { contentMediaType } }: SchemaNode, file: unknown): boolean {
  const { mimetype } = file as { mimetype?: unknown }
  if (typeof contentMediaType !== 'string' || typeof mimetype !== 'string') return true
  const sent = mimetype.toLowerCase()
  const matching = [sent, sent.replace(/\/.*/, '/*'), '*/*', 'application/octet-stream']
  return contentMediaType.split(',').some((type) => matching.includes(type.split(';')[0]!.trim().toLowerCase()))
}

/**
 * Turns nodes into Ajv functions that say yes or no, and stop at the first fault. Listing the faults is the
 * walk's job, so no limit on errors can change a verdict. What Ajv does in more than linear time calls our code.
 */
export class Verdicts {
  private readonly compiled = new WeakMap<SchemaNode, Verdict>()
  private readonly sizes = new WeakMap<SchemaNode, number>()
  private readonly called = new Set<SchemaNode>()

  constructor(private readonly engine: AjvEngine) {}

  readonly of = (node: SchemaNode): Verdict => this.compiled.get(node) ?? this.compile(node)

  private compile(node: SchemaNode): Verdict {
    try {
      const verdict = node.isAlias ? this.of(node.refs[0]!) : this.generate(node)
      this.compiled.set(node, verdict)
      // Now, so that a keyword that Ajv refuses stops start-up and not a request.
      for (const other of this.called) if (this.called.delete(other)) this.of(other)
      return verdict
    } catch (error) {
      this.compiled.delete(node)
      this.called.clear()
      throw error
    }
  }

  compileSchema(schema: AjvSchema): ValidateFunction {
    // Under `if`, Ajv leaves at the first fault and builds no messages, whatever `allErrors` says.
    return this.engine.ajv.compile({ if: schema, else: false })
  }

  private generate(node: SchemaNode): Verdict {
    const validate = this.compileSchema(this.schemaOf(node))
    if (!readsContext(node)) return validate
    const modifies = modifiesValue(node)
    return function (value) {
      if (!modifies || this.isJudgingCopy) return validate.call(this, value, dataContext([value], 0, this.root))
      // A value may be judged again, and would then no longer be what the caller sent.
      const holder = [deepCopy(value)]
      this.isJudgingCopy = true
      const verdict = validate.call(
        this,
        holder[0],
        dataContext(holder, 0, value === this.root ? holder[0] : this.root)
      )
      this.isJudgingCopy = false
      this.changed = holder[0]
      return verdict
    }
  }

  private size(node: SchemaNode): number {
    if (node.recursive) return 1
    return cached(this.sizes, node, () => node.subschemas.reduce((sum, subschema) => sum + this.size(subschema), 1))
  }

  private callTo(node: SchemaNode): Fields {
    this.called.add(node)
    return call((value, judge, depth) => judge.accepts(node, value, depth))
  }

  private referenceTo(node: SchemaNode): AjvSchema {
    return this.size(node) > MAX_INLINED_NODES ? this.callTo(node) : this.schemaOf(node)
  }

  childSchema(node: SchemaNode): AjvSchema {
    return node.recursive ? this.callTo(node) : node.ids.length > 0 ? this.referenceTo(node) : this.schemaOf(node)
  }

  schemaOf(node: SchemaNode): AjvSchema {
    if (node.never) return false
    const { uniqueItems, ...assertions } = withQuickLength(node.assertions)
    const also: AjvSchema[] = [
      ...node.refs.map((ref) => this.referenceTo(ref)),
      ...node.allOf.map((part) => this.schemaOf(part))
    ]
    const schema: Fields = { ...assertions, ...this.objectKeywords(node, also), ...this.listKeywords(node, also) }
    if (node.types) schema.type = [...node.types].filter((type) => type !== 'integer' || !node.types!.has('number'))
    // Refusing more under `not` or `if` would accept more.
    if (node.types?.has('integer') && !node.types.has('number') && !/^(?:not|if)$/.test(node.role)) schema[EXACT] = true
    if (node.literals) also.push(oneOfValues(node.literals))
    for (const { holds } of node.textTests) also.push(call((value) => typeof value !== 'string' || holds(value)))
    if (node.not) schema.not = this.schemaOf(node.not)
    if (uniqueItems === true) also.push(callOnLists((items, judge) => !judge.hasDuplicates(items)))
    else if (uniqueItems) schema.uniqueItems = uniqueItems
    for (const fork of node.forks) {
      if (fork.keyword === 'if') {
        const [then, otherwise] = [fork.then, fork.else].map((branch) => (branch ? this.schemaOf(branch) : true))
        also.push({ if: this.schemaOf(fork.test), then, else: otherwise })
        continue
      }
      const literals = plainLiterals(fork)
      also.push(literals ? oneOfValues(literals) : this.unionSchema(fork))
    }
    if (also.length > 0) schema.allOf = also
    if (!node.binary) return schema
    const file = call((one) => fileFits(node, one) && hasMediaType(node, one))
    return { if: call(isFile), then: file, else: !node.isUpload && schema }
  }

  private unionSchema({ keyword, branches, discriminator }: Union): AjvSchema {
    if (discriminator?.tags === undefined) return { [keyword]: branches.map((branch) => this.schemaOf(branch)) }
    // A tag that is sent decides alone, as in Jackson: children that add only optional properties all match each other.
    const { name, tags, fallback } = discriminator
    const tagged = branches.map((branch, index) => ({
      allOf: [{ properties: { [name]: oneOfValues(tags[index]!) } }, this.callTo(branch)]
    }))
    const untagged = { [keyword]: branches.map((branch) => this.callTo(branch)) }
    const hasTag = { type: 'object', ...requiring([name]) }
    const usual = branches[tags.findIndex((list) => list.includes(discriminator.default))] ?? branches[fallback ?? -1]
    const isKnown = { properties: { [name]: oneOfValues(tags.flat()) } }
    return {
      if: hasTag,
      then:
        fallback === undefined
          ? { anyOf: tagged }
          : { if: isKnown, then: { anyOf: tagged }, else: this.callTo(branches[fallback]!) },
      else: usual === undefined ? untagged : { if: { type: 'object' }, then: this.callTo(usual), else: untagged }
    }
  }

  private objectKeywords(node: SchemaNode, also: AjvSchema[]): Fields {
    const schema: Fields = {}
    const properties: Fields = {}
    const patterns: Fields = {}
    for (const { regex, node: child } of node.patternProperties) patterns[`(?:${regex})`] = this.childSchema(child)
    for (const [key, child] of node.properties) {
      // Ajv skips `__proto__` and reads inherited keys, but matches patterns against own keys only.
      if (isInheritedKey(key)) patterns[`^${key}$`] = this.childSchema(child)
      else properties[key] = this.childSchema(child)
    }
    if (Object.keys(properties).length > 0) schema.properties = properties
    if (Object.keys(patterns).length > 0) schema.patternProperties = patterns
    if (node.additionalProperties) schema.additionalProperties = this.childSchema(node.additionalProperties)
    if (node.propertyNames) schema.propertyNames = this.childSchema(node.propertyNames)
    const { headerNames } = node
    if (headerNames) also.push(call((_, judge) => judge.hasHeaderCount(headerNames) && !judge.refusedHeaders(node)[0]))
    if (node.required.length > 0) Object.assign(schema, requiring(node.required))
    for (const { trigger, names } of node.dependentRequired)
      also.push({ if: requiring([trigger]), then: requiring(names) })
    if (node.unevaluatedProperties) also.push(callOnObjects(this.restTest(node, node.unevaluatedProperties)))
    return schema
  }

  private listKeywords(node: SchemaNode, also: AjvSchema[]): Fields {
    if (node.contains) {
      this.called.add(node.contains.node)
      also.push(callOnLists((items, judge, depth) => containsEnough(node, items, judge, depth)))
    }
    if (node.unevaluatedItems) also.push(callOnLists(this.restTest(node, node.unevaluatedItems)))
    const rest = node.items && this.childSchema(node.items)
    if (node.prefixItems.length === 0) return rest === undefined ? {} : { items: rest }
    return { items: node.prefixItems.map((item) => this.childSchema(item)), additionalItems: rest ?? true }
  }

  private restTest(node: SchemaNode, rest: SchemaNode): Test<Fields | unknown[]> {
    this.called.add(rest)
    return (value, judge, depth) =>
      unevaluated(node, value, judge, depth).every((key) => judge.accepts(rest, (value as Fields)[key], depth + 1))
  }
}
