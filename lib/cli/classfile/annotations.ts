import type { ConstantPool } from './constant-pool.js'
import type { Cursor } from './cursor.js'
import { InputError } from './input-error.js'
import { LIMITS } from './limits.js'
import { type JavaType, parseType } from './signatures.js'

export interface Annotation {
  readonly kind: 'annotation'
  readonly name: string
  /** Only those that the source sets. */
  readonly values: ReadonlyMap<string, AnnotationValue>
}

export type AnnotationValue =
  | string
  | number
  | bigint
  | boolean
  | { readonly kind: 'enum' | 'class'; readonly name: string }
  | Annotation
  | AnnotationValue[]

export function readAnnotationValue(cursor: Cursor, pool: ConstantPool, depth = 0): AnnotationValue {
  if (depth > LIMITS.depth) throw new InputError(`it has an annotation that is nested more than ${LIMITS.depth} deep`)
  const tag = String.fromCharCode(cursor.u1())
  if (tag === '[') return cursor.list(() => readAnnotationValue(cursor, pool, depth + 1))
  if (tag === '@') return readAnnotation(cursor, pool, depth + 1)
  const index = cursor.u2()
  if (tag === 's') return pool.text(index)
  if (tag === 'e') return { kind: 'enum', name: pool.text(cursor.u2()) }
  if (tag === 'c') return { kind: 'class', name: parseType(pool.text(index)).name }
  const number = 'BCDFIJSZ'.includes(tag) ? pool.constant(index) : undefined
  if (typeof number !== 'number' && typeof number !== 'bigint') throw new InputError('it has a damaged annotation')
  return tag === 'Z' ? number !== 0 : tag === 'C' ? String.fromCharCode(Number(number)) : number
}

export function readAnnotation(cursor: Cursor, pool: ConstantPool, depth = 0): Annotation {
  const { name } = parseType(pool.text(cursor.u2()))
  const pairs = cursor.list(() => [pool.text(cursor.u2()), readAnnotationValue(cursor, pool, depth)] as const)
  return { kind: 'annotation', name, values: new Map(pairs) }
}

const TARGET = { typeParameter: 0x01, bound: 0x12, field: 0x13, returns: 0x14, parameter: 0x16, throws: 0x17 } as const
const STEP = { nested: 1, argument: 3 } as const

/** Puts the type annotations of a field or method on the types that they were written on. */
export function attachTypeAnnotations(
  cursor: Cursor,
  pool: ConstantPool,
  own: JavaType,
  parameters: readonly JavaType[]
): void {
  for (let count = cursor.u2(); count > 0; count--) {
    const target = cursor.u1()
    let type = target === TARGET.field || target === TARGET.returns ? own : undefined
    if (target === TARGET.parameter) type = parameters[cursor.u1()]
    else if (target === TARGET.typeParameter) cursor.skip(1)
    else if (target === TARGET.bound || target === TARGET.throws) cursor.skip(2)
    // Some compilers leave the annotations of a method's code here. Their length is not known.
    else if (target > TARGET.throws || target < TARGET.bound) return
    for (let steps = cursor.u1(); steps > 0; steps--) {
      const [step, argument] = [cursor.u1(), cursor.u1()]
      if (step !== STEP.nested) type = type?.args[step === STEP.argument ? argument : 0]
    }
    const annotation = readAnnotation(cursor, pool)
    type?.annotations.push(annotation)
  }
}
