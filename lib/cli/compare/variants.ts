import type { Bean, Subtype, Type, Value } from '../model/types.js'
import { isSize, numberBounds, sizeBounds, sizeRange } from './bounds.js'
import { VALID_VALUE } from './exchange.js'
import { passes, type Sample } from './passes.js'
import { constant, isWhole, MAX_ITEMS, MAX_TEXT, number, type Sampler } from './sampler.js'
import { temporalSample } from './temporal-samples.js'

/** A valid value with one change. */
export interface Variant {
  /** Where the change is, from the value's root: `.pets[0].name`. */
  readonly field: string
  readonly change: string
  readonly sample: Sample
  readonly isValid?: boolean
}

export interface Place {
  readonly sampler: Sampler
  /** Otherwise it is text: a query, a form, a header or a path. */
  readonly isJson: boolean
  /** Spring runs the constraints at this place. */
  readonly isChecked: boolean
  /** Each bean's properties are tried once for a parameter, where the bean first appears. */
  readonly seen: Set<Bean>
  readonly depth: number
}

const MAX_DEPTH = 6
/** Servers refuse a request whose URL and headers are over 8 kB, before the app sees it. */
const MAX_TEXT_OUTSIDE_JSON = 2_001

const unsure = (change: string, sample: Sample): Variant => ({ field: '', change, sample })
const wrong = (change: string, sample: Sample): Variant => ({ field: '', change, sample, isValid: false })

function* within(
  field: string,
  variants: Iterable<Variant>,
  wrap: (sample: Sample) => Sample
): Generator<Variant, void> {
  for (const variant of variants) yield { ...variant, field: field + variant.field, sample: wrap(variant.sample) }
}

/** Null, bounds and wrong types for a value, and for everything inside it. */
export function* variantsOf(value: Value, place: Place): Generator<Variant, void> {
  const { type } = value
  const { sampler, isJson } = place
  const active = sampler.constraintsOf(value)
  const judged = (change: string, sample: Sample): Variant => ({
    ...unsure(change, sample),
    isValid: !place.isChecked || passes(sample, active)
  })
  const inside = { ...place, isChecked: place.isChecked && value.cascades, depth: place.depth + 1 }
  if (isJson) yield value.isPrimitive ? unsure('null for a primitive', null) : judged('null', null)

  switch (type.kind) {
    case 'string': {
      yield* [judged('an empty text', ''), judged('a blank text', ' ')]
      const others = active.filter((constraint) => !isSize(constraint))
      for (const size of sizeBounds(value.constraints, isJson ? MAX_TEXT : MAX_TEXT_OUTSIDE_JSON))
        yield judged(size.change, sampler.text(others, size.value, true))
      for (const bound of numberBounds(value.constraints, false)) yield judged(bound.change, bound.value)
      const { min, max } = sizeRange(active)
      const length = Math.min(Math.max(min, 3), max, MAX_TEXT)
      const misfits = ['x', '1', '!'].map((character) => character.repeat(length))
      for (const constraint of value.constraints) {
        const misfit = misfits.find((text) => !passes(text, [constraint]))
        if (misfit !== undefined && !isSize(constraint)) yield judged(`a text that breaks @${constraint.name}`, misfit)
      }
      if (isJson) yield* [wrong('an object for a text', {}), unsure('a number for a text', sampler.newNumber())]
      return
    }
    case 'integer':
    case 'long':
    case 'bigint':
    case 'double':
    case 'decimal':
      for (const bound of numberBounds(value.constraints, isWhole(type)))
        yield judged(bound.change, number(bound.value))
      yield* [wrong('a word for a number', 'abc'), unsure('an empty text for a number', '')]
      if (isWhole(type)) yield unsure('a fraction for a whole number', number('1.5'))
      if (type.kind === 'integer' || type.kind === 'long') {
        const limit = 2n ** BigInt((type.kind === 'integer' ? type.bits : 64) - 1)
        yield judged('the largest number of its type', number(limit - 1n))
        yield wrong('a number that is too large for its type', number(2n * limit))
      }
      return
    case 'boolean':
      yield* [judged('true', true), judged('false', false), wrong('a word for a boolean', 'abc')]
      return
    case 'enum':
      yield judged('the last constant', constant(type.values.at(-1) ?? ''))
      yield* [wrong('an unknown constant', 'NO_SUCH_CONSTANT'), unsure('an empty text for an enum', '')]
      return
    case 'temporal':
      for (const when of ['past', 'future'] as const) yield unsure(`a time in the ${when}`, temporalSample(type, when))
      yield* [wrong('a word for a time', 'abc'), unsure('an empty text for a time', '')]
      return
    case 'uuid':
    case 'char':
    case 'bytes':
      yield unsure(`a wrong text for ${value.javaType}`, 'a!c')
      return
    case 'file':
      yield unsure('an empty file', '')
      return
    case 'list':
    case 'map':
      return yield* containerVariants(type, value, place, judged)
    case 'bean':
      if (isJson) yield wrong('a list for an object', [number(1)])
      return yield* beanVariants(type.bean, inside)
    case 'any':
    case 'opaque':
      yield unsure(`a word for ${value.javaType}`, 'abc')
  }
}

