// Sends requests with `fetch`, a few at a time, with time-outs and retries.
//
// No error that leaves this folder has a `cause`, or quotes `fetch` or a server: those spell out hosts, URLs and keys.
import { ResourceError } from '@twinframe/core/errors'
import { onAbort } from '../abort'
import type { HttpOptions } from '../address'
import { iterateStream } from '../web-streams'

const DEFAULTS = { retries: 5, timeoutMs: 30_000 }
const MOST_REQUESTS = 16
const BACK_OFF_MS = { first: 200, longest: 20_000 }
const LONGEST_TIMER_MS = 2 ** 31 - 1

/** Why an attempt failed, in words that are safe to show. */
export class Failure extends Error {
  constructor(
    reason: string,
    readonly details: {
      readonly mayPass?: boolean
      readonly status?: number
      /** How long the server asked to be left alone, in milliseconds. */
      readonly wait?: number
    } = {},
  ) {
    super(reason)
  }
}

/** A request that has failed for good. */
export class RequestError extends ResourceError {
  constructor(
    message: string,
    readonly status?: number,
  ) {
    super(message)
  }
}

const PASSING_STATUSES = [408, 429, 500, 502, 503, 504]

/** The failure that an answer's status stands for. */
export const refusal = ({ status, headers }: Reply, reason: string, mayPass = false): Failure => {
  const asked = headers.get('retry-after') ?? ''
  const wait = (/^\d+$/.test(asked) ? 1000 * Number(asked) : Date.parse(asked) - Date.now()) || 0
  return new Failure(reason, { status, wait, mayPass: mayPass || PASSING_STATUSES.includes(status) })
}

const NETWORK_REASONS: Readonly<Record<string, string>> = {
  ECONNREFUSED: 'the server refused the connection',
  ENOTFOUND: "the server's name is not known",
}

/** The failure for what `fetch`, or the body of its response, threw. */
export const networkFailure = (thrown: unknown): Failure => {
  const { code = '' } = Object((thrown as Error | undefined)?.cause) as { code?: string }
  if (/CERT|SSL|TLS|SIGNATURE/.test(code)) return new Failure(`no secure connection could be made (${code})`)
  const reason = NETWORK_REASONS[code] ?? `the connection failed${code && ` (${code})`}`
  return new Failure(reason, { mayPass: code !== 'ENOTFOUND' })
}

export interface Reply extends Pick<Response, 'status' | 'ok' | 'headers'> {
  readonly body: AsyncIterable<Uint8Array>
}

/** `fetch`, within one attempt. It and the reply's body fail only with a `Failure`. */
export type Send = (url: URL, init: RequestInit) => Promise<Reply>

/** What a request is for, as in "Cannot read s3://bucket/key". */
export interface Purpose {
  readonly verb: 'read' | 'write'
  readonly name: string
  readonly signal?: AbortSignal
  /** The size of the request's body. `fetch` says nothing while it sends that, so each MiB adds one time-out. */
  readonly bytesToSend?: number
}

const sleep = (milliseconds: number, signal: AbortSignal | undefined): Promise<void> =>
  new Promise(resolve => {
    const wake = (): void => {
      clearTimeout(timer)
      unwatch()
      resolve()
    }
    const timer = setTimeout(wake, milliseconds)
    const unwatch = onAbort(signal, wake)
  })

export class Transport {
  private readonly retries: number
  private readonly timeoutMs: number
  private running = 0
  private readonly waiting: (() => void)[] = []

  constructor({ retries = DEFAULTS.retries, timeoutMs = DEFAULTS.timeoutMs }: HttpOptions = {}) {
    ;[this.retries, this.timeoutMs] = [retries, timeoutMs]
  }

  /** Runs `attempt`, which sends a request and reads its reply, until it succeeds or there is no point in going on. */
  async request<T>(purpose: Purpose, attempt: (send: Send) => Promise<T>): Promise<T> {
    const { verb, name, signal } = purpose
    for (let attempts = 1; ; attempts++) {
      try {
        return await this.inTurn(() => this.timed(purpose, attempt))
      } catch (thrown) {
        signal?.throwIfAborted()
        if (!(thrown instanceof Failure)) throw thrown
        const { mayPass, status, wait = 0 } = thrown.details
        if (!mayPass || attempts > this.retries) {
          const tally = attempts > 1 ? `, after ${attempts} attempts` : ''
          throw new RequestError(`Cannot ${verb} ${name}${tally}: ${thrown.message}`, status)
        }
        // Requests that failed together should not all come back together.
        const backOff = BACK_OFF_MS.first * 2 ** (attempts - 1) * (0.5 + Math.random() / 2)
        await sleep(Math.min(Math.max(backOff, wait), BACK_OFF_MS.longest), signal)
      }
    }
  }

  private async inTurn<T>(work: () => Promise<T>): Promise<T> {
    if (this.running < MOST_REQUESTS) this.running++
    else await new Promise<void>(resolve => this.waiting.push(resolve))
    try {
      return await work()
    } finally {
      const next = this.waiting.shift()
      if (next) next()
      else this.running--
    }
  }

  private async timed<T>({ signal, bytesToSend = 0 }: Purpose, attempt: (send: Send) => Promise<T>): Promise<T> {
    signal?.throwIfAborted()
    const stopper = new AbortController()
    const stop = (): void => stopper.abort()
    let timer: ReturnType<typeof setTimeout> | undefined
    const expectWithin = (milliseconds: number): void => {
      clearTimeout(timer)
      timer = setTimeout(stop, Math.min(milliseconds, LONGEST_TIMER_MS))
    }
    const silence = `the server was silent for ${this.timeoutMs} ms`
    const fail = (thrown: unknown): never => {
      throw stopper.signal.aborted ? new Failure(silence, { mayPass: true }) : networkFailure(thrown)
    }
    const heard = (): void => expectWithin(this.timeoutMs)
    async function* chunksOf({ body }: Response): AsyncGenerator<Uint8Array> {
      try {
        for await (const chunk of body ? iterateStream(body) : []) {
          yield chunk
          heard()
        }
      } catch (thrown) {
        fail(thrown)
      }
    }
    const send: Send = async (url, init) => {
      expectWithin(this.timeoutMs * (1 + Math.floor(bytesToSend / 2 ** 20)))
      const response = await fetch(url, { ...init, signal: stopper.signal }).catch(fail)
      heard()
      return { status: response.status, ok: response.ok, headers: response.headers, body: chunksOf(response) }
    }

    const unwatch = onAbort(signal, stop)
    try {
      return await attempt(send)
    } finally {
      unwatch()
      clearTimeout(timer)
      // This frees the connection of a reply that was not read to its end.
      stop()
    }
  }
}
