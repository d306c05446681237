import { formatLikeJava, SPECIFIER } from './numbers.js'

// The part of Jakarta's Expression Language that messages use. It is parsed into closures, and runs no other code.

export interface Variables {
  readonly locale: string
  /** `validatedValue` or an attribute; `undefined` if there is none of that name. */
  variable(name: string): unknown
}

/** Gives `undefined` if it needs a variable that does not exist. */
export type Expression = (variables: Variables) => unknown

const MAX_LENGTH = 1024
const TOKEN =
  /\s*('(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|\d+(?:\.\d+)?|formatter\.format\b|[a-z_]\w*|[=!<>+]=|&&|\|\||[-+*/%<>!?:(),])\s*/giy
const LITERALS: Readonly<Record<string, unknown>> = { true: true, false: false, null: null }
const WORDS: Readonly<Record<string, string>> = {
  mod: '%',
  div: '/',
  or: '||',
  and: '&&',
  not: '!',
  eq: '==',
  ne: '!=',
  lt: '<',
  gt: '>',
  le: '<=',
  ge: '>='
}

function isTrue(value: unknown): boolean {
  return value === true || value === 'true'
}

function isEqual(left: unknown, right: unknown): boolean {
  const isNumeric = left !== null && right !== null && (typeof left === 'number' || typeof right === 'number')
  return isNumeric ? Number(left) === Number(right) : String(left) === String(right)
}

type Operator = (left: unknown, right: unknown) => unknown
const numeric =
  (operate: (left: number, right: number) => unknown): Operator =>
  (left, right) =>
    operate(Number(left), Number(right))

/** From the loosest to the tightest. */
const OPERATORS: readonly Readonly<Record<string, Operator>>[] = [
  { '||': (left, right) => isTrue(left) || isTrue(right) },
  { '&&': (left, right) => isTrue(left) && isTrue(right) },
  { '==': isEqual, '!=': (left, right) => !isEqual(left, right) },
  {
    '<': numeric((a, b) => a < b),
    '>': numeric((a, b) => a > b),
    '<=': numeric((a, b) => a <= b),
    '>=': numeric((a, b) => a >= b)
  },
  { '+=': (left, right) => String(left) + String(right) },
  { '+': numeric((a, b) => a + b), '-': numeric((a, b) => a - b) },
  { '*': numeric((a, b) => a * b), '/': numeric((a, b) => a / b), '%': numeric((a, b) => a % b) }
]
const UNARY: Readonly<Record<string, (value: unknown) => unknown>> = {
  '!': (value) => !isTrue(value),
  '-': (value) => -Number(value),
  empty: (value) => value === null || (value as { length?: number }).length === 0
}

function applying(
  operands: readonly Expression[],
  operate: (values: unknown[], variables: Variables) => unknown
): Expression {
  return (variables) => {
    const values = operands.map((operand) => operand(variables))
    return values.includes(undefined) ? undefined : operate(values, variables)
  }
}

/** None for text that is not an expression, or that needs more of the language. */
export function parseExpression(source: string): Expression | undefined {
  const matches = source.length > MAX_LENGTH ? [] : [...source.matchAll(TOKEN)]
  if (matches.map(([whole]) => whole).join('') !== source) return undefined
  const tokens = matches.map(([, token]) => (Object.hasOwn(WORDS, token!) ? WORDS[token!]! : token!))
  const take = (token: string): boolean => tokens[0] === token && tokens.shift() !== undefined
  const expect = (token: string): void => {
    if (!take(token)) throw new SyntaxError()
  }

  function conditional(): Expression {
    const test = binary(0)
    if (!take('?')) return test
    const then = conditional()
    expect(':')
    const otherwise = conditional()
    return applying([test], ([value], variables) => (isTrue(value) ? then : otherwise)(variables))
  }

  function binary(level: number): Expression {
    const operators = OPERATORS[level]
    if (operators === undefined) return operand()
    let left = binary(level + 1)
    while (Object.hasOwn(operators, tokens[0] ?? '')) {
      const operate = operators[tokens.shift()!]!
      left = applying([left, binary(level + 1)], ([one, other]) => operate(one, other))
    }
    return left
  }

  function operand(): Expression {
    const token = tokens.shift() ?? ''
    if (Object.hasOwn(UNARY, token)) return applying([operand()], ([value]) => UNARY[token]!(value))
    if (token === '(' || token === 'formatter.format') return token === '(' ? closed(conditional()) : formatCall()
    if (/^['"]/.test(token)) return () => token.slice(1, -1).replace(/\\(.)/g, '$1')
    if (/^\d/.test(token)) return () => Number(token)
    if (!/^\w+$/.test(token)) throw new SyntaxError()
    return Object.hasOwn(LITERALS, token) ? () => LITERALS[token] : (variables) => variables.variable(token)
  }

  function closed(expression: Expression): Expression {
    expect(')')
    return expression
  }

  function formatCall(): Expression {
    expect('(')
    // The pattern must be written out, so that a caller's value can never be one.
    if (!/^['"]/.test(tokens[0] ?? '') || tokens[0]!.replace(SPECIFIER, '').includes('%')) throw new SyntaxError()
    const operands = [operand()]
    while (take(',')) operands.push(conditional())
    return closed(
      applying(operands, ([pattern, ...values], { locale }) => formatLikeJava(pattern as string, values, locale))
    )
  }

  try {
    const expression = conditional()
    return tokens.length === 0 ? expression : undefined
  } catch {
    return undefined
  }
}
