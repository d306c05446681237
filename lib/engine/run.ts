import type { Request } from '../base/context.js'
import { asServerError, failure } from '../base/errors.js'
import type { BindingResult, RunState } from '../check/binding-result.js'
import { type Report, report } from '../messages/report.js'
import type { SecretTest } from '../schema/secrets.js'
import type { Engine } from './engine.js'

/** Yields what it has to wait for. So one piece of code serves sync and async validators, and the first cost no promise. */
export type Work<Result = void> = Generator<PromiseLike<unknown>, Result, unknown>

export interface Caller {
  readonly hasLeft: boolean
  /** Calls `onLeave` when they leave. Returns a function that stops watching. */
  watch(onLeave: () => void): () => void
}

const SETTLED = Promise.resolve()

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

  /** Words the errors. `subject` is what the message says has failed, in place of the results' names. */
  report(results: readonly BindingResult[] = this.results, subject?: string): Report {
    const { engine, request } = this
    const { locale } = engine.options
    try {
      // A unit test's stand-in for a request has no `raw`.
      const wanted =
        this.locale ?? (request?.raw && (locale ? locale(request) : request.raw.headers['accept-language']))
      return report(results, engine.chooseLanguage(wanted), engine.limits.errors, subject)
    } catch (error) {
      // The app's `locale` function may throw.
      throw asServerError(error)
    }
  }

  /** Does the work and calls back once: before returning, unless the work has to wait. */
  execute(work: Work, done: (error?: Error) => void, caller?: Caller): void {
    let first: IteratorResult<PromiseLike<unknown>>
    try {
      first = work.next()
    } catch (error) {
      return done(error as Error)
    }
    if (first.done) done()
    else this.wait(work, first.value, done, caller)
  }

  private wait(work: Work, first: PromiseLike<unknown>, done: (error?: Error) => void, caller?: Caller): void {
    let isOver = false
    let timer: NodeJS.Timeout | undefined
    let stopWatching: (() => void) | undefined
    const end = (error?: Error): void => {
      isOver = true
      if (timer !== undefined) clearTimeout(timer)
      stopWatching?.()
      done(error)
    }
    const resume = (value: unknown, isRejected = false): void => {
      if (isOver) return
      let next: IteratorResult<PromiseLike<unknown>>
      try {
        next = isRejected ? work.throw(value) : work.next(value)
      } catch (error) {
        return end((error as Error | undefined) || asServerError(error))
      }
      if (next.done) end()
      else Promise.resolve(next.value).then(resume, reject)
    }
    const reject = (error: unknown): void => resume(error, true)
    const setLimits = (): void => {
      if (isOver) return
      const abort = (reason: Error): void => {
        ;(this.controller ??= new AbortController()).abort(reason)
        end(reason)
      }
      if (caller?.hasLeft) return abort(new failure.CallerLeft())
      const { validationMs } = this.engine.limits
      timer = setTimeout(() => abort(new failure.Timeout(validationMs)), validationMs)
      stopWatching = caller?.watch(() => isOver || abort(new failure.CallerLeft()))
    }
    Promise.resolve(first).then(resume, reject)
    if (caller?.hasLeft) return setLimits()
    // Work that needs no I/O, such as a cache hit, has ended by then, and is spared the timer and the listener.
    void SETTLED.then(() => process.nextTick(setLimits))
  }
}
