import { accessSync, constants, existsSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { messageOf } from '../../base/errors.js'
import { isRecord } from '../../base/values.js'
import { InputError } from '../classfile/input-error.js'
import { isProbeHeader } from './encode.js'
import type { Exchange } from './exchange.js'

const FORMAT = 'fastify-spring-validation/recording/1'
const MAX_MB = 200

/** Called before the first request, because a run with `--writes` cannot simply be repeated. */
export function expectWritable(file: string, force: boolean): void {
  if (existsSync(file) && !force) throw new InputError(`${file} exists. Add --force to overwrite it.`)
  try {
    if (existsSync(file) && statSync(file).isDirectory()) throw new Error('it is a folder')
    accessSync(existsSync(file) ? file : dirname(file), constants.W_OK)
  } catch (error) {
    throw new InputError(`Cannot write ${file}: ${messageOf(error)}`)
  }
}

/** One exchange on each line, which suits `git diff`. */
export function saveRecording(file: string, exchanges: readonly Exchange[]): void {
  const lines = exchanges.map((exchange) => JSON.stringify(exchange))
  if (lines.reduce((size, line) => size + Buffer.byteLength(line), 0) > (MAX_MB - 1) * 2 ** 20)
    throw new InputError(`The recording would be over ${MAX_MB} MB. Split it with --only or --skip.`)
  try {
    writeFileSync(file, `{"format":"${FORMAT}","exchanges":[\n${lines.join(',\n')}\n]}\n`)
  } catch (error) {
    throw new InputError(`Cannot write ${file}: ${messageOf(error)}`)
  }
}

const isText = (value: unknown): value is string => typeof value === 'string'
const isTextIfSet = (value: unknown): boolean => value === undefined || isText(value)

function isRequest(request: unknown): boolean {
  if (!isRecord(request)) return false
  const { method, path, headers, body } = request
  if (!isText(method) || !/^(?:GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS|TRACE)$/.test(method)) return false
  if (!isText(path) || !/^\/[!-~]*$/.test(path) || !isTextIfSet(body) || !isRecord(headers)) return false
  return Object.entries(headers).every(([name, value]) => isText(value) && isProbeHeader(name, value))
}

function isExchange(exchange: unknown): exchange is Exchange {
  if (!isRecord(exchange) || !isRecord(exchange.probe) || !isRecord(exchange.reply)) return false
  const { route, field, change, isValid, stubs, request } = exchange.probe
  const { status, type, location, body, at, problem } = exchange.reply
  return (
    [route, field, change, type, body].every(isText) &&
    [location, problem].every(isTextIfSet) &&
    [status, at].every(Number.isInteger) &&
    (isValid === undefined || typeof isValid === 'boolean') &&
    Array.isArray(stubs) &&
    stubs.every(isText) &&
    isRequest(request)
  )
}

export function loadRecording(file: string): Exchange[] {
  const stats = statSync(file, { throwIfNoEntry: false })
  // It is not quoted, since it may be an address with a password.
  if (!stats?.isFile()) throw new InputError('--old must be an address such as http://127.0.0.1:8080, or a saved file.')
  if (stats.size > MAX_MB * 2 ** 20) throw new InputError(`${file} is over ${MAX_MB} MB.`)
  let recording: unknown
  try {
    recording = JSON.parse(readFileSync(file, 'utf8'))
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw new InputError(`Cannot read ${file}: ${messageOf(error)}`)
  }
  if (!isRecord(recording) || recording.format !== FORMAT || !Array.isArray(recording.exchanges))
    throw new InputError(`${file} is not a whole recording from --save.`)
  const broken = recording.exchanges.findIndex((exchange) => !isExchange(exchange))
  if (broken >= 0) throw new InputError(`Request ${broken + 1} in ${file} is damaged.`)
  return recording.exchanges as Exchange[]
}
