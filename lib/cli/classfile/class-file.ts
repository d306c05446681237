import { type Annotation, type AnnotationValue, attachTypeAnnotations } from './annotations.js'
import { readAnnotation, readAnnotationValue } from './annotations.js'
import { decodeInstructions, type Instruction } from './bytecode.js'
import { ConstantPool } from './constant-pool.js'
import { Cursor } from './cursor.js'
import { InputError } from './input-error.js'
import { classType, type JavaType, parseClassSignature, parseMethodSignature } from './signatures.js'
import { parseType, slotsOf, type TypeParameter } from './signatures.js'

export const ACCESS = {
  public: 0x1,
  private: 0x2,
  protected: 0x4,
  static: 0x8,
  final: 0x10,
  /** On a field. The same bit marks a method with varargs. */
  transient: 0x80,
  interface: 0x200,
  abstract: 0x400,
  synthetic: 0x1000,
  enum: 0x4000
} as const

export interface Member {
  readonly name: string
  readonly access: number
  readonly descriptor: string
  /** A field's type, or what a method returns. */
  readonly type: JavaType
  readonly annotations: readonly Annotation[]
}

export interface MethodParameter {
  /** Known if the class was compiled with `-parameters` or with debug information. */
  readonly name: string | undefined
  readonly type: JavaType
  readonly annotations: readonly Annotation[]
}

export interface Method extends Member {
  readonly typeParameters: readonly TypeParameter[]
  readonly parameters: readonly MethodParameter[]
  /** The class has the parameters' names for reflection, which is where Jackson looks. */
  readonly hasParameterNames: boolean
  /** The `default` of an annotation's attribute. */
  readonly defaultValue: AnnotationValue | undefined
  /** Decodes its code. An abstract method has none. */
  instructions(): Instruction[]
}

export interface ClassFile {
  readonly name: string
  readonly access: number
  readonly typeParameters: readonly TypeParameter[]
  /** The superclass, and then the interfaces. */
  readonly supertypes: readonly JavaType[]
  readonly annotations: readonly Annotation[]
  readonly fields: readonly Member[]
  readonly methods: readonly Method[]
  readonly isRecord: boolean
  /** The subclasses of a sealed class. */
  readonly permitted: readonly string[]
}

export function has(item: { readonly access: number }, flag: keyof typeof ACCESS): boolean {
  return (item.access & ACCESS[flag]) !== 0
}

type Attributes = ReadonlyMap<string, Cursor>

/** Names the file in what its reader throws. */
function naming<Result>(file: string, read: () => Result): Result {
  try {
    return read()
  } catch (error) {
    throw error instanceof InputError ? new InputError(`Cannot read ${file}: ${error.message}`) : error
  }
}

class ClassReader {
  private readonly cursor: Cursor
  private readonly pool: ConstantPool

  constructor(
    bytes: Buffer,
    private readonly file: string
  ) {
    this.cursor = new Cursor(bytes)
    if (this.cursor.u4() !== 0xcafebabe) throw new InputError('it is not a class file')
    this.cursor.skip(4)
    this.pool = new ConstantPool(bytes, this.cursor)
  }

  read(): ClassFile {
    const { cursor, pool } = this
    const [access, name, parent] = [cursor.u2(), pool.className(cursor.u2()), cursor.u2()]
    const parents = [...(parent === 0 ? [] : [parent]), ...cursor.list(() => cursor.u2())]
    const fields = cursor.list(() => this.field())
    const methods = cursor.list(() => this.method())
    const attributes = this.attributes(cursor)
    const signature = this.signature(attributes)
    const { typeParameters, supertypes } = signature
      ? parseClassSignature(signature)
      : { typeParameters: [], supertypes: parents.map((index) => classType(pool.className(index))) }
    const sealed = attributes.get('PermittedSubclasses')
    return {
      ...{ name, access, typeParameters, supertypes, fields, methods },
      annotations: this.annotations(attributes),
      isRecord: attributes.has('Record'),
      permitted: sealed?.list(() => pool.className(sealed.u2())) ?? []
    }
  }

