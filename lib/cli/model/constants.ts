import type { Instruction } from '../classfile/bytecode.js'
import { type ClassFile, has, type Method } from '../classfile/class-file.js'
import type { Constant, MemberReference } from '../classfile/constant-pool.js'
import { LIMITS } from '../classfile/limits.js'
import { parseMethodSignature, slotsOf } from '../classfile/signatures.js'
import type { Classes } from './classes.js'

// Follows constants through straight-line code, to learn what a field starts with or what a getter returns.

interface NewObject {
  readonly kind: 'object'
  readonly name: string
  constructorCall?: { readonly descriptor: string; readonly args: Held[] }
}

/** What a variable holds. `undefined` stands for all that only running the code would tell. */
export type Held =
  | Constant
  | null
  | undefined
  | NewObject
  | { readonly kind: 'this' }
  | { readonly kind: 'parameter'; readonly index: number }
  | { readonly kind: 'field'; readonly name: string }
  | { readonly kind: 'static'; readonly owner: string; readonly name: string }
  | { readonly kind: 'collection'; readonly items: readonly Held[] }

export interface Trace {
  /** What it stores in the fields of `this`. */
  readonly fields: Map<string, Held>
  readonly statics: Map<string, Held>
  returns: Held
}

const MAX_STEPS = 200_000
const THIS: Held = { kind: 'this' }
const BOXES = /^java\.(?:lang\.(?:Integer|Long|Short|Byte|Double|Float|Boolean|Character)|math\.Big\w+)$/
const COLLECTIONS = /^(?:java\.util\.[\w.]*(?:List|Set|Map|Collections|Deque)|kotlin\.collections\.\w+)$/
const KNOWN_STATICS: Readonly<Record<string, number>> = { FALSE: 0, TRUE: 1, ZERO: 0, ONE: 1, TEN: 10 }

export function isKind<Kind extends string>(held: Held, kind: Kind): held is Extract<Held, { kind: Kind }> {
  return typeof held === 'object' && held?.kind === kind
}

/** A number in a box or an empty collection stands for its value. */
function settled(held: Held): Held {
  if (!isKind(held, 'object')) return held
  const args = held.constructorCall?.args
  if (BOXES.test(held.name) && args?.length === 1) return args[0]
  const isEmpty = args?.every((capacity) => typeof capacity === 'number')
  return COLLECTIONS.test(held.name) && isEmpty ? { kind: 'collection', items: [] } : held
}

class Tracer {
  readonly trace: Trace = { fields: new Map(), statics: new Map(), returns: undefined }
  private steps = 0

  constructor(private readonly classes: Classes) {}

  /** Gives what the method returns. */
  run(method: Method, args: readonly Held[], depth: number): Held {
    if (depth > LIMITS.depth || this.steps > MAX_STEPS) return undefined
    const locals: Held[] = has(method, 'static') ? [] : [THIS]
    for (const [index, { type }] of method.parameters.entries()) {
      locals.push(args[index])
      locals.length += slotsOf(type) - 1
    }
    const stack: Held[] = []
    let hasBranched = false
    for (const instruction of method.instructions()) {
      this.steps++
      hasBranched ||= instruction.op === 'branch'
      if (instruction.op === 'return' && !hasBranched) return settled(stack.pop())
      // After a branch, a store may be skipped, and its value may come from either side.
      if (hasBranched && instruction.op === 'putField') this.trace.fields.set(instruction.member.name, undefined)
      else if (!hasBranched) this.step(instruction, stack, locals, depth)
    }
    return undefined
  }

  private step(instruction: Instruction, stack: Held[], locals: Held[], depth: number): unknown {
    switch (instruction.op) {
      case 'constant':
        return stack.push(instruction.value)
      case 'load':
        return stack.push(locals[instruction.slot])
      case 'store':
        return (locals[instruction.slot] = stack.pop())
      case 'dup':
        return stack.push(stack.at(-1))
      case 'pop':
        return stack.pop()
      case 'cast':
        return undefined
      case 'new':
        return stack.push({ kind: 'object', name: instruction.name })
      case 'newArray':
        return stack.push(stack.pop() === 0 ? { kind: 'collection', items: [] } : undefined)
      case 'arrayStore':
        return stack.splice(-3)
      case 'and':
        return stack.splice(-2, 2, undefined)
      case 'getStatic': {
        const { owner, name } = instruction.member
        const isKnown = BOXES.test(owner) && Object.hasOwn(KNOWN_STATICS, name)
        return stack.push(isKnown ? KNOWN_STATICS[name] : { kind: 'static', owner, name })
      }
      case 'putStatic':
        return this.trace.statics.set(instruction.member.name, settled(stack.pop()))
      case 'getField':
        return stack.push(stack.pop() === THIS ? { kind: 'field', name: instruction.member.name } : undefined)
      case 'putField': {
        const [value, target] = [settled(stack.pop()), stack.pop()]
        return (target === THIS || target === undefined) && this.trace.fields.set(instruction.member.name, value)
      }
      case 'call':
      case 'callStatic':
        return this.call(instruction.member, instruction.op === 'callStatic', stack, depth)
      default:
        // Its effect on the stack is not known, so nothing on the stack is.
        return stack.splice(0)
    }
  }

