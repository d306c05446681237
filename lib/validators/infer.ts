// TypeBox 1.x is optional. Where it is not installed this type is `any`, and only this form of comment is kept in
// the declarations that we publish.
// eslint-disable-next-line @typescript-eslint/ban-ts-comment
/** @ts-ignore */
import type { Static as Static1, StaticDecode } from 'typebox' with { 'resolution-mode': 'import' }
import type { IfInstalled } from '../binding/typebox.js'

export interface TypeOptions {
  /** The shared schemas that a `$ref` may name: a list of those whose type has their `$id`, or an object by `$id`. */
  references?: readonly unknown[] | Readonly<Record<string, unknown>>
  /** The rule key `decode` is set. */
  decode?: boolean
}

/**
 * The value that a schema describes: a Standard Schema, one of TypeBox, or JSON Schema written `as const`. TypeBox is
 * known by its structure, as its ESM and CommonJS builds declare different symbols.
 */
export type Infer<Schema, Options = unknown> = Schema extends { 'x-patch': true }
  ? Partial<Schema extends { allOf: readonly [infer Only] } ? Infer<Only, Options> : FromJson<Schema, Options>>
  : Schema extends { 'x-valid': false }
    ? DeepPartial<Schema extends { allOf: readonly [infer Only] } ? Infer<Only, Options> : FromJson<Schema, Options>>
    : FromAny<Schema, Options>

export type DeepPartial<Value> = Value extends readonly (infer Item)[]
  ? DeepPartial<Item>[]
  : Value extends Uint8Array | ((...args: never[]) => unknown)
    ? Value
    : Value extends object
      ? { [Key in keyof Value]?: DeepPartial<Value[Key]> }
      : Value

type FromAny<Schema, Options> = Schema extends { static: unknown; params: unknown[] }
  ? FromTypeBox<Schema, (Schema & { params: [] })['static'], Options>
  : Schema extends { '~standard': { types?: infer Types } }
    ? NonNullable<Types> extends { output: infer Output }
      ? Output
      : unknown
    : Schema extends { '~kind': string } | { '~unsafe': unknown }
      ? FromTypeBox<Schema, Schema extends { '~unsafe': infer Value } ? Value : IfInstalled<Static1<Schema>>, Options>
      : FromJson<Schema, Options>

type Referenced<Id, Options> = Options extends { references: infer References }
  ? Id extends `${infer Bare}#`
    ? Referenced<Bare, Options>
    : References extends readonly unknown[]
      ? OrUnknown<Infer<Extract<References[number], { $id: Id }>, Options>>
      : Id extends keyof References
        ? Infer<References[Id], Options>
        : unknown
  : unknown

type OrUnknown<Value> = [Value] extends [never] ? unknown : Value
/** Makes an editor show one plain object. */
type Plain<Value> = Value extends object ? { [Key in keyof Value]: Value[Key] } : Value
type All<Schemas, Options> = Schemas extends readonly [infer First, ...infer Rest]
  ? Infer<First, Options> & All<Rest, Options>
  : unknown

/** TypeBox's own type, unless the options add to it. */
type FromTypeBox<Schema, Value, Options> = Options extends { references: unknown } | { decode: true }
  ? [Options, DecoderOf<Schema>] extends [{ decode: true }, (value: never) => infer Decoded]
    ? Decoded
    : Schema extends { $ref: infer Id }
      ? unknown extends Value
        ? Referenced<Id, Options>
        : Value
      : Schema extends { properties: infer Properties }
        ? { [Key in keyof Value]: Key extends keyof Properties ? Infer<Properties[Key], Options> : Value[Key] }
        : Schema extends { items: infer Items }
          ? Items extends readonly unknown[]
            ? { -readonly [Index in keyof Items]: Infer<Items[Index], Options> }
            : Infer<Items, Options>[]
          : Schema extends { anyOf: readonly (infer Branch)[] }
            ? Infer<Branch, Options>
            : Schema extends { allOf: infer Parts }
              ? Plain<All<Parts, Options>>
              : Schema extends { patternProperties: Record<string, infer Entry> }
                ? { [Key in keyof Value]: Infer<Entry, Options> }
                : Value
  : Value

type DecoderOf<Schema> = Schema extends { '~codec': unknown }
  ? () => IfInstalled<StaticDecode<Schema>>
  : Extract<Schema[keyof Schema & symbol], { Decode: unknown }> extends infer Transform
    ? [Transform] extends [never]
      ? undefined
      : Transform['Decode' & keyof Transform]
    : undefined

type FromJson<Schema, Options> = Schema extends false
  ? never
  : Schema extends { nullable: true }
    ? Combined<Schema, Options> | null
    : Combined<Schema, Options>

type Combined<Schema, Options> = [keyof Schema & ('$ref' | 'allOf' | 'anyOf' | 'oneOf')] extends [never]
  ? OwnType<Schema, Options>
  : Plain<
      OwnType<Schema, Options> &
        (Schema extends { $ref: infer Id } ? Referenced<Id, Options> : unknown) &
        (Schema extends { allOf: infer Parts } ? All<Parts, Options> : unknown) &
        (Schema extends { anyOf: readonly (infer Branch)[] } ? Infer<Branch, Options> : unknown) &
        (Schema extends { oneOf: readonly (infer Branch)[] } ? Infer<Branch, Options> : unknown)
    >

type OwnType<Schema, Options> = Schema extends { const: infer Value }
  ? Value
  : Schema extends { enum: readonly (infer Value)[] }
    ? Value
    : Schema extends { format: 'binary' }
      ? unknown
      : Schema extends { type: infer Name }
        ? Named<Name extends readonly (infer One)[] ? One : Name, Schema, Options>
        : unknown

type Named<Name, Schema, Options> = Name extends keyof Scalars
  ? Scalars[Name]
  : Name extends 'object'
    ? ObjectOf<Schema, Options>
    : Name extends 'array'
      ? Schema extends { prefixItems: unknown } | { items: readonly unknown[] }
        ? unknown[]
        : (Schema extends { items: infer Item } ? Infer<Item, Options> : unknown)[]
      : unknown

interface Scalars {
  string: string
  number: number
  integer: number
  boolean: boolean
  null: null
}

/** A property with a `default` is always there, and a `readOnly` one need not be. */
type PresentKeys<Schema, Properties> = {
  [Key in keyof Properties]: Properties[Key] extends { default: unknown } | { 'x-initial': unknown }
    ? Key
    : Properties[Key] extends { readOnly: true }
      ? never
      : Schema extends { required: readonly (infer Required)[] }
        ? string extends Required
          ? never
          : Key & Required
        : never
}[keyof Properties]

type ObjectOf<Schema, Options> = Schema extends { properties: infer Properties }
  ? Plain<
      { -readonly [Key in keyof Properties & PresentKeys<Schema, Properties>]: Infer<Properties[Key], Options> } & {
        -readonly [Key in Exclude<keyof Properties, PresentKeys<Schema, Properties>>]?: Infer<Properties[Key], Options>
      }
    >
  : Schema extends { additionalProperties: infer Entry extends object; patternProperties?: undefined }
    ? Record<string, Infer<Entry, Options>>
    : Record<string, unknown>
