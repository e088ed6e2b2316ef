// What readers and writers know of remote files. The code that reaches them is in `remote/`, and is loaded on first use.

/** How to talk to a server, whether for an `https://` address or for an `s3://` one. */
export interface HttpOptions {
  /** Sent for `http://` and `https://` addresses only, and not to another origin that one redirects to. */
  readonly headers?: Readonly<Record<string, string>>
  /** How many times a request is tried again after a failure that may pass. By default, 5. */
  readonly retries?: number
  /** How many milliseconds a server may stay silent before a request counts as failed. By default, 30,000. */
  readonly timeoutMs?: number
}

/** Where `s3://` addresses lead, and who is asking. What is left out comes from AWS's environment variables. */
export interface S3Options {
  /** The URL of a service other than AWS's own. */
  readonly endpoint?: string
  /** The bucket's region, such as `eu-west-1`. */
  readonly region?: string
  /** With `secretAccessKey`, the key that signs requests. */
  readonly accessKeyId?: string
  /** The secret half of that key. */
  readonly secretAccessKey?: string
  /** The token that comes with a temporary key. */
  readonly sessionToken?: string
  /** True to send no credentials, even if the environment has some. */
  readonly anonymous?: boolean
  /** Whether the bucket goes in a request's path, rather than in its host's name. By default, true with an `endpoint`. */
  readonly pathStyle?: boolean
}

/** What readers and writers take for remote files. No message, plan or report shows these values. */
export interface RemoteOptions {
  /** Headers, retries and time-outs. */
  readonly http?: HttpOptions
  /** The endpoint and the credentials for `s3://` addresses. */
  readonly s3?: S3Options
}

/** Remote options, with the signal that stops the work. */
export interface Access extends RemoteOptions {
  readonly signal?: AbortSignal
}

export const isHttp = (path: string | URL): boolean => /^https?:\/\//i.test(String(path))

export const isS3 = (path: string | URL): boolean => /^s3:\/\//i.test(String(path))

/** A user and a password. The second form is a password with a `/` in it, which cannot be taken for a port. */
const USER_INFO = /^((?:https?|s3):\/\/)(?:[^/?#]*@|[^/?#:[]*:(?!\d*(?:[/?#]|$)).*@)/is

/** A path as messages show it, and as its format is told from it: without the parts of a URL that may be secret. */
export const shownPath = (path: string | URL): string => {
  const text = String(path).replace(USER_INFO, '$1')
  return isHttp(text) ? text.replace(/[?#].*/s, '') : text
}
