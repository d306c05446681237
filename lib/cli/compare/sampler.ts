import { isNumber, LosslessNumber } from 'lossless-json'
import type { Bean, Constraint, EnumType, Group, Property, Subtype, Type, Value } from '../model/types.js'
import { numberBounds, sizeRange } from './bounds.js'
import { passes, type Sample } from './passes.js'
import { patternSamples } from './pattern-samples.js'
import { temporalSample } from './temporal-samples.js'

export type Members = Readonly<Record<string, Sample>>

export const MAX_TEXT = 10_001
export const MAX_ITEMS = 101
const MAX_DEPTH = 6
const UUID = '123e4567-e89b-42d3-a456-426614174000'

const FORMATTED = new Map([
  ['UUID', [UUID, UUID.toUpperCase()]],
  ['CreditCardNumber', ['4111111111111111']],
  ['LuhnCheck', ['4111111111111111']],
  ['EAN', ['4006381333931', '96385074']],
  ['ISBN', ['9780306406157', '0306406152']]
])

export function number(text: string | number | bigint): LosslessNumber {
  return new LosslessNumber(String(text))
}

export function constant(value: EnumType['values'][number]): Sample {
  return typeof value === 'number' ? number(value) : value
}

export function isWhole({ kind }: Type): boolean {
  return kind === 'integer' || kind === 'long' || kind === 'bigint'
}

/** The groups that validating `names` includes. */
export function includedGroups(names: readonly string[], groups: readonly Group[]): Set<string> {
  const included = new Set(names.length > 0 ? names : ['Default'])
  for (const name of included) {
    const group = groups.find((candidate) => candidate.name === name)
    for (const other of [...(group?.extends ?? []), ...(group?.sequence ?? [])]) included.add(other)
  }
  return included
}

export interface SamplerOptions {
  readonly groups: ReadonlySet<string>
  /** What `--value` says. */
  readonly given: ReadonlyMap<string, string>
  /** A body's property with one of these names is always sent, as handlers often compare it with the path. */
  readonly pathNames: ReadonlySet<string>
  /** Counts up, so that no two requests have the same user name or address. */
  readonly next: () => number
}

/** Makes valid values for one parameter of a route. */
export class Sampler {
  private readonly open: Bean[] = []

  constructor(private readonly options: SamplerOptions) {}

  /** The value's constraints that are in the parameter's groups. */
  constraintsOf({ constraints }: Value): Constraint[] {
    return constraints.filter(({ groups }) =>
      (groups.length > 0 ? groups : ['Default']).some((group) => this.options.groups.has(group))
    )
  }

  valid(value: Value, name = '', index = 0): Sample {
    const { type } = value
    const given = this.options.given.get(name)
    const constraints = this.constraintsOf(value)
    const first = (samples: Sample[]): Sample => samples.find((sample) => passes(sample, constraints)) ?? samples[0]
    const { min, max } = sizeRange(constraints)
    const size = (usual: number, most: number): number => Math.min(Math.max(usual, min), max, most)
    switch (type.kind) {
      case 'string':
        return given ?? this.text(constraints, size(8, MAX_TEXT), false)
      case 'boolean':
        return given === undefined ? first([true, false]) : given === 'true'
      case 'integer':
      case 'long':
      case 'bigint':
      case 'double':
      case 'decimal': {
        if (given !== undefined) return isNumber(given) ? number(given) : given
        const near = numberBounds(constraints, isWhole(type)).map((bound) => bound.value)
        return first([index + 1, ...near].map(number))
      }
      case 'temporal':
        return given ?? temporalSample(type, constraints.some((c) => c.name.startsWith('Future')) ? 'future' : 'past')
      case 'enum':
        return constant(given ?? type.values[index % type.values.length] ?? '')
      case 'list':
      case 'map':
        return this.container(type, size(1, MAX_ITEMS), name)
      case 'bean':
        return this.bean(type.bean)
      case 'uuid':
        return given ?? UUID
      case 'char':
        return given ?? 'a'
      case 'bytes':
        return given ?? 'dGV4dA=='
      case 'any':
        return given ?? {}
      case 'file':
      case 'opaque':
        return given ?? 'text'
    }
  }