  private attributes(cursor: Cursor): Attributes {
    return new Map(cursor.list(() => [this.pool.text(cursor.u2()), cursor.section(cursor.u4())] as const))
  }

  private signature(attributes: Attributes): string | undefined {
    const attribute = attributes.get('Signature')
    return attribute && this.pool.text(attribute.u2())
  }

  private annotationList(cursor: Cursor | undefined): Annotation[] {
    return cursor?.list(() => readAnnotation(cursor, this.pool)) ?? []
  }

  private annotations(attributes: Attributes): Annotation[] {
    return this.annotationList(attributes.get('RuntimeVisibleAnnotations'))
  }

  private field(): Member {
    const { cursor, pool } = this
    const [access, name, descriptor] = [cursor.u2(), pool.text(cursor.u2()), pool.text(cursor.u2())]
    const attributes = this.attributes(cursor)
    const type = parseType(this.signature(attributes) ?? descriptor)
    const onTypes = attributes.get('RuntimeVisibleTypeAnnotations')
    if (onTypes) attachTypeAnnotations(onTypes, pool, type, [])
    return { name, access, descriptor, type, annotations: this.annotations(attributes) }
  }

  private method(): Method {
    const { cursor, pool, file } = this
    const [access, name, descriptor] = [cursor.u2(), pool.text(cursor.u2()), pool.text(cursor.u2())]
    const attributes = this.attributes(cursor)
    const erased = parseMethodSignature(descriptor)
    const generic = this.signature(attributes)
    const { typeParameters, parameters: written, returns } = generic ? parseMethodSignature(generic) : erased
    const onTypes = attributes.get('RuntimeVisibleTypeAnnotations')
    if (onTypes) attachTypeAnnotations(onTypes, pool, returns, written)

    const code = attributes.get('Code')
    code?.skip(4)
    const bytecode = code?.take(code.u4())
    code?.skip(code.u2() * 8)
    const locals = code ? this.localNames(this.attributes(code).get('LocalVariableTable')) : undefined
    const declared = attributes.get('MethodParameters')
    const names = declared?.list(() => [declared.u2(), declared.u2()][0]!, declared.u1()) ?? []
    const annotations = this.parameterAnnotations(attributes)

    let slot = access & ACCESS.static ? 0 : 1
    // Only the descriptor has the parameters that the compiler adds in front, so the other lists are counted from the end.
    const parameters = erased.parameters.map((type, index, { length }) => {
      const local = locals?.get(slot)
      slot += slotsOf(type)
      return {
        name: names[index] ? pool.text(names[index]) : local,
        type: written.at(index - length) ?? type,
        annotations: annotations.flatMap((lists) => lists.at(index - length) ?? [])
      }
    })
    const fallback = attributes.get('AnnotationDefault')
    return {
      ...{ name, access, descriptor, type: returns, typeParameters, parameters },
      annotations: this.annotations(attributes),
      hasParameterNames: names.some(Boolean),
      defaultValue: fallback && readAnnotationValue(fallback, pool),
      instructions: () => (bytecode ? naming(file, () => decodeInstructions(bytecode, pool)) : [])
    }
  }

  /** Kotlin says what may be null in annotations that reflection does not see. */
  private parameterAnnotations(attributes: Attributes): Annotation[][][] {
    return ['RuntimeVisibleParameterAnnotations', 'RuntimeInvisibleParameterAnnotations'].map((name) => {
      const cursor = attributes.get(name)
      return cursor?.list(() => this.annotationList(cursor), cursor.u1()) ?? []
    })
  }

  /** The names of the variables that exist when a method starts, by slot. */
  private localNames(cursor: Cursor | undefined): Map<number, string> {
    const names = new Map<number, string>()
    for (let count = cursor?.u2() ?? 0; cursor && count > 0; count--) {
      const [start, , name, , slot] = cursor.list(() => cursor.u2(), 5)
      if (start === 0) names.set(slot!, this.pool.text(name!))
    }
    return names
  }
}

/** Throws nothing but an `InputError`, whatever the bytes are. `file` is for its message. */
export function parseClassFile(bytes: Buffer, file: string): ClassFile {
  return naming(file, () => new ClassReader(bytes, file).read())
}
