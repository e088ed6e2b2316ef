// A remote file as an `Input`, whatever the protocol. Each read is a GET with a Range header, and each reply must name
// the version that was opened. Where that cannot be made safe, the file is downloaded in one piece instead.
import { ResourceError } from '@twinframe/core/errors'
import type { Access } from '../address'
import { readFully, type Input, type Range } from '../input'
import type { Allocator } from '../recycler'
import { spool } from '../spool'
import type { EdgeCache } from './edge-cache'
import { Failure, RequestError, type Reply, type Send, type Transport } from './transport'

/** The size of the blocks at a file's two ends that are cached. */
const EDGE_BYTES = 2 ** 16
/** A larger range is fetched in pieces, since several connections are faster than one. */
const PIECE_BYTES = 2 ** 23
/** An attempt that brings this much before it is cut off does not count against the retries. */
const PROGRESS_BYTES = 2 ** 16
const STATUS = { partial: 206, notFound: 404, outOfRange: 416 }

/** What the files of one reader share. */
export interface Session {
  readonly access: Access
  readonly transport: Transport
  readonly cache: EdgeCache
}

export interface RemoteFile {
  readonly name: string
  /** Sends a GET with these headers. It throws a `Failure` for any status but a success. */
  get(send: Send, headers: Readonly<Record<string, string>>): Promise<Reply>
}

/** One state of a file. */
export interface Version {
  readonly size: number
  /** Its ETag, or else the time at which it was modified. */
  readonly tag: string
}

