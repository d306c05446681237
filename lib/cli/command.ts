import { parseArgs, type ParseArgsConfig } from 'node:util'
import { didYouMean } from '../base/expect.js'
import { InputError } from './classfile/input-error.js'

export const PROGRAM = 'fastify-spring-validation'

export const EXIT = { ok: 0, differences: 1, wrongCall: 2 } as const

export interface Command {
  readonly help: string
  run(args: string[]): Promise<number>
}

type Options = NonNullable<ParseArgsConfig['options']>
type Values<T extends Options> = ReturnType<typeof parseArgs<{ options: T; allowPositionals: true }>>['values']

/** A command's options and its one file. No error quotes a value, which could be a piece of an unquoted `--header`. */
export function readArguments<T extends Options>(args: string[], options: T): { file?: string; values: Values<T> } {
  const seen = new Set<string>()
  for (const token of parseArgs({ args, options, strict: false, tokens: true }).tokens) {
    if (token.kind !== 'option') continue
    const { name, rawName, value, inlineValue } = token
    const option = Object.hasOwn(options, name) ? options[name] : undefined
    if (option === undefined)
      throw new InputError(`Unknown option ${rawName}. ${didYouMean(name, Object.keys(options))}See --help.`)
    if (option.type === 'boolean' && value !== undefined) throw new InputError(`${rawName} takes no value.`)
    if (option.type === 'string' && (!value || (!inlineValue && value.startsWith('-'))))
      throw new InputError(`${rawName} needs a value.`)
    if (seen.has(name) && !option.multiple) throw new InputError(`${rawName} can be given only once.`)
    seen.add(name)
  }
  const { positionals, values } = parseArgs({ args, options, allowPositionals: true })
  if (positionals.length > 1) throw new InputError('Give only one jar. Put quotes around a value that has spaces.')
  return { file: positionals[0], values }
}
