/* eslint-disable @typescript-eslint/ban-ts-comment -- TypeBox is optional, and the declarations keep only this form */
/** @ts-ignore */
import type { TUnsafe as ImportedUnsafe } from '@sinclair/typebox' with { 'resolution-mode': 'import' }
/** @ts-ignore */
import type { TUnsafe as RequiredUnsafe } from '@sinclair/typebox' with { 'resolution-mode': 'require' }

/** A type from a missing package is a special `any`, which would spread through a test without the brackets. */
export type IfInstalled<Type> = [0] extends [1 & Type] ? unknown : Type

/** A schema of our own that both versions of TypeBox take as one of theirs. */
export type Unsafe<Value> = IfInstalled<ImportedUnsafe<Value>> &
  IfInstalled<RequiredUnsafe<Value>> & { '~unsafe': Value }

/** The marks are hidden, so that it is plain JSON Schema too. */
export function asTypeBox(schema: object): unknown {
  return Object.defineProperties(schema, {
    [Symbol.for('TypeBox.Kind')]: { value: 'Unsafe' },
    '~unsafe': { value: null }
  })
}
