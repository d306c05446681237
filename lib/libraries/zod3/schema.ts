import { type Fields, isRecord } from '../../base/values.js'
import type { Issue, StandardSchema } from '../standard.js'

export type ErrorMap = (issue: Issue, context: { data: unknown; defaultError: string }) => { message: string }
export type Parsed = { data?: unknown; error?: { issues: Issue[] } }

interface Definition extends Fields {
  readonly typeName: string
  readonly shape?: () => Record<string, Zod3>
  readonly getter?: () => Zod3
  readonly effect?: { readonly type: string }
  readonly errorMap?: ErrorMap
}

export interface Zod3 extends StandardSchema {
  readonly _def: Definition
  _parse(input: Fields): unknown
  safeParse(value: unknown, options: Fields): Parsed
  safeParseAsync(value: unknown, options: Fields): Promise<Parsed>
}

export function isZod3(value: unknown): value is Zod3 {
  return isRecord(value) && isRecord(value._def) && typeof value._def.typeName === 'string'
}