function* containerVariants(
  type: Extract<Type, { kind: 'list' | 'map' }>,
  value: Value,
  place: Place,
  judged: (change: string, sample: Sample) => Variant
): Generator<Variant, void> {
  const { sampler, isJson } = place
  const ofSize = (size: number): Sample => sampler.container(type, size)
  yield judged(`an empty ${type.kind}`, ofSize(0))
  for (const size of sizeBounds(value.constraints, MAX_ITEMS)) yield judged(size.change, ofSize(size.value))
  if (isJson) yield wrong(`a boolean for a ${type.kind}`, true)
  const items = variantsOf(type.item, place)
  const size = Math.min(Math.max(sizeRange(sampler.constraintsOf(value)).min, 1), MAX_ITEMS)
  if (type.kind === 'list') {
    const item = sampler.valid(type.item)
    yield unsure('the same item twice', [item, item])
    yield* within('[0]', items, (first) => (ofSize(size) as Sample[]).with(0, first))
  } else {
    const key = sampler.key(type.key)
    yield* within(`[${key}]`, items, (item) => ({ ...(ofSize(size - 1) as object), [key]: item }))
  }
}

function* beanVariants(bean: Bean, place: Place): Generator<Variant, void> {
  const { sampler, seen } = place
  if (seen.has(bean) || place.depth > MAX_DEPTH) return
  seen.add(bean)
  yield unsure('an object without properties', {})
  yield unsure('an unknown property', { ...sampler.bean(bean), noSuchProperty: 'x' })
  if (bean.subtypes === undefined) return yield* propertyVariants(bean, undefined, place)
  const { property, options } = bean.subtypes
  const tags = [unsure('an unknown subtype', 'NoSuchSubtype'), unsure('no subtype', undefined)]
  yield* within(`.${property}`, tags, (tag) => ({ ...sampler.bean(bean), [property]: tag }))
  for (const subtype of options) yield* propertyVariants(bean, subtype, place)
}

function* propertyVariants(bean: Bean, subtype: Subtype | undefined, place: Place): Generator<Variant, void> {
  const { sampler } = place
  yield { field: '', change: 'every property', sample: sampler.bean(bean, 'all', subtype), isValid: true }
  for (const { name, aliases, value, required } of (subtype?.bean ?? bean).properties) {
    if (name === bean.subtypes?.property) continue
    const base = (): Record<string, Sample> => sampler.bean(bean, 'needed', subtype)
    const isRequired = required || (place.isChecked && !passes(undefined, sampler.constraintsOf(value)))
    const own = [unsure(VALID_VALUE, sampler.valid(value, name)), ...variantsOf(value, place)]
    // An optional property is left out of every other request.
    if (Object.hasOwn(base(), name)) own[0] = (isRequired ? wrong : unsure)('left out', undefined)
    yield* within(`.${name}`, own, (sample) => ({ ...base(), [name]: sample }))
    for (const alias of aliases) {
      const variant = unsure('an alias', sampler.valid(value, name))
      yield* within(`.${alias}`, [variant], (sample) => ({ ...base(), [name]: undefined, [alias]: sample }))
    }
  }
}
