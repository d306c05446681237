import { cached } from '../../base/values.js'
import { type ClassFile, has, type Member, type Method } from '../classfile/class-file.js'
import type { ClassPath } from '../classfile/class-path.js'
import { InputError } from '../classfile/input-error.js'
import { LIMITS } from '../classfile/limits.js'
import { classType, type JavaType, type TypeParameter } from '../classfile/signatures.js'

type Bindings = ReadonlyMap<string, JavaType>

/** A class or one of its supertypes, with the type arguments that it has there. */
export interface Ancestor {
  readonly type: JavaType
  /** Missing for the JDK's classes, and for others that are not in the jar. */
  readonly file: ClassFile | undefined
  readonly bindings: Bindings
}

/** A field or method whose type variables are filled in. */
export type Resolved<Declared extends Member> = Declared & { readonly owner: ClassFile }

/** A method, and then those that it overrides. */
export type Overrides = readonly [Resolved<Method>, ...Resolved<Method>[]]

export const OBJECT = 'java.lang.Object'
export const APPLICATION = 'org.springframework.boot.autoconfigure.SpringBootApplication'

const FRAMEWORK =
  /^(?:javax?|jakarta|kotlinx?|lombok|org\.springframework(?!\.samples)|org\.hibernate|org\.springdoc|springfox|io\.swagger|com\.fasterxml|tools\.jackson|org\.jetbrains|org\.jspecify)\./

export function simpleName(name: string): string {
  return name.split(/[.$]/).findLast(Boolean) ?? name
}

export function packageOf(name: string): string {
  return name.slice(0, Math.max(0, name.lastIndexOf('.')))
}

export function describeType({ kind, name, args }: JavaType, nameOf = simpleName): string {
  const inner = args.map((arg) => describeType(arg, nameOf)).join(', ')
  return kind === 'array' ? `${inner}[]` : inner === '' ? nameOf(name) : `${nameOf(name)}<${inner}>`
}

export function keyOf(type: JavaType): string {
  return describeType(type, (name) => name)
}

function sizeOf({ args }: JavaType): number {
  return args.reduce((sum, arg) => sum + sizeOf(arg), 1)
}

/** Gives a type without variables and wildcards. */
function resolve(type: JavaType, bindings: Bindings): JavaType {
  const { kind, name, args, annotations } = type
  if (kind === 'class' || kind === 'array') {
    if (args.length === 0) return type
    const resolved = { ...type, args: args.map((arg) => resolve(arg, bindings)) }
    if (sizeOf(resolved) <= LIMITS.typeSize) return resolved
    throw new InputError(`The type arguments of ${name} name more than ${LIMITS.typeSize} classes`)
  }
  const actual = kind === 'wildcard' ? resolve(args[0]!, bindings) : (bindings.get(name) ?? classType(OBJECT))
  return { ...actual, annotations: [...annotations, ...actual.annotations] }
}

function bind(parameters: readonly TypeParameter[], args: readonly JavaType[], outer?: Bindings): Bindings {
  const bindings = new Map(outer)
  for (const [index, { name, bound }] of parameters.entries()) {
    const given = args[index]
    bindings.set(name, given === undefined || given.name === OBJECT ? resolve(bound, bindings) : given)
  }
  return bindings
}

function erasure({ kind, name, args }: JavaType): string {
  return kind === 'array' ? `${erasure(args[0]!)}[]` : name
}

/** Answers what reflection would: supertypes, inherited members and their generic types. */
export class Classes {
  private readonly hierarchies = new Map<string, Ancestor[]>()
  private readonly own: ReadonlySet<string>

  constructor(private readonly classPath: ClassPath) {
    // A shaded jar has the frameworks' classes among its own.
    const isShaded = classPath.ownClasses.includes('org.springframework.web.bind.annotation.RequestMapping')
    this.own = new Set(isShaded || classPath.ownClasses.includes(APPLICATION) ? [] : classPath.ownClasses)
  }

  /**
   * What the frameworks' classes mean is known by name, so it does not matter whether the jar has them. A team's own
   * classes can be in such a package too: Swagger Codegen writes them to `io.swagger`.
   */
  isFramework(name: string): boolean {
    return FRAMEWORK.test(name) && !this.own.has(name)
  }

  find(name: string): ClassFile | undefined {
    return this.isFramework(name) && !name.startsWith('org.springframework.') ? undefined : this.classPath.find(name)
  }

  /** The class, its superclasses, and then all their interfaces. */
  hierarchy(type: JavaType | string): readonly Ancestor[] {
    const start = typeof type === 'string' ? classType(type) : type
    return cached(this.hierarchies, keyOf(start), () => {
      const found = new Map<string, Ancestor>()
      const visit = (next: JavaType, depth: number): void => {
        if (found.has(next.name) || next.name === OBJECT) return
        if (depth > LIMITS.depth)
          throw new InputError(`${start.name} has more than ${LIMITS.depth} levels of supertypes`)
        const file = this.find(next.name)
        const bindings = bind(file?.typeParameters ?? [], next.args)
        found.set(next.name, { type: next, file, bindings })
        for (const parent of file?.supertypes ?? []) visit(resolve(parent, bindings), depth + 1)
      }
      // The result is shared, so it must not have the annotations of one place.
      const bare = (one: JavaType): JavaType => ({ ...one, annotations: [], args: one.args.map(bare) })
      visit(bare(start), 0)
      return [...found.values()]
    })
  }

  /** The first supertype that has one of these names. */
  ancestor(type: JavaType | string, names: string | RegExp): JavaType | undefined {
    const matches = (name: string): boolean => (typeof names === 'string' ? name === names : names.test(name))
    return this.hierarchy(type).find((one) => matches(one.type.name))?.type
  }

  /** The instance fields, from those of the topmost class down. */
  fields(type: JavaType): Resolved<Member>[] {
    return this.hierarchy(type)
      .toReversed()
      .flatMap(({ file, bindings }) =>
        (file?.fields ?? [])
          .filter((field) => !has(field, 'static') && !has(field, 'synthetic'))
          .map((field) => ({ ...field, type: resolve(field.type, bindings), owner: file! }))
      )
  }

  /** The instance methods, the class's own first. */
  methods(type: JavaType | string): Overrides[] {
    const bySignature = new Map<string, Resolved<Method>[]>()
    for (const ancestor of this.hierarchy(type)) {
      for (const method of ancestor.file?.methods ?? []) {
        if (has(method, 'static') || has(method, 'synthetic') || method.name === '<init>') continue
        const resolved = this.resolveMethod(method, ancestor)
        const signature = `${method.name}(${resolved.parameters.map((one) => erasure(one.type)).join()})`
        cached(bySignature, signature, () => []).push(resolved)
      }
    }
    return [...bySignature.values()] as unknown as Overrides[]
  }

  /** The constructors and static methods of the class itself. */
  factories(type: JavaType): Resolved<Method>[] {
    const [own] = this.hierarchy(type)
    return (own?.file?.methods ?? [])
      .filter((method) => !has(method, 'synthetic') && (method.name === '<init>' || has(method, 'static')))
      .map((method) => this.resolveMethod(method, own!))
  }

  private resolveMethod(method: Method, { file, bindings: outer }: Ancestor): Resolved<Method> {
    const bindings = method.typeParameters.length === 0 ? outer : bind(method.typeParameters, [], outer)
    const parameters = method.parameters.map((one) => ({ ...one, type: resolve(one.type, bindings) }))
    return { ...method, parameters, type: resolve(method.type, bindings), owner: file! }
  }
}