/** An ETag without its quotes and its mark of weakness, which servers add and drop. */
export const bareTag = (etag: string): string => etag.replace(/^W\/|"/g, '')

const tagOf = ({ headers }: Reply): string => bareTag(headers.get('etag') ?? headers.get('last-modified') ?? '')

/** A time counts in seconds, so it shows a change only if the last one was at least a second before the reply. */
const showsChanges = ({ headers }: Reply): boolean =>
  headers.has('etag') || Date.parse(headers.get('date') ?? '') - Date.parse(headers.get('last-modified') ?? '') >= 1000

const rangeHeader = (start: number, size: number): Record<string, string> => ({
  range: `bytes=${start}-${start + size - 1}`,
})

/** The part of the file that a reply holds. `fetch` decodes a Content-Encoding, which it cannot do to a part. */
const partIn = ({ status, headers }: Reply): (Range & { readonly total: number }) | undefined => {
  const [first, last, total] = /^bytes (\d+)-(\d+)\/(\d+)$/.exec(headers.get('content-range') ?? '')?.slice(1) ?? []
  const isEncoded = /gzip|deflate|br|zstd/i.test(headers.get('content-encoding') ?? '')
  if (status !== STATUS.partial || total === undefined || isEncoded) return undefined
  return { start: Number(first), size: Number(last) - Number(first) + 1, total: Number(total) }
}

const changed = (name: string): ResourceError =>
  new ResourceError(`${name} has changed since it was opened: read it again`)

/** Puts a reply's part of the file at the start of `bytes`, and says how long it is. */
const receive = async (reply: Reply, start: number, bytes: Uint8Array): Promise<number> => {
  const part = partIn(reply)!
  const wrongRange = (): Failure => new Failure('the server sent another range than the one asked for')
  if (part.start !== start || part.size < 1 || part.size > bytes.length) throw wrongRange()
  let filled = 0
  try {
    for await (const chunk of reply.body) {
      if (filled + chunk.length > part.size) throw wrongRange()
      bytes.set(chunk, filled)
      filled += chunk.length
    }
    if (filled < part.size) throw new Failure('the reply was cut short', { mayPass: true })
  } catch (thrown) {
    if (filled < PROGRESS_BYTES || !(thrown instanceof Failure && thrown.details.mayPass)) throw thrown
  }
  return filled
}

/** The whole file from one reply, which cannot be a mixture. A download that is cut off starts again. */
const download = (file: RemoteFile, transport: Transport, signal?: AbortSignal, expected?: Version): Promise<Input> =>
  transport.request({ verb: 'read', name: file.name, signal }, async send => {
    const reply = await file.get(send, {})
    if (reply.status === STATUS.partial) throw new Failure('the server sent only a part of it')
    if (expected && tagOf(reply) !== expected.tag) throw changed(file.name)
    const whole = await spool(file.name, reply.body)
    if (expected && whole.size !== expected.size) throw changed(file.name)
    return whole
  })

/** The input for a version of a file. `head` is its first block, if that is at hand. */
export const rangedInput = (file: RemoteFile, session: Session, version: Version, head?: Uint8Array): Input => {
  const [{ name }, { access, transport, cache }, { size }] = [file, session, version]
  const edgeSize = Math.min(size, EDGE_BYTES)
  const edges = { first: { start: 0, size: edgeSize }, last: { start: size - edgeSize, size: edgeSize } }
  if (head?.length === edgeSize) cache.set(edges.first, head)
  /** The downloaded file, once the server has answered a range with something else. */
  let copy: Promise<Input> | undefined

  /** Fills at least one of the bytes, and says how many. */
  const fillSome = async (bytes: Uint8Array, start: number, signal: AbortSignal | undefined): Promise<number> => {
    const attempt = async (send: Send): Promise<number> => {
      const reply = await file.get(send, rangeHeader(start, bytes.length))
      const part = partIn(reply)
      if (part && (part.total !== size || tagOf(reply) !== version.tag)) throw changed(name)
      return part ? receive(reply, start, bytes) : 0
    }
    const count = copy ? 0 : await transport.request({ verb: 'read', name, signal }, attempt)
    if (count > 0) return count
    copy ??= download(file, transport, signal, version).catch((error: unknown) => {
      copy = undefined
      throw error
    })
    bytes.set(await readFully(await copy, start, bytes.length))
    return bytes.length
  }

  const fill = async (bytes: Uint8Array, start: number, signal: AbortSignal | undefined): Promise<Uint8Array> => {
    const fillPiece = async (from: number): Promise<void> => {
      for (let at = from, end = Math.min(from + PIECE_BYTES, bytes.length); at < end;)
        at += await fillSome(bytes.subarray(at, end), start + at, signal)
    }
    const pieces = Array.from({ length: Math.ceil(bytes.length / PIECE_BYTES) }, (_, piece) => piece * PIECE_BYTES)
    await Promise.all(pieces.map(fillPiece)).catch((error: unknown) => {
      const status = error instanceof RequestError && error.status
      throw status === STATUS.notFound || status === STATUS.outOfRange ? changed(name) : error
    })
    return bytes
  }

  const read = async (start: number, length: number, allocator?: Allocator, signal?: AbortSignal) => {
    const wanted = Math.max(0, Math.min(length, size - start))
    const edge = Object.values(edges).find(edge => start >= edge.start && start + wanted <= edge.start + edge.size)
    if (!edge || wanted === 0) return fill(allocator?.take(wanted) ?? new Uint8Array(wanted), start, signal)
    const block = cache.get(edge) ?? (await fill(new Uint8Array(edge.size), edge.start, signal))
    cache.set(edge, block)
    return block.subarray(start - edge.start, start - edge.start + wanted)
  }

  const until = (signal: () => AbortSignal | undefined): Input => ({
    name,
    size,
    read: (start, length, allocator) => read(start, length, allocator, signal()),
    remote: { until: other => until(() => other) },
  })
  // The reader's signal is for the opening. A dataset can still be run after it has aborted, as a time-out will.
  return until(() => (access.signal?.aborted ? undefined : access.signal))
}

/** Opens a file of which nothing is known yet. A signed URL allows no HEAD, so this asks for the first block. */
export const openRemote = async (file: RemoteFile, session: Session): Promise<Input> => {
  const [{ transport }, { signal }] = [session, session.access]
  const attempt = async (send: Send): Promise<Input | undefined> => {
    const reply = await file.get(send, rangeHeader(0, EDGE_BYTES))
    if (reply.status !== STATUS.partial) return spool(file.name, reply.body)
    const part = partIn(reply)
    if (!part || !showsChanges(reply)) return undefined
    const head = new Uint8Array(Math.min(part.total, EDGE_BYTES))
    const count = await receive(reply, 0, head)
    return rangedInput(file, session, { size: part.total, tag: tagOf(reply) }, head.subarray(0, count))
  }
  const input = await transport.request({ verb: 'read', name: file.name, signal }, attempt).catch(error => {
    // An empty file has no range to give.
    if (!(error instanceof RequestError && error.status === STATUS.outOfRange)) throw error
  })
  return input ?? download(file, transport, signal)
}