  container(type: Extract<Type, { kind: 'list' | 'map' }>, size: number, name = ''): Sample {
    const items = Array.from({ length: size }, (_, index) => this.valid(type.item, name, index))
    return type.kind === 'list'
      ? items
      : Object.fromEntries(items.map((item, index) => [this.key(type.key, index), item]))
  }

  key(value: Value, index = 0): string {
    const key = this.valid(value, '', index)
    return typeof key === 'string' ? key : key instanceof LosslessNumber ? key.value : `key${index}`
  }

  /** A bean with only the properties that it needs, or with all that it may have. */
  bean(bean: Bean, has: 'needed' | 'all' = 'needed', subtype = bean.subtypes?.options[0]): Members {
    const tag = this.tagOf(bean, subtype)
    if (this.open.includes(bean) || this.open.length >= MAX_DEPTH) return tag
    const isSent = (property: Property): boolean =>
      !this.constraintsOf(property.value).some(({ name }) => name === 'Null') &&
      (has === 'all' || this.isNeeded(property))
    this.open.push(bean)
    const members = (subtype?.bean ?? bean).properties
      .filter(isSent)
      .map(({ name, value }) => [name, this.valid(value, name)] as const)
    this.open.pop()
    return { ...Object.fromEntries(members), ...tag }
  }

  /** A text that satisfies the constraints, if we can find one. */
  text(constraints: readonly Constraint[], length: number, isExact: boolean): string {
    const serial = this.options.next()
    const letters = serial.toString(26).replace(/./g, (digit) => (parseInt(digit, 26) + 10).toString(36))
    const word = (size: number): string => (size > 0 ? letters.padStart(size, 'a').slice(-size) : '')
    for (const text of texts(constraints, length, word, serial)) {
      if ((!isExact || text.length === length) && passes(text, constraints)) return text
    }
    return word(length)
  }

  /** Eight digits that no other request has. */
  newNumber(): Sample {
    return number(10_000_000 + this.options.next())
  }

  private tagOf(bean: Bean, subtype: Subtype | undefined): Members {
    return bean.subtypes && subtype ? { [bean.subtypes.property]: subtype.names[0] } : {}
  }

  private isNeeded({ name, value, required }: Property): boolean {
    // A handler often needs a field that only has a `@Size`, such as a password.
    if (required || value.isPrimitive || this.constraintsOf(value).some(({ custom }) => !custom)) return true
    return this.open.length === 1 && this.options.pathNames.has(name)
  }
}

/** An address of the given length, if there is one. Its local part and each label have a limit of their own. */
function email(length: number, word: (size: number) => string): string {
  const domain = length > 12 ? 'example.com' : 'test'
  const spare = length - domain.length - 1
  const labels = Math.max(Math.ceil((spare - 60) / 50), 0)
  return `${word(spare - 50 * labels)}@${`${'x'.repeat(49)}.`.repeat(labels)}${domain}`
}

function* texts(
  constraints: readonly Constraint[],
  length: number,
  word: (size: number) => string,
  seed: number
): Generator<string> {
  for (const { name, attributes } of constraints) {
    if (name === 'Email') yield* [email(Math.max(length, 20), word), email(length, word)]
    if (name === 'URL') {
      const { protocol, host, port } = attributes as { protocol?: string; host?: string; port?: number }
      const start = `${protocol || 'https'}://${host || 'example.com'}${port && port > 0 ? `:${port}` : ''}/`
      yield start + word(length - start.length)
    }
    yield* FORMATTED.get(name) ?? []
  }
  yield word(length)
  yield '1'.repeat(length)
  for (const { value } of numberBounds(constraints, false)) yield value
  for (const { attributes } of constraints) {
    if (typeof attributes.regexp === 'string') yield* patternSamples(attributes.regexp, length, seed)
  }
}
