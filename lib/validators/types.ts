import type { ValidatorContext } from '../base/context.js'
import type { FieldError, ObjectError } from '../messages/wording.js'

type Below<Value, Depth extends unknown[]> = Depth['length'] extends 5
  ? `${'.' | '['}${string}`
  : unknown extends Value
    ? `${'.' | '['}${string}`
    : Value extends readonly (infer Item)[]
      ? `[${number}]${'' | Below<Item, [...Depth, 0]>}`
      : Value extends object
        ? string extends keyof Value
          ? `[${string}]${'' | Below<Value[keyof Value], [...Depth, 0]>}`
          : { [Key in keyof Value & string]: `.${Key}${'' | Below<Value[Key], [...Depth, 0]>}` }[keyof Value & string]
        : never

type WithoutDot<Path> = Path extends `.${infer Rest}` ? Rest : Path

/**
 * The fields of a value as Spring names them.
 *
 * @example
 * const field: FieldPath<{ lines: { sku: string }[] }> = 'lines[0].sku'
 */
export type FieldPath<Target> = unknown extends Target ? string : WithoutDot<Below<Target, []>> & string

type Member<Value, Key> = Value extends readonly (infer Item)[] ? Item : Key extends keyof Value ? Value[Key] : never

type At<Value, Path> = unknown extends Value
  ? unknown
  : Path extends ''
    ? NonNullable<Value>
    : Path extends `[${infer Key}]${infer Rest}`
      ? At<Member<Value, Key>, WithoutDot<Rest>>
      : Path extends `${infer Head}.${infer Rest}`
        ? At<At<Value, Head>, Rest>
        : Path extends `${infer Key}[${infer Rest}`
          ? At<Member<Value, Key>, `[${Rest}`>
          : NonNullable<Member<Value, Path>>

type ArgsAndMessage = [message?: string] | [args: readonly unknown[] | null | undefined, message?: string]

/**
 * Spring's `Errors`: where a validator or a handler records what is wrong.
 *
 * @example
 * errors.rejectValue('email', 'taken', [account.email], '{0} is already in use')
 */
export interface Errors<Target = unknown> {
  /** Rejects the target as a whole. */
  reject(code: string, ...rest: ArgsAndMessage): void
  /** Rejects a field; with `''`, the value at the nested path. */
  rejectValue(field: FieldPath<Target> | '', code: string, ...rest: ArgsAndMessage): void
  /** Rejects a field that is absent, null or `''`. */
  rejectIfEmpty(field: FieldPath<Target>, code: string, ...rest: ArgsAndMessage): void
  /** Rejects a field that is absent, null or only white space. */
  rejectIfEmptyOrWhitespace(field: FieldPath<Target>, code: string, ...rest: ArgsAndMessage): void
  /** Whether the source has any error so far, the schema's included. */
  hasErrors(): boolean
  /** Whether this field has an error so far, or any field of the source. A final `*` matches every ending. */
  hasFieldErrors(field?: FieldPath<Target> | `${string}*`): boolean
  /** The source's errors so far, as a reply would list them. */
  getAllErrors(): (FieldError | ObjectError)[]
  /** Those of the source as a whole. */
  getGlobalErrors(): ObjectError[]
  /** Those of one field, or of all. A final `*` matches every ending. */
  getFieldErrors(field?: FieldPath<Target> | `${string}*`): FieldError[]
  /** The first error of a field. */
  getFieldError(field: FieldPath<Target> | `${string}*`): FieldError | undefined
  getErrorCount(): number
  /** Makes field names relative to a path. It returns the same object, typed for the value there. */
  pushNestedPath<Path extends FieldPath<Target>>(path: Path): Errors<At<Target, Path>>
  popNestedPath(): void
}

/** A schema with an `$id`, an `$id`, or a test of a source's whole schema. */
export type Supports = object | string | ((schema: Readonly<Record<string, unknown>>) => boolean)

/**
 * What `defineValidator` returns.
 *
 * @example
 * const validators: Validator[] = [knownDevice, freeEmail]
 */
export interface Validator {
  readonly supports?: Supports | readonly Supports[]
  readonly fields?: readonly string[]
  readonly order?: number
  readonly groups?: readonly string[]
  validate(target: never, errors: never, context: ValidatorContext): unknown
  /** Where it is set, the plugin calls this in place of `validate`. */
  validateAll?(items: never, context: ValidatorContext): unknown
}
