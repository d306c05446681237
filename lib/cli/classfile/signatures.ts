import type { Annotation } from './annotations.js'
import { InputError } from './input-error.js'
import { LIMITS } from './limits.js'

/** A type as the source wrote it. A primitive is a class, and an array or a wildcard has one argument. */
export interface JavaType {
  readonly kind: 'class' | 'array' | 'variable' | 'wildcard'
  readonly name: string
  readonly args: readonly JavaType[]
  /** As in `List<@NotBlank String>`. */
  readonly annotations: Annotation[]
}

export interface TypeParameter {
  readonly name: string
  readonly bound: JavaType
}

export interface MethodSignature {
  readonly typeParameters: readonly TypeParameter[]
  readonly parameters: readonly JavaType[]
  readonly returns: JavaType
}

export interface ClassSignature {
  readonly typeParameters: readonly TypeParameter[]
  readonly supertypes: readonly JavaType[]
}

const PRIMITIVES: Readonly<Record<string, string>> = {
  ...{ B: 'byte', C: 'char', D: 'double', F: 'float', I: 'int' },
  ...{ J: 'long', S: 'short', Z: 'boolean', V: 'void' }
}

export function classType(name: string, args: readonly JavaType[] = []): JavaType {
  return { kind: 'class', name, args, annotations: [] }
}

/** Reads the grammar of descriptors and generic signatures (JVM specification, 4.3 and 4.7.9.1). */
class SignatureParser {
  private position = 0

  constructor(private readonly text: string) {}

  get isAtEnd(): boolean {
    return this.position >= this.text.length
  }

  accept(character: string): boolean {
    if (this.isAtEnd) throw new InputError('it has a type that is cut short')
    const isThere = this.text[this.position] === character
    if (isThere) this.position++
    return isThere
  }

  type(depth = 0): JavaType {
    if (depth > LIMITS.depth) throw new InputError(`it has a type that is nested more than ${LIMITS.depth} deep`)
    const around = (kind: JavaType['kind'], inner: JavaType): JavaType => ({ ...classType('', [inner]), kind })
    if (this.accept('[')) return around('array', this.type(depth + 1))
    if (this.accept('*')) return around('wildcard', classType('java.lang.Object'))
    if (this.accept('+') || this.accept('-')) return around('wildcard', this.type(depth + 1))
    if (this.accept('L')) return this.classType(depth)
    if (this.accept('T')) {
      const name = this.until(';')
      this.accept(';')
      return { ...classType(name), kind: 'variable' }
    }
    const primitive = PRIMITIVES[this.text[this.position++]!]
    if (primitive === undefined) throw new InputError('it has a type that Java does not have')
    return classType(primitive)
  }

  typeParameters(): TypeParameter[] {
    const parameters: TypeParameter[] = []
    if (!this.accept('<')) return parameters
    while (!this.accept('>')) {
      const name = this.until(':')
      const bounds: JavaType[] = []
      // A bound that is an interface follows two colons.
      while (this.accept(':')) if (this.text[this.position] !== ':') bounds.push(this.type(1))
      parameters.push({ name, bound: bounds[0] ?? classType('java.lang.Object') })
    }
    return parameters
  }

  private classType(depth: number): JavaType {
    const names: string[] = []
    let args: JavaType[]
    do {
      names.push(this.until('<.;'))
      args = []
      if (this.accept('<')) while (!this.accept('>')) args.push(this.type(depth + 1))
    } while (this.accept('.'))
    this.accept(';')
    return classType(names.join('$').replaceAll('/', '.'), args)
  }

  private until(stops: string): string {
    const start = this.position
    while (!this.isAtEnd && !stops.includes(this.text[this.position]!)) this.position++
    return this.text.slice(start, this.position)
  }
}

export function parseType(text: string): JavaType {
  return new SignatureParser(text).type()
}

export function parseMethodSignature(text: string): MethodSignature {
  const parser = new SignatureParser(text)
  const typeParameters = parser.typeParameters()
  if (!parser.accept('(')) throw new InputError('it has a method without a list of parameters')
  const parameters: JavaType[] = []
  while (!parser.accept(')')) parameters.push(parser.type())
  return { typeParameters, parameters, returns: parser.type() }
}

export function parseClassSignature(text: string): ClassSignature {
  const parser = new SignatureParser(text)
  const typeParameters = parser.typeParameters()
  const supertypes: JavaType[] = []
  while (!parser.isAtEnd) supertypes.push(parser.type())
  return { typeParameters, supertypes }
}

/** A `long` or a `double` takes two of a method's local variables. */
export function slotsOf({ name }: JavaType): number {
  return name === 'long' || name === 'double' ? 2 : 1
}
