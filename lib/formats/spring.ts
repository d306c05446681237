import { STATUS_CODES } from 'node:http'
import { cut, toJsonText } from '../base/values.js'
import type { ErrorBody, ErrorOptions } from '../engine/options.js'
import { ValidationError } from '../engine/validation-error.js'

const MAX_MESSAGE = 4096

let lastStamp = { time: NaN, second: NaN, start: '', text: '' }

/** Errors come in bursts, and formatting a date costs as much as wording one. */
function stamp(now: Date): string {
  const time = now.getTime()
  if (time === lastStamp.time) return lastStamp.text
  const second = Math.floor(time / 1000)
  const start = second === lastStamp.second ? lastStamp.start : now.toISOString().slice(0, -4)
  lastStamp = { time, second, start, text: `${start}${String(time - second * 1000).padStart(3, '0')}+00:00` }
  return lastStamp.text
}

/** What every format is made from: the Spring body without its `errors`. */
export function summarize(error: Error, status: number, path: string, now: Date, options: ErrorOptions): ErrorBody {
  const reason = STATUS_CODES[status] ?? `Http Status ${status}`
  return {
    timestamp: options.timestamp ? options.timestamp(now) : stamp(now),
    status,
    error: reason,
    message: status >= 500 && !options.exposeServerErrors ? reason : cut(String(error.message), MAX_MESSAGE),
    path
  }
}

export function springBody(summary: ErrorBody, error: Error): ErrorBody {
  if (!(error instanceof ValidationError)) return summary
  const { message, path, ...start } = summary
  return { ...start, errors: error.errors, message, path }
}

/** The same as text, without making objects of the errors first. */
export function springJson(summary: ErrorBody, error: Error): string {
  if (!(error instanceof ValidationError) || summary.timestamp !== lastStamp.text) {
    return JSON.stringify(springBody(summary, error))
  }
  const { status, message, path } = summary
  const start = `{"timestamp":"${lastStamp.text}","status":${status},"error":"${summary.error}"`
  return `${start},"errors":${error.errorsAsJson},"message":${toJsonText(message)},"path":${toJsonText(path)}}`
}
