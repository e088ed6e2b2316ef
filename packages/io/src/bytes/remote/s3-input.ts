// The objects that an `s3://` address stands for: one key, or those under a prefix, or those that a glob matches.
import { chunksOf, type Input } from '../input'
import { filesInStore, WILDCARD, type Selection } from '../paths'
import { concatBytes, textOf } from '../sequence'
import type { Store } from '../store'
import { bucketStore, type ListKeys } from './bucket-store'
import { bareTag, openRemote, rangedInput, type RemoteFile, type Session, type Version } from './ranged-input'
import { S3Client } from './s3-client'
import { parseAddress } from './s3-settings'
import { Failure, RequestError } from './transport'
import { elementsIn, textIn } from './xml'

/** Hadoop marks a folder with an empty object of this name. */
const FOLDER_MARK = /_\$folder\$$/

const EXTENTS = { all: {}, first: { 'max-keys': '1' }, level: { delimiter: '/' } }

interface Page {
  /** Keys, and prefixes that stand for several. Only a key has a version. */
  readonly keys: readonly (readonly [key: string, version?: Version])[]
  readonly next?: string
}

const pageIn = (xml: string): Page => {
  // Not every server escapes keys when it is asked to. Those that do write a space as `+`.
  const isEscaped = textIn(xml, 'EncodingType') === 'url'
  const keyOf = (text = ''): string => (isEscaped ? decodeURIComponent(text.replaceAll('+', ' ')) : text)
  const objects = elementsIn(xml, 'Contents').map(object => {
    const [size, tag] = [Number(textIn(object, 'Size')), bareTag(textIn(object, 'ETag') ?? '')]
    return [keyOf(textIn(object, 'Key')), tag && size >= 0 ? { size, tag } : undefined] as const
  })
  const folders = elementsIn(xml, 'CommonPrefixes').map(folder => [keyOf(textIn(folder, 'Prefix'))] as const)
  const next = textIn(xml, 'IsTruncated') === 'true' ? (textIn(xml, 'NextContinuationToken') ?? '') : undefined
  return { keys: [...objects, ...folders], next }
}

class Bucket {
  readonly store: Store
  private readonly client: S3Client
  /** What the listings have said of each object, which saves a request when it is opened. */
  private readonly versions = new Map<string, Version | undefined>()

  constructor(
    private readonly bucket: string,
    private readonly session: Session,
  ) {
    this.client = new S3Client(session.access.s3)
    this.store = bucketStore(bucket, this.list, async path => {
      const chunks: Uint8Array[] = []
      for await (const chunk of chunksOf(await this.open(path))) chunks.push(chunk)
      return textOf(concatBytes(chunks))
    })
  }

  async open(name: string): Promise<Input> {
    const address = parseAddress(name)
    const version = this.versions.get(address.key)
    const get: RemoteFile['get'] = (send, headers) => this.client.send(send, { ...address, method: 'GET', headers })
    return version ? rangedInput({ name, get }, this.session, version) : openRemote({ name, get }, this.session)
  }

  private readonly list: ListKeys = async (prefix, extent) => {
    const { bucket, client, session } = this
    const purpose = { verb: 'read', name: `s3://${bucket}/${prefix}`, signal: session.access.signal } as const
    const query = { 'list-type': '2', 'encoding-type': 'url', prefix, ...EXTENTS[extent] }
    const [keys, tokens] = [[] as string[], new Set<string>([''])]
    let token: string | undefined
    do {
      const page = await session.transport.request(purpose, async send => {
        const asked = { ...query, ...(token && { 'continuation-token': token }) }
        const xml = await client.document(send, { bucket, key: '', method: 'GET', query: asked }, 'ListBucketResult')
        const page = pageIn(xml)
        if (page.next !== undefined && tokens.has(page.next)) throw new Failure("the server's listing does not go on")
        return page
      })
      for (const [key, version] of page.keys) {
        if (FOLDER_MARK.test(key)) continue
        keys.push(key)
        this.versions.set(key, version)
      }
      token = page.next
      if (token) tokens.add(token)
    } while (token && !(extent === 'first' && keys.length > 0))
    return keys
  }
}

const isMissingOrDenied = (error: unknown): error is RequestError =>
  error instanceof RequestError && (error.status === 404 || error.status === 403)

const nameOf = (path: string | URL): { bucket: string; name: string; mayBeObject: boolean } => {
  const { bucket, key } = parseAddress(path)
  return { bucket, name: `s3://${bucket}/${key}`, mayBeObject: key !== '' && !key.endsWith('/') }
}

export const s3Inputs = async (path: string | URL, selection: Selection, session: Session): Promise<Input[]> => {
  const { bucket: bucketName, name, mayBeObject } = nameOf(path)
  const bucket = new Bucket(bucketName, session)
  // As on a disk, a name is first taken as it stands. That also needs no permission to list.
  const object = mayBeObject
    ? await bucket.open(name).catch((error: unknown) => (isMissingOrDenied(error) ? error : Promise.reject(error)))
    : undefined
  // Some servers answer for a folder as for an empty object.
  if (object && 'size' in object && object.size > 0) return [object]
  const isFolder = (!mayBeObject && !WILDCARD.test(name)) || (await bucket.store.isFolder(name))
  if (object && !isFolder) {
    if ('size' in object) return [object]
    if (!WILDCARD.test(name)) return selection.allowEmpty && object.status === 404 ? [] : Promise.reject(object)
  }
  const files = await filesInStore(name, isFolder, selection, bucket.store)
  return Promise.all(files.map(file => bucket.open(file)))
}

/** Those of some objects, which need not exist, that reading an address would take in. Nothing is sent. */
export const objectsTaken = async (
  path: string,
  belongs: Selection['belongs'],
  objects: readonly string[],
): Promise<string[]> => {
  const { bucket, name } = nameOf(path)
  if (objects.includes(name)) return [name]
  const keys = objects.map(parseAddress).flatMap(address => (address.bucket === bucket ? address.key : []))
  const list: ListKeys = async prefix => keys.filter(key => key.startsWith(prefix))
  const store = bucketStore(bucket, list, async () => '')
  return filesInStore(name, !WILDCARD.test(name), { belongs, warn: () => undefined }, store)
}
