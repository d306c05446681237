import type { Constant, ConstantPool, MemberReference } from './constant-pool.js'
import { Cursor } from './cursor.js'

// Code is decoded to find constants, such as a field's initial value. It is never run.

/** The instructions that can move a constant. All others are `other`. */
export type Instruction =
  | { readonly op: 'constant'; readonly value: Constant | null | undefined }
  | { readonly op: 'load' | 'store'; readonly slot: number }
  | { readonly op: 'getStatic' | 'putStatic' | 'getField' | 'putField'; readonly member: MemberReference }
  | { readonly op: 'call' | 'callStatic'; readonly member: MemberReference }
  | { readonly op: 'new' | 'cast'; readonly name: string }
  | { readonly op: PlainOp }

type PlainOp = 'dup' | 'pop' | 'and' | 'newArray' | 'arrayStore' | 'branch' | 'return' | 'throw' | 'other'

const FIELD_OPS = ['getStatic', 'putStatic', 'getField', 'putField'] as const
/** What the opcodes from 1 to 15 push. */
const SMALL_CONSTANTS = [null, -1, 0, 1, 2, 3, 4, 5, 0n, 1n, 0, 1, 2, 0, 1]

/** The opcodes without an operand that matters here: the first, the last, and the operand's length. */
const PLAIN: readonly (readonly [number, number, number, PlainOp])[] = [
  [0x4f, 0x56, 0, 'arrayStore'],
  [0x57, 0x57, 0, 'pop'],
  [0x59, 0x59, 0, 'dup'],
  [0x7e, 0x7e, 0, 'and'],
  [0x84, 0x84, 2, 'other'],
  [0x99, 0xa8, 2, 'branch'],
  [0xa9, 0xa9, 1, 'branch'],
  [0xac, 0xb1, 0, 'return'],
  [0xbc, 0xbc, 1, 'newArray'],
  [0xbd, 0xbd, 2, 'newArray'],
  [0xbf, 0xbf, 0, 'throw'],
  [0xc1, 0xc1, 2, 'other'],
  [0xc5, 0xc5, 3, 'other'],
  [0xc6, 0xc7, 2, 'branch'],
  [0xc8, 0xc9, 4, 'branch']
]

function skipSwitch(cursor: Cursor, isTable: boolean): void {
  cursor.skip((-cursor.position & 3) + 4)
  const first = cursor.u4() | 0
  cursor.skip(isTable ? ((cursor.u4() | 0) - first + 1) * 4 : first * 8)
}

/** The numbers are the opcodes of the JVM specification, chapter 7. */
function decode(cursor: Cursor, pool: ConstantPool): Instruction {
  const isWide = cursor.u1() === 0xc4
  if (!isWide) cursor.position--
  const code = cursor.u1()
  const within = (first: number, last: number): boolean => code >= first && code <= last
  const slot = (): number => (isWide ? cursor.u2() : cursor.u1())

  if (within(0x01, 0x0f)) return { op: 'constant', value: SMALL_CONSTANTS[code - 1] }
  if (code === 0x10) return { op: 'constant', value: (cursor.u1() << 24) >> 24 }
  if (code === 0x11) return { op: 'constant', value: (cursor.u2() << 16) >> 16 }
  if (within(0x12, 0x14)) return { op: 'constant', value: pool.constant(code === 0x12 ? cursor.u1() : cursor.u2()) }
  if (within(0x15, 0x19)) return { op: 'load', slot: slot() }
  if (within(0x1a, 0x2d)) return { op: 'load', slot: (code - 0x1a) % 4 }
  if (within(0x36, 0x3a)) return { op: 'store', slot: slot() }
  if (within(0x3b, 0x4e)) return { op: 'store', slot: (code - 0x3b) % 4 }
  if (within(0xb2, 0xb5)) return { op: FIELD_OPS[code - 0xb2]!, member: pool.member(cursor.u2()) }
  if (code === 0xbb || code === 0xc0) return { op: code === 0xbb ? 'new' : 'cast', name: pool.className(cursor.u2()) }
  if (within(0xb6, 0xba)) {
    const member = pool.member(cursor.u2())
    if (code >= 0xb9) cursor.skip(2)
    return { op: code === 0xb8 || code === 0xba ? 'callStatic' : 'call', member }
  }
  if (within(0xaa, 0xab)) {
    skipSwitch(cursor, code === 0xaa)
    return { op: 'branch' }
  }
  const [, , length = 0, op = 'other'] = PLAIN.find(([first, last]) => within(first, last)) ?? []
  cursor.skip(isWide ? length * 2 : length)
  return { op }
}

export function decodeInstructions(code: Buffer, pool: ConstantPool): Instruction[] {
  const cursor = new Cursor(code)
  const instructions: Instruction[] = []
  while (!cursor.isAtEnd) instructions.push(decode(cursor, pool))
  return instructions
}
