import { PipelineError } from '@twinframe/core/errors'

/** Certificates and keys, in PEM. */
export interface TlsOptions {
  /** The authorities to trust, in place of Node's. */
  readonly ca?: string | Uint8Array
  /** With `key`, for a server that asks its clients for a certificate. */
  readonly cert?: string | Uint8Array
  readonly key?: string | Uint8Array
}

export interface ConnectionOptions {
  /** A bearer token. By default the URL's, or else that in `SPARK_CONNECT_AUTHENTICATE_TOKEN`. */
  readonly token?: string
  /** By default TLS is used if the URL says `use_ssl=true`, or if a token would otherwise leave this machine. */
  readonly tls?: boolean | TlsOptions
  /** How long a server may give no sign of life before it counts as lost. 15 seconds by default. */
  readonly timeoutMs?: number
}

/** Where a server is, and how to be let in. */
export interface Endpoint {
  /** `host:port`, which is all that messages show. */
  readonly address: string
  readonly loopback: boolean
  readonly tls?: TlsOptions
  readonly token?: string
  readonly userId: string
  /** The URL's other parameters, which gateways read as headers. */
  readonly headers: ReadonlyMap<string, string>
  readonly timeoutMs: number
}

const CONNECTION_URL = /^sc:\/\/([\w.-]+|\[[\da-f:.]+\])(?::(\d{1,5}))?(?:\/(?:;(.*))?)?$/i
const LOOPBACK = /^(localhost|127(\.\d{1,3}){3}|\[::1\])$/i
const HEADER_NAME = /^[\w.-]+$/
const HEADER_VALUE = /^[ -~]*$/

/** No part of the URL is quoted, since a mistake may have put the token in any of them. */
const refuse = (reason: string): never => {
  throw new PipelineError(`sparkEngine: ${reason}`)
}

const parseParameter = (text: string): [string, string] => {
  const [name = '', ...value] = text.split('=')
  if (value.length === 0 || !HEADER_NAME.test(name)) refuse('each parameter of the URL must look like ;name=value')
  try {
    return [name.toLowerCase(), decodeURIComponent(value.join('='))]
  } catch {
    return refuse('a parameter of the URL has a stray %; write it as %25')
  }
}

/** Reads Spark Connect's URL, `sc://host:port/;token=…;use_ssl=true`. The options win over its parameters. */
export const parseEndpoint = (url: string, options: ConnectionOptions = {}): Endpoint => {
  const [, host = '', port = '15002', rest = ''] = CONNECTION_URL.exec(url) ?? []
  if (host === '' || Number(port) > 65_535) {
    refuse('the URL must look like sc://host:15002, or sc://host:15002/;token=…;use_ssl=true')
  }
  const headers = new Map(rest.split(';').filter(Boolean).map(parseParameter))
  const take = (name: string): string | undefined => {
    const value = headers.get(name)
    headers.delete(name)
    return value
  }
  const [urlToken, useSsl, userId] = [take('token'), take('use_ssl')?.toLowerCase(), take('user_id')]
  const token = (options.token ?? urlToken ?? process.env.SPARK_CONNECT_AUTHENTICATE_TOKEN) || undefined
  const { timeoutMs = 15_000 } = options

  if (headers.has('session_id')) refuse('session_id is not supported, since each engine has a session of its own')
  if (useSsl !== undefined && useSsl !== 'true' && useSsl !== 'false') refuse('use_ssl must be true or false')
  if (![token ?? '', ...headers.values()].every(value => HEADER_VALUE.test(value))) {
    refuse('the token and the parameters of the URL must be printable ASCII; look for a line end')
  }
  if (!(timeoutMs > 0 && timeoutMs < 2 ** 31)) refuse('timeoutMs must be a positive number of milliseconds')

  const loopback = LOOPBACK.test(host)
  const needsTls = token !== undefined && !loopback
  const tls = options.tls ?? (useSsl === undefined ? needsTls : useSsl === 'true')
  if (needsTls && !tls) refuse('a token is sent to another machine only over TLS; turn TLS on, or leave the token out')
  return {
    address: `${host}:${port}`,
    loopback,
    tls: tls === true ? {} : tls || undefined,
    token,
    userId: userId ?? process.env.USER ?? 'twinframe',
    headers,
    timeoutMs,
  }
}
