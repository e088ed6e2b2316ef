// Writes an object by a multipart upload. The parts go up while the write is staged, and S3 shows nothing of them until
// `commit` completes the upload.
import { PipelineError, ResourceError } from '@twinframe/core/errors'
import { onAbort } from '../abort'
import type { Access } from '../address'
import { nothing, type Output } from '../file-output'
import { ahead } from '../input'
import { bytesOf } from '../sequence'
import { S3Client, type S3Request } from './s3-client'
import { parseAddress } from './s3-settings'
import { Failure, RequestError, Transport, type Send } from './transport'
import { element, textIn } from './xml'

const MOST_PARTS = 10_000
const PARTS_AT_ONCE = 4
/** An upload's own mark, by which it can tell whether an object is its work. */
const WRITE_ID = 'x-amz-meta-twinframe-write'
/** Tidying up must not hold back for long the error or the cancellation that called for it. */
const TIDYING = { retries: 2, timeoutMs: 5000 }

/** Parts have 8 MiB for the first 39 GiB, and then double after each thousand, so that the most hold over 500 GiB. */
const partSize = (index: number): number => 2 ** (23 + Math.max(0, Math.floor(index / 1000) - 4))

export const s3Output = async (target: string | URL, { s3, http, signal }: Access): Promise<Output> => {
  const address = parseAddress(target)
  const name = `s3://${address.bucket}/${address.key}`
  if (name.endsWith('/')) throw new PipelineError(`Cannot write ${name}: it is a prefix. Add the name of a file`)
  const [client, transport, writeId] = [new S3Client(s3), new Transport(http), crypto.randomUUID()]
  const purpose = { verb: 'write', name } as const

  const uploadId = await transport.request({ ...purpose, signal }, async send => {
    const request: S3Request = { ...address, method: 'POST', query: { uploads: '' }, headers: { [WRITE_ID]: writeId } }
    return textIn(await client.document(send, request, 'InitiateMultipartUploadResult'), 'UploadId') ?? ''
  })

  const stopper = new AbortController()
  const unwatch = onAbort(signal, () => stopper.abort(signal!.reason))
  /** The ETag of each part that has been begun. */
  const parts: Promise<string>[] = []
  let [buffer, filled] = [new Uint8Array(0), 0]

  const uploadPart = (body: Uint8Array, number: number): Promise<string> =>
    transport.request({ ...purpose, signal: stopper.signal, bytesToSend: body.length }, async send => {
      const query = { partNumber: String(number), uploadId }
      const etag = (await client.send(send, { ...address, method: 'PUT', query, body })).headers.get('etag')
      if (!etag) throw new Failure('the server gave no ETag for a part')
      return etag
    })

  const flush = async (): Promise<void> => {
    if (parts.length === MOST_PARTS) throw new ResourceError(`Cannot write ${name}: it is too large for one object`)
    await parts.at(-PARTS_AT_ONCE)
    parts.push(ahead(uploadPart(buffer.subarray(0, filled), parts.length + 1)))
    ;[buffer, filled] = [new Uint8Array(0), 0]
  }

  const write = async (bytes: Uint8Array): Promise<void> => {
    for (let done = 0; done < bytes.length;) {
      const size = partSize(parts.length)
      const piece = bytes.subarray(done, done + size - filled)
      if (filled + piece.length > buffer.length) {
        // Most objects are small, so the first part's buffer grows as it is filled.
        const larger = new Uint8Array(parts.length > 0 ? size : Math.min(size, 2 * (filled + piece.length)))
        larger.set(buffer.subarray(0, filled))
        buffer = larger
      }
      buffer.set(piece, filled)
      ;[filled, done] = [filled + piece.length, done + piece.length]
      if (filled === size) await flush()
    }
  }

  const uploadRest = async (): Promise<string[]> => {
    if (filled > 0 || parts.length === 0) await flush()
    return Promise.all(parts).finally(unwatch)
  }
  let sealed: Promise<string[]> | undefined

  const isInPlace = async (send: Send): Promise<boolean> =>
    (await client.send(send, { ...address, method: 'HEAD' })).headers.get(WRITE_ID) === writeId

  const commit = async (): Promise<void> => {
    const list = (await (sealed ??= uploadRest())).map(
      (etag, index) => `<Part>${element('PartNumber', index + 1)}${element('ETag', etag)}</Part>`,
    )
    const body = bytesOf(`<CompleteMultipartUpload>${list.join('')}</CompleteMultipartUpload>`)
    const request: S3Request = { ...address, method: 'POST', query: { uploadId }, body }
    try {
      await transport.request(purpose, send => client.document(send, request, 'CompleteMultipartUploadResult'))
    } catch (error) {
      // If only the reply was lost, the upload has been completed, and a second attempt finds it gone.
      const outcome = await transport
        .request(purpose, isInPlace)
        .catch((doubt: unknown) => (doubt instanceof RequestError && doubt.status === 404 ? false : 'unknown'))
      if (outcome === false) throw error
      if (outcome === 'unknown')
        throw new ResourceError(`${(error as Error).message}. The object is whole, but may be the old one or the new.`)
    }
  }

  const discard = async (): Promise<void> => {
    unwatch()
    stopper.abort()
    await Promise.allSettled(parts)
    const request: S3Request = { ...address, method: 'DELETE', query: { uploadId } }
    const tidier = new Transport({ ...TIDYING, retries: Math.min(TIDYING.retries, http?.retries ?? Infinity) })
    await tidier.request(purpose, send => client.send(send, request)).catch(nothing)
  }

  // To ask whether there is an old object would take a permission that writers often lack.
  return { effect: 'replace', write, seal: async () => void (await (sealed ??= uploadRest())), commit, discard }
}
