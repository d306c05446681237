import { createHash } from 'node:crypto'
import { once } from 'node:events'
import http, { type IncomingMessage } from 'node:http'
import https from 'node:https'
import { connect } from 'node:net'
import { urlToHttpOptions } from 'node:url'
import { messageOf } from '../../base/errors.js'
import { InputError } from '../classfile/input-error.js'
import type { HttpRequest, Reply } from './exchange.js'
import type { OwnHeaders } from './own-headers.js'

const MAX_REPLY_MB = 2
const MAX_SILENT = 5

function textOf(bytes: Buffer, contentType: string): string {
  try {
    const charset = /charset="?([\w-]+)/i.exec(contentType)?.[1]
    return new TextDecoder(charset, { fatal: true }).decode(bytes)
  } catch {
    return `(${bytes.length} bytes with the SHA-256 ${createHash('sha256').update(bytes).digest('hex')})`
  }
}

function reasonOf(error: unknown): string {
  return (error as NodeJS.ErrnoException).code ?? messageOf(error)
}

/** Talks to one service, and to no other address: it follows no redirect. */
export class Client {
  /** Without a slash at its end. */
  readonly address: string
  private readonly url: URL
  private silent = 0

  constructor(
    private readonly option: '--old' | '--new',
    address: string,
    private readonly own: OwnHeaders,
    private readonly seconds: number
  ) {
    const url = URL.canParse(address) ? new URL(address) : undefined
    if (url === undefined || !/^https?:$/.test(url.protocol) || url.search || url.hash)
      throw new InputError(`${option} must be an address such as http://127.0.0.1:8080.`)
    if (url.username || url.password) throw new InputError(`${option} must not hold a password. Use --header.`)
    this.url = url
    this.address = url.origin + url.pathname.replace(/\/+$/, '')
  }

  /** Called for both services first, so that nothing is written to one while the other is down. */
  async expectRunning(): Promise<void> {
    const port = Number(this.url.port || (this.url.protocol === 'https:' ? 443 : 80))
    const socket = connect(port, urlToHttpOptions(this.url).hostname!)
    try {
      await once(socket, 'connect', { signal: AbortSignal.timeout(this.seconds * 1000) })
    } catch (error) {
      throw new InputError(`Cannot connect to ${this.option} ${this.address} (${reasonOf(error)}). Is it running?`)
    } finally {
      socket.destroy()
    }
  }

  async send(request: HttpRequest): Promise<Reply> {
    const reply = await this.exchange(request)
    this.silent = reply.status === 0 ? this.silent + 1 : 0
    if (this.silent < MAX_SILENT) return reply
    throw new InputError(
      `${this.option} ${this.address} gave no reply to ${MAX_SILENT} requests in a row: ${reply.problem}.`
    )
  }

  private async exchange({ method, path, headers, body }: HttpRequest): Promise<Reply> {
    const signal = AbortSignal.timeout(this.seconds * 1000)
    // Not `fetch`, which changes paths and adds headers that curl would not send.
    const outgoing = (this.url.protocol === 'https:' ? https : http).request(this.url, {
      method,
      path: this.address.slice(this.url.origin.length) + path,
      headers: {
        accept: '*/*',
        ...this.own.addTo(headers),
        ...(body !== undefined && { 'content-length': Buffer.byteLength(body) })
      },
      agent: false,
      signal
    })
    let head = { status: 0, type: '' }
    try {
      const incoming = await new Promise<IncomingMessage>((resolve, reject) => {
        outgoing.on('response', resolve).on('error', reject)
        outgoing.on('close', () => reject(new Error('the connection was closed'))).end(body)
      })
      const { location, 'content-type': contentType = '' } = incoming.headers
      const type = this.own.hide(contentType.split(';')[0]!.trim()).toLowerCase()
      head = { status: incoming.statusCode!, type, ...(location && { location: this.own.hide(this.local(location)) }) }
      const chunks: Buffer[] = []
      let size = 0
      for await (const chunk of incoming as AsyncIterable<Buffer>) {
        size += chunk.length
        if (size > MAX_REPLY_MB * 2 ** 20) throw new Error(`it is over ${MAX_REPLY_MB} MB`)
        chunks.push(chunk)
      }
      const text = textOf(Buffer.concat(chunks), contentType)
      return { ...head, body: this.own.hideInBody(this.local(text)), at: Date.now() }
    } catch (error) {
      const problem = signal.aborted ? `it took over ${this.seconds} s` : this.own.hide(reasonOf(error))
      return { ...head, body: '', at: Date.now(), problem }
    } finally {
      outgoing.destroy()
    }
  }

  /** Each service writes its own address into links. */
  private local(text: string): string {
    return text.replaceAll(this.address, '').replaceAll(this.url.origin, '')
  }
}