  private call(member: MemberReference, isStatic: boolean, stack: Held[], depth: number): void {
    const { owner, name, descriptor } = member
    const { parameters, returns } = parseMethodSignature(descriptor)
    const args = parameters.map(() => settled(stack.pop())).reverse()
    const target = isStatic ? undefined : stack.pop()
    const follow = (): Held => {
      const method = findMethod(this.classes.find(owner), name, descriptor)
      return method && this.run(method, args, depth + 1)
    }
    if (name === '<init>' && target === THIS) follow()
    else if (name === '<init>' && isKind(target, 'object')) target.constructorCall = { descriptor, args }
    if (returns.name === 'void') return
    if (BOXES.test(owner) && name === 'valueOf' && args.length === 1) stack.push(args[0])
    else if (owner === 'java.lang.String' && name === 'valueOf')
      stack.push(isKind(args[0], 'field') ? args[0] : undefined)
    else if (isStatic && COLLECTIONS.test(owner)) stack.push(collection(member, args))
    // Lombok moves the initializer of a `@Builder.Default` field to such a method.
    else stack.push(name.startsWith('$default$') ? follow() : undefined)
  }
}

function collection({ owner, name }: MemberReference, args: Held[]): Held {
  const isListing = !owner.endsWith('Map') && /^(?:of|listOf|setOf|singleton(?:List)?)$/.test(name)
  return args.length === 0 || isListing ? { kind: 'collection', items: args } : undefined
}

export function findMethod(file: ClassFile | undefined, name: string, descriptor?: string): Method | undefined {
  return file?.methods.find((one) => one.name === name && (descriptor ?? one.descriptor) === one.descriptor)
}

export function trace(method: Method, classes: Classes, args?: readonly Held[]): Trace {
  const tracer = new Tracer(classes)
  const given = args ?? method.parameters.map((_, index): Held => ({ kind: 'parameter', index }))
  tracer.trace.returns = tracer.run(method, given, 0)
  return tracer.trace
}

/** It throws by itself, or calls one of the usual helpers that do. */
export function canThrow(method: Method): boolean {
  const guard = /\.(?:Objects\.require|(?:Assert|Validate|Preconditions)\.)/
  return method
    .instructions()
    .some(
      (one) => one.op === 'throw' || (one.op === 'callStatic' && guard.test(`${one.member.owner}.${one.member.name}`))
    )
}

/** The names of the fields that a method's code reads or writes. */
export function fieldsUsedBy(method: Method): string[] {
  return method.instructions().flatMap((one) => (one.op === 'getField' || one.op === 'putField' ? one.member.name : []))
}

/** The classes that a method's code names with `.class`. */
export function classesNamedIn(method: Method | undefined): string[] {
  return (method?.instructions() ?? []).flatMap((one) =>
    one.op === 'constant' && isKind(one.value, 'class') ? one.value.name : []
  )
}

/**
 * The default values of a Kotlin function's parameters, by position. The compiler writes a second function with a bit
 * mask, which tests one bit for each parameter that has a default, and then stores that default.
 */
export function kotlinDefaults(method: Method, owner: ClassFile, classes: Classes): Map<number, Held> {
  const isConstructor = method.name === '<init>'
  const own = method.descriptor.slice(1, method.descriptor.indexOf(')'))
  const start = isConstructor ? `(${own}I` : `(L${owner.name.replaceAll('.', '/')};${own}I`
  const twin = owner.methods.find(
    ({ name, descriptor, access }) =>
      name === (isConstructor ? name : `${method.name}$default`) && access & 0x1000 && descriptor.startsWith(start)
  )
  const code = twin?.instructions() ?? []
  const positions = new Map<number, number>()
  method.parameters.reduce((slot, { type }, index) => (positions.set(slot, index), slot + slotsOf(type)), 1)

  const defaults = new Map<number, Held>()
  for (const [at, { op }] of code.entries()) {
    if (op !== 'and' || code[at + 1]?.op !== 'branch') continue
    for (let end = at + 2; end < Math.min(code.length, at + 100); end++) {
      const store = code[end]!
      if (store.op !== 'store' || !positions.has(store.slot)) continue
      const instructions = (): Instruction[] => [...code.slice(at + 2, end), { op: 'return' }]
      defaults.set(positions.get(store.slot)!, trace({ ...method, instructions }, classes, []).returns)
      break
    }
  }
  return defaults
}
