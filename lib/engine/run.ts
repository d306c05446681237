import type { Request } from '../base/context.js'
import { failure } from '../base/errors.js'
import type { BindingResult, RunState } from '../check/binding-result.js'
import { type Report, report } from '../messages/report.js'
import type { SecretTest } from '../schema/secrets.js'
import type { Engine } from './engine.js'

/** Yields what it has to wait for. So one piece of code serves sync and async validators, and the first cost no promise. */
export type Work<Result = void> = Generator<PromiseLike<unknown>, Result, unknown>

/** Calls `onLeave` if the caller has left, or when they do. Returns a function that stops watching. */
export type CallerWatch = (onLeave: () => void) => () => void

/** The validation of one request, or of one value outside a request. */
export class Run implements RunState {
  count = 0
  /** False skips the async constraints. */
  canWait = true
  /** In the order of the reply. */
  readonly results: BindingResult[] = []
  private instant: Date | undefined = undefined
  private controller: AbortController | undefined = undefined

  constructor(
    readonly engine: Engine,
    readonly request?: Request,
    private readonly locale?: string
  ) {}

  get isFull(): boolean {
    return this.count > this.engine.limits.errors
  }

  get isSecret(): SecretTest {
    return this.engine.isSecret
  }

  /** One instant for the whole request. */
  now(): Date {
    return (this.instant ??= this.engine.now())
  }

  get signal(): AbortSignal {
    return (this.controller ??= new AbortController()).signal
  }

  report(results: readonly BindingResult[] = this.results): Report {
    const { engine, request } = this
    const { locale } = engine.options
    // A unit test's stand-in for a request has no `raw`.
    const wanted = this.locale ?? (request?.raw && (locale ? locale(request) : request.raw.headers['accept-language']))
    return report(results, engine.chooseLanguage(wanted), engine.limits.errors)
  }

  /** Does the work and calls back once: before returning, unless the work has to wait. */
  execute<Result>(work: Work<Result>, done: (error?: Error, result?: Result) => void, watch?: CallerWatch): void {
    let isOver = false
    let timer: NodeJS.Timeout | undefined
    let stopWatching: (() => void) | undefined
    const end = (error?: Error, result?: Result): void => {
      isOver = true
      if (timer !== undefined) clearTimeout(timer)
      stopWatching?.()
      done(error, result)
    }
    const abort = (reason: Error): void => {
      ;(this.controller ??= new AbortController()).abort(reason)
      end(reason)
    }
    const resume = (method: 'next' | 'throw', value?: unknown): void => {
      if (isOver) return
      let next: IteratorResult<PromiseLike<unknown>, Result>
      try {
        next = work[method](value)
      } catch (error) {
        return end(error as Error)
      }
      if (next.done) return end(undefined, next.value)
      Promise.resolve(next.value).then(
        (result) => resume('next', result),
        (error: unknown) => resume('throw', error)
      )
      if (timer !== undefined) return
      const { validationMs } = this.engine.limits
      timer = setTimeout(() => abort(new failure.Timeout(validationMs)), validationMs)
      stopWatching = watch?.(() => isOver || abort(new failure.CallerLeft()))
    }
    resume('next')
  }
}
