import type { FastifyReply, FastifyRequest } from 'fastify'
import { failure } from '../base/errors.js'
import type { Fields } from '../base/values.js'
import type { Findings, Tally } from '../check/findings.js'
import type { Clock } from '../constraints/built-in.js'
import type { Language } from '../messages/languages.js'
import { type Report, report } from '../messages/report.js'
import type { Sites } from '../messages/sites.js'
import type { Argument } from './argument.js'
import type { Engine } from './engine.js'

/** Yields what it has to wait for. So one piece of code serves sync and async validators, and the first cost no promise. */
export type Work = Generator<PromiseLike<unknown>, void, unknown>

/** The state of validating one request, or one value outside a request. */
export class Session implements Tally, Clock {
  count = 0
  full = false
  /** In the order of the reply. */
  readonly sources: Findings[] = []
  headerObject: Fields | undefined = undefined
  arguments: Map<Argument, Findings> | undefined = undefined
  /** The validators that wait until every source is bound. */
  later: Work[] | undefined = undefined
  private instant: Date | undefined = undefined
  private controller: AbortController | undefined = undefined

  constructor(
    readonly engine: Engine,
    readonly request: FastifyRequest | undefined,
    private readonly locale?: string
  ) {}

  increase(): void {
    this.full = ++this.count > this.engine.limits.errors
  }

  /** One instant for the whole request. */
  now(): Date {
    return (this.instant ??= this.engine.now())
  }

  get signal(): AbortSignal {
    return (this.controller ??= new AbortController()).signal
  }

  report(sources: readonly Findings[], sites: Sites = this.engine.sites): Report {
    const { engine, request } = this
    const language: Language = request ? engine.languageOf(request) : engine.languages.choose(this.locale)
    return report(sources, language, sites, engine.limits.errors)
  }

  /** Runs the work and calls back once: before returning, unless the work has to wait. */
  run(work: Work, reply: FastifyReply | undefined, done: (error?: Error) => void): void {
    let first: IteratorResult<PromiseLike<unknown>>
    try {
      first = work.next()
    } catch (error) {
      return done(error as Error)
    }
    if (first.done) return done()

    let isOver = false
    const end = (error?: Error): void => {
      isOver = true
      clearTimeout(timer)
      reply?.raw.off('close', onClose)
      done(error)
    }
    const abort = (reason: Error): void => {
      ;(this.controller ??= new AbortController()).abort(reason)
      end(reason)
    }
    const resume = (step: () => IteratorResult<PromiseLike<unknown>>): void => {
      if (isOver) return
      let next: IteratorResult<PromiseLike<unknown>>
      try {
        next = step()
      } catch (error) {
        return end(error as Error)
      }
      if (next.done) end()
      else wait(next.value)
    }
    const wait = (pending: PromiseLike<unknown>): void => {
      Promise.resolve(pending).then(
        (value) => resume(() => work.next(value)),
        (error: unknown) => resume(() => work.throw(error))
      )
    }
    const { validationMs } = this.engine.limits
    const timer = setTimeout(() => abort(new failure.Timeout(validationMs)), validationMs)
    // The request's own `close` comes as soon as its body is read; the response's comes when the caller leaves.
    const onClose = (): void => abort(new failure.CallerLeft())
    reply?.raw.on('close', onClose)
    wait(first.value)
    if (reply?.raw.destroyed) onClose()
  }
}
