// Where an `s3://` address leads, and with which credentials. Only options and environment variables have a say.
import { PipelineError } from '@twinframe/core/errors'
import { isHttp, shownPath, type S3Options } from '../address'
import { remotePath } from '../node'

export interface S3Address {
  readonly bucket: string
  /** A key, a prefix or a glob. */
  readonly key: string
}

export interface S3Settings {
  readonly region: string
  readonly endpoint?: URL
  readonly pathStyle?: boolean
  readonly credentials?: {
    readonly accessKeyId: string
    readonly secretAccessKey: string
    readonly sessionToken?: string
  }
}

type Environment = Readonly<Record<string, string | undefined>>

const refuse = (problem: string): never => {
  throw new PipelineError(`Cannot use S3: ${problem}`)
}

export const parseAddress = (path: string | URL): S3Address => {
  const text = remotePath(path)
  if (shownPath(text) !== text) refuse('credentials go in the option s3 or in the environment, not in the address')
  const [, bucket, key = ''] = /^s3:\/\/(\w[\w.-]*)(?:\/(.*))?$/is.exec(text) ?? []
  return { bucket: bucket ?? refuse(`${text} does not start with a bucket's name, as s3://bucket/key does`), key }
}

const credentialsOf = (options: S3Options, environment: Environment): S3Settings['credentials'] => {
  if (options.anonymous) return undefined
  // A key, its secret and its token belong together, so they all come from one place.
  const isGiven = [options.accessKeyId, options.secretAccessKey, options.sessionToken].some(part => part !== undefined)
  const [accessKeyId, secretAccessKey, sessionToken] = (
    isGiven
      ? [options.accessKeyId, options.secretAccessKey, options.sessionToken]
      : [environment.AWS_ACCESS_KEY_ID, environment.AWS_SECRET_ACCESS_KEY, environment.AWS_SESSION_TOKEN]
  ).map(part => part?.trim() || undefined)
  if (!isGiven && !accessKeyId && !secretAccessKey) return undefined
  const names = isGiven ? 's3.accessKeyId and s3.secretAccessKey' : 'AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY'
  if (!accessKeyId || !secretAccessKey) return refuse(`${names} are both needed`)
  if (/[^!-~]/.test(accessKeyId + (sessionToken ?? '')))
    refuse('the access key or the session token has a character that cannot be sent')
  return { accessKeyId, secretAccessKey, sessionToken }
}

const endpointOf = (text: string): URL => {
  const url = isHttp(text) && URL.canParse(text) ? new URL(text) : undefined
  const isPlain = url && !url.username && !url.password && !url.search
  return isPlain ? url : refuse('the endpoint must be an https:// or http:// URL, without a user or a query')
}

export const settingsOf = (
  options: S3Options = {},
  environment: Environment = globalThis.process?.env ?? {},
): S3Settings => {
  const region = options.region ?? (environment.AWS_REGION || environment.AWS_DEFAULT_REGION || 'us-east-1')
  if (!/^[\w-]+$/.test(region)) refuse('the region must be a name such as eu-west-1')
  const endpoint = options.endpoint ?? (environment.AWS_ENDPOINT_URL_S3 || environment.AWS_ENDPOINT_URL || undefined)
  return {
    region,
    endpoint: endpoint === undefined ? undefined : endpointOf(endpoint),
    pathStyle: options.pathStyle,
    credentials: credentialsOf(options, environment),
  }
}

/** Escapes all that a signature takes as escaped, so that the server signs the same text. */
const escape = (text: string): string =>
  encodeURIComponent(text).replace(/[!'()*]/g, mark => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`)

export const urlOf = (
  { region, endpoint, pathStyle }: S3Settings,
  { bucket, key }: S3Address,
  query: Readonly<Record<string, string>> = {},
): URL => {
  const segments = key.split('/')
  // A URL would drop these, and so name another object.
  if (segments.includes('.') || segments.includes('..'))
    refuse(`s3://${bucket}/${key} has . or .. as a part of its key`)
  const service = endpoint ?? new URL(`https://s3.${region}.amazonaws.com${region.startsWith('cn-') ? '.cn' : ''}`)
  // AWS's certificate does not cover a host's name with more dots in it.
  const isInPath = pathStyle ?? (endpoint !== undefined || !/^[a-z\d-]+$/.test(bucket))
  const host = isInPath ? service.host : `${bucket}.${service.host}`
  const path = [service.pathname.replace(/\/$/, ''), ...(isInPath ? [bucket] : []), ...segments.map(escape)].join('/')
  const search = Object.entries(query).map(([name, value]) => `${name}=${escape(value)}`)
  const url = `${service.protocol}//${host}${path}${search.length > 0 ? '?' : ''}${search.join('&')}`
  return URL.canParse(url) ? new URL(url) : refuse('this endpoint needs s3.pathStyle to be true')
}
