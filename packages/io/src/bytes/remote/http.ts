import { isNode, isWorkerd } from '@twinframe/core/host'
import { PipelineError, ResourceError } from '@twinframe/core/errors'
import { isHttp, shownPath, type HttpOptions } from '../address'
import type { Input } from '../input'
import { bytesOf } from '../sequence'
import { spool } from '../spool'
import { iterateStream } from '../web-streams'
import type { RemoteFile } from './ranged-input'
import { Failure, networkFailure, refusal, type Reply, type Send } from './transport'

const REDIRECTS = [301, 302, 303, 307, 308]
const MOST_REDIRECTS = 10

const STATUS_REASONS: Readonly<Record<number, string>> = {
  401: 'the server wants credentials, or other ones',
  403: 'permission is denied',
  404: 'there is no such file',
}

export const describeStatus = (status: number): string =>
  status in STATUS_REASONS
    ? `${STATUS_REASONS[status]} (status ${status})`
    : `the server answered with status ${status}`

/** A URL's user and password, still escaped, as the header that stands for them. */
const basicAuthorization = ({ username, password }: URL): string => {
  const escaped = String.fromCharCode(...bytesOf(`${username}:${password}`))
  return `Basic ${btoa(escaped.replace(/%([\da-f]{2})/gi, (_, digits: string) => String.fromCharCode(parseInt(digits, 16))))}`
}

const withoutUser = (url: URL): URL => Object.assign(new URL(url), { username: '', password: '' })

const redirected = (from: URL, location: string): URL => {
  const to = URL.canParse(location, from) ? new URL(location, from) : undefined
  if (!to || !isHttp(to)) throw new Failure('the server redirects to something that is not a web address')
  if (from.protocol === 'https:' && to.protocol === 'http:')
    throw new Failure('the server redirects from https to http')
  return withoutUser(to)
}

/** How to get the file at a web address. */
export const httpFile = (address: string | URL, options: HttpOptions = {}): RemoteFile => {
  const name = shownPath(address)
  if (!URL.canParse(address)) throw new PipelineError(`Cannot read ${name}: it is not a valid URL`)
  const given = new URL(address)
  const own = new Headers(options.headers)
  if ((given.username || given.password) && !own.has('authorization'))
    own.set('authorization', basicAuthorization(given))
  // `fetch` would pass most headers on to another host, so redirects are followed here. A browser hides where they lead.
  const redirect = isNode || isWorkerd ? 'manual' : [...own].length > 0 ? 'error' : 'follow'

  const get = async (send: Send, range: Readonly<Record<string, string>>): Promise<Reply> => {
    let [url, secrets] = [withoutUser(given), Object.fromEntries(own)]
    for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
      const reply = await send(url, { headers: { ...secrets, ...range }, redirect })
      if (reply.ok) return reply
      const location = REDIRECTS.includes(reply.status) && reply.headers.get('location')
      if (!location) throw refusal(reply, describeStatus(reply.status))
      url = redirected(url, location)
      if (url.origin !== given.origin) secrets = {}
    }
    throw new Failure(`the server redirects more than ${MOST_REDIRECTS} times`)
  }
  return { name, get }
}

/** The body of a response that the user fetched. It cannot be asked for again, so it is kept as a stream is. */
export const responseInput = async (response: Response, signal: AbortSignal | undefined): Promise<Input> => {
  const name = shownPath(response.url) || 'Response'
  if (!response.ok) throw new ResourceError(`Cannot read ${name}: ${describeStatus(response.status)}`)
  if (response.bodyUsed || response.body?.locked)
    throw new PipelineError(`Cannot read ${name}: the response's body has already been read. Fetch it again`)
  async function* chunks(): AsyncGenerator<Uint8Array> {
    try {
      if (response.body) yield* iterateStream(response.body.pipeThrough(new TransformStream(), { signal }))
    } catch (thrown) {
      signal?.throwIfAborted()
      throw new ResourceError(`Cannot read ${name}: ${networkFailure(thrown).message}`)
    }
  }
  return spool(name, chunks(), signal)
}
