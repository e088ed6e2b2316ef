// Signs S3's requests, and puts its refusals into words.
import { AwsV4Signer } from 'aws4fetch'
import type { S3Options } from '../address'
import { bytesOf, concatBytes, textOf } from '../sequence'
import { describeStatus } from './http'
import { settingsOf, urlOf, type S3Address, type S3Settings } from './s3-settings'
import { Failure, refusal, type Reply, type Send } from './transport'
import { elementsIn, textIn } from './xml'

/** A page of a listing is a few hundred kilobytes. */
const MOST_XML_BYTES = 2 ** 24

const REASONS: Readonly<Record<string, string>> = {
  AccessDenied: 'permission is denied',
  ExpiredToken: 'the session token has expired',
  InvalidAccessKeyId: 'the server does not know the access key',
  InvalidObjectState: 'the object is archived, and must be restored first',
  NoSuchBucket: 'there is no such bucket',
  NoSuchKey: 'there is no such object',
  NoSuchUpload: 'the upload has been cancelled on the server',
  RequestTimeTooSkewed: "this machine's clock is too far from the server's",
  SignatureDoesNotMatch: 'the secret key does not go with the access key',
}

/** These may come with a status that would not be tried again, such as 400 or even 200. */
const PASSING_CODES = ['InternalError', 'RequestTimeout', 'ServiceUnavailable', 'SlowDown', 'XAmzContentSHA256Mismatch']

export interface S3Request extends S3Address {
  readonly method: 'GET' | 'HEAD' | 'PUT' | 'POST' | 'DELETE'
  readonly query?: Readonly<Record<string, string>>
  readonly headers?: Readonly<Record<string, string>>
  readonly body?: Uint8Array
}

const xmlOf = async ({ body }: Reply): Promise<string> => {
  const chunks: Uint8Array[] = []
  let size = 0
  for await (const chunk of body) {
    if ((size += chunk.length) > MOST_XML_BYTES) break
    chunks.push(chunk)
  }
  return textOf(concatBytes(chunks))
}

const sha256 = async (bytes: Uint8Array): Promise<string> => {
  const digest = new Uint8Array(await crypto.subtle.digest('SHA-256', bytes as BufferSource))
  return Array.from(digest, byte => byte.toString(16).padStart(2, '0')).join('')
}

export class S3Client {
  // These are private to JavaScript too, so that no logged object shows them.
  readonly #settings: S3Settings
  readonly #signingKeys = new Map<string, ArrayBuffer>()

  constructor(options: S3Options | undefined) {
    this.#settings = settingsOf(options)
  }

  /** Sends a request, and throws a `Failure` unless it succeeds. A redirect is never followed. */
  async send(send: Send, request: S3Request): Promise<Reply> {
    const { method, body } = request
    const url = urlOf(this.#settings, request, request.query)
    const headers = await this.headersFor(url, request)
    const reply = await send(url, { method, headers, body: body as BodyInit | undefined, redirect: 'manual' })
    if (!reply.ok) throw this.failureOf(reply, await xmlOf(reply))
    return reply
  }

  /** The contents of the reply's root element. S3 may report an error after it has sent the status 200. */
  async document(send: Send, request: S3Request, root: string): Promise<string> {
    const reply = await this.send(send, request)
    const xml = await xmlOf(reply)
    const [contents] = elementsIn(xml, root)
    if (contents !== undefined) return contents
    if (textIn(xml, 'Code')) throw this.failureOf(reply, xml)
    throw new Failure("the reply is cut short, or is not S3's", { mayPass: true })
  }

  private async headersFor(url: URL, { method, headers = {}, body = bytesOf('') }: S3Request): Promise<HeadersInit> {
    const { credentials, region } = this.#settings
    if (!credentials) return headers
    // With the body's hash in the signature, the server refuses bytes that were damaged on the way.
    const hashed = { ...headers, 'x-amz-content-sha256': await sha256(body) }
    const scope = { service: 's3', region, cache: this.#signingKeys }
    return (await new AwsV4Signer({ method, url: url.href, headers: hashed, ...credentials, ...scope }).sign()).headers
  }

  /** Only the error's code is taken from the server, since its message may quote the access key. */
  private failureOf(reply: Reply, xml: string): Failure {
    const { status, headers } = reply
    const code = /^[A-Z][a-zA-Z\d]{2,63}$/.exec(textIn(xml, 'Code') ?? '')?.[0]
    const region = /^[\w-]+$/.exec(headers.get('x-amz-bucket-region') ?? textIn(xml, 'Region') ?? '')?.[0]
    if (region && region !== this.#settings.region && status <= 400)
      return refusal(reply, `the bucket is in the region ${region}. Set AWS_REGION, or s3.region, to that`)
    if (status >= 300 && status < 400)
      return refusal(reply, 'the server redirects elsewhere, and credentials do not follow. Check the endpoint')
    const reason = code ? `${REASONS[code] ?? 'the server reports an error'} (${code})` : describeStatus(status)
    const isAnonymous = status === 403 && !this.#settings.credentials
    const advice = isAnonymous ? '. No credentials were sent: set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY' : ''
    return refusal(reply, reason + advice, PASSING_CODES.includes(code ?? ''))
  }
}
